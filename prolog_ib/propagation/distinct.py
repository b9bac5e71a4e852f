"""No two variables are equal, and every value that is left is part of a solution of that."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from prolog_ib.propagation.different import Different
from prolog_ib.propagation.matching import hall_sets
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, Conflict, Propagator
from prolog_ib.propagation.variables import WIDE, Variable


def all_distinct(net: Network, xs: Sequence[Variable], why: int) -> None:
    if len(set(xs)) < len(xs):
        raise Conflict(why)
    net.post(_Eliminating(xs), why, fixing=xs)
    net.post(_Distinct(list(xs)), why, change=xs)


class _Eliminating(Different):
    """Being cheap, it runs first, so that the matching can leave out the fixed variables."""

    __slots__ = ()

    def describe(self) -> tuple[Any, ...]:
        return ()


class _Distinct(Propagator):
    __slots__ = ("xs",)

    costly = True

    def __init__(self, xs: list[Variable]) -> None:
        self.xs = xs

    def propagate(self, net: Network) -> int:
        unfixed = [x for x in self.xs if x.bits != 1]
        count = len(unfixed)
        if count < 2:
            return ENTAILED
        # A variable with a value for everyone is in no Hall set that matters.
        small = [x for x in unfixed if (x.bits.bit_count() or x.size()) < count]
        if len(small) < 2:
            return STABLE
        net.spend(len(small))
        first = min([x.lo for x in small])
        if max([x.hi for x in small]) - first >= WIDE:
            self._scattered(net, unfixed, small)
            return STABLE
        domains = [x.bits << x.lo - first for x in small]
        for values, places, why in hall_sets(domains, [x.why for x in small], self.why):
            inside = {x for place, x in enumerate(small) if places >> place & 1}
            for x in unfixed:
                if x not in inside:
                    net.discard(x, values, first, why)
        return STABLE

    def _scattered(self, net: Network, unfixed: list[Variable], small: list[Variable]) -> None:
        """The same where values lie far apart: they are numbered first."""
        bit: dict[int, int] = {}
        domains = [sum([bit.setdefault(v, 1 << len(bit)) for v in x.values()]) for x in small]
        for values, places, why in hall_sets(domains, [x.why for x in small], self.why):
            inside = {x for place, x in enumerate(small) if places >> place & 1}
            for value in [value for value in bit if bit[value] & values]:
                for x in unfixed:
                    if x not in inside:
                        net.remove(x, value, why)

    def describe(self) -> tuple[Any, ...]:
        return all_distinct, self.xs
