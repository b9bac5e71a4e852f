"""A bound on the total cost of the labels: the constraint behind branch and bound."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import floor, isfinite, lcm
from numbers import Rational
from typing import TYPE_CHECKING, Any

from prolog_ib.csp.bits import mask_of, members
from prolog_ib.csp.constraints import Constraint, UnitScope
from prolog_ib.errors import PrologError

if TYPE_CHECKING:
    from prolog_ib.csp.branch import SearchBranch
    from prolog_ib.csp.forward import Forward

Cost = Callable[[Any, Any], float]


def _exact(number: object, what: str) -> Fraction:
    """A float counts as the decimal that it prints as, so that no sum depends on its order."""
    if isinstance(number, Rational):
        return Fraction(number)
    if isinstance(number, float) and isfinite(number):
        return Fraction(str(number))
    raise PrologError(f"{what} must be a finite number, not {number!r}")


class CostBound(Constraint):
    """The labels of all units together cost no more than a bound.

    Costs are scaled to whole numbers and counted from each unit's cheapest label. `slack` is what
    the bound leaves over when every unit takes that label.
    """

    gradual = True
    reads_domains = True

    def __init__(self, name: str, scope: UnitScope, cost: Cost, at_most: float | None) -> None:
        super().__init__(name, scope)
        costs = [
            [_exact(cost(unit, label), f"the cost of {unit!r} = {label!r}") for label in labels]
            for unit, labels in zip(self.units, self.labels, strict=True)
        ]
        scale = lcm(*{each.denominator for row in costs for each in row})
        least = [min(row, default=Fraction(0)) for row in costs]
        self.extra = [
            [int((each - low) * scale) for each in row]
            for row, low in zip(costs, least, strict=True)
        ]
        if at_most is None:
            self.slack = sum(max(row, default=0) for row in self.extra)
        else:
            self.slack = floor((_exact(at_most, "a cost bound") - sum(least)) * scale)

    def spent(self, value: Sequence[int]) -> int:
        return sum([row[label] for row, label in zip(self.extra, value, strict=True) if label >= 0])

    def possible(self) -> bool:
        return self.slack >= 0

    def fits(self, branch: SearchBranch, unit: int, label: int) -> bool:
        return self.spent(branch.value) + self.extra[unit][label] <= self.slack

    def cause(self, branch: SearchBranch, unit: int, label: int, least: int) -> int:
        left, cause = self.slack - self.extra[unit][label], 0
        for level, other in enumerate(branch.path):
            if left < 0:
                break
            if extra := self.extra[other][branch.value[other]]:
                left -= extra
                cause |= 1 << level
        return min(cause, least) if left < 0 else least

    def narrow(self, state: Forward) -> bool:
        domains = state.domains
        cheapest = [
            min([row[label] for label in members(labels)], default=0)
            for row, labels in zip(self.extra, domains, strict=True)
        ]
        left = self.slack - sum(cheapest)
        reason = state.reasons_of(unit for unit, extra in enumerate(cheapest) if extra)
        if left < 0:
            return state.refute(reason)
        for unit in state.free:
            row, limit = self.extra[unit], cheapest[unit] + left
            dear = [label for label in members(domains[unit]) if row[label] > limit]
            if dear:
                state.remove(unit, mask_of(dear), reason)  # its cheapest label always stays
        return True
