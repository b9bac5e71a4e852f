"""Control constructs, and the built-ins that call a goal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.analysis import extended, is_conditional
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.engine.registry import BUILTINS
from prolog_ib.planner import outside
from prolog_ib.planner.expressions import (
    Expr,
    Unplannable,
)
from prolog_ib.planner.merging import holding
from prolog_ib.planner.primitives.registry import DEFINED, Outcome, defines, goals_in
from prolog_ib.planner.store import OPTIONAL, Pending, Split, Way
from prolog_ib.terms import CONS, NIL, Term, fresh, is_compound

if TYPE_CHECKING:
    from prolog_ib.planner.ways import Explorer


defines("true", "otherwise")(lambda x, goal: True)
defines("fail", "false")(lambda x, goal: False)
defines(",")(lambda x, goal, left, right: goals_in(goal, left, right))
defines("once")(lambda x, goal, test: _choose(x, goal, test, "true", "fail"))
defines("ignore")(lambda x, goal, test: _choose(x, goal, test, "true", "true"))
defines("->")(lambda x, goal, test, then: _choose(x, goal, test, then, "fail"))
defines("forall")(lambda x, goal, each, test: _negation(x, goal, (",", each, ("\\+", test))))


def _call(x: Explorer, goal: Pending, closure: Term, *extra: Term) -> Outcome:
    closure = x.s.shaped(closure)
    if type(closure) is Expr and closure.values:
        raise Split(closure)
    module = USER if goal.module == SYSTEM else goal.module  # the library calls its caller's goals
    return goals_in(goal._replace(module=module), extended(closure, *extra))


DEFINED.update({("call", arity): _call for arity in range(1, 9)})


@defines(";", "|")
def _disjunction(x: Explorer, goal: Pending, left: Term, right: Term) -> Outcome:
    if is_compound(left, "->", 2):
        return _choose(x, goal, left[1], left[2], right)
    if is_conditional(left) or is_conditional(x.s.shaped(left)):
        raise Unplannable("it has a soft cut")
    s, ways = x.s, []
    mark = s.mark()
    for side in (left, right):
        if (goals := x.leading_tests(list(goals_in(goal, side)))) is not None:
            ways.append(s.way_since(mark, goals))
        s.undo(mark)
    return ways


def _choose(x: Explorer, goal: Pending, test: Term, then: Term, otherwise: Term) -> Outcome:
    commits, holds = x.first(goals_in(goal, test), test)
    ways = [commit._replace(goals=goals_in(goal, then)) for commit in commits]
    fails = x.s.negated(holds)
    if fails is not False and otherwise != "fail":
        ways.append(Way((), [] if fails is True else [fails], goals_in(goal, otherwise)))
    return ways


@defines("\\+", "not")
def _negation(x: Explorer, goal: Pending, test: Term) -> bool:
    return x.s.assume(x.s.negated(holding(x.s, x.ways(goals_in(goal, test), (), is_once=True))))


@defines("findall")
def _findall(x: Explorer, goal: Pending, template: Term, each: Term, result: Term) -> Outcome:
    s, found = x.s, []
    mark = s.mark()
    for _ in x.solutions(goals_in(goal, each)):
        found.append((s.joined("and", s.conditions[mark.conditions :]), s.renamed(template, {})))
    s.undo(mark)
    items: Term = NIL
    for holds, item in reversed(found):
        if holds is not False:
            items = (CONS, item, items) if holds is True else (OPTIONAL, holds, item, items)
    return s.unify(result, items)


@defines("$memory")
def _memory(x: Explorer, goal: Pending, handle: Term) -> Outcome:
    raise Unplannable("it counts its solutions")


@defines("$lambda")
def _lambda(x: Explorer, goal: Pending, names: Term, body: Term, args: Term, call: Term) -> Outcome:
    given = x.s.shaped(args)
    stand_ins = (given[0], *(fresh() for _ in given[1:])) if type(given) is tuple else given
    outputs = ("", stand_ins, fresh())
    inputs = x.s.resolved(names), x.s.resolved(body)
    if not outside.run(x.m, x.s, BUILTINS["$lambda", 4], (*inputs, *outputs[1:])):
        return False
    return x.s.unify(outputs, ("", given, call))
