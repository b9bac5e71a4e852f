"""Forward checking on sets of bits, where a removed label keeps its reason (Bruynooghe, 5)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from prolog_ib.csp.branch import SearchBranch
from prolog_ib.csp.constraints import Nogood
from prolog_ib.csp.meter import SearchMeter
from prolog_ib.csp.network import ConstraintNetwork

if TYPE_CHECKING:
    from prolog_ib.csp.propagated import Bridge

#: Assignments that cannot all hold. The first two are watched; an empty list is a forgotten one.
Watched = list[tuple[int, int]]


class Forward(SearchBranch):
    """After each assignment, remove the labels of free units that no longer fit.

    `reasons[unit]` holds the levels that made `domains[unit]` what it is. For an assigned unit
    that is its own level, and for a free one the union of its eliminating explanations.
    """

    filters = True

    def __init__(self, network: ConstraintNetwork, meter: SearchMeter, explains: bool) -> None:
        super().__init__(network, meter, explains)
        self.alive = network.node_consistent.copy()
        self.domains = network.node_consistent.copy()
        self.reasons = [0] * network.size
        self.trail: list[tuple[int, int, int]] = []  # unit, domain and reasons to restore
        self.marks: list[int] = []  # the trail's length before each level
        self.watchers: defaultdict[tuple[int, int], list[Watched]] = defaultdict(list)
        self.bridge: Bridge | None = None
        self.wide = [
            [each for each in wide if not isinstance(each, Nogood)] for wide in network.wide
        ]
        for constraint in network.constraints:
            if isinstance(constraint, Nogood) and len(constraint.scope) > 2:
                self.watch(list(constraint.assignments))

    def start(self) -> bool:
        if not all(self.domains):
            self.emptied = self.domains.index(0)
            return False
        tests = self.stats.tests
        consistent = super().start() and all(each.narrow(self) for each in self.network.narrowing)
        self.stats.tests = tests  # a test is made against an assignment, and there is none yet
        return consistent

    def assign(self, unit: int, label: int, last: bool = False) -> bool:
        domains, trail, network = self.domains, self.trail, self.network
        mark, reason, before = len(trail), 1 << len(self.path), domains[unit]
        self.marks.append(mark)
        trail.append((unit, before, self.reasons[unit]))
        domains[unit] = 1 << label
        self.reasons[unit] = reason
        self.place(unit, label)

        if network.pairwise[unit] and not self._filter_pairs(unit, label, reason):
            return False
        if (unit, label) in self.watchers and not self._visit_watchers((unit, label)):
            return False
        for relation in self.wide[unit]:
            if not relation.narrow(self):
                return False
        for constraint in network.narrowing:
            idle = before == domains[unit] and len(trail) == mark + 1 and self.free
            if not (idle and constraint.reads_domains) and not constraint.narrow(self):
                return False
        return True

    def _filter_pairs(self, unit: int, label: int, reason: int) -> bool:
        domains, value = self.domains, self.value
        tests = 0
        consistent = True
        for other, lost in self.network.exclusions(unit, label).items():
            if value[other] < 0:
                labels = domains[other]
                tests += labels.bit_count()
                if labels & lost and not self.remove(other, lost, reason):
                    consistent = False
                    break
        self.stats.tests += tests
        return consistent

    def watch(self, nogood: Watched) -> None:
        """Enforce a nogood. If its assignments have been made, the newest two must come first."""
        self.watchers[nogood[0]].append(nogood)
        self.watchers[nogood[1]].append(nogood)

    def _visit_watchers(self, made: tuple[int, int]) -> bool:
        """Each nogood that watched this assignment watches another, or rules out its last one."""
        watchers, value, domains = self.watchers, self.value, self.domains
        visited = iter(watchers[made])
        staying = watchers[made] = []
        for nogood in visited:
            if not nogood:
                continue
            if nogood[0] == made:
                nogood[0], nogood[1] = nogood[1], made
            unit, label = nogood[0]
            if not domains[unit] >> label & 1:
                staying.append(nogood)
                continue
            for place in range(2, len(nogood)):
                other = nogood[place]
                if value[other[0]] != other[1]:
                    nogood[1], nogood[place] = other, made
                    watchers[other].append(nogood)
                    break
            else:
                staying.append(nogood)
                self.stats.tests += 1
                if not self.remove(unit, 1 << label, self.reasons_of([u for u, _ in nogood[1:]])):
                    staying.extend(visited)
                    return False
        return True

    def remove(self, unit: int, lost: int, reason: int) -> bool:
        """Take labels from a unit because of the levels in `reason`. False if none is left."""
        labels, reasons = self.domains[unit], self.reasons[unit]
        self.trail.append((unit, labels, reasons))
        self.domains[unit] = labels = labels & ~lost
        self.reasons[unit] = reasons = reasons | reason
        if not labels:
            return self.refute(reasons, unit)
        if not labels & (labels - 1):
            self.urgent.append(unit)
        return True

    def refute(self, conflict: int, emptied: int = -1) -> bool:
        """Note a dead end, and give False."""
        self.conflict = conflict
        self.emptied = emptied
        return False

    def reasons_of(self, units: Iterable[int]) -> int:
        reasons, union = self.reasons, 0
        for unit in units:
            union |= reasons[unit]
        return union

    def undo(self, level: int) -> None:
        if level < len(self.marks):
            trail, domains, reasons, alive = self.trail, self.domains, self.reasons, self.alive
            mark = self.marks[level]
            for unit, labels, reason in reversed(trail[mark:]):
                domains[unit] = labels & alive[unit]
                reasons[unit] = reason
            del trail[mark:], self.marks[level:]
            if self.bridge:
                self.bridge.undo(level)
        self.urgent.clear()
        super().undo(level)

    def narrowed_since(self, level: int) -> Iterable[int]:
        return {entry[0] for entry in self.trail[self.marks[level] :]}

    def explain(self, unit: int, taken: int) -> int:
        return self.reasons[unit]
