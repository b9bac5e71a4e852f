"""The rule for `z = x ^ y`."""

from __future__ import annotations

from math import isqrt

from prolog_ib.propagation.intervals import INF, negated, union
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.variables import Variable

_BOUND_BITS = 1 << 14  # a bound that would be longer is not worth its arithmetic
_HUGE = 1 << _BOUND_BITS
#: A value that would be longer raises `MemoryError`: no limit could interrupt its computation.
MOST_BITS = 1 << 24


def power_of(x: int, y: int) -> int | None:
    if -1 <= x <= 1:
        return 1 if y == 0 or (x and y % 2 == 0) else x
    if y * (x.bit_length() - 1) > MOST_BITS:
        raise MemoryError
    return None if y < 0 else int(x**y)


def narrow_bounds(net: Network, x: Variable, lo: int, hi: int, why: int) -> None:
    """Narrow, but not so far out that `x > x * x` would square its way through all memory."""
    if lo > x.lo:
        net.at_least(x, _HUGE if lo > _HUGE and x.hi == INF else lo, why)
    if hi < x.hi:
        net.at_most(x, -_HUGE if x.lo == -INF and -hi > _HUGE else hi, why)


def power(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> bool:
    if y.lo == y.hi and y.lo >= 0:
        return _fixed_exponent(net, x, y.lo, z, why)
    if x.lo > 1 or x.hi < -1 or z.lo > 1 or z.hi < -1:
        net.at_least(y, int(1 not in z), why)
    if y.hi < 0:
        net.within(x, -1, 1, why)
    most = max(1, _raised(max(-x.lo, x.hi), max(y.hi, 0), INF))
    least = -most if x.lo < 0 else _raised(x.lo, max(y.lo, 0), 1) if x.lo else 0
    narrow_bounds(net, z, least, most, why)
    size = max(-z.lo, z.hi)
    if size != INF:
        if y.lo > 0:
            reach = _root(size, y.lo)
            net.within(x, -reach, reach, why)
        if (base := max(x.lo, -x.hi)) > 1:
            net.at_most(y, _logarithm(size, base), why)
    if z.lo > 1 and 1 < (base := max(-x.lo, x.hi)) < INF:
        net.at_least(y, _logarithm(z.lo - 1, base) + 1, why)
    return False


def _fixed_exponent(net: Network, x: Variable, n: int, z: Variable, why: int) -> bool:
    if n < 2:
        linear(net, [(1, z), (-n, x)], "==", 1 - n, why)
        return True
    settled = z.lo == z.hi and abs(z.lo) < _HUGE
    if n % 2:
        least = _raised(x.lo, n, 1) if x.lo >= 0 else -_raised(-x.lo, n, INF)
        most = _raised(x.hi, n, INF) if x.hi >= 0 else -_raised(-x.hi, n, 1)
        narrow_bounds(net, z, least, most, why)
        lo = _root(z.lo - 1, n) + 1 if z.lo > 0 else -_root(-z.lo, n)
        hi = _root(z.hi, n) if z.hi >= 0 else -_root(-z.hi - 1, n) - 1
        narrow_bounds(net, x, lo, hi, why)
    else:
        nearest = min([max(lo, -hi, 0) for lo, hi in x.intervals()])
        narrow_bounds(net, z, _raised(nearest, n, 1), _raised(max(-x.lo, x.hi), n, INF), why)
        lo, hi = _root(z.lo - 1, n) + 1 if z.lo else 0, _root(z.hi, n)
        net.restrict(x, union(((lo, hi),), negated(((lo, hi),))), why)
    return settled  # the roots that are left are exact


def _raised(base: int, exponent: int, too_large: int) -> int:
    """A power of natural numbers, either of which may be infinite."""
    if base < 2 or not exponent:
        return base if exponent else 1
    if base == INF or exponent * base.bit_length() > _BOUND_BITS:
        return too_large
    return int(base**exponent)


def _root(value: int, n: int) -> int:
    """The greatest natural number whose `n`th power is at most the value."""
    if value < 2 or value == INF:
        return value
    if n >= value.bit_length():
        return 1
    if n == 2:
        return isqrt(value)
    root = 1 << -(-value.bit_length() // n)
    while (better := ((n - 1) * root + value // root ** (n - 1)) // n) < root:  # Newton's method
        root = better
    return root


def _logarithm(value: int, base: int) -> int:
    """The greatest exponent that takes the base no further than the value; -1 if there is none."""
    if value < base:
        return 0 if value else -1
    exponent = 2 * _logarithm(value, base * base)
    return exponent + int(base ** (exponent + 1) <= value)
