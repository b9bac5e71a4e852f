"""The special forms that `linear` picks for two variables, if one has a coefficient of one."""

from __future__ import annotations

from typing import Any

from prolog_ib.propagation.intervals import INF, negated, normalised, shifted
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, Propagator
from prolog_ib.propagation.variables import Variable

_MINUS = -INF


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
            if x.parts or y.parts or x.bits & x.bits + 1 or y.bits & y.bits + 1:
                net.restrict(x, shifted(y.intervals(), offset), why | y.why)
                net.restrict(y, shifted(x.intervals(), -offset), why | x.why)
                return STABLE
            if x.lo != y.lo or x.lo != _MINUS:
                if x.lo - offset < y.lo:
                    net.at_least(x, y.lo + offset, why | y.why)
                else:
                    net.at_least(y, x.lo - offset, why | x.why)
            if x.hi != y.hi or x.hi != INF:
                if x.hi - offset > y.hi:
                    net.at_most(x, y.hi + offset, why | y.why)
                else:
                    net.at_most(y, x.hi - offset, why | x.why)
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


class Scaled(Propagator):
    """`x = factor * y + constant`. Holes carry over, but none is made between two multiples."""

    __slots__ = ("constant", "factor", "x", "y")

    def __init__(self, x: Variable, factor: int, y: Variable, constant: int) -> None:
        self.x, self.factor, self.y, self.constant = x, factor, y, constant

    def propagate(self, net: Network) -> int:
        x, a, y, c = self.x, self.factor, self.y, self.constant
        if y.lo == y.hi:
            net.fix(x, a * y.lo + c, self.why | y.why)
            return STABLE
        parts = x.intervals() if x.has_holes() else ((x.lo, x.hi),)
        ends = parts if a > 0 else [(hi, lo) for lo, hi in parts]
        _narrow(net, y, [(-((c - p) // a), (q - c) // a) for p, q in ends], self.why | x.why)
        parts = y.intervals() if y.has_holes() else ((y.lo, y.hi),)
        ends = parts if a > 0 else [(hi, lo) for lo, hi in parts]
        _narrow(net, x, [(a * p + c, a * q + c) for p, q in ends], self.why | y.why)
        return STABLE

    def describe(self) -> tuple[Any, ...]:
        from prolog_ib.propagation.linear import linear

        return linear, [(self.factor, self.y), (-1, self.x)], "==", -self.constant


def _narrow(net: Network, x: Variable, parts: list[tuple[int, int]], why: int) -> None:
    if len(parts) == 1:
        net.within(x, *parts[0], why)
    else:
        net.restrict(x, normalised(parts), why)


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
