"""Output from direct code, which is the one effect that an abandoned attempt can make good.

The machine runs the call again from its start, and what has been written once is not written twice.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from prolog_ib.builtins.streams.outputs import Output
from prolog_ib.builtins.streams.table import REDIRECT
from prolog_ib.terms import Str, Term, deref

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: Each of these writes to the current output exactly once.
_WRITERS = frozenset({"write", "writeln", "writeq", "write_canonical", "tab", "put_char"})
_CALLING = re.compile(r"~(?:`.|[\d*:])*[@pW]", re.DOTALL)  # a directive that may call a goal


def only_prints(name: str, args: list[Term]) -> bool:
    if name == "format" and 0 < len(args) < 3:
        text = pattern.text if type(pattern := deref(args[0])) is Str else pattern
        return type(text) is str and not _CALLING.search(text)
    return (name in _WRITERS and len(args) == 1) or (name == "nl" and not args)


class _Muted(Output):
    """Stands for the current output, and drops so many writes."""

    def __init__(self, m: Machine, writes: int) -> None:
        super().__init__(m.program)
        self._local, self._before, self._writes = m.local, m.local.get(REDIRECT), writes

    def write(self, text: str) -> None:
        self._writes -= 1
        if not self._writes:
            self.end()

    def end(self) -> None:
        if self._local.get(REDIRECT) is self:
            del self._local[REDIRECT]
            self._local.update({REDIRECT: self._before} if self._before else {})


def mute(m: Machine, writes: int) -> None:
    if writes:
        m.local[REDIRECT] = muted = _Muted(m, writes)
        m.on_backtrack(muted.end)  # in case an exception ends the call sooner
