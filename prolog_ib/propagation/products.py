"""The rule for `z = x * y`."""

from __future__ import annotations

from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.powers import narrow_bounds, power
from prolog_ib.propagation.variables import Variable


def product(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> bool | None:
    if x.lo == x.hi or y.lo == y.hi:
        factor, other = (x, y) if x.lo == x.hi else (y, x)
        linear(net, [(factor.lo, other), (-1, z)], "==", 0, why)
        return True
    if x is y:
        return power(net, x, Variable(2, 2), z, why)
    if (z is x or z is y) and 0 not in z:
        net.fix(y if z is x else x, 1, why)
        return True
    if x.lo >= 0 and y.lo >= 0:
        narrow_bounds(net, z, x.lo * y.lo, x.hi * y.hi, why)
    else:
        corners = sorted([x.lo * y.lo, x.lo * y.hi, x.hi * y.lo, x.hi * y.hi])
        narrow_bounds(net, z, corners[0], corners[3], why)
    if (x.lo <= 0 or y.lo <= 0) and 0 not in z:
        net.remove(x, 0, why)
        net.remove(y, 0, why)
    _divide(net, x, y, z, why)
    _divide(net, y, x, z, why)
    if z.lo == z.hi != 0:
        for factor in x, y:
            if factor.bits:  # its bounds must be divisors
                lo = next((n for n in range(factor.lo, factor.hi) if n and not z.lo % n), factor.hi)
                hi = next((n for n in range(factor.hi, lo, -1) if n and not z.lo % n), lo)
                net.within(factor, lo, hi, why)
    return False


def _divide(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> None:
    """Bound `x` by `z / y`."""
    if y.lo > 0:
        lo, hi = _quotients(z.lo, z.hi, y.lo, y.hi)
    elif y.hi < 0:
        lo, hi = _quotients(-z.hi, -z.lo, -y.hi, -y.lo)
    elif 0 in y and 0 in z:
        return
    else:
        lo, hi = _quotients(z.lo, z.hi, 1, y.hi) if y.hi else (INF, -INF)
        if y.lo:
            least, most = _quotients(-z.hi, -z.lo, 1, -y.lo)
            lo, hi = min(lo, least), max(hi, most)
    narrow_bounds(net, x, lo, hi, why)


def _quotients(lo: int, hi: int, least: int, most: int) -> tuple[int, int]:
    """The bounds of a whole quotient, from those of its dividend and of its positive divisor."""
    return -(-lo // (most if lo > 0 else least)), hi // (least if hi > 0 else most)
