"""Keeps floats finite, and refuses integer steps that would be too big or too slow.

Python cannot leave an integer operation half done, so a query that must stop on time never
starts one that takes much over a second.
"""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING, TypeAlias

from prolog_ib.terms import fresh
from prolog_ib.terms.errors import Thrown, error, evaluation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

Number: TypeAlias = int | float

SMALL_BITS = 4096  # work on integers up to this size needs no check
MAX_BITS = 1 << 30
MAX_TIMED_BITS = 1 << 21  # with a timeout or in a sandbox; about 630,000 digits
_MAX_TIMED_WORK = 1 << 39  # products of one bit by another, in a quadratic algorithm
_COPIES = 4  # an operation holds its operands, its result and scratch space


def _is_timed(m: Machine) -> bool:
    return m.limits.timeout is not None or m.program.sandbox


def _refusal(message: str) -> Thrown:
    return error(("resource_error", "integer_size"), ("context", fresh(), message))


def allow_size(m: Machine, bits: int) -> None:
    """Call before making an integer of about so many bits."""
    if bits > SMALL_BITS:
        m.poll()
        most = MAX_TIMED_BITS if _is_timed(m) else MAX_BITS
        if bits > most:
            raise _refusal(f"the result would have more than {most:,} bits")
        m.reserve(bits // 8 * _COPIES)


def allow_work(m: Machine, work: int) -> None:
    """Call before a step that costs as much as so many products of one bit by another."""
    if work > SMALL_BITS * SMALL_BITS:
        m.poll()
        if work > _MAX_TIMED_WORK and _is_timed(m):
            raise _refusal("this step would take too long to be stopped on time")


def finite(value: float) -> float:
    if -inf < value < inf:
        return value
    raise evaluation_error("float_overflow" if value == value else "undefined")


def checked(m: Machine, value: Number) -> Number:
    """The result of `+`, `-` or `*`, unless it is an infinity, not a number, or too big."""
    if isinstance(value, float):
        return value if -inf < value < inf else finite(value)
    allow_size(m, value.bit_length())
    return value


def to_float(value: Number) -> float:
    try:
        return float(value)
    except OverflowError:
        raise evaluation_error("float_overflow") from None
