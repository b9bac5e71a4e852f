"""`print_term/2`: a term that does not fit its line, with one argument or element a line."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import boolean, natural, options
from prolog_ib.builtins.streams.table import sink
from prolog_ib.builtins.streams.writing import with_options
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import (
    CONS,
    NIL,
    Term,
    deref,
    is_compound,
    is_cyclic,
    list_items,
    make_list,
    split_list,
)

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_USUAL = [("quoted", "true"), ("portray", "true"), ("numbervars", "true")]
_DEEPEST = 100  # parts within parts that are broken


class _Breaker:
    def __init__(self, m: Machine, settings: dict[str, Term]) -> None:
        self.m = m
        self.margin = natural(settings.get("right_margin", 72))
        self.tab = natural(settings.get("tab_width", 8))
        self.style = settings.get("indent_arguments", "auto")
        if type(self.style) is not int and self.style != "auto":
            self.style = "auto" if boolean(self.style) else None
        self.has_operators = boolean(settings.get("operators", "true"))
        self.options = [
            *_USUAL,
            ("ignore_ops", "false" if self.has_operators else "true"),
            *list_items(settings.get("write_options", NIL)),
        ]

    def _flat(self, term: Term, priority: int) -> str:
        return with_options(self.m, term, make_list([*self.options, ("priority", priority)]))

    def _line(self, column: int) -> str:
        tabs, spaces = divmod(column, self.tab) if self.tab else (0, column)
        self.m.reserve(column)
        return "\n" + "\t" * tabs + " " * spaces

    def _stacked(self, parts: list[Term], column: int, depth: int) -> Iterator[str]:
        for index, part in enumerate(parts):
            yield "," + self._line(column) if index else ""
            yield from self.pieces(part, column, 999, depth - 1)

    def pieces(self, term: Term, column: int, priority: int, depth: int) -> Iterator[str]:
        term = deref(term)
        self.m.glance()
        flat = self._flat(term, priority)
        if type(term) is not tuple or column + len(flat) < self.margin or not depth:
            yield flat
        elif is_compound(term, CONS, 2):
            items, tail = split_list(term)
            yield "[ "
            yield from self._stacked(items, column + 2, depth)
            if tail is not NIL:
                yield self._line(column) + "| " + self._flat(tail, 999)
            yield self._line(column) + "]"
        elif self.has_operators and (found := self.m.program.operators.principal(term)):
            if len(term) == 2 or found[0] > priority:
                yield flat
                return
            start = f"{self._flat(term[1], found[1])} {term[0]} "
            yield start
            yield from self.pieces(term[2], column + len(start), found[2], depth - 1)
        elif self.style is None or term[0] == "{}":
            yield flat
        else:
            yield (opening := self._flat(term[0], 0) + "(")
            column += len(opening) if self.style == "auto" else self.style
            yield "" if self.style == "auto" else self._line(column)
            yield from self._stacked(list(term[1:]), column, depth)
            yield ")"


@builtin("print_term")
def print_term(m: Machine, term: Term, wanted: Term) -> bool:
    settings = options(wanted)
    stream, column = sink(m, settings.get("output")), natural(settings.get("left_margin", 0))
    pieces = _Breaker(m, settings).pieces(term, column, 1200, 0 if is_cyclic(term) else _DEEPEST)
    ends = [
        end
        for name, end in (("fullstop", "."), ("nl", "\n"))
        if boolean(settings.get(name, "false"))
    ]
    stream.write("".join([*pieces, *ends]))
    return True
