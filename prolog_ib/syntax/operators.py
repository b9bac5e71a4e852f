"""The operator table."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from prolog_ib.terms import Term

#: Priority, the highest priority of the left and of the right operand, and type.
Definition: TypeAlias = tuple[int, int, int, str]

_STANDARD = (
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "discontiguous dynamic initialization meta_predicate module_transparent"),
    (1150, "fx", "multifile public table thread_initialization thread_local volatile"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", r"= \= == \== =@= \=@= @< @> @=< @>= =.. is as =:= =\= < > =< >= :< >:<"),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // << >> div mod rdiv rem xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "+ - \\"),
    (1, "fx", "$"),
)


class Operators:
    """A table that starts as SWI-Prolog's. Iteration gives `(priority, type, name)`."""

    def __init__(self) -> None:
        self.prefix: dict[str, Definition] = {}
        self.infix: dict[str, Definition] = {}
        self.postfix: dict[str, Definition] = {}
        for priority, kind, names in _STANDARD:
            for name in names.split():
                self.add(priority, kind, name)

    def add(self, priority: int, type: str, name: str) -> None:
        """Define an operator, or remove it with priority 0. `op/3` checks the arguments."""
        table = self.infix if len(type) == 3 else self.prefix if type[0] == "f" else self.postfix
        if priority == 0:
            table.pop(name, None)
        else:
            left, right = priority - (type[0] != "y"), priority - (type[-1] != "y")
            table[name] = (priority, left, right, type)

    def principal(self, term: Term) -> Definition | None:
        """The operator that a dereferenced term is written with, if any."""
        if type(term) is not tuple or len(term) > 3:
            return None
        if len(term) == 3:
            return self.infix.get(term[0])
        return self.prefix.get(term[0]) or self.postfix.get(term[0])

    def copy(self) -> Operators:
        other = Operators.__new__(Operators)
        other.prefix = self.prefix.copy()
        other.infix = self.infix.copy()
        other.postfix = self.postfix.copy()
        return other

    def __contains__(self, name: object) -> bool:
        return name in self.infix or name in self.prefix or name in self.postfix

    def __iter__(self) -> Iterator[tuple[int, str, str]]:
        for table in (self.prefix, self.infix, self.postfix):
            for name, (priority, _, _, kind) in list(table.items()):
                yield priority, kind, name


#: For callers that give no table. Never changed.
STANDARD = Operators()
