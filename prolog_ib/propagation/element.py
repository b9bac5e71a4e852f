"""A value is the element of a list at an index."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from prolog_ib.propagation.intervals import intersection, normalised
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, UNSURE, Propagator
from prolog_ib.propagation.variables import Variable


def element(
    net: Network, index: Variable, xs: Sequence[Variable], value: Variable, first: int, why: int
) -> None:
    """The index of `xs[0]` is `first`."""
    net.within(index, first, first + len(xs) - 1, why)
    net.post(_Element(index, list(xs), value, first), why, change={index, value, *xs})


class _Element(Propagator):
    __slots__ = ("first", "index", "outcome", "value", "xs")

    def __init__(self, index: Variable, xs: list[Variable], value: Variable, first: int) -> None:
        self.index, self.xs, self.value, self.first = index, xs, value, first
        self.outcome = UNSURE if index is value or index in xs else STABLE

    def propagate(self, net: Network) -> int:
        index, xs, value, first = self.index, self.xs, self.value, self.first
        if index.lo != index.hi:
            (self._by_bits if value.bits else self._by_intervals)(net)
            if index.lo != index.hi:
                return self.outcome
        linear(net, [(1, value), (-1, xs[index.lo - first])], "==", 0, self.why | index.why)
        return ENTAILED

    def _by_bits(self, net: Network) -> None:
        index, xs, value, first = self.index, self.xs, self.value, self.first
        lo, hi, wanted = value.lo, value.hi, value.bits
        offered = places = 0
        why = self.why | index.why | value.why
        for place in index.values():
            x = xs[place - first]
            why |= x.why
            if x.lo <= hi and x.hi >= lo:
                common = wanted & (x.bits << x.lo - lo if x.bits == 1 else x.window(lo, hi))
                if common:
                    offered |= common
                    places |= 1 << place - first
        net.keep(index, places, first, why)
        if offered != wanted:
            net.keep(value, offered, lo, why)

    def _by_intervals(self, net: Network) -> None:
        index, value = self.index, self.value
        wanted = value.intervals()
        offered: list[tuple[int, int]] = []
        places = 0
        why = self.why | index.why | value.why
        for place in index.values():
            x = self.xs[place - self.first]
            why |= x.why
            if common := intersection(x.intervals(), wanted):
                offered += common
                places |= 1 << place - self.first
        net.keep(index, places, self.first, why)
        net.restrict(value, normalised(offered), why)

    def describe(self) -> tuple[Any, ...]:
        return element, self.index, self.xs, self.value, self.first
