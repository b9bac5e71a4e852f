"""A variable over the integers: its domain, the reason for that, and what waits on it."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import TYPE_CHECKING, Any

from prolog_ib.propagation.intervals import INF, Intervals, as_bits, contains, of_bits

if TYPE_CHECKING:
    from prolog_ib.propagation.propagator import Propagator

#: A domain whose bounds are closer than this is held as bits.
WIDE = 2048


class Variable:
    """Only a `Network` changes one. It is fixed when `lo == hi`."""

    __slots__ = (
        "bits", "differs", "hi", "lo", "merged", "on_bounds", "on_change", "on_fix", "owner",
        "parts", "why",
    )  # fmt: skip

    def __init__(self, lo: int = -INF, hi: int = INF, owner: Any = None) -> None:
        self.lo = lo
        self.hi = hi
        self.bits = (2 << hi - lo) - 1 if hi - lo < WIDE else 0  # bit 0 is `lo`; 0 if it is wide
        self.parts: Intervals = ()  # a wide domain with holes is these, cut to the bounds
        self.why = 0  # the choices that have ruled out the other values
        self.owner = owner  # for the network's user
        self.merged = False  # another variable has taken over its constraints
        self.differs: list[tuple[Variable, int, int]] = []  # (y, d, why): y is not this plus d
        self.on_fix: list[Propagator] = []
        self.on_bounds: list[Propagator] = []
        self.on_change: list[Propagator] = []

    def __contains__(self, value: int) -> bool:
        if not self.lo <= value <= self.hi:
            return False
        if self.bits:
            return self.bits >> value - self.lo & 1 == 1
        return not self.parts or contains(self.parts, value)

    def size(self) -> int:
        return self.bits.bit_count() or sum([hi - lo + 1 for lo, hi in self.intervals()])

    def has_holes(self) -> bool:
        """It may say so wrongly of a wide domain."""
        return bool(self.bits & self.bits + 1 if self.bits else self.parts)

    def intervals(self) -> Intervals:
        lo, hi = self.lo, self.hi
        if self.bits:
            return of_bits(self.bits, lo)
        if not self.parts:
            return ((lo, hi),)
        return tuple([(max(a, lo), min(b, hi)) for a, b in self.parts if a <= hi and b >= lo])

    def window(self, first: int, last: int) -> int:
        """The values from `first` to `last` as bits, with bit 0 for `first`."""
        if not self.bits or self.lo > last:
            return as_bits(self.intervals(), first, last)
        bits = self.bits << self.lo - first if self.lo > first else self.bits >> first - self.lo
        return bits if self.hi <= last else bits & (2 << last - first) - 1

    def values(self) -> Iterable[int]:
        """In ascending order. The domain must be finite."""
        if self.bits:
            return members(self.bits, self.lo)
        return chain.from_iterable([range(lo, hi + 1) for lo, hi in self.intervals()])

    def __repr__(self) -> str:
        parts = [f"{lo}..{hi}" if lo < hi else f"{lo}" for lo, hi in self.intervals()]
        return f"<{', '.join(parts)}>"


def members(bits: int, first: int = 0) -> list[int]:
    """`first + n` for each bit `n`, in ascending order."""
    found = []
    first -= 1
    while bits:
        lowest = bits & -bits
        found.append(first + lowest.bit_length())
        bits ^= lowest
    return found


def reasons(variables: Iterable[Variable], why: int) -> int:
    """`why`, and the reasons for these domains."""
    for x in variables:
        why |= x.why
    return why
