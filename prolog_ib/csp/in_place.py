"""Forward checking that can unassign any unit and leave the later ones alone (Prestwich)."""

from __future__ import annotations

from prolog_ib.csp.branch import SearchBranch
from prolog_ib.csp.constraints import Relation
from prolog_ib.csp.meter import SearchMeter
from prolog_ib.csp.network import ConstraintNetwork


class InPlace(SearchBranch):
    """Counts the objections to each label, which is in its domain while there are none.

    An assignment objects to the labels that it excludes pairwise. A wider constraint objects to
    labels of its last free unit. A cost bound or a black box is asked when a label is tried.
    """

    filters = True

    def __init__(self, network: ConstraintNetwork, meter: SearchMeter) -> None:
        super().__init__(network, meter, explains=False)
        self.alive = network.node_consistent
        self.domains = network.node_consistent.copy()
        # The counts of a unit's labels as binary numbers: bit k of every count is in the k-th int.
        self._counts: list[list[int]] = [[] for _ in range(network.size)]
        self._open = {each: len(each.scope) for wide in network.wide for each in wide}
        self._objections: dict[Relation, tuple[int, int]] = {}

    def fits(self, unit: int, label: int) -> bool:
        return all(each.fits(self, unit, label) for each in self.network.gradual)

    def assign(self, unit: int, label: int, last: bool = False) -> bool:
        self.place(unit, label)
        self.emptied = -1
        for other, labels in self.network.exclusions(unit, label).items():
            self._object(other, labels)
        self._recheck_wide(unit, -1)
        return self.emptied < 0

    def unassign(self, unit: int) -> None:
        """Levels mean nothing after this: `path` is just a list of the assigned units."""
        path, label, level = self.path, self.value[unit], self.level[unit]
        path[level], path[-1] = path[-1], unit
        self.level[path[level]] = level
        self._named_to = min(self._named_to, level)
        super().undo(len(path) - 1)
        for other, labels in self.network.exclusions(unit, label).items():
            self._withdraw(other, labels)
        self._recheck_wide(unit, +1)

    def undo(self, level: int) -> None:
        while len(self.path) > level:
            self.unassign(self.path[-1])

    def _recheck_wide(self, unit: int, change: int) -> None:
        value, still_open, objections = self.value, self._open, self._objections
        for relation in self.network.wide[unit]:
            still_open[relation] = count = still_open[relation] + change
            if count == 1:
                for last in relation.scope:
                    if value[last] < 0:
                        break
                if lost := relation.rejects(value, last, self.alive[last]):
                    objections[relation] = last, lost
                    self._object(last, lost)
            elif relation in objections:
                self._withdraw(*objections.pop(relation))

    def _object(self, unit: int, labels: int) -> None:
        self.domains[unit] &= ~labels
        if not self.domains[unit]:
            self.emptied = unit
        counts, carry = self._counts[unit], labels
        for place, digits in enumerate(counts):
            counts[place] = digits ^ carry
            carry &= digits
            if not carry:
                return
        counts.append(carry)

    def _withdraw(self, unit: int, labels: int) -> None:
        counts, borrow, opposed = self._counts[unit], labels, 0
        for place, digits in enumerate(counts):
            counts[place] = digits ^ borrow
            opposed |= digits ^ borrow
            borrow &= ~digits
        self.domains[unit] = self.alive[unit] & ~opposed
