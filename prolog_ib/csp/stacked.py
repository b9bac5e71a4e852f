"""Forward checking as Wolfram (1989) states it, with partial filtering and partial stacking.

The sets of future labels are copied onto a stack and filtered one label at a time. `Forward` finds
the same dead ends faster; this is the algorithm whose tests and copies the paper counts.
"""

from __future__ import annotations

from collections.abc import Iterable

from prolog_ib.csp.bits import members
from prolog_ib.csp.branch import SearchBranch
from prolog_ib.csp.meter import SearchMeter
from prolog_ib.csp.network import ConstraintNetwork


class Stacked(SearchBranch):
    """`filtering` is "full", "until_empty" or "partial"; `stacking` is "full" or "partial"."""

    filters = True

    def __init__(
        self,
        network: ConstraintNetwork,
        meter: SearchMeter,
        explains: bool,
        filtering: str,
        stacking: str,
    ) -> None:
        super().__init__(network, meter, explains)
        self.filtering = filtering
        self.stacking = stacking
        self.stack: list[list[int]] = []  # the sets as they were before each level
        self.unfinished: set[int] = set()  # units whose sets may still hold labels that do not fit

    def start(self) -> bool:
        for unit in range(self.network.size):
            for label in members(self.domains[unit]):
                if not self.fits(unit, label):
                    self.delete(unit, label)
        return super().start() and all(self.domains)

    def assign(self, unit: int, label: int, last: bool = False) -> bool:
        self.place(unit, label)
        self.stack.append(self.domains)
        future = sorted(self.free)
        # Section 1.2: the sets are needed again only if the unit has another label to try.
        if not (last and self.stacking == "partial"):
            self.domains = self.domains.copy()
            self.stats.copied += sum(self.domains[other].bit_count() for other in future)

        # Section 1.1: a set that has as many labels as the smallest will not be selected.
        enough = min([self.domains[other].bit_count() for other in future], default=0)
        self.unfinished.clear()
        self.emptied = -1
        for other in future:
            size = self._filter(other, max(enough, 1) if self.filtering == "partial" else -1)
            enough = min(enough, size)
            if not size and self.emptied < 0:
                self.emptied = other
                if self.filtering != "full":
                    break
        if self.emptied >= 0:
            self.conflict = self.explain(self.emptied, 0)
        return self.emptied < 0

    def _filter(self, unit: int, enough: int = -1) -> int:
        """Test the unit's labels until `enough` of them fit, and give the number that did."""
        self.meter.poll()
        found = 0
        for label in members(self.domains[unit]):
            if found == enough:
                self.unfinished.add(unit)
                break
            self.stats.tests += 1
            if self.fits(unit, label):
                found += 1
            else:
                self.domains[unit] ^= 1 << label
        return found

    def candidates(self, unit: int) -> int:
        # Search rearrangement always selects a finished set, but another ordering may not.
        if unit in self.unfinished:
            self._filter(unit)
        return self.domains[unit]

    def delete(self, unit: int, label: int) -> None:
        super().delete(unit, label)
        for domains in self.stack:
            domains[unit] &= ~(1 << label)

    def undo(self, level: int) -> None:
        if level < len(self.stack):
            self.domains = self.stack[level]
            del self.stack[level:]
        super().undo(level)

    def narrowed_since(self, level: int) -> Iterable[int]:
        return self.free
