"""What a commit depends on: the terms that the goals before it could read."""

from __future__ import annotations

from collections.abc import Iterable

from prolog_ib.compiler.checks import is_one_member
from prolog_ib.compiler.goals import Body, Goal, has_cut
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


def committing(s: Scope, level: Var, tests: list[Goal], then: Body, *why: Var) -> list[Goal]:
    """The goals that cut back to `level` after `tests`. `why` may hold a reason to add.

    If `then` fails at once, any solution of the tests would have done as well as the first. A list
    that they only pick from then counts by the elements that they picked, its *witnesses*.
    """
    refutes = s.out.mode.reasons and _fails(then)
    witnesses: list[Goal] = []
    uses: set[Var] = set()
    for goal in tests:
        terms = list(goal.terms)
        if refutes and _is_library_call(s, goal) and goal.detail.key in _PICKERS:
            element, items = _PICKERS[goal.detail.key]
            if s.places.keys() >= set(variables(terms[items])):
                witnesses.append(Goal("witness", [level, terms[element], terms.pop(items)]))
        uses.update(variables(("", *terms)))
    return [Goal("commit", [level, *why, *roots_of(s, uses)], bool(why)), *witnesses]


def with_one_member(s: Scope, tests: list[Goal], then: Body) -> list[Goal]:
    """The goals of a condition. If member/2 is the last, one solution of it is enough."""
    if not tests:
        return tests
    *earlier, last = tests
    if _is_library_call(s, last) and last.detail.key == ("member", 2):
        last = Goal("native", last.terms, BUILTINS["member", 2])
    if is_one_member(last) and _fails(then):
        last = Goal("native", [*last.terms, "any"], last.detail)
    return [*earlier, last]


def as_negation(s: Scope, tests: list[Goal], then: Body) -> Goal | None:
    """For a condition that must not hold, a call of its negation, if that may be more exact."""
    if not s.out.mode.reasons or s.out.mode.traced or not _fails(then) or len(tests) != 1:
        return None
    (goal,) = tests
    # The negation would take a new variable for one that another choice might have bound.
    if goal.kind != "call" or len(roots_of(s, goal.uses)) < len(goal.uses) or not goal.uses:
        return None
    if not can_unfold(s.out.code.compiler.resolve(goal.detail.key, goal.detail.module)):
        return None
    return Goal("call", goal.terms, goal.detail._replace(negated=True))


def can_unfold(target: Predicate | Builtin | None) -> bool:
    """Whether it is a few static rules of the program's own, with no cut."""
    if not isinstance(target, Predicate) or target.dynamic or target.library or target.meta:
        return False
    is_small = bool(target.rules) and target.bucket.size <= _MOST_UNFOLDED
    return is_small and not any(has_cut(clause.body) for clause in target.bucket)


def _fails(body: Body) -> bool:
    return body is not None and body.goal.kind == "fail"


def _is_library_call(s: Scope, goal: Goal) -> bool:
    if goal.kind != "call":
        return False
    target = s.out.code.compiler.resolve(goal.detail.key, goal.detail.module)
    if isinstance(target, Predicate):
        return target.library
    return target is not None and target is BUILTINS.get(goal.detail.key)
