"""The rules for `z = x // y`, which rounds towards zero, and for `div`, `mod` and `rem`."""

from __future__ import annotations

from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.powers import narrow_bounds
from prolog_ib.propagation.variables import Variable


def truncated_of(x: int, y: int) -> int | None:
    return _towards_zero(x, y) if y else None


def remainder_of(x: int, y: int) -> int | None:
    return x - y * _towards_zero(x, y) if y else None


def _towards_zero(x: int, y: int) -> int:
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def truncated(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> bool:
    return _quotient(net, x, y, z, why, False)


def floored(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> bool:
    return _quotient(net, x, y, z, why, True)


def _quotient(net: Network, x: Variable, y: Variable, z: Variable, why: int, floor: bool) -> bool:
    settled = y.lo == y.hi and z.lo == z.hi and abs(y.lo * z.lo).bit_length() < 1024
    net.remove(y, 0, why)
    divisors = [y.lo, y.hi, -1, 1] if y.lo < 0 < y.hi else [y.lo, y.hi]
    quotients = []
    for divisor in divisors:
        for dividend in x.lo, x.hi:
            if abs(divisor) == INF:
                quotients.append(-1 if floor and dividend * divisor < 0 else 0)
            else:
                quotients.append(dividend // divisor if floor else _towards_zero(dividend, divisor))
    narrow_bounds(net, z, min(quotients), max(quotients), why)

    # `x / y` lies from `z` up to `z + 1`, or as far away from zero: an open end is marked by 1.
    ends = [(z.lo, 0) if floor or z.lo > 0 else (z.lo - 1, 1)]
    ends += [(z.hi + 1, -1) if floor or z.hi >= 0 else (z.hi, 0)]
    dividends = [end * d + (inward if d > 0 else -inward) for end, inward in ends for d in divisors]
    narrow_bounds(net, x, min(dividends), max(dividends), why)
    _bound_divisor(net, x, y, z, why, floor)
    return settled


def _bound_divisor(
    net: Network, x: Variable, y: Variable, z: Variable, why: int, floor: bool
) -> None:
    if z.lo > 0 or z.hi < 0:
        if x.lo >= 0 or x.hi <= 0:
            net.within(y, *((1, INF) if (x.lo >= 0) == (z.lo > 0) else (-INF, -1)), why)
        if least := max(z.lo, -z.hi - floor):  # of the exact quotient's size
            reach = max(-x.lo, x.hi) // least
            net.within(y, -reach, reach, why)
    if x.lo >= 0 and y.lo > 0 and 0 <= z.hi < INF:
        net.at_least(y, x.lo // (z.hi + 1) + 1, why)


def modulus(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> None:
    """The result has the sign of `y`."""
    net.remove(y, 0, why)
    net.within(z, min(y.lo + 1, 0), max(y.hi - 1, 0), why)
    if z.lo > 0:
        net.at_least(y, z.lo + 1, why)
    elif z.hi < 0:
        net.at_most(y, z.hi - 1, why)
    if y.lo > 0:
        if x.lo >= 0:
            net.at_most(z, x.hi, why)
            net.at_least(x, z.lo, why)
        if y.lo == y.hi:
            _by_constant(net, x, y.lo, z, why)


def remainder(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> None:
    """The result has the sign of `x`."""
    net.remove(y, 0, why)
    most = max(-y.lo, y.hi) - 1
    net.within(z, max(-most, min(x.lo, 0)), min(most, max(x.hi, 0)), why)
    if z.lo > 0:
        net.at_least(x, z.lo, why)
    elif z.hi < 0:
        net.at_most(x, z.hi, why)
    if x.lo >= 0 and z.lo >= 0 and y.lo == y.hi:
        _by_constant(net, x, abs(y.lo), z, why)


def _by_constant(net: Network, x: Variable, n: int, z: Variable, why: int) -> None:
    """`z = x mod n`, where `n` is positive."""
    if x.lo != -INF and not z.lo <= x.lo % n <= z.hi:
        net.at_least(x, x.lo + (z.lo - x.lo) % n, why)
    if x.hi != INF and not z.lo <= x.hi % n <= z.hi:
        net.at_most(x, x.hi - (x.hi - z.hi) % n, why)
    if x.hi - x.lo < n and x.lo % n <= x.hi % n:
        net.within(z, x.lo % n, x.hi % n, why)
