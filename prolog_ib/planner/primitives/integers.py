"""Relations between integers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.planner.expressions import (
    Expr,
    Kind,
    Unplannable,
    Value,
    kind_of,
)
from prolog_ib.planner.primitives.registry import Outcome, defines
from prolog_ib.planner.store import Pending, Split, Way
from prolog_ib.terms import Term, Var

if TYPE_CHECKING:
    from prolog_ib.planner.ways import Explorer


def integer(x: Explorer, term: Term) -> Value:
    """The term if it is sure to be an integer, or else None."""
    term = x.s.shaped(term)
    return term if type(term) not in (tuple, Var) and kind_of(term) is Kind.INTEGER else None


@defines("between")
def _between(x: Explorer, goal: Pending, low: Term, high: Term, value: Term) -> Outcome:
    s, limits = x.s, [integer(x, low), integer(x, high)]
    if None in limits:
        raise Unplannable("it counts between bounds that are not known to be integers")
    if (given := integer(x, value)) is not None:
        low, high = (s.comparison("=<", *pair) for pair in ((limits[0], given), (given, limits[1])))
        return s.assume(low) and s.assume(high)
    if type(value := s.shaped(value)) is not Var:
        raise Unplannable("it counts with what is not known to be an integer")
    for limit in limits:
        if type(limit) is Expr:
            raise Split(limit)
    s.spend(max(0, limits[1] - limits[0]))
    return [Way([(value, number)], ()) for number in range(limits[0], limits[1] + 1)]


@defines("plus")
def _plus(x: Explorer, goal: Pending, left: Term, right: Term, total: Term) -> Outcome | None:
    args = left, right, total
    known = [(sign, n) for sign, arg in zip((1, 1, -1), args) if (n := integer(x, arg)) is not None]
    if len(known) == len(args):
        return x.s.assume(x.s.equal(x.s.combination(*known), 0))
    for sign, arg in zip((1, 1, -1), args):
        if len(known) == 2 and type(x.s.walk(arg)) is Var:
            return x.s.unify(arg, x.s.combination(*((-sign * each, n) for each, n in known)))
    return None


@defines("succ")
def _succ(x: Explorer, goal: Pending, before: Term, after: Term) -> Outcome | None:
    s, known = x.s, [n for n in (integer(x, before), integer(x, after)) if n is not None]
    if any(s.comparison("<", number, 0) is not False for number in known):
        return None
    outcome = _plus(x, goal, before, 1, after)
    return outcome and s.assume(s.comparison(">=", s.walk(before), 0))


@defines("$index_mode")
def _index_mode(x: Explorer, goal: Pending, index: Term, mode: Term) -> Outcome | None:
    return None if integer(x, index) is None else x.s.unify(mode, "given")
