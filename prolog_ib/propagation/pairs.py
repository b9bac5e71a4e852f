"""Linear constraints on two variables with coefficients of one, which `linear` picks."""

from __future__ import annotations

from typing import Any

from prolog_ib.propagation.intervals import negated, shifted
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, Propagator
from prolog_ib.propagation.variables import Variable


class _Pair(Propagator):
    __slots__ = ("constant", "x", "y")

    sign = -1  # of `y`
    relation = "=="

    def __init__(self, x: Variable, y: Variable, constant: int) -> None:
        self.x, self.y, self.constant = x, y, constant

    def describe(self) -> tuple[Any, ...]:
        from prolog_ib.propagation.linear import linear

        return linear, [(1, self.x), (self.sign, self.y)], self.relation, self.constant


class Offset(_Pair):
    """`x = y + constant`. Holes carry over."""

    __slots__ = ()

    def propagate(self, net: Network) -> int:
        x, y, offset, why = self.x, self.y, self.constant, self.why
        if y.lo == y.hi:
            net.fix(x, y.lo + offset, why | y.why)
        elif x.lo == x.hi:
            net.fix(y, x.lo - offset, why | x.why)
        elif not x.bits or not y.bits:
            net.restrict(x, shifted(y.intervals(), offset), why | y.why)
            net.restrict(y, shifted(x.intervals(), -offset), why | x.why)
        elif x.bits != y.bits or x.lo != y.lo + offset:
            net.keep(x, y.bits, y.lo + offset, why | y.why)
            if x.bits != y.bits:
                net.keep(y, x.bits, x.lo - offset, why | x.why)
        return STABLE


class Mirror(_Pair):
    """`x + y = constant`. Holes carry over."""

    __slots__ = ()

    sign = 1

    def propagate(self, net: Network) -> int:
        for x, y in (self.x, self.y), (self.y, self.x):
            if y.bits:
                net.keep(x, int(bin(y.bits)[:1:-1], 2), self.constant - y.hi, self.why | y.why)
            else:
                net.restrict(x, shifted(negated(y.intervals()), self.constant), self.why | y.why)
        return STABLE


class Precedes(_Pair):
    """`x <= y + constant`."""

    __slots__ = ()

    relation = "<="

    def propagate(self, net: Network) -> int:
        x, y, offset = self.x, self.y, self.constant
        if x.hi > y.hi + offset:
            net.at_most(x, y.hi + offset, self.why | y.why)
        if x.lo > y.lo + offset:
            net.at_least(y, x.lo - offset, self.why | x.why)
        return ENTAILED if x.hi <= y.lo + offset else STABLE
