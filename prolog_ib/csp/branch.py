"""The branch of the search tree, with no look-ahead. Each kind of look-ahead extends it."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable

from prolog_ib.csp.bits import mask_of, members
from prolog_ib.csp.meter import SearchMeter
from prolog_ib.csp.network import ConstraintNetwork


class SearchBranch:
    """The assignments made so far. A label is tested only when its turn comes."""

    #: Whether every label that `candidates` offers is already known to fit.
    filters = False

    def __init__(self, network: ConstraintNetwork, meter: SearchMeter, explains: bool) -> None:
        self.network = network
        self.meter = meter
        self.stats = meter.stats
        self.explains = explains  # False spares the work on reasons that nobody will read
        self.value = [-1] * network.size
        self.level = [-1] * network.size  # of each assigned unit
        self.path: list[int] = []  # the unit at each level
        self.free = set(range(network.size))
        self.alive = network.domains.copy()  # the labels that are not deleted
        self.domains = network.domains.copy()  # those of them that look-ahead has left
        self.urgent: deque[int] = deque()  # units that look-ahead would take next
        self.undos = 0
        self.conflict = 0  # the levels to blame, after `start` or `assign` gave False
        self.emptied = -1  # and the unit that lost its last label, if one did
        self._named: dict[Hashable, Hashable] = {}
        self._named_to = 0  # it is up to date for the levels below this

    def start(self) -> bool:
        """Look ahead from the root. False if that shows there is no solution."""
        return self.network.possible()

    def assign(self, unit: int, label: int, last: bool = False) -> bool:
        """Add a label that fits. False if look-ahead meets a dead end; it is added even then.

        `last` promises that the unit will try no other label here.
        """
        self.place(unit, label)
        return True

    def place(self, unit: int, label: int) -> None:
        self.value[unit] = label
        self.level[unit] = len(self.path)
        self.path.append(unit)
        self.free.remove(unit)

    def undo(self, level: int) -> None:
        """Take back the assignment at `level` and all later ones, with all that followed."""
        self.undos += 1
        self.lift(level)

    def lift(self, level: int) -> None:
        """The reverse of `place`, from `level` on."""
        path = self.path
        if level < self._named_to:
            self._named_to = level
        while len(path) > level:
            unit = path.pop()
            self.value[unit] = -1
            self.free.add(unit)

    def named(self) -> dict[Hashable, Hashable]:
        """A new dict of the assignments as the user knows them, oldest first."""
        named, network = self._named, self.network
        while len(named) > self._named_to:
            named.popitem()
        for unit in self.path[len(named) :]:
            named[network.units[unit]] = network.labels[unit][self.value[unit]]
        self._named_to = len(named)
        return named.copy()

    def delete(self, unit: int, label: int) -> None:
        """Remove a free unit's label for good."""
        self.alive[unit] &= ~(1 << label)
        self.domains[unit] &= ~(1 << label)

    def candidates(self, unit: int) -> int:
        """The labels to try for the unit that was just selected."""
        return self.domains[unit]

    def remaining(self, units: Iterable[int]) -> Iterable[int]:
        """The legal labels of each of these free units, for the orderings."""
        return map(self.domains.__getitem__ if self.filters else self._fitting, units)

    def _fitting(self, unit: int) -> int:
        self.meter.poll()
        return mask_of([label for label in members(self.domains[unit]) if self.fits(unit, label)])

    def narrowed_since(self, level: int) -> Iterable[int]:
        """Every unit whose legal labels the assignments from `level` on may have changed."""
        return set().union(*map(self.network.neighbours, self.path[level:]))

    def fits(self, unit: int, label: int) -> bool:
        return all(each.fits(self, unit, label) for each in self.network.on[unit])

    def cause(self, unit: int, label: int) -> int:
        """The cause set of a label that does not fit, without the unit itself.

        Algorithm 2.1 finds the lexicographically least minimal inconsistent subset. Among the
        broken constraints, that is the one whose levels make the smallest `int`.
        """
        least = (1 << len(self.path)) - 1
        for constraint in self.network.on[unit]:
            least = constraint.cause(self, unit, label, least)
        return least

    def explain(self, unit: int, taken: int) -> int:
        """Why a free unit could take no labels but those in `taken`."""
        conflict = 0
        if self.explains:
            for label in members(self.alive[unit] & ~taken):
                conflict |= self.cause(unit, label)
        return conflict

    def levels_of(self, units: Iterable[int]) -> int:
        """The levels of those units that are assigned."""
        return mask_of([self.level[unit] for unit in units if self.value[unit] >= 0])
