"""How terms are held.

atom `str`, integer `int`, float `float`, string `Str`, the empty list `NIL`, variable `Var`,
Python object `Handle`, compound `(name, *arguments)`, list cell `(CONS, head, tail)`.

Test a term's kind with `type(t) is ...`. Never apply `==`, `hash` or `repr` to a compound:
Python would recurse on its depth, and would take 1 for 1.0.
"""

from __future__ import annotations

from itertools import count
from typing import Any, Final, TypeAlias

Term: TypeAlias = Any
Key: TypeAlias = tuple[str, int]  # a predicate's name and arity


class Var:
    """A logic variable. It has no `__init__`, for speed: make one with `fresh`."""

    __slots__ = ("ref", "serial", "why")
    ref: Term  # the value, or None while unbound
    why: int  # the reason for the binding; unset where the policy keeps no reasons
    serial: int  # its age; unset in a variable that is made bound


class Str:
    """A Prolog string."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __eq__(self, other: object) -> bool:
        return type(other) is Str and other.text == self.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return f"Str({self.text!r})"


class Peers:
    """Stands for all the Python values that are equal to one another."""

    __slots__ = ()
    rank: tuple[str, Any]  # their place in the standard order


class Handle:
    """An opaque Python object, such as a stream. Equal to another with the same `identity`."""

    __slots__ = ("identity", "kind", "value")

    def __init__(self, value: object, kind: str = "py", peers: Peers | None = None) -> None:
        self.value = value
        self.kind = kind  # written as <kind>(0x...)
        self.identity = value if peers is None else peers

    @property
    def rank(self) -> tuple[str, Any]:
        """Orders handles. It is equal for just those that are."""
        identity = self.identity
        return identity.rank if isinstance(identity, Peers) else ("", id(identity))

    def __eq__(self, other: object) -> bool:
        return type(other) is Handle and other.identity is self.identity

    def __hash__(self) -> int:
        return id(self.identity)


class Nil:
    """The empty list. As in SWI-Prolog, it is not the atom '[]'."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "NIL"

    def __reduce__(self) -> str:
        return "NIL"


NIL: Final = Nil()
CONS: Final = "[|]"

SERIALS: Final = count(1)  # gives each variable its age


def fresh() -> Var:
    var = Var()
    var.ref = None
    var.serial = next(SERIALS)
    return var


def age(var: Var) -> int:
    """A number that names and orders a variable."""
    try:
        return var.serial
    except AttributeError:
        var.serial = next(SERIALS)
        return var.serial


def deref(term: Term) -> Term:
    """Follow bindings to a value or an unbound variable."""
    while type(term) is Var:
        value = term.ref
        if value is None:
            break
        term = value
    return term


def is_compound(term: Term, name: str, arity: int) -> bool:
    """Whether a dereferenced term has this functor."""
    return type(term) is tuple and term[0] == name and len(term) == arity + 1


def indicator(name: str, arity: int) -> Term:
    return ("/", name, arity)
