"""What a commit depends on: the terms that the goals before it could read."""

from __future__ import annotations

from collections.abc import Iterable

from prolog_ib.analysis.bodies import cuts
from prolog_ib.analysis.calls import is_system
from prolog_ib.analysis.nodes import Body, Call, Goal, Native, fails
from prolog_ib.compiler.bookkeeping import Commit, Witness
from prolog_ib.compiler.checks import is_one_member
from prolog_ib.compiler.scope import Scope
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.terms import Key, Var, variables

_MOST_UNFOLDED = 8  # clauses
#: Predicates that pick an element of a list, with the positions of the element and of the list.
_PICKERS: dict[Key, tuple[int, int]] = {
    ("member", 2): (0, 1),
    ("nth0", 3): (2, 1),
    ("nth1", 3): (2, 1),
}


def roots_of(s: Scope, uses: Iterable[Var]) -> list[Var]:
    """The variables through which a goal can see what is older than itself."""
    seen = set(uses) - s.untouched
    return [var for var in s.places if var in seen] if s.out.mode.reasons else []


def committing(
    s: Scope, level: Var, tests: list[Goal], then: Body, why: Var | None = None
) -> list[Goal]:
    """The goals that cut back to `level` after `tests`. `why` may hold a reason to add.

    If `then` fails at once, any solution of the tests would have done as well as the first. A list
    that they only pick from then counts by the elements that they picked, its *witnesses*.
    """
    refutes = s.out.mode.reasons and fails(then)
    witnesses: list[Goal] = []
    uses: set[Var] = set()
    for goal in tests:
        used: Iterable[Var] = goal.uses
        if refutes and isinstance(goal, Call) and _calls_library(s, goal, *_PICKERS):
            args, (element, items) = list(goal.args), _PICKERS[goal.callee.key]
            if s.places.keys() >= set(variables(args[items])):
                witnesses.append(Witness(level, args[element], args.pop(items)))
                used = variables(("", *args))
        uses.update(used)
    return [Commit(level, roots_of(s, uses), why), *witnesses]


def with_one_member(s: Scope, tests: list[Goal], then: Body) -> list[Goal]:
    """The goals of a condition. If member/2 is the last, one solution of it is enough."""
    if not tests:
        return tests
    *earlier, last = tests
    if isinstance(last, Call) and _calls_library(s, last, ("member", 2)):
        last = Native(BUILTINS["member", 2], last.args).instead_of(last)
    if isinstance(last, Native) and is_one_member(last) and fails(then):
        last = Native(last.builtin, [*last.args, "any"]).instead_of(last)
    return [*earlier, last]


def as_negation(s: Scope, tests: list[Goal], then: Body) -> Goal | None:
    """For a condition that must not hold, a call of its negation, if that may be more exact."""
    if not s.out.mode.reasons or s.out.mode.traced or not fails(then) or len(tests) != 1:
        return None
    (goal,) = tests
    # The negation would take a new variable for one that another choice might have bound.
    if not isinstance(goal, Call) or len(roots_of(s, goal.uses)) < len(goal.uses) or not goal.uses:
        return None
    if not can_unfold(s.out.code.compiler.resolve(goal.callee.key, goal.callee.module)):
        return None
    return Call(goal.callee._replace(negated=True), goal.args).instead_of(goal)


def can_unfold(target: Predicate | Builtin | None) -> bool:
    """Whether it is a few static rules of the program's own, with no cut."""
    if not isinstance(target, Predicate) or target.dynamic or target.library or target.meta:
        return False
    is_small = bool(target.rules) and target.bucket.size <= _MOST_UNFOLDED
    return is_small and not any(cuts(clause.body) for clause in target.bucket)


def _calls_library(s: Scope, goal: Call, *keys: Key) -> bool:
    target = s.out.code.compiler.resolve(goal.callee.key, goal.callee.module)
    return goal.callee.key in keys and target is not None and is_system(target)
