"""A problem's constraints, sorted by unit and by kind for the search."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from prolog_ib.csp.constraints import Constraint, Relation, UnitScope
from prolog_ib.csp.costs import CostBound

#: How many entries each cache may hold.
_MAX_CACHED = 1_000_000


class ConstraintNetwork:
    """The constraint graph. `poll` is called during long work, and may raise to stop it."""

    def __init__(
        self, scope: UnitScope, constraints: Sequence[Constraint], poll: Callable[[], None]
    ) -> None:
        self.units = scope.units
        self.labels = scope.labels
        self.size = len(scope.units)
        self.constraints = constraints
        self.gradual = [each for each in constraints if each.gradual]
        #: Those whose `narrow` look-ahead calls. One call serves all that are propagated.
        self.narrowing = [each for each in self.gradual if not each.propagated]
        self.narrowing += [each for each in self.gradual if each.propagated][:1]
        self.bounds = [each for each in constraints if isinstance(each, CostBound)]
        #: For each unit: every constraint on it, the pairwise ones, and the wider relations.
        self.on: list[list[Constraint]] = [[] for _ in self.units]
        self.pairwise: list[list[Constraint]] = [[] for _ in self.units]
        self.wide: list[list[Relation]] = [[] for _ in self.units]
        self.domains = [(1 << len(labels)) - 1 for labels in self.labels]
        #: The domains without the labels that a constraint on a single unit rules out.
        self.node_consistent = self.domains.copy()
        for constraint in constraints:
            poll()
            self._file(constraint)
        self._exclusions: list[dict[int, dict[int, int]]] = [{} for _ in self.units]
        self._cached = 0
        self._neighbours: dict[int, set[int]] = {}
        self._poll = poll

    def _file(self, constraint: Constraint) -> None:
        for unit in constraint.scope:
            self.on[unit].append(constraint)
            if constraint.pairwise:
                self.pairwise[unit].append(constraint)
            elif isinstance(constraint, Relation):
                if len(constraint.scope) > 1:
                    self.wide[unit].append(constraint)
                else:
                    labels = self.node_consistent[unit]
                    self.node_consistent[unit] ^= constraint.rejects({}, unit, labels)

    def possible(self) -> bool:
        return all(constraint.possible() for constraint in self.constraints)

    def exclusions(self, unit: int, label: int) -> dict[int, int]:
        """The labels that an assignment rules out through pairwise constraints, by unit, in order.

        They are worked out on first use and kept, so a function sees each pair about twice.
        """
        known = self._exclusions[unit].get(label)
        if known is not None:
            return known
        lost: dict[int, int] = {}

        def open_to(other: int) -> int:
            # A function never sees a pair that an earlier constraint on those units refused.
            return self.node_consistent[other] & ~lost.get(other, 0)

        for constraint in self.pairwise[unit]:
            self._poll()
            for other, labels in constraint.excludes(unit, label, open_to).items():
                if labels:
                    lost[other] = lost.get(other, 0) | labels
        self._cached += len(lost) + 1
        if self._cached > _MAX_CACHED:
            self._cached = 0
            for each in self._exclusions:
                each.clear()
        known = self._exclusions[unit][label] = dict(sorted(lost.items()))
        return known

    def neighbours(self, unit: int) -> set[int]:
        known = self._neighbours.get(unit)
        if known is None:
            known = set().union(*[each.neighbours(unit) for each in self.on[unit]]) - {unit}
            if len(known) <= _MAX_CACHED // self.size:
                self._neighbours[unit] = known
        return known

    def named(self, value: Sequence[int]) -> dict[Hashable, Hashable]:
        return dict(zip(self.units, map(tuple.__getitem__, self.labels, value), strict=True))
