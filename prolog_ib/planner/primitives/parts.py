"""Parts of terms. These only need the shape, which is known where the values are not."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.registry import BUILTINS
from prolog_ib.planner import outside
from prolog_ib.planner.expressions import (
    Expr,
)
from prolog_ib.planner.primitives.integers import integer
from prolog_ib.planner.primitives.lists import member
from prolog_ib.planner.primitives.registry import Outcome, defines
from prolog_ib.planner.store import Pending, Split
from prolog_ib.terms import NIL, Term, Var, fresh, make_list

if TYPE_CHECKING:
    from prolog_ib.planner.ways import Explorer


@defines("functor")
def _functor(x: Explorer, goal: Pending, term: Term, name: Term, arity: Term) -> Outcome | None:
    if type(term := x.s.shaped(term)) is not tuple:
        return None
    return x.s.unify(name, term[0]) and x.s.unify(arity, len(term) - 1)


@defines("arg")
def _arg(x: Explorer, goal: Pending, position: Term, term: Term, part: Term) -> Outcome | None:
    is_open = type(x.s.shaped(position)) is Var
    if type(term := x.s.shaped(term)) is not tuple or not (is_open or integer(x, position)):
        return None
    if not is_open and x.s.comparison("<", integer(x, position), 0) is not False:
        return None
    rows = make_list([("-", n, each) for n, each in enumerate(term) if n])
    return member(x, goal, ("-", position, part), rows)


@defines("=..")
def _univ(x: Explorer, goal: Pending, term: Term, parts: Term) -> Outcome | None:
    items, tail = x.s.items(parts)
    if type(term := x.s.shaped(term)) is tuple and (tail is NIL or type(tail) is Var):
        return x.s.unify(parts, make_list(term))
    if type(term) is Var and tail is NIL and len(items) > 1:
        if type(items[0]) is Expr:
            raise Split(items[0])
        return x.s.unify(term, tuple(items)) if type(items[0]) is str else None
    return None


@defines("$free_variables")
def _free_variables(
    x: Explorer, goal: Pending, kept: Term, whole: Term, bare: Term, free: Term
) -> Outcome:
    outputs = ("", fresh(), fresh())
    inputs = x.s.resolved(kept), x.s.resolved(whole)
    outside.run(x.m, x.s, BUILTINS["$free_variables", 4], (*inputs, *outputs[1:]))
    return x.s.unify(outputs, ("", bare, free))
