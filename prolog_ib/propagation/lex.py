"""One list of variables is no later than another of its length, in the order of a dictionary."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, UNSURE, Propagator
from prolog_ib.propagation.variables import Variable


def lex_at_most(net: Network, xs: Sequence[Variable], ys: Sequence[Variable], why: int) -> None:
    net.post(_Lex(list(xs), list(ys)), why, bounds={*xs, *ys})


class _Lex(Propagator):
    __slots__ = ("xs", "ys")

    def __init__(self, xs: list[Variable], ys: list[Variable]) -> None:
        self.xs, self.ys = xs, ys

    def propagate(self, net: Network) -> int:
        why = self.why
        pairs = ((x, y) for x, y in zip(self.xs, self.ys) if x is not y)
        for x, y in pairs:  # to the first pair that may differ
            why |= x.why | y.why
            if not x.lo == x.hi == y.lo == y.hi:
                break
        else:
            return ENTAILED
        gap = 0  # 1 if the rest would be in the wrong order, were this pair equal
        for later_x, later_y in pairs:
            why |= later_x.why | later_y.why
            if later_x.lo != later_y.hi:
                gap = int(later_x.lo > later_y.hi)
                break
        net.at_most(x, y.hi - gap, why)
        net.at_least(y, x.lo + gap, why)
        return ENTAILED if x.hi < y.lo else UNSURE

    def describe(self) -> tuple[Any, ...]:
        return lex_at_most, self.xs, self.ys
