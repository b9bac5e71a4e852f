"""Unification, comparison and the tests of a type."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from prolog_ib.planner.arithmetic import evaluated, finished
from prolog_ib.planner.conditions import COMPARISONS
from prolog_ib.planner.expressions import (
    Expr,
    Kind,
    Unplannable,
    Value,
    kind_of,
)
from prolog_ib.planner.primitives.registry import DEFINED, Outcome, defines
from prolog_ib.planner.store import Pending
from prolog_ib.terms import Str, Term, Var, compare

if TYPE_CHECKING:
    from prolog_ib.planner.ways import Explorer


defines("=")(lambda x, goal, left, right: x.s.unify(left, right))
defines("copy_term", "copy_term_nat")(lambda x, g, old, new: x.s.unify(x.s.renamed(old, {}), new))


def unifiable(x: Explorer, left: Term, right: Term, may_bind: bool) -> Value:
    s = x.s
    mark = s.mark()
    fits = s.unify(left, right) and (may_bind or len(s.trail) == mark.bindings)
    condition = fits and s.joined("and", s.conditions[mark.conditions :])
    s.undo(mark)
    return condition


defines("==")(lambda x, goal, a, b: x.s.assume(unifiable(x, a, b, False)))
defines("\\==")(lambda x, goal, a, b: x.s.assume(x.s.negated(unifiable(x, a, b, False))))
defines("\\=")(lambda x, goal, a, b: x.s.assume(x.s.negated(unifiable(x, a, b, True))))


def kept_apart(x: Explorer, left: Term, right: Term) -> bool | None:
    """Whether dif/2 holds, on a condition that is then assumed. None if it must wait."""
    if unifiable(x, left, right, True) is False:
        return True
    same = unifiable(x, left, right, False)
    return None if same is False else x.s.assume(x.s.negated(same))


defines("dif")(lambda x, goal, left, right: kept_apart(x, left, right))

_TYPES: dict[str, tuple[type, ...]] = {
    "atom": (str,),
    "integer": (int,),
    "float": (float,),
    "number": (int, float),
    "compound": (tuple,),
    "callable": (str, tuple),
    "string": (Str,),
}
_ORDERS = {"@<": "<", "@>": ">", "@=<": "=<", "@>=": ">="}


def _has_type(m: Any, name: str, term: Term) -> bool:
    return type(term) not in (Var, tuple) if name == "atomic" else type(term) in _TYPES[name]


def _type_test(name: str, x: Explorer, goal: Pending, term: Term) -> bool:
    term = x.s.shaped(term)
    if type(term) is not Expr:
        return _has_type(None, name, term)
    samples = {Kind.INTEGER: (0,), Kind.NUMBER: (0, 0.0)}.get(term.kind, term.values or ())
    if len(verdicts := {_has_type(None, name, sample) for sample in samples}) == 1:
        return verdicts.pop()
    return x.s.assume(x.s.call(_has_type, (name, term), Kind.TRUTH, True))


def _is_in_order(m: Any, name: str, left: Term, right: Term) -> bool:
    return COMPARISONS[name](compare(left, right), 0)


def _order_test(name: str, x: Explorer, goal: Pending, left: Term, right: Term) -> bool:
    s = x.s
    free, unknown = s.leaves(("", left, right))
    if free:
        raise Unplannable("it compares unbound variables")
    if not unknown:
        return _is_in_order(None, name, s.resolved(left), s.resolved(right))
    left, right = s.computed(left), s.computed(right)
    if kind_of(left) is kind_of(right) is Kind.INTEGER:
        return s.assume(s.comparison(name, left, right))
    return s.assume(s.call(_is_in_order, (name, left, right), Kind.TRUTH, True))


def _comparison(name: str, x: Explorer, goal: Pending, left: Term, right: Term) -> bool:
    return x.s.assume(x.s.comparison(name, *(evaluated(x.m, x.s, side) for side in (left, right))))


DEFINED.update({(name, 1): partial(_type_test, name) for name in (*_TYPES, "atomic")})
DEFINED.update({(name, 2): partial(_order_test, order) for name, order in _ORDERS.items()})
DEFINED.update({(name, 2): partial(_comparison, name) for name in COMPARISONS})
defines("var")(lambda x, goal, term: type(x.s.shaped(term)) is Var)
defines("nonvar")(lambda x, goal, term: type(x.s.shaped(term)) is not Var)
defines("is")(
    lambda x, goal, value, term: x.s.unify(value, finished(x.s, evaluated(x.m, x.s, term)))
)

#: These give only True or False, and no program can replace them.
TESTS = frozenset(
    [(name, 2) for name in ("=", "==", "\\==", "\\=", "is", *COMPARISONS, *_ORDERS)]
    + [(name, 1) for name in ("var", "nonvar", "atom", "integer", "number", "atomic", "compound")]
)


@defines("ground")
def _ground(x: Explorer, goal: Pending, term: Term) -> Outcome | None:
    return None if x.s.leaves(term)[0] else True
