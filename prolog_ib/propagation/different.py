"""No two variables are equal: a value that one takes is removed from the others."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, Propagator
from prolog_ib.propagation.variables import Variable


def all_different(net: Network, xs: Sequence[Variable], why: int) -> None:
    net.post(Different(xs), why, fixing=xs)


class Different(Propagator):
    __slots__ = ("unfixed", "xs")

    def __init__(self, xs: Sequence[Variable]) -> None:
        self.xs = self.unfixed = list(xs)  # the second are those whose values are still to remove

    def propagate(self, net: Network) -> int:
        rest = self.unfixed
        while fixed := [x for x in rest if x.bits == 1]:
            rest = rest.copy()
            for x in fixed:
                rest.remove(x)
                net.remove_from_all(rest, x.lo, self.why | x.why)
        if len(rest) < 2:
            return ENTAILED
        if rest is not self.unfixed:
            net.set(self, "unfixed", rest)
        return STABLE

    def describe(self) -> tuple[Any, ...]:
        return all_different, self.xs
