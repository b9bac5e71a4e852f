"""The rules for `min`, `max`, `abs` and `sign`."""

from __future__ import annotations

from prolog_ib.propagation.intervals import INF, negated, union
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.variables import Variable


def maximum(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> bool:
    net.within(z, max(x.lo, y.lo), max(x.hi, y.hi), why)
    net.at_most(x, z.hi, why)
    net.at_most(y, z.hi, why)
    for winner, loser in (x, y), (y, x):
        if loser.hi < z.lo or loser.hi <= winner.lo or x is y:
            linear(net, [(1, z), (-1, winner)], "==", 0, why)
            return True
    return False


def minimum(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> bool:
    net.within(z, min(x.lo, y.lo), min(x.hi, y.hi), why)
    net.at_least(x, z.lo, why)
    net.at_least(y, z.lo, why)
    for winner, loser in (x, y), (y, x):
        if loser.lo > z.hi or loser.lo >= winner.hi or x is y:
            linear(net, [(1, z), (-1, winner)], "==", 0, why)
            return True
    return False


def absolute(net: Network, x: Variable, z: Variable, why: int) -> bool:
    """Holes carry over."""
    if x.lo >= 0 or x.hi <= 0:
        linear(net, [(1, z), (-1 if x.lo >= 0 else 1, x)], "==", 0, why)
        return True
    net.at_least(z, 0, why)
    net.restrict(z, union(x.intervals(), negated(x.intervals())), why)
    settled = z.lo == z.hi
    net.restrict(x, union(z.intervals(), negated(z.intervals())), why)
    return settled


def sign_of(x: int) -> int:
    return (x > 0) - (x < 0)


def sign(net: Network, x: Variable, z: Variable, why: int) -> bool:
    net.within(z, sign_of(x.lo), sign_of(x.hi), why)
    settled = z.lo == z.hi
    net.within(x, -INF if z.lo < 0 else z.lo, INF if z.hi > 0 else z.hi, why)
    return settled
