"""Which unit to take next, and in what order to try its labels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heapify, heappop, heappush

from prolog_ib.csp.bits import members
from prolog_ib.csp.branch import Branch

LabelOrder = Callable[[Branch, int], Sequence[int]]

#: With more free units than this, a heap finds the best one sooner than a scan does.
_MAX_SCANNED = 200


class UnitOrder:
    """Selects the free unit with the lowest rank."""

    def __init__(self, branch: Branch) -> None:
        self.branch = branch
        self._heap: list[tuple[float, int]] = []
        self._undos = -1  # the heap lasts only while the branch grows
        self._depth = 0  # the levels from here on are not yet reflected in it

    def rank(self, unit: int) -> float:
        """As the branch grows, a unit's rank may fall only when it loses labels."""
        raise NotImplementedError

    def note_dead_end(self, conflict: int) -> None:
        """Hear of a dead end, while the levels of its conflict are still assigned."""

    def select(self) -> int:
        branch, rank = self.branch, self.rank
        if len(branch.free) <= _MAX_SCANNED or self._undos != branch.undos:
            self._undos, self._heap = branch.undos, []
            return min(sorted(branch.free), key=rank)
        heap = self._heap
        if heap:
            for unit in branch.free.intersection(branch.narrowed_since(self._depth)):
                heappush(heap, (rank(unit), unit))
        else:
            heap.extend((rank(unit), unit) for unit in branch.free)
            heapify(heap)
        self._depth = len(branch.path)
        while True:
            listed, unit = heappop(heap)
            if unit in branch.free:
                if rank(unit) == listed:
                    return unit
                heappush(heap, (rank(unit), unit))


class Given(UnitOrder):
    """The order of the problem's domains, or else that of `sequence`."""

    def __init__(self, branch: Branch, sequence: Sequence[int] | None = None) -> None:
        super().__init__(branch)
        self.sequence = sequence or range(branch.network.size)

    def rank(self, unit: int) -> float:
        return unit

    def select(self) -> int:
        return self.sequence[len(self.branch.path)]


class FewestLabels(UnitOrder):
    """Minimum remaining values, which is Wolfram's search rearrangement."""

    def rank(self, unit: int) -> float:
        return self.branch.remaining(unit).bit_count()


class Degree(UnitOrder):
    """The unit that shares a constraint with the most free units."""

    def rank(self, unit: int) -> float:
        branch = self.branch
        branch.meter.poll()
        return -len(branch.network.neighbours(unit) & branch.free)


class Weighted(UnitOrder):
    """A unit with one label left; else the one with fewest labels for its part in late conflicts."""

    _GROWTH = 1.05  # how much more each conflict counts than the one before

    def __init__(self, branch: Branch) -> None:
        super().__init__(branch)
        self.weights = [1.0 + len(constraints) for constraints in branch.network.on]
        self._step = 1.0

    def rank(self, unit: int) -> float:
        return (self.branch.remaining(unit).bit_count() - 1) / self.weights[unit]

    def note_dead_end(self, conflict: int) -> None:
        weights, path, step = self.weights, self.branch.path, self._step
        for level in members(conflict):
            weights[path[level]] += step
        self._step *= self._GROWTH
        if step > 1e100:
            self.weights = [weight / step + 1e-100 for weight in weights]
            self._step = 1.0

    def select(self) -> int:
        urgent, value = self.branch.urgent, self.branch.value
        while urgent:
            unit = urgent.popleft()
            if value[unit] < 0:
                return unit
        return super().select()


def given_labels(branch: Branch, unit: int) -> Sequence[int]:
    return members(branch.candidates(unit))


def least_constraining(branch: Branch, unit: int) -> Sequence[int]:
    """First the label that takes the fewest legal labels from the free units."""
    labels = given_labels(branch, unit)
    if len(labels) < 2:
        return labels
    network, value = branch.network, branch.value
    legal = {other: branch.remaining(other) for other in network.neighbours(unit) & branch.free}
    wider = [*network.wide[unit], *network.gradual]

    def ruled_out(label: int) -> float:
        branch.meter.poll()
        if not (branch.filters or branch.fits(unit, label)):
            return float("inf")
        lost = dict(network.exclusions(unit, label))
        value[unit] = label
        for constraint in wider:
            for other in legal.keys() & constraint.scope:
                for each in members(legal[other] & ~lost.get(other, 0)):
                    if not constraint.fits(value, other, each):
                        lost[other] = lost.get(other, 0) | 1 << each
        value[unit] = -1
        return sum((legal.get(other, 0) & mask).bit_count() for other, mask in lost.items())

    return sorted(labels, key=ruled_out)


UNIT_ORDERS: dict[str, type[UnitOrder]] = {
    "given": Given,
    "mrv": FewestLabels,
    "degree": Degree,
    "weighted": Weighted,
}
LABEL_ORDERS: dict[str, LabelOrder] = {"given": given_labels, "lcv": least_constraining}
