"""Brings to light the tests that a goal makes before its first effect, so that a run can hold them.

    in   main :- pick(X), show(X).                show(X) :- X > 2, Y is X * X, write(Y).
    out  main :- pick(X), '$a'(X, Y), '$b'(X, Y).
         '$a'(X, Y) :- X > 2, Y is X * X.         '$b'(_, Y) :- write(Y).

Likewise `(Test -> Effect)` is `once(Test), Effect`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING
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
_FAILURES = ("fail", "false")

# By the `id` of a call, which the entry keeps in use.
_halves: WeakKeyDictionary[Program, dict[tuple[int, Clause], tuple[list[Term], Term]]]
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
            parts = has_chosen and (
                self.condition(goal, _is_one_of(following, _FAILURES)) or self._call(goal, depth)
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

    def _call(self, goal: Term, depth: int) -> list[Term] | None:
        if type(goal) is not tuple or depth == _DEEPEST:
            return None
        target = self.analysis.resolve((goal[0], len(goal) - 1), self.module)
        if not isinstance(target, Predicate) or not self._is_plain(target):
            return None
        (clause,) = target.clauses()
        known = _halves.setdefault(self.program, {})
        with self.program.lock:
            if (id(goal), clause) not in known:
                if len(known) > _MOST_OPENED:
                    return None
                known[id(goal), clause] = self._halved(goal, target, clause, depth), goal
        return known[id(goal), clause][0]

    def _is_plain(self, target: Predicate) -> bool:
        """Whether it is one static rule of this module, which a call runs just as it stands."""
        is_special = target.dynamic or target.library or target.tabling or isinstance(target, Run)
        is_meta = target.meta or target.module_arguments or target.stand_ins is not None
        is_one_rule = target.bucket.size == target.rules == 1
        return is_one_rule and target.module == self.module and not is_special and not is_meta

    def _halved(self, goal: Term, target: Predicate, clause: Clause, depth: int) -> list[Term]:
        goals = self.opened(conjuncts(clause.body), depth + 1)
        tests = list(takewhile(self.is_pure, goals))
        rest = goals[len(tests) :]
        if not tests or not rest:
            return []
        if _is_one_of(rest[0], ["!"]):
            tests.append(rest.pop(0))
        elif any(map(cuts, rest)) and any(map(self._chooses, tests)):
            return []
        earlier = set(variables(("", clause.head, *tests)))
        passed = [var for var in variables(("", *rest)) if var in earlier]
        ignored, new, names = [fresh() for _ in goal[1:]], [fresh() for _ in passed], []
        for args, body in ((clause.head[1:], tests), (ignored, rest)):
            names.append(self.program.private_name("run"))
            _define(
                self.program, target, (names[-1], *args, *passed), conjunction(body)
            ).call = goal
        target.before_change.append(partial(_close, ref(self.program), target, names, len(passed)))
        return [(name, *goal[1:], *new) for name in names]


def _define(program: Program, owner: Predicate, head: Term, body: Term) -> Run:
    half = Run((head[0], len(head) - 1), module=owner.module)
    half.owner = owner
    program.hide(half.key, half, [Clause(head, body)])
    return half


def _close(
    held: Callable[[], Program | None], target: Predicate, names: Sequence[str], passed: int
) -> None:
    """The predicate is about to change, so callers that are under way must call it after all."""
    if program := held():
        args = [fresh() for _ in range(target.arity + passed)]
        _define(program, target, (names[0], *args), "true")
        _define(program, target, (names[1], *args), (target.name, *args[: target.arity]))
