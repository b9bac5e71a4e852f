"""Python values for Prolog terms, and the conversion both ways.

`Term` and `Variable` wrap terms that no machine ever binds: whatever goes into a query, or comes
out of one, is copied first. A `Term` converts its arguments only when they are asked for.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import total_ordering
from typing import Any

from prolog_ib import terms
from prolog_ib.api.handles import handle_for
from prolog_ib.errors import PrologError
from prolog_ib.syntax import write_term
from prolog_ib.terms import CONS, NIL, Handle, Str, Var, deref, is_compound, make_list, split_list
from prolog_ib.terms.flat import Flattened, term_hash

_CONSTANTS = {"none": None, "true": True, "false": False}  # as @(none), @(true) and @(false)


class String(str):
    """Text that enters Prolog as a string. A plain `str` enters as an atom."""

    __slots__ = ()


class Variable:
    """An unbound variable. It equals another only if both stand for the same variable."""

    __slots__ = ("_term",)

    def __init__(self) -> None:
        self._term = terms.fresh()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variable) and other._term is self._term

    def __hash__(self) -> int:
        return hash(self._term)

    def __repr__(self) -> str:
        return write_term(self._term)

    def __reduce__(self) -> tuple[Any, ...]:
        return to_python, (Flattened(self._term),)


@total_ordering
class Term:
    """An immutable compound term: `Term("point", (1, 2))` is `point(1,2)`.

    Terms are equal as by `==/2`, sort in the standard order, and print as by `writeq/1`.
    """

    __slots__ = ("_args", "_term")
    __match_args__ = ("name", "args")

    def __init__(self, name: str, args: Iterable[object]) -> None:
        if not isinstance(name, str):
            raise PrologError(f"the name of a Term must be a str, not {type(name).__name__}")
        if isinstance(args, str) or not isinstance(args, Iterable):
            raise PrologError(f"give the arguments as a sequence, as in Term({name!r}, (1, 2))")
        self._term: terms.Term = (str.__str__(name), *map(to_prolog, args))
        self._args: tuple[Any, ...] | None = None
        if len(self._term) == 1:
            raise PrologError(f"a Term needs an argument; for an atom, use the str {name!r}")

    @property
    def name(self) -> str:
        return self._term[0]  # type: ignore[no-any-return]

    @property
    def args(self) -> tuple[Any, ...]:
        if self._args is None:
            term = self._term
            if is_compound(term, CONS, 2) and is_compound(deref(term[2]), CONS, 2):
                # A cell's tail stays a cell: to ask each time if it is a list would be quadratic.
                self._args = (to_python(term[1]), _wrap(deref(term[2])))
            else:
                self._args = tuple(map(to_python, term[1:]))
        return self._args

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and terms.compare(self._term, other._term) == 0

    def __lt__(self, other: Term) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        return terms.compare(self._term, other._term) < 0

    def __hash__(self) -> int:
        return term_hash(self._term)

    def __repr__(self) -> str:
        return write_term(self._term, quoted=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return to_python, (Flattened(self._term),)


def _wrap(compound: terms.Term) -> Term:
    wrapped = Term.__new__(Term)
    wrapped._term, wrapped._args = compound, None
    return wrapped


def to_python(term: terms.Term) -> Any:
    """The value of a term that no machine will bind."""
    if type(term) is str or type(term) is int:
        return term
    result: list[Any] = []
    lists: dict[int, list[Any]] = {}  # a list that occurs twice, or in itself, is made once
    unfilled = [(result, [deref(term)])]
    while unfilled:
        values, items = unfilled.pop()
        for item in items:
            if type(item) is not tuple or item[0] != CONS:
                values.append(_single_value(item))
            elif id(item) in lists:
                values.append(lists[id(item)])
            elif (split := split_list(item))[1] is NIL:
                values.append(lists.setdefault(id(item), []))
                unfilled.append((values[-1], split[0]))
            else:
                values.append(_wrap(item))
    return result[0]


def _single_value(term: terms.Term) -> Any:
    kind = type(term)
    if kind is tuple:
        if is_compound(term, "@", 1) and type(term[1]) is str and term[1] in _CONSTANTS:
            return _CONSTANTS[term[1]]
        return _wrap(term)
    if kind is Var:
        variable = Variable.__new__(Variable)
        variable._term = term
        return variable
    if kind is Str:
        return term.text
    if kind is Handle:
        return term.value
    return [] if term is NIL else term


def to_prolog(value: object) -> terms.Term:
    """The term for a value. Copy it before a machine may bind its variables."""
    if not isinstance(value, (list, tuple)):
        return _single_term(value)
    made: dict[int, terms.Term] = {id(value): None}  # None while the walk is inside that list
    parents: list[tuple[int, Iterator[object], list[terms.Term]]] = []
    key, rest = id(value), iter(value)
    items: list[terms.Term] = []
    while True:
        for item in rest:
            if not isinstance(item, (list, tuple)):
                items.append(_single_term(item))
            elif id(item) not in made:
                made[id(item)] = None
                parents.append((key, rest, items))
                key, rest, items = id(item), iter(item), []
                break
            elif made[id(item)] is None:
                raise PrologError("a list that contains itself cannot be passed to Prolog")
            else:
                items.append(made[id(item)])
        else:
            made[key] = term = make_list(items)
            if not parents:
                return term
            key, rest, items = parents.pop()
            items.append(term)


def _single_term(value: object) -> terms.Term:
    kind = type(value)
    if kind is str or kind is int or kind is float:
        return value
    if isinstance(value, (Term, Variable)):
        return value._term
    if isinstance(value, str):
        text = str.__str__(value)
        return Str(text) if isinstance(value, String) else text
    if value is None or kind is bool:
        return ("@", str(value).lower())
    if isinstance(value, int):
        return int(value)
    if isinstance(value, float):
        return float(value)
    if kind.__module__ == "numpy" and type(plain := _unboxed(value)) in (bool, int, float):
        return _single_term(plain)
    return handle_for(value)


def _unboxed(value: Any) -> object:
    """The Python number in a NumPy scalar, as a data frame yields them; else None."""
    is_number = getattr(value, "shape", None) == () and value.dtype.kind in "biuf"
    return value.item() if is_number else None
