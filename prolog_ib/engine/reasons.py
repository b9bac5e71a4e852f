"""Reasons: sets of open choices, held as the bits of an `int`.

A reason that holds too much only costs a jump. One that holds too little loses answers.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prolog_ib.engine.unify import can_unify, unify_why
from prolog_ib.terms import CONS, Term, Var, compare, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: Choices from this level on share one bit, and are retried chronologically among themselves.
DEEP = 1024
#: A term with more nodes than this is taken to depend on every open choice.
READ_BUDGET = 3000
_COMMIT_BUDGET = 600  # less, since a goal often looks at a small part of what it is given
_GLANCE = 10  # the budget for a while after one has run out: a walk down a list stays linear
_GLANCES = 256
_MOST_SEARCHED = 128  # elements of a list, after which the rest is read whole
_SHORT = 32  # bindings that a commit restamps without leaving a note of it


class _ByLevel(dict[int, int]):
    deep: int

    def __missing__(self, level: int) -> int:
        return self.deep


#: The bit of the choice at each level.
BIT = _ByLevel((level, 1 << level) for level in range(DEEP + 1))
BIT.deep = 1 << DEEP
#: Every choice below each level. `BELOW[len(choices)]` is "every open choice".
BELOW = _ByLevel((level, (1 << level) - 1) for level in range(DEEP + 1))
BELOW.deep = (2 << DEEP) - 1


def everything(m: Machine) -> int:
    return BELOW[len(m.choices)]


def follow(m: Machine, term: Term, w: int) -> tuple[Term, int]:
    """Dereference, and add the reasons of the bindings followed."""
    while type(term) is Var and term.ref is not None:
        if m.reasons:
            w |= term.why
        term = term.ref
    return term, w


def read(terms: list[Term], w: int, every: int, unbound: int, budget: int = READ_BUDGET) -> int:
    """`w` and the reasons of all bindings in `terms`, which is used up.

    Gives `unbound` more for a variable without a value, and `every` past the budget.
    """
    for term in terms:
        while type(term) is Var:
            if term.ref is None:
                if unbound:
                    return w | unbound
                break
            w |= term.why
            if w >= every:
                return w | every
            term = term.ref
        if type(term) is tuple:
            budget -= len(term)
            if budget < 0:
                return w | every
            terms += term
    return w


def depends(m: Machine, w: int, *terms: Term) -> int:
    """The reason for a test of whole terms. Another choice might have bound what is unbound."""
    every = BELOW[len(m.choices)]
    return w if w == every else _read_sparingly(m, list(terms), w, every, READ_BUDGET)


def _read_sparingly(m: Machine, terms: list[Term], w: int, every: int, budget: int) -> int:
    w = read(terms, w, every, every, _GLANCE if m.glances else budget)
    if m.glances:
        m.glances -= len(terms) > _GLANCE // 2
    elif len(terms) > budget - _GLANCE:
        m.glances = _GLANCES
    return w


def order_why(m: Machine, left: Term, right: Term, w: int) -> tuple[int, int]:
    """`compare`, and `w` with the reasons of what it looked at."""
    m.glance()
    met: list[Var] = []
    order = compare(left, right, met)
    for var in met:
        w |= BELOW[len(m.choices)] if var.ref is None else var.why
    return order, w


def unifiable_why(m: Machine, left: Term, right: Term, w: int) -> tuple[bool, int]:
    """`can_unify`, and its reason. Had another choice bound a variable, it might have failed."""
    trail = m.trail
    mark = len(trail)
    outcome = unify_why(m, left, right, w)
    if outcome < 0 and len(trail) > mark:
        outcome = ~BELOW[len(m.choices)]
    while len(trail) > mark:
        trail.pop().ref = None
    return (True, ~outcome) if outcome < 0 else (False, outcome)


def cut_for(m: Machine, level: int, w: int, *roots: Term, budget: int = READ_BUDGET) -> int:
    """Cut back to `level`, and give the reason for having committed to this solution.

    `roots` are the terms through which the goal could see anything older than itself. If they were
    ground, the outcome is a function of them. If the goal bound or left a variable in them,
    any open choice might have led to another outcome.
    """
    m.cut(level)
    every = BELOW[level]
    w &= every
    if w != every and roots:
        # A binding made since the barrier has a bit beyond `every`, which makes `read` give it all.
        return _read_sparingly(m, list(roots), w, every, budget) & every if level <= DEEP else every
    return w


def witnesses(m: Machine, level: int, w: int, element: Term, items: Term) -> int:
    """After `cut_for`: `w`, and why a list has the element that a goal picked from it.

    Every element that fits is read, since it is not known which one was picked.
    """
    every = BELOW[level]
    if w == every or level > DEEP:
        return every
    spine = 0
    for _ in range(_MOST_SEARCHED):
        if type(items) is Var:
            items, spine = follow(m, items, spine)
        if not is_compound(items, CONS, 2):
            return w
        _, candidate, items = items
        if can_unify(m, element, candidate):
            w = read([candidate], w | spine, every, every)
            if w >= every:
                return every
    return min(every, read([items], w | spine, every, every))


def commit(m: Machine, level: int, w: int, *roots: Term) -> int:
    """`cut_for`, where the search goes on: the goal's bindings take the reason too."""
    mark = m.choices[level][1]
    return restamp(m.trail, mark, cut_for(m, level, w, *roots, budget=_COMMIT_BUDGET))


class Stamp:
    """A note on the trail that the `span` entries before it have the reason `why`."""

    __slots__ = ("ref", "span", "why")

    def __init__(self, span: int, why: int) -> None:
        self.span = span
        self.why = why


def restamp(trail: list[Any], mark: int, why: int) -> int:
    """Give every binding since `mark` this reason, which is also returned."""
    position = len(trail)
    if position - mark <= _SHORT:
        for entry in trail[mark:]:
            entry.why = why
        return why
    # Nested cuts would take quadratic time if each went over the bindings of those within.
    while position > mark:
        position -= 1
        entry = trail[position]
        if type(entry) is Stamp and not why & ~entry.why:
            position -= entry.span
        elif type(entry) is not Stamp:
            entry.why = why
    trail.append(Stamp(len(trail) - mark, why))
    return why
