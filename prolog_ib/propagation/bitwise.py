"""The rules for the bit operations. Most tell something only of natural numbers."""

from __future__ import annotations

from prolog_ib.propagation.divisions import floored
from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.powers import MOST_BITS
from prolog_ib.propagation.products import product
from prolog_ib.propagation.variables import Variable

_LONGEST_SHIFT = 1000  # that is turned into a product or a quotient


def shifted_left(x: int, y: int) -> int:
    if x and y > MOST_BITS:
        raise MemoryError
    return x << y if x and y > 0 else x >> abs(y)


def _all_ones(x: Variable, y: Variable) -> int:
    most = max(x.hi, y.hi)
    return INF if most == INF else (1 << most.bit_length()) - 1


def conjunction(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> None:
    for operand in x, y:
        if operand.lo >= 0:
            net.within(z, 0, operand.hi, why)
            net.at_least(operand, z.lo, why)


def disjunction(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> None:
    if z.lo >= 0:
        net.within(x, 0, z.hi, why)
        net.within(y, 0, z.hi, why)
    if x.lo >= 0 and y.lo >= 0:
        net.within(z, max(x.lo, y.lo), _all_ones(x, y), why)


def exclusion(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> None:
    for a, b, c in (x, y, z), (y, z, x), (z, x, y):
        if a.lo == a.hi and b.lo == b.hi:
            net.fix(c, a.lo ^ b.lo, why)
        elif a.lo >= 0 and b.lo >= 0:
            net.within(c, 0, _all_ones(a, b), why)


def left_shift(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> bool | None:
    return _shift(net, x, y.lo, y.hi, z, why)


def right_shift(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> bool | None:
    return _shift(net, x, -y.hi, -y.lo, z, why)


def _shift(net: Network, x: Variable, least: int, most: int, z: Variable, why: int) -> bool | None:
    """`z` is `x` shifted left by some amount between these two."""
    if least == most and abs(most) < _LONGEST_SHIFT:
        factor = Variable(1 << abs(most), 1 << abs(most))
        return (product if most >= 0 else floored)(net, x, factor, z, why)
    if x.lo >= 0:
        hi = INF if x.hi == INF or most > _LONGEST_SHIFT else shifted_left(x.hi, most)
        net.within(z, 0 if least < 0 else x.lo, hi, why)
    return False


def position(net: Network, x: Variable, z: Variable, why: int) -> None:
    """Of the highest or the lowest bit."""
    net.at_least(x, 1, why)
    net.within(z, 0, INF if x.hi == INF else x.hi.bit_length() - 1, why)


def population(net: Network, x: Variable, z: Variable, why: int) -> None:
    net.at_least(x, 0, why)
    net.within(z, min(x.lo, 1), INF if x.hi == INF else x.hi.bit_length(), why)
