"""Wolfram's form of a problem: one black-box test of a set of assignments."""

from __future__ import annotations

from collections.abc import Callable
from itertools import permutations
from typing import TYPE_CHECKING, Any

from prolog_ib.csp.bits import members
from prolog_ib.csp.constraints import Constraint, UnitScope

if TYPE_CHECKING:
    from prolog_ib.csp.branch import SearchBranch
    from prolog_ib.csp.forward import Forward

Assignments = dict[Any, Any]


class Hereditary(Constraint):
    """A bounding property H over every unit: true of each subset of a set that it is true of."""

    gradual = True

    def __init__(self, name: str, scope: UnitScope, test: Callable[[Assignments], object]) -> None:
        super().__init__(name, scope)
        self.test = test

    def _named(self, *pairs: tuple[int, int]) -> Assignments:
        return {self.units[unit]: self.labels[unit][label] for unit, label in pairs}

    def possible(self) -> bool:
        # With any unit at all, heredity settles it, and the test need not expect an empty dict.
        return bool(self.scope or self.test({}))

    def fits(self, branch: SearchBranch, unit: int, label: int) -> bool:
        assignments = branch.named()
        assignments[self.units[unit]] = self.labels[unit][label]
        return bool(self.test(assignments))

    def cause(self, branch: SearchBranch, unit: int, label: int, least: int) -> int:
        # A label that fits gives every level (section 6), so it need not be tested first.
        return min(self._find_cause(branch, self._named((unit, label))), least)

    def _find_cause(self, branch: SearchBranch, kept: Assignments) -> int:
        """Algorithm 2.1: the levels that, with `kept` (the paper's M), make up the cause set."""
        earlier = branch.named()
        cause = 0
        for level in reversed(range(len(earlier))):
            branch.meter.poll()
            unit, label = earlier.popitem()
            if self.test(earlier | kept):
                kept = {unit: label} | kept
                cause |= 1 << level
        return cause

    def narrow(self, state: Forward) -> bool:
        assigned = state.named()
        for unit in sorted(state.free):
            for label in members(state.domains[unit]):
                state.meter.poll()
                state.stats.tests += 1
                newest = self._named((unit, label))
                if not self.test(assigned | newest):
                    reason = self._find_cause(state, newest) if state.explains else 0
                    if not state.remove(unit, 1 << label, reason):
                        return False
        return True

    def revise(self, state: Forward) -> bool:
        """Any two free units are taken to be joined by an arc."""
        assigned = state.named()
        for unit, other in permutations(sorted(state.free), 2):
            state.meter.poll()
            for label in members(state.domains[unit]):
                reason = self._lack_of_support(state, assigned, unit, label, other)
                if reason is not None and not state.remove(unit, 1 << label, reason):
                    return False
        return True

    def _lack_of_support(
        self, state: Forward, assigned: Assignments, unit: int, label: int, other: int
    ) -> int | None:
        """Why no label of `other` goes with this one, or None if one does."""
        pairs = []
        for support in members(state.domains[other]):
            pair = self._named((unit, label), (other, support))
            if self.test(assigned | pair):
                return None
            pairs.append(pair)
        reason = state.reasons[other]
        if state.explains:
            for pair in pairs:
                reason |= self._find_cause(state, pair)
        return reason
