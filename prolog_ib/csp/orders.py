"""Which unit to take next, and in what order to try its labels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heappop, heappush

from prolog_ib.csp.bits import members
from prolog_ib.csp.branch import SearchBranch

LabelOrder = Callable[[SearchBranch, int], Sequence[int]]

#: With more free units than this, a heap finds the best one sooner than a scan does.
_MAX_SCANNED = 200


class UnitOrder:
    """Selects the free unit with the lowest rank."""

    def __init__(self, branch: SearchBranch) -> None:
        self.branch = branch
        self._heap: list[tuple[float, int]] = []
        self._undos = -1  # the heap lasts only while the branch grows
        self._depth = 0  # the levels from here on are not yet reflected in it

    def ranks(self, units: Sequence[int]) -> Sequence[float]:
        """As the branch grows, a unit's rank may fall only when it loses labels."""
        raise NotImplementedError

    def note_dead_end(self, conflict: int) -> None:
        """Hear of a dead end, while the levels of its conflict are still assigned."""

    def select(self) -> int:
        branch = self.branch
        if len(branch.free) <= _MAX_SCANNED or self._undos != branch.undos:
            self._undos, self._heap = branch.undos, []
            units = sorted(branch.free)
            ranks = self.ranks(units)
            return units[ranks.index(min(ranks))]
        heap, free = self._heap, branch.free
        units = list(free.intersection(branch.narrowed_since(self._depth)) if heap else free)
        for entry in zip(self.ranks(units), units):
            heappush(heap, entry)
        self._depth = len(branch.path)
        while True:
            listed, unit = heappop(heap)
            if unit in free:
                [rank] = self.ranks([unit])
                if rank == listed:
                    return unit
                heappush(heap, (rank, unit))


class Given(UnitOrder):
    """The order of the problem's domains, or else that of `sequence`."""

    def __init__(self, branch: SearchBranch, sequence: Sequence[int] | None = None) -> None:
        super().__init__(branch)
        self.sequence = sequence or range(branch.network.size)

    def ranks(self, units: Sequence[int]) -> Sequence[float]:
        return units

    def select(self) -> int:
        return self.sequence[len(self.branch.path)]


class FewestLabels(UnitOrder):
    """Minimum remaining values, which is Wolfram's search rearrangement."""

    def ranks(self, units: Sequence[int]) -> Sequence[float]:
        return [labels.bit_count() for labels in self.branch.remaining(units)]


class Degree(UnitOrder):
    """The unit that shares a constraint with the most free units."""

    def ranks(self, units: Sequence[int]) -> Sequence[float]:
        return [-self._degree(unit) for unit in units]

    def _degree(self, unit: int) -> int:
        branch = self.branch
        branch.meter.poll()
        return len(branch.network.neighbours(unit) & branch.free)


class Weighted(UnitOrder):
    """A unit with one label left; else the one with fewest labels for its part in conflicts."""

    _GROWTH = 1.05  # how much more each conflict counts than the one before

    def __init__(self, branch: SearchBranch) -> None:
        super().__init__(branch)
        self.weights = [1.0 + len(constraints) for constraints in branch.network.on]
        self._step = 1.0
        for bound in branch.network.bounds:
            dearest = {unit: max(bound.extra[unit]) for unit in bound.priced}
            if len(dearest) == 1:
                # Taken early, it would ask for the optimum before any solution has been given.
                self.weights[next(iter(dearest))] = 1e-9
            elif len(set(dearest.values())) > 1:
                most = max(dearest.values())
                for unit, extra in dearest.items():
                    self.weights[unit] *= 1 + 100 * extra / most

    def ranks(self, units: Sequence[int]) -> Sequence[float]:
        weights, legal = self.weights, self.branch.remaining(units)
        return [(labels.bit_count() - 1) / weights[unit] for unit, labels in zip(units, legal)]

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


def given_labels(branch: SearchBranch, unit: int) -> Sequence[int]:
    return members(branch.candidates(unit))


def cheapest_first(branch: SearchBranch, unit: int) -> Sequence[int]:
    """The order for a problem with a cost bound, when none is named."""
    costs = branch.network.bounds[-1].extra[unit]
    return sorted(given_labels(branch, unit), key=costs.__getitem__)


def least_constraining(branch: SearchBranch, unit: int) -> Sequence[int]:
    """First the label that takes the fewest legal labels from the free units."""
    labels = given_labels(branch, unit)
    if len(labels) < 2:
        return labels
    network = branch.network
    others = list(network.neighbours(unit) & branch.free)
    legal = dict(zip(others, branch.remaining(others)))
    wider = [*network.wide[unit], *network.gradual]

    def ruled_out(label: int) -> float:
        branch.meter.poll()
        if not (branch.filters or branch.fits(unit, label)):
            return float("inf")
        lost = dict(network.exclusions(unit, label))
        branch.place(unit, label)
        for constraint in wider:
            for other in legal.keys() & constraint.scope:
                for each in members(legal[other] & ~lost.get(other, 0)):
                    if not constraint.fits(branch, other, each):
                        lost[other] = lost.get(other, 0) | 1 << each
        branch.lift(branch.level[unit])
        return sum((legal.get(other, 0) & mask).bit_count() for other, mask in lost.items())

    return sorted(labels, key=ruled_out)


UNIT_ORDERS: dict[str, type[UnitOrder]] = {
    "given": Given,
    "mrv": FewestLabels,
    "degree": Degree,
    "weighted": Weighted,
}
LABEL_ORDERS: dict[str, LabelOrder] = {"given": given_labels, "lcv": least_constraining}
