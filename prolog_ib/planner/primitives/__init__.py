"""Built-in predicates on terms with unknown parts.

Those that tests are made of have a definition here that keeps their conditions in sight. Any other
that is a function of its arguments runs as it is: at once if they are known, or else in the plan.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.analysis import Trait
from prolog_ib.engine.modules import in_module
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.planner import outside
from prolog_ib.planner.conditions import COMPARISONS
from prolog_ib.planner.expressions import Unplannable
from prolog_ib.planner.primitives import control, digits, integers, lists, parts  # noqa: F401
from prolog_ib.planner.primitives.registry import DEFINED, Outcome
from prolog_ib.planner.primitives.terms import TESTS, kept_apart
from prolog_ib.planner.store import Pending
from prolog_ib.terms import fresh

if TYPE_CHECKING:
    from prolog_ib.planner.ways import Explorer


__all__ = ["TESTS", "Outcome", "call_builtin", "kept_apart"]

#: For these, binding more only takes solutions away, or an error.
_RELATIONS = {"=", ",", ";", "|", "true", "fail", "false", "call", "member", "is", *COMPARISONS}
_RELATIONS |= {"between", "length", "succ", "plus", "dif", "$may_be_list", "$must_be_list"}


def call_builtin(x: Explorer, builtin: Builtin, goal: Pending) -> Outcome:
    key = builtin.name, builtin.arity
    args = goal.term[1:] if builtin.arity else ()
    if builtin.name not in _RELATIONS:
        x.s.observations += 1
    if builtin is BUILTINS.get(key) and key in DEFINED:
        if builtin.name == "call":
            args = in_module(builtin, args, goal.module)
        outcome = DEFINED[key](x, goal, *args)
        if outcome is not None:
            return outcome
    if builtin.name in ("$tabled", "$moded"):  # a complete table is a table of facts
        return outside.call(x.m, x.s, BUILTINS["$complete", 2], args[:2])
    general = (builtin.name, *(fresh() for _ in args)) if args else builtin.name
    traits = x.m.program.compiler.analysis.traits(general, goal.module)
    if traits & Trait.EFFECTS:
        raise Unplannable("it has a side effect")
    if traits & Trait.READS or builtin.kind not in ("builtin", "solutions") or builtin.meta:
        raise Unplannable(f"the planner cannot see into {builtin.name}/{builtin.arity}")
    return outside.call(x.m, x.s, builtin, args)
