"""The search for values, under a backtrack policy.

Each choice splits a domain in two. Its first half is taken with the choice's level as its reason.
The second half needs no level: it follows from the rejection set of the first. So the conflict of a
unit whose labels have run out gathers in its domain's reason, and nothing else is kept.

The levels are the caller's too. At a solution, the choices that are open are handed over. The
caller may come back to any one of them with `retry`, after a jump of its own.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import NamedTuple

from prolog_ib.errors import PrologError
from prolog_ib.policies import Policy, may_delete
from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.network import Mark, Network
from prolog_ib.propagation.propagator import Conflict
from prolog_ib.propagation.selections import SELECTIONS, Selection
from prolog_ib.propagation.variables import Variable


class Undetermined(Exception):
    """An objective has no value, although every variable has one."""


class Choice(NamedTuple):
    variable: Variable
    relation: str  # `==`, `<=` or `>=`, which the first half has to the value
    value: int
    mark: Mark
    first: int  # the variables before this place were fixed; -1 for a choice of an objective


class Labelling:
    """Solutions come best first if there are objectives, and otherwise as the options order them.

    The variables must have finite domains. `why` is the reason for the search itself. Levels from
    `deep` on share one bit, and are retried chronologically among themselves.
    """

    def __init__(
        self,
        net: Network,
        variables: Sequence[Variable],
        policy: Policy,
        why: int = 0,
        selection: str | Selection = "leftmost",
        order: str = "up",
        branching: str = "step",
        objectives: Sequence[tuple[Variable, str]] = (),
        deep: int = sys.maxsize,
    ) -> None:
        self.net = net
        self.variables = list(variables)
        self.policy = policy
        self.why = why
        self.select = SELECTIONS[selection] if isinstance(selection, str) else selection
        self.order = order
        self.branching = branching
        self.objectives = objectives
        self.deep = deep
        self.backtracks = self.jumps = self.skipped = self.deleted = 0
        self._first = 0
        self._again: Variable | None = None  # `enum` goes on with the variable that it has begun
        self._introduction = 0  # the levels that are older than this search
        # The rejection set of each deleted label, if the policy deletes any.
        self._dead: dict[tuple[Variable, str, int], int] | None = {} if may_delete(policy) else None

    def take_counts(self) -> tuple[int, int, int, int]:
        """Backtracks, jumps, choices skipped and labels deleted, since this was last called."""
        counts = self.backtracks, self.jumps, self.skipped, self.deleted
        self.backtracks = self.jumps = self.skipped = self.deleted = 0
        return counts

    # To the next solution. Each gives its new choices, which stand from `level` on, or a conflict.

    def start(self, level: int) -> list[Choice] | int:
        self._introduction = (1 << min(level, self.deep)) - 1
        return self._search(level, [], None, 0)

    def retry(self, choice: Choice, level: int, rejection: int) -> list[Choice] | int:
        return self._search(level, [], choice, rejection)

    def _search(
        self, floor: int, stack: list[Choice], failed: Choice | None, rejection: int
    ) -> list[Choice] | int:
        while True:
            try:
                if failed:
                    self.refute(failed, rejection)
                while choice := self._choose(level := floor + len(stack)):
                    stack.append(choice)
                    self.take(choice, level)
                return stack
            except Conflict as failure:
                conflict: int = failure.args[0]
            failed, rejection = self._backtrack(floor, stack, conflict)
            if not failed:
                return rejection

    def _backtrack(
        self, floor: int, stack: list[Choice], conflict: int
    ) -> tuple[Choice | None, int]:
        """The choice to refute and its rejection set, or else None and the conflict to pass on."""
        policy, deep = self.policy, self.deep
        level = newest = floor + len(stack) - 1
        if not stack:
            return None, conflict
        rejection = 0
        if policy.needs_reasons:
            conflict &= (2 << min(newest, deep)) - 1  # it may name choices that have been cut
            level = policy.backtrack_point(conflict, newest)
            if level > newest:
                raise PrologError(f"the policy {policy!r} chose a level that is not open: {level}")
            if level >= deep:
                level = newest
            if level < newest:
                self.jumps += 1
                self.skipped += min(newest - level, len(stack))
                if level < floor:
                    return None, conflict
                del stack[level - floor + 1 :]
            rejection = policy.rejection_set(conflict, level) if level < deep else conflict
        choice = stack.pop()
        self.backtracks += 1
        dead = self._dead
        if dead is not None and policy.deletes_label(rejection, self._introduction):
            self.deleted += choice[:3] not in dead
            dead[choice[:3]] = rejection
        return choice, rejection

    # One step at a time. Each may raise `Conflict`.

    def choose(self, level: int) -> Choice | None:
        """The next choice, or None at a solution."""
        self._first = 0  # the caller may have gone back to a choice of its own
        return self._choose(level)

    def _choose(self, level: int) -> Choice | None:
        for objective, sense in self.objectives:
            if objective.lo != objective.hi:
                return self._choose_best(objective, sense, level)
        variables, first = self.variables, self._first
        while first < len(variables):
            x = variables[first]
            if x.lo != x.hi:
                break
            first += 1
        else:
            return None
        if self._again and self._again.lo != self._again.hi:
            x = self._again
        else:
            x = self.select(variables, first)
        if self.branching != "bisect":
            return Choice(x, "==", x.lo if self.order == "up" else x.hi, self.net.mark(), first)
        total = x.lo + x.hi
        middle = min(-(-total // 2) if total < 0 else total // 2, x.hi - 1)
        if self.order == "up":
            return Choice(x, "<=", middle, self.net.mark(), first)
        return Choice(x, ">=", middle + 1, self.net.mark(), first)

    def take(self, choice: Choice, level: int) -> None:
        x, relation, value, _, first = choice
        net = self.net
        self._first, self._again = max(first, 0), None
        why = self.why | 1 << min(level, self.deep) if self.policy.needs_reasons else 0
        if self._dead and (rejection := self._dead.get((x, relation, value))) is not None:
            raise Conflict(rejection | why)
        net.spend()
        if relation == "==":
            net.fix(x, value, why)
        elif relation == "<=":
            net.at_most(x, value, why)
        else:
            net.at_least(x, value, why)
        net.propagate()

    def refute(self, choice: Choice, rejection: int) -> None:
        x, relation, value, mark, first = choice
        net = self.net
        net.undo(mark)
        self._first = max(first, 0)
        self._again = x if self.branching == "enum" and first >= 0 else None
        why = self.why | rejection
        if relation == "==":
            net.remove(x, value, why)
        elif relation == "<=":
            net.at_least(x, value + 1, why)
        else:
            net.at_most(x, value - 1, why)
        net.propagate()

    # Branch and bound.

    def _choose_best(self, objective: Variable, sense: str, level: int) -> Choice:
        """The choice of the objective's best value, once all better ones are ruled out."""
        net = self.net
        mark = net.mark()
        inner = Improving(self, objective, sense)
        try:
            outcome = inner.run(level)
        finally:
            net.undo(mark)
        self.backtracks += inner.backtracks
        self.jumps += inner.jumps
        self.skipped += inner.skipped
        self.deleted += inner.deleted
        why = outcome & (1 << level) - 1 | self.why if level <= self.deep else outcome | self.why
        if inner.best is None:
            raise Conflict(why)
        # If this fixes the objective, the choice is idle, but the caller's steps stay uniform.
        (net.at_least if sense == "min" else net.at_most)(objective, inner.best, why)
        net.propagate()
        return Choice(objective, "==", inner.best, net.mark(), -1)


class Improving(Labelling):
    """Branch and bound: one search, in which each solution must be better than the last."""

    def __init__(self, like: Labelling, objective: Variable, sense: str) -> None:
        super().__init__(
            like.net, like.variables, like.policy, like.why, like.select, like.order,
            like.branching, deep=like.deep,
        )  # fmt: skip
        self.objective = objective
        self.sense = sense
        self.best: int | None = None
        self.values: list[int] = []  # of the variables, in the best solution

    def run(self, level: int) -> int:
        """The reason why there is no solution better than `best`."""
        outcome = self.start(level)
        assert isinstance(outcome, int)
        return outcome

    def _choose(self, level: int) -> Choice | None:
        objective, net = self.objective, self.net
        if self.best is not None:
            lo, hi = (-INF, self.best - 1) if self.sense == "min" else (self.best + 1, INF)
            if objective.lo < lo or objective.hi > hi:
                net.within(objective, lo, hi, 0)
                net.propagate()
        if choice := super()._choose(level):
            return choice
        if objective.lo != objective.hi:
            raise Undetermined
        self.best, self.values = objective.lo, [x.lo for x in self.variables]
        raise Conflict(objective.why)
