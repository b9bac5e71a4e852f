"""Sets of integers as sorted intervals, with infinity as a bound."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from typing import Any, TypeAlias, cast

#: Pairs `(lo, hi)` in ascending order, with a gap between each and the next.
Intervals: TypeAlias = tuple[tuple[int, int], ...]


class _Infinity(float):
    """Compares as a float does, but never overflows beside a large integer. `0 * INF` is 0."""

    __slots__ = ()

    def __neg__(self) -> Any:
        return _MINUS if self > 0 else INF

    def __abs__(self) -> Any:
        return INF

    def __add__(self, other: Any) -> Any:
        return self

    def __rsub__(self, other: Any) -> Any:
        return -self

    def __mul__(self, other: Any) -> Any:
        return self if other > 0 else -self if other < 0 else 0

    def __rfloordiv__(self, other: Any) -> Any:
        return -1 if other * self < 0 else 0

    __radd__ = __sub__ = __add__
    __rmul__ = __floordiv__ = __mul__


INF = cast(int, _Infinity("inf"))
_MINUS = cast(int, _Infinity("-inf"))


def normalised(pairs: Iterable[tuple[int, int]]) -> Intervals:
    """The union of any intervals."""
    joined: list[tuple[int, int]] = []
    for lo, hi in sorted(pairs):
        if lo > hi or lo == INF or hi == _MINUS:
            continue
        if joined and lo <= joined[-1][1] + 1:
            joined[-1] = joined[-1][0], max(hi, joined[-1][1])
        else:
            joined.append((lo, hi))
    return tuple(joined)


def union(a: Intervals, b: Intervals) -> Intervals:
    return normalised(a + b)


def of_values(values: Iterable[int]) -> Intervals:
    return normalised([(value, value) for value in values])


def intersection(a: Intervals, b: Intervals) -> Intervals:
    common = []
    i = j = 0
    while i < len(a) and j < len(b):
        lo, hi = max(a[i][0], b[j][0]), min(a[i][1], b[j][1])
        if lo <= hi:
            common.append((lo, hi))
        if a[i][1] < b[j][1]:
            i += 1
        else:
            j += 1
    return tuple(common)


def complement(a: Intervals) -> Intervals:
    starts = [_MINUS, *[hi + 1 for _, hi in a]]
    return normalised(zip(starts, [*[lo - 1 for lo, _ in a], INF]))


def contains(a: Intervals, value: int) -> bool:
    place = bisect_right(a, (value, INF))
    return place > 0 and value <= a[place - 1][1]


def shifted(a: Intervals, offset: int) -> Intervals:
    return tuple([(lo + offset, hi + offset) for lo, hi in a])


def negated(a: Intervals) -> Intervals:
    return tuple([(-hi, -lo) for lo, hi in reversed(a)])


def of_bits(bits: int, first: int) -> Intervals:
    """The set that has `first + n` for each bit `n`."""
    runs = []
    while bits:
        lowest = bits & -bits
        carried = bits + lowest  # the carry runs through the lowest run of ones
        beyond = carried & -carried
        runs.append((first + lowest.bit_length() - 1, first + beyond.bit_length() - 2))
        bits = carried ^ beyond
    return tuple(runs)


def as_bits(a: Intervals, first: int, last: int) -> int:
    """The members from `first` to `last`, with bit 0 for `first`."""
    bits = 0
    for lo, hi in a:
        if lo <= last and hi >= first:
            bits |= (2 << min(hi, last) - first) - (1 << max(lo, first) - first)
    return bits
