"""Rectangles do not overlap."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from prolog_ib.propagation.network import Network
from prolog_ib.propagation.reified import Comparison, either
from prolog_ib.propagation.variables import Variable


def disjoint(net: Network, rectangles: Sequence[Sequence[Variable]], why: int) -> None:
    """Each is its `x`, width, `y` and height."""
    for (x, w, y, h), (other_x, other_w, other_y, other_h) in combinations(rectangles, 2):
        sides = [(x, w, other_x), (other_x, other_w, x), (y, h, other_y), (other_y, other_h, y)]
        either(net, [_ends_before(*side) for side in sides], why)
        net.spend()


def _ends_before(start: Variable, size: Variable, other: Variable) -> Comparison:
    return [(1, start), (1, size), (-1, other)], "<=", 0
