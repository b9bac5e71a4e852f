"""Each variable has one of some keys, and each key is taken a counted number of times."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from prolog_ib.propagation.count import narrow_count
from prolog_ib.propagation.intervals import of_values
from prolog_ib.propagation.matching import hall_sets
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, UNSURE, Propagator
from prolog_ib.propagation.variables import Variable, reasons


def cardinality(
    net: Network, xs: Sequence[Variable], keys: Sequence[int], counts: Sequence[Variable], why: int
) -> None:
    """The keys must differ."""
    domain = of_values(keys)
    for x in xs:
        net.restrict(x, domain, why)
    net.post(_Cardinality(list(xs), list(keys), list(counts)), why, bounds=counts, change=xs)


class _Cardinality(Propagator):
    __slots__ = ("counts", "keys", "xs")

    costly = True

    def __init__(self, xs: list[Variable], keys: list[int], counts: list[Variable]) -> None:
        self.xs, self.keys, self.counts = xs, keys, counts

    def propagate(self, net: Network) -> int:
        xs, counts = self.xs, self.counts
        why = reasons(counts, reasons(xs, self.why))
        before = len(net.trail)
        net.spend(len(xs))
        if all([narrow_count(net, xs, key, n, why) for key, n in zip(self.keys, counts)]):
            return ENTAILED
        # The counts add up to the number of variables.
        spare, excess = len(xs) - sum([n.lo for n in counts]), sum([n.hi for n in counts]) - len(xs)
        for n, lo, hi in [(n, n.hi - excess, n.lo + spare) for n in counts]:
            net.within(n, lo, hi, why)
        if len(net.trail) == before:
            self._match(net, why)
        return UNSURE

    def _match(self, net: Network, why: int) -> None:
        """As `all_distinct` does, with a seat for each time that a key may still be taken."""
        unfixed = [x for x in self.xs if x.bits != 1]
        used = [x.lo for x in self.xs if x.bits == 1]
        seats = {}
        needed = []  # for each time that a key must still be taken, who could take it
        start = 0
        for key, n in zip(self.keys, self.counts):
            sure = used.count(key)
            seats[key] = (1 << n.hi - sure) - 1 << start
            start += n.hi - sure
            if n.lo > sure:
                takers = sum([1 << place for place, x in enumerate(unfixed) if key in x])
                needed += [(key, takers)] * (n.lo - sure)
        domains = [sum([seats[key] for key in x.values()]) for x in unfixed]
        for full, places, _ in hall_sets(domains, [0] * len(unfixed), why):
            for key in [key for key in seats if seats[key] & full]:
                for place, x in enumerate(unfixed):
                    if not places >> place & 1:
                        net.remove(x, key, why)
        if sum([n.lo for n in self.counts]) < len(self.xs) and needed:
            for bound, places, _ in hall_sets([each for _, each in needed], [0] * len(needed), why):
                keys = of_values([key for n, (key, _) in enumerate(needed) if places >> n & 1])
                for place, x in enumerate(unfixed):
                    if bound >> place & 1:
                        net.restrict(x, keys, why)

    def describe(self) -> tuple[Any, ...]:
        return cardinality, self.xs, self.keys, self.counts
