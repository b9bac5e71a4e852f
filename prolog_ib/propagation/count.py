"""How many of some variables have a value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, UNSURE, Propagator
from prolog_ib.propagation.variables import Variable, reasons


def count(net: Network, xs: Sequence[Variable], value: int, total: Variable, why: int) -> None:
    net.post(_Count(list(xs), value, total), why, bounds=(total,), change=xs)


def narrow_count(net: Network, xs: list[Variable], value: int, total: Variable, why: int) -> bool:
    """Whether the count is settled. `why` must hold the reasons of all these variables."""
    possible = [x for x in xs if x.lo <= value <= x.hi and value in x]
    unsure = [x for x in possible if x.bits != 1]
    sure = len(possible) - len(unsure)
    net.within(total, sure, len(possible), why)
    if total.hi == sure:
        for x in unsure:
            net.remove(x, value, why)
    elif total.lo == len(possible):
        for x in unsure:
            net.fix(x, value, why)
    else:
        return False
    return True


class _Count(Propagator):
    __slots__ = ("total", "value", "xs")

    def __init__(self, xs: list[Variable], value: int, total: Variable) -> None:
        self.xs, self.value, self.total = xs, value, total

    def propagate(self, net: Network) -> int:
        why = reasons(self.xs, self.why | self.total.why)
        return ENTAILED if narrow_count(net, self.xs, self.value, self.total, why) else UNSURE

    def describe(self) -> tuple[Any, ...]:
        return count, self.xs, self.value, self.total
