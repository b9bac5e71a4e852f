"""Prestwich's randomised backtracking: at a dead end, unassign a few units chosen at random.

It is local search among the consistent partial assignments. It can find a solution, and can never
show that there is none.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from prolog_ib.csp.bits import members
from prolog_ib.csp.branch import SearchBranch
from prolog_ib.csp.in_place import InPlace
from prolog_ib.csp.options import Options
from prolog_ib.csp.orders import LABEL_ORDERS, UNIT_ORDERS, UnitOrder
from prolog_ib.errors import LimitExceeded

#: The least noise when none is given. It is drawn anew at each dead end, and now and then is far
#: higher, which gets the search out of traps.
_NOISE = 2


class _RandomTies(UnitOrder):
    """Another ordering, with its ties broken by lot."""

    def __init__(self, order: UnitOrder, random: Random) -> None:
        super().__init__(order.branch)
        self.order = order
        self.lots = [random.random() for _ in order.branch.value]

    def ranks(self, units: Sequence[int]) -> Sequence[float]:
        lots = self.lots
        return [rank + lots[unit] * 1e-6 for unit, rank in zip(units, self.order.ranks(units))]


class RandomSearch:
    """Either form: an `InPlace` branch unassigns in place, and any other undoes and replays."""

    def __init__(self, branch: SearchBranch, options: Options, near: Sequence[int] | None) -> None:
        self.branch = branch
        self.options = options
        self.random = Random(options.seed)
        self.unit_order = _RandomTies(UNIT_ORDERS[options.unit_order](branch), self.random)
        self.previous = list(near or branch.value)  # the label that each unit had last
        self.restless = False  # no unit has had a choice of labels since the last dead end
        self.must_test = not branch.filters or isinstance(branch, InPlace)

    def solution(self) -> Sequence[int]:
        branch = self.branch
        if not (branch.start() and all(branch.domains)):
            raise _stuck_at_the_root()
        while branch.free:
            unit = self.unit_order.select()
            if any(self._try(unit, label) for label in self._labels(unit)):
                continue
            branch.stats.backtracks += 1
            if not branch.path:
                raise _stuck_at_the_root()
            self.restless = True
            drawn = int(_NOISE * self.random.paretovariate(1))
            count = min(self.options.noise or drawn, len(branch.path))
            if isinstance(branch, InPlace):
                self._unassign_in_place(branch, unit, count)
            else:
                self._undo_and_replay(count)
        return branch.value

    def _labels(self, unit: int) -> Sequence[int]:
        """Cheapest first, then the one it had. But after a dead end, one unit tries a change."""
        if self.options.label_order and not self.restless:
            return LABEL_ORDERS[self.options.label_order](self.branch, unit)
        labels = list(members(self.branch.domains[unit]))
        if len(labels) > 1:
            self.random.shuffle(labels)
            previous = self.previous[unit]
            labels.sort(key=previous.__ne__)
            for bound in self.branch.network.bounds:
                labels.sort(key=bound.extra[unit].__getitem__)
            if self.restless:
                labels.sort(key=previous.__eq__)
                self.restless = False
        return labels

    def _try(self, unit: int, label: int) -> bool:
        branch = self.branch
        branch.meter.count_assignment()
        if self.must_test and not branch.fits(unit, label):
            return False
        if not branch.assign(unit, label):
            branch.undo(len(branch.path) - 1)
            return False
        self.previous[unit] = label
        self.unit_order.lots[unit] = self.random.random()
        return True

    def _unassign_in_place(self, branch: InPlace, stuck: int, count: int) -> None:
        """Up to half come from the stuck unit's neighbours, since only they can set it free."""
        domains = branch.domains
        chosen = self._some(sorted(branch.network.neighbours(stuck) - branch.free), count // 2)
        while count:
            for unit in chosen:
                branch.unassign(unit)
            count -= len(chosen)
            # A unit that has no other label open would only take the same one again.
            loose = [unit for unit in branch.path if domains[unit].bit_count() > 1]
            chosen = self._some(loose or branch.path, count)
        # What that saves is of use only if the units that could now be cheaper choose again.
        for bound in branch.network.bounds:
            for unit in branch.path.copy():
                extra = bound.extra[unit]
                paid = extra[branch.value[unit]]
                if paid and any(extra[label] < paid for label in members(domains[unit])):
                    branch.unassign(unit)

    def _some(self, units: list[int], count: int) -> list[int]:
        return self.random.sample(units, min(count, len(units)))

    def _undo_and_replay(self, count: int) -> None:
        branch = self.branch
        chosen = set(self._some(branch.path, count))
        level = min(branch.level[unit] for unit in chosen)
        later = [unit for unit in branch.path[level:] if unit not in chosen]
        branch.undo(level)
        for unit in later:
            if branch.domains[unit] >> self.previous[unit] & 1:
                self._try(unit, self.previous[unit])


def _stuck_at_the_root() -> LimitExceeded:
    return LimitExceeded("gave up: randomised backtracking has nothing to unassign", "policy")
