"""The cause set of a conjunction that fails: Algorithm 2.1 of Wolfram (1987), over its goals.

The algorithm needs a hereditary property, and "has a solution" is one only for relations. So a
goal is left out only where the failure of the rest implies the failure of the whole.
"""

from __future__ import annotations

from bisect import bisect_left
from typing import TYPE_CHECKING

from prolog_ib.analysis import Trait, conjunction, cuts
from prolog_ib.engine.registry import builtin
from prolog_ib.explain.why.lab import SMALL, Lab, Outcome, TrialRun
from prolog_ib.terms import Term, Var, is_ground, make_list, variables
from prolog_ib.terms.errors import instantiation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_GROWTH = 20  # how much more work than the whole conjunction a part of it may take


@builtin("$must_be_ground", reads="?")
def _must_be_ground(m: Machine, term: Term) -> bool:
    if not is_ground(term):
        raise instantiation_error()
    return True


def shortest_prefix(lab: Lab, goals: list[Term], inferences: int | None = None) -> int:
    """The position of the first goal that no solution gets past, given that there is one."""

    def stops(last: int) -> bool:
        trial = lab.run(conjunction(goals[: last + 1]), inferences=inferences)
        return trial.outcome is not Outcome.HOLDS

    return bisect_left(range(len(goals) - 1), True, key=stops)


class CauseSet:
    """`kept` holds the positions of the goals that are to blame."""

    def __init__(self, lab: Lab, goals: list[Term]) -> None:
        self.lab = lab
        self.goals = goals
        self.traits = [lab.traits(goal) for goal in goals]
        self.variables = [set(variables(goal)) for goal in goals]
        self.kept = [0]
        self.gave_up = False  # a goal was kept only because the budget ran out
        if len(goals) > 1:
            self._minimise()

    def _minimise(self) -> None:
        last = shortest_prefix(self.lab, self.goals)
        whole = self.lab.run(conjunction(self.goals[: last + 1]))
        if whole.outcome is not Outcome.FAILS:
            self.kept, self.gave_up = list(range(len(self.goals))), True
            return
        allowance = max(SMALL, _GROWTH * whole.inferences)
        self.kept = [last]  # Wolfram's M
        for position in reversed(range(last)):
            outcome = None
            if self._may_leave_out(position):
                outcome = self._try([*range(position), *self.kept], allowance).outcome
            # An error, such as from arithmetic that has lost its generator, is not a failure.
            if outcome is not Outcome.FAILS:
                self.kept.insert(0, position)
            self.gave_up |= outcome is Outcome.GIVES_UP

    def _may_leave_out(self, position: int) -> bool:
        kept = self.kept
        if Trait.WRITES in self.traits[position] and any(
            self.traits[each] & Trait.STATE for each in kept
        ):
            return False
        # A cut takes the first solution of the goals before it, so each of them has a say.
        cut = max((each for each in kept if cuts(self.goals[each])), default=None)
        if cut is None:
            return True
        linked = self._linked([position], cut)
        return all(linked.isdisjoint(self.variables[each]) for each in kept if each >= cut)

    def _linked(self, positions: list[int], end: int) -> set[Var]:
        """The variables that these goals can bind or narrow, through the goals before `end`."""
        linked: set[Var] = set().union(*(self.variables[each] for each in positions))
        others = self.variables[:end]
        while touching := [each for each in others if not linked.isdisjoint(each)]:
            others = [each for each in others if linked.isdisjoint(each)]
            linked.update(*touching)
        return linked

    def _try(self, positions: list[int], inferences: int) -> TrialRun:
        """Run some of the goals. `X \\= 1` may not fail merely because X has lost its value."""
        goals, chosen = [], set(positions)
        for position in positions:
            if Trait.SENSITIVE in self.traits[position]:
                missing = [each for each in range(position) if each not in chosen]
                if needed := self._linked(missing, position) & self.variables[position]:
                    goals.append(("$must_be_ground", make_list(list(needed))))
            goals.append(self.goals[position])
        return self.lab.run(conjunction(goals), inferences=inferences)
