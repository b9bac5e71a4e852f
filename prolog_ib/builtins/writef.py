"""`writef/1,2` and `swritef/2,3`, the Edinburgh forerunners of `format/2`."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import code_character, integer, text
from prolog_ib.builtins.streams.characters import repeated
from prolog_ib.builtins.streams.table import sink
from prolog_ib.builtins.streams.writing import displayed, plain, printed, quoted
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import NIL, Str, Term, list_items

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_ESCAPES = {"n": "\n", "l": "\n", "r": "\r", "t": "\t", "\\": "\\", "%": "%"}
_TERM_ACTIONS = {"w": plain, "d": displayed, "p": printed, "q": quoted}
_ACTION = r"\\([nlrt\\%]|[0-9]{1,3})|%([wdpqsnrf])|%([0-9]{1,12})([lrcLRC])"


def _expanded(m: Machine, template: Term, arguments: Term) -> str:
    pending = list_items(arguments)[::-1]

    def expand(match: re.Match[str]) -> str:
        escape, action, width, side = match.groups()
        if escape:
            return _ESCAPES.get(escape) or chr(int(escape))
        if action == "f":
            return ""
        if len(pending) < (2 if action == "r" else 1):
            return match[0]
        value = pending.pop()
        if action in _TERM_ACTIONS:
            return _TERM_ACTIONS[action](m, value)
        if action == "s":
            return text(value)
        if action == "n":
            return code_character(value)
        written = plain(m, value)
        if action == "r":
            return repeated(m, written, integer(pending.pop()))
        padding = repeated(m, " ", int(width) - len(written))
        before = {"l": 0, "r": len(padding), "c": len(padding) // 2}[side.lower()]
        return padding[:before] + written + padding[before:]

    return re.sub(_ACTION, expand, text(template))


@builtin("writef")
def writef(m: Machine, template: Term, arguments: Term = NIL) -> bool:
    sink(m).write(_expanded(m, template, arguments))
    return True


@builtin("swritef")
def swritef(m: Machine, string: Term, template: Term, arguments: Term = NIL) -> bool:
    return m.unify(string, Str(_expanded(m, template, arguments)))
