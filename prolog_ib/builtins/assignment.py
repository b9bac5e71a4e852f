"""Changing an argument in place. `prolog_ib.cells` says how a term allows that."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import natural
from prolog_ib.cells import is_cell, with_cells
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import CONS, Str, Term, Var, copy_term, deref, fresh, indicator
from prolog_ib.terms.errors import error, instantiation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


class _Restore:
    __slots__ = ("place", "value")

    def __init__(self, place: Var) -> None:
        self.place, self.value = place, place.ref

    def __call__(self) -> None:
        self.place.ref = self.value


def _place(position: Term, term: Term) -> Var | None:
    """The cell of an argument, or None if the term has no such argument."""
    index = position if type(position) is int and position >= 0 else natural(position)
    if type(term) is Var:
        raise instantiation_error()
    if type(term) is not tuple or not 0 < index < len(term):
        return None
    place: Var = term[index]
    if is_cell(place):
        return place
    if term[0] == CONS:
        advice = "write the list as [_|_] before changing it, in the same clause"
    else:
        advice = "take a copy with duplicate_term/2 first"
    formal = ("permission_error", "modify", "immutable_term", indicator(term[0], len(term) - 1))
    reason = Str(f"this term was built without room for a change; {advice}")
    raise error(formal, ("context", fresh(), reason))


def _assign(m: Machine, place: Var, value: Term) -> bool:
    """As in SWI-Prolog, a variable that stood there takes the value too."""
    old, place.ref = deref(place), value
    return type(old) is not Var or old in m.suspensions or m.unify(old, value)


@builtin("setarg", "b_setarg")
def setarg(m: Machine, position: Term, term: Term, value: Term) -> bool:
    place = _place(position, term)
    if place is None:
        return False
    m.on_backtrack(_Restore(place))
    return _assign(m, place, value)


@builtin("nb_setarg")
def nb_setarg(m: Machine, position: Term, term: Term, value: Term) -> bool:
    place = _place(position, term)
    if type(value) is tuple or type(value) is Var:
        value = with_cells(m.program.mutable, copy_term(value))
    return place is not None and _assign(m, place, value)


@builtin("nb_linkarg")
def nb_linkarg(m: Machine, position: Term, term: Term, value: Term) -> bool:
    place = _place(position, term)
    return place is not None and _assign(m, place, lasting(value))


def lasting(term: Term) -> Term:
    """The term, safe from backtracking over its bindings. A compound with cells stays itself."""
    term = deref(term)
    done: dict[int, Term] = {}
    knots: dict[int, Var] = {}  # for a compound without cells that holds itself

    def kept(part: Term) -> Term:
        part = deref(part)
        if type(part) is not tuple or is_cell(part[1]):
            return part
        return done[id(part)] or knots.setdefault(id(part), fresh())

    pending = [(term, False)]
    while pending:
        part, leaving = pending.pop()
        if not leaving:
            if type(part) is tuple and id(part) not in done:
                done[id(part)] = None
                pending.append((part, True))
                pending += [(deref(arg), False) for arg in part[1:]]
        elif is_cell(part[1]):
            for place in part[1:]:
                place.ref = kept(place)
        else:
            done[id(part)] = (part[0], *map(kept, part[1:]))
    for key, knot in knots.items():
        knot.ref, knot.why = done[key], 0
    return kept(term)
