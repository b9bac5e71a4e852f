"""The rule for `z = x * y`."""

from __future__ import annotations

from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.powers import bound_above, power
from prolog_ib.propagation.variables import Variable


def product(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> bool | None:
    if x.lo == x.hi or y.lo == y.hi:
        factor, other = (x, y) if x.lo == x.hi else (y, x)
        linear(net, [(factor.lo, other), (-1, z)], "==", 0, why)
        return True
    if x is y:
        return power(net, x, Variable(2, 2), z, why)
    corners = x.lo * y.lo, x.lo * y.hi, x.hi * y.lo, x.hi * y.hi
    bound_above(net, z, min(corners), max(corners), why)
    if 0 not in z:
        net.remove(x, 0, why)
        net.remove(y, 0, why)
    _divide(net, x, y, z, why)
    _divide(net, y, x, z, why)
    return False


def signed_ranges(x: Variable) -> list[tuple[int, int]]:
    """The negative and the positive part of a variable's range."""
    return [(lo, hi) for lo, hi in ((x.lo, min(x.hi, -1)), (max(x.lo, 1), x.hi)) if lo <= hi]


def _divide(net: Network, x: Variable, y: Variable, z: Variable, why: int) -> None:
    """Bound `x` by `z / y`."""
    if 0 in y and 0 in z:
        return
    lo, hi = INF, -INF
    for divisors in signed_ranges(y):
        for divisor in divisors:
            for dividend in z.lo, z.hi:
                if abs(divisor) == INF:  # the quotient nears 0; the other divisor gives the rest
                    lo, hi = min(lo, 0), max(hi, 0)
                else:
                    lo, hi = min(lo, -(-dividend // divisor)), max(hi, dividend // divisor)
    bound_above(net, x, lo, hi, why)
