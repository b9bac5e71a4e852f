"""Brings to light the tests that a goal makes before its first effect, so that a run can hold them.

    in   main :- pick(X), show(X).                show(X) :- X > 2, Y is X * X, write(Y).
    out  main :- pick(X), '$a'(X, V), '$b'(X, V).
         '$a'(X, v(0, Y)) :- X > 2, Y is X * X.   '$b'(_, v(0, Y)) :- write(Y).

Likewise `(Test -> Effect)` is `once(Test), Effect`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING, TypeAlias
from weakref import WeakKeyDictionary, ref

from prolog_ib.analysis import Trait, conjunction, conjuncts, cuts
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.trials import Run
from prolog_ib.terms import Term, fresh, is_compound, variables

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

_DEEPEST = 3  # calls within calls that are opened
_MOST_OPENED = 4000  # of one program; goals that are made at run time may have no end of shapes
_MOST_CLAUSES = 4
_FAILURES = ("fail", "false")

_Rule: TypeAlias = tuple[Sequence[Term], Term]  # the arguments of its head, and its body

# By the `id` of a call, which the entry keeps in use.
_halves: WeakKeyDictionary[Program, dict[tuple[object, ...], tuple[list[Term], Term]]]
_halves = WeakKeyDictionary()


def _is_one_of(goal: Term, names: Sequence[str]) -> bool:
    return type(goal) is str and goal in names


class Opener:
    def __init__(self, program: Program, module: str, is_pure: Callable[[Term], bool]) -> None:
        self.program = program
        self.analysis = program.compiler.analysis
        self.module = module
        self.is_pure = is_pure

    def opened(self, goals: Sequence[Term], depth: int = 0) -> list[Term]:
        """The same conjunction. Only a goal that follows a choice is opened."""
        found: list[Term] = []
        has_chosen = depth > 0
        for goal, following in zip(goals, [*goals[1:], None]):
            if self.is_pure(goal):
                found.append(goal)
                has_chosen = has_chosen or self._chooses(goal)
                continue
            may_fail = _is_one_of(following, _FAILURES)
            parts = has_chosen and (
                self.condition(goal, may_fail) or self._call(goal, may_fail, depth)
            )
            found += parts or [self._loop(goal)]
            has_chosen = False
        return found

    def _chooses(self, goal: Term) -> bool:
        return Trait.CHOOSES in self.analysis.traits(goal, self.module)

    def condition(self, goal: Term, may_fail: bool) -> list[Term] | None:
        """With `may_fail`, it is all one whether the goal fails or succeeds with no effect."""
        if is_compound(goal, ";", 2) and _is_one_of(goal[2], _FAILURES + ("true",) * may_fail):
            goal = goal[1]
        if not is_compound(goal, "->", 2) or not self.is_pure(goal[1]) or cuts(goal[2]):
            return None
        return [("once", goal[1]), *conjuncts(goal[2])]

    def _loop(self, goal: Term) -> Term:
        """`forall(Each, (Test -> Effect ; true))` is `forall((Each, once(Test)), Effect)`."""
        if not is_compound(goal, "forall", 2) or not self.is_pure(goal[1]):
            return goal
        target, action = self.analysis.resolve(("forall", 2), self.module), goal[2]
        is_optional = is_compound(action, ";", 2) and _is_one_of(action[2], ["true"])
        parts = is_optional and not isinstance(target, Predicate) and self.condition(action, True)
        if not parts:
            return goal
        return ("forall", conjunction([*conjuncts(goal[1]), parts[0]]), conjunction(parts[1:]))

    def _call(self, goal: Term, may_fail: bool, depth: int) -> list[Term] | None:
        if type(goal) is not tuple or depth == _DEEPEST:
            return None
        target = self.analysis.resolve((goal[0], len(goal) - 1), self.module)
        if not isinstance(target, Predicate) or not self._is_plain(target):
            return None
        known, key = _halves.setdefault(self.program, {}), (id(goal), may_fail, *target.clauses())
        with self.program.lock:
            if key not in known and len(known) < _MOST_OPENED:
                known[key] = self._halved(goal, target, may_fail, depth), goal
        return known[key][0] if key in known else None

    def _is_plain(self, target: Predicate) -> bool:
        """Whether it is a few static clauses of this module, which a call runs as they stand."""
        is_special = target.dynamic or target.library or target.tabling or isinstance(target, Run)
        is_meta = target.meta or target.module_arguments or target.stand_ins is not None
        is_small = target.bucket.size <= _MOST_CLAUSES
        return is_small and target.module == self.module and not is_special and not is_meta

    def _halved(self, goal: Term, target: Predicate, may_fail: bool, depth: int) -> list[Term]:
        """Two calls in the place of one, or none unless each effect comes after a test."""
        clauses, ignored = target.clauses(), [fresh() for _ in goal[1:]]
        testing: list[_Rule] = []
        acting: list[_Rule] = []
        for number, clause in enumerate(clauses):
            goals = self.opened(conjuncts(clause.body), depth + 1)
            tests = list(takewhile(self.is_pure, goals))
            may_cut = clause is clauses[-1] and not any(map(self._chooses, tests))
            rest = goals[len(tests) :]
            has_tests = any(not _is_one_of(test, ["true"]) for test in tests)
            if rest and _is_one_of(rest[0], ["!"]):
                tests, may_cut = [*tests, rest.pop(0)], True
            if not rest and may_fail:
                testing.append(
                    ((*clause.head[1:], fresh()), conjunction([*tests, ("\\+", "true")]))
                )
                continue
            if not has_tests or not rest or (any(map(cuts, rest)) and not may_cut):
                return []
            earlier = set(variables(("", clause.head, *tests)))
            passed = ("v", number, *(v for v in variables(("", *rest)) if v in earlier))
            testing.append(((*clause.head[1:], passed), conjunction(tests)))
            acting.append(((*ignored, passed), conjunction(rest)))
        if not acting:
            return []
        names = []
        for rules in (testing, acting):
            names.append(self.program.private_name("run"))
            _define(self.program, target, names[-1], rules).call = goal
        target.before_change.append(partial(_close, ref(self.program), target, names))
        between = fresh()
        return [(name, *goal[1:], between) for name in names]


def _define(program: Program, owner: Predicate, name: str, rules: Sequence[_Rule]) -> Run:
    half = Run((name, owner.arity + 1), module=owner.module)
    half.owner = owner
    program.hide(half.key, half, [Clause((name, *args), body) for args, body in rules])
    return half


def _close(held: Callable[[], Program | None], target: Predicate, names: Sequence[str]) -> None:
    """The predicate is about to change, so callers that are under way must call it after all."""
    if program := held():
        args = [fresh() for _ in range(target.arity + 1)]
        _define(program, target, names[0], [(args, "true")])
        _define(program, target, names[1], [(args, (target.name, *args[:-1]))])
