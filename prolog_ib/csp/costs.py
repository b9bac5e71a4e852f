"""A bound on the total cost of the labels: the constraint behind branch and bound."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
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


def exact(number: object, what: str) -> Fraction:
    """A float counts as the decimal that it prints as, so that no sum depends on its order."""
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, float | Decimal) and isfinite(number):
        return Fraction(str(number))
    raise PrologError(f"{what} must be a finite number, not {number!r}")


def _cost_of(cost: Cost, unit: Any, label: Any) -> int | Fraction:
    number = cost(unit, label)
    return number if type(number) is int else exact(number, f"the cost of {unit!r} = {label!r}")


def weighted_cost(weights: Mapping[Any, Any]) -> Cost:
    def cost(unit: Any, label: Any) -> Any:
        if unit not in weights:
            return 0
        return weights[unit] * exact(label, f"in an objective, each label of {unit!r}")

    return cost


class CostBound(Constraint):
    """The labels of all units together cost no more than a bound.

    Costs are scaled to whole numbers and counted from each unit's cheapest label. `slack` is what
    the bound leaves over when every unit takes that label.
    """

    gradual = True
    reads_domains = True

    def __init__(
        self, name: str, scope: UnitScope, cost: Cost, at_most: float | None, sign: int = 1
    ) -> None:
        super().__init__(name, scope)
        costs = [
            [sign * _cost_of(cost, unit, label) for label in labels]
            for unit, labels in zip(self.units, self.labels, strict=True)
        ]
        scale = lcm(*{each.denominator for row in costs for each in row})
        least = [min(row, default=0) for row in costs]
        self.extra = [
            [int((each - low) * scale) for each in row]
            for row, low in zip(costs, least, strict=True)
        ]
        #: The units whose labels differ in cost, and whether those come cheapest first.
        self.priced = {unit: row == sorted(row) for unit, row in enumerate(self.extra) if any(row)}
        if at_most is None:
            self.slack = sum(max(row, default=0) for row in self.extra)
        else:
            self.slack = floor((exact(at_most, "a cost bound") - sum(least)) * scale)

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
        domains, extra = state.domains, self.extra
        cheapest = {}
        for unit, rising in self.priced.items():
            row, labels = extra[unit], domains[unit]
            if rising or not labels & labels - 1:
                cheapest[unit] = row[(labels & -labels).bit_length() - 1]
            else:
                cheapest[unit] = min([row[label] for label in members(labels)])
        left = self.slack - sum(cheapest.values())
        reason = state.reasons_of([unit for unit in cheapest if cheapest[unit]])
        if left < 0:
            return state.refute(reason)
        for unit in state.free & cheapest.keys():
            row, labels, limit = extra[unit], domains[unit], cheapest[unit] + left
            if self.priced[unit]:
                dear = labels & -1 << bisect_right(row, limit)
            else:
                dear = mask_of([label for label in members(labels) if row[label] > limit])
            if dear:
                state.remove(unit, dear, reason)  # its cheapest label always stays
        return True
