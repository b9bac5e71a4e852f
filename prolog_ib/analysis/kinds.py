"""What values a variable may ever have. Variables that may be unified share one `Kind`.

    in:   L = [1, X], member(Y, L), Y = a
    out:  X and Y may be a positive integer or an atom; L is a list of those

A kind says nothing of whether its variable is bound yet.
"""

from __future__ import annotations

from typing import Final

from prolog_ib.terms import CONS, NIL, Key, Term, Var

POSITIVE: Final = 1
ZERO: Final = 2
NEGATIVE: Final = 4
FLOAT: Final = 8
EMPTY: Final = 16  # the empty list
OTHER: Final = 32  # any other atomic value
UNKNOWN: Final = 64  # any term at all
NATURAL: Final = POSITIVE | ZERO
INTEGER: Final = NATURAL | NEGATIVE
NUMBER: Final = INTEGER | FLOAT

_CELL = (CONS, 2)


def leaf_of(atomic: Term) -> int:
    if type(atomic) is int:
        return POSITIVE if atomic > 0 else NEGATIVE if atomic else ZERO
    return FLOAT if type(atomic) is float else EMPTY if atomic is NIL else OTHER


class Kind:
    """A node of a union-find forest. Only a root's fields count."""

    __slots__ = ("leaves", "parent", "parts")

    def __init__(self, leaves: int = 0) -> None:
        self.parent: Kind | None = None
        self.leaves = leaves  # the atomic values that it may have, as bits
        self.parts: dict[Key, list[Kind]] = {}  # for each functor, the kinds of the arguments

    def root(self) -> Kind:
        kind = self
        while kind.parent is not None:
            kind.parent = kind.parent.parent or kind.parent
            kind = kind.parent
        return kind

    def merge(self, other: Kind) -> None:
        pending = [(self, other)]
        while pending:
            one, two = (kind.root() for kind in pending.pop())
            if one is not two:
                two.parent = one
                one.leaves |= two.leaves
                for key, parts in two.parts.items():
                    pending += zip(one.parts.setdefault(key, parts), parts)

    def arguments(self, key: Key) -> list[Kind]:
        """Allow a functor, and give the kinds of its arguments."""
        parts = self.root().parts
        if key not in parts:
            parts[key] = [Kind() for _ in range(key[1])]
        return parts[key]

    def element(self) -> Kind:
        """Allow lists of any length, and give the kind of their elements."""
        first, rest = self.arguments(_CELL)
        self.merge(rest)
        self.root().leaves |= EMPTY
        return first

    def admit(self, term: Term, kinds: dict[Var, Kind]) -> int:
        """Allow the values of a term without bindings. Gives its size."""
        pending = [(self, term)]
        for kind, part in pending:
            if type(part) is Var:
                kind.merge(kinds.setdefault(part, kind))
            elif type(part) is tuple:
                pending += zip(kind.arguments((part[0], len(part) - 1)), part[1:])
            else:
                kind.root().leaves |= leaf_of(part)
        return len(pending)

    def is_within(self, leaves: int) -> bool:
        """Whether it has only these values. With `EMPTY`, that allows lists of anything."""
        kind, met = self.root(), set()
        while leaves & EMPTY and kind.parts.keys() == {_CELL} and kind not in met:
            if kind.leaves & ~leaves:
                return False
            met.add(kind)
            kind = kind.parts[_CELL][1].root()
        return kind in met or not (kind.parts or kind.leaves & ~leaves)


def lose_track(kinds: list[Kind]) -> None:
    """Let these kinds, and all of their parts, have any value. No merge may follow."""
    pending = list(kinds)
    for kind in map(Kind.root, pending):
        if not kind.leaves & UNKNOWN:
            kind.leaves |= UNKNOWN
            for parts in kind.parts.values():
                pending += parts
