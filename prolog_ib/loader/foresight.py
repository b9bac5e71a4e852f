"""Finds the directives that are queries: Wolfram writes `:- Goal.` above the program."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.analysis import conjuncts
from prolog_ib.engine.registry import Builtin
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.loader.clauses import defined_key
from prolog_ib.loader.reach import called
from prolog_ib.syntax import Operators, Reader
from prolog_ib.terms import Key, Term, is_compound, split_list

if TYPE_CHECKING:
    from collections.abc import Callable

    from prolog_ib.engine.program import Program

# A directive that guards its goal with these expects that it may not exist.
_GUARDS = {("catch", 3), ("initialization", 1), ("initialization", 2)}


class Foresight:
    """Knows what the rest of a text defines. It reads ahead once, and only if it has to."""

    def __init__(self, program: Program, reader: Reader, poll: Callable[[], None]) -> None:
        self._program = program
        self._reader = reader
        self._poll = poll
        self._last_clause: dict[Key, int] | None = None  # the offset at which each ends

    def is_query(self, goal: Term, module: str) -> bool:
        """Whether a directive, just read, calls a predicate that only the rest defines."""
        for position, (key, called_in, _) in enumerate(
            called(self._program, goal, module, _GUARDS)
        ):
            if key is None or self._program.visible(key, called_in):
                continue
            known = self._program.written(key, called_in)
            # A library predicate that the text will override counts only as the first goal:
            # elsewhere it is likely a step in some work that the load needs.
            suspect = known is None or (position == 0 and self._may_override(known, key))
            if suspect and self._defined_later(key):
                return True
        return False

    def _may_override(self, known: object, key: Key) -> bool:
        if isinstance(known, Builtin) and (known.reads is None or known.meta):
            return False
        start = re.compile(rf"(?:^|\.\s+){re.escape(key[0])}\(", re.MULTILINE)
        return start.search(self._reader.text, self._reader.offset) is not None

    def _defined_later(self, key: Key) -> bool:
        if self._last_clause is None:
            self._last_clause = dict(self._read_ahead())
        return self._last_clause.get(key, 0) > self._reader.offset

    def _read_ahead(self) -> Iterator[tuple[Key, int]]:
        operators = self._reader.operators.copy()
        reader = Reader(self._reader.text, operators, self._reader.flags)
        reader.offset = self._reader.offset
        while True:
            self._poll()
            try:
                read = reader.read()
            except PrologSyntaxError:
                continue  # reported when the load gets there
            if read is None or read.term == "end_of_file":
                return
            if is_compound(read.term, ":-", 1) or is_compound(read.term, "?-", 1):
                _declare_operators(operators, read.term[1])
            elif key := defined_key(read.term):
                yield key, reader.offset


def _declare_operators(operators: Operators, goal: Term) -> None:
    for part in conjuncts(goal):
        if is_compound(part, "op", 3):
            _, priority, kind, names = part
            if type(priority) is int and kind in ("xfx", "xfy", "yfx", "fx", "fy", "xf", "yf"):
                for name in split_list(names)[0] or [names]:
                    if type(name) is str:
                        operators.add(priority, kind, name)
