"""Sets of labels as the bits of an `int`. Bit `n` stands for a unit's label number `n`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from prolog_ib.policies import levels

_SMALL = 1 << 12
_members_of_small = cache(levels)


def members(mask: int) -> Sequence[int]:
    """The numbers in a set, lowest first."""
    return _members_of_small(mask) if mask < _SMALL else levels(mask)


def mask_of(numbers: Sequence[int]) -> int:
    """The set that holds these numbers."""
    if len(numbers) < 256:
        mask = 0
        for number in numbers:
            mask |= 1 << number
        return mask
    # Each `|=` copies the whole int, which is quadratic in a large domain.
    octets = bytearray(max(numbers) // 8 + 1)
    for number in numbers:
        octets[number >> 3] |= 1 << (number & 7)
    return int.from_bytes(octets, "little")
