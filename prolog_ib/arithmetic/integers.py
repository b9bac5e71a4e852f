"""The evaluable functions that take only integers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.arithmetic.bounds import SMALL_BITS, Number, allow_size, allow_work
from prolog_ib.terms import Key
from prolog_ib.terms.errors import domain_error, evaluation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def whole(x: Number) -> int:
    if isinstance(x, int):
        return x
    raise type_error("integer", x)


def _natural(x: Number) -> int:
    if (n := whole(x)) < 0:
        raise domain_error("not_less_than_zero", x)
    return n


def positive(x: Number) -> int:
    if (n := whole(x)) < 1:
        raise domain_error("not_less_than_one", x)
    return n


def allow_division(m: Machine, x: int, y: int) -> None:
    if not y:
        raise evaluation_error("zero_divisor")
    if x.bit_length() > SMALL_BITS:
        allow_work(m, (x.bit_length() - y.bit_length()) * y.bit_length())


def _division(operation: Callable[[int, int], int]) -> Callable[[Machine, Number, Number], int]:
    def divide(m: Machine, x: Number, y: Number) -> int:
        if type(x) is not int or type(y) is not int:
            raise type_error("integer", y if type(x) is int else x)
        if not y or x.bit_length() > SMALL_BITS:
            allow_division(m, x, y)
        return operation(x, y)

    return divide


def _quotient(x: int, y: int) -> int:
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def _remainder(x: int, y: int) -> int:
    return x % y if (x < 0) == (y < 0) else -(-x % y)


def _shift(m: Machine, x: int, places: int) -> int:
    if places <= 0 or not x:
        return x >> abs(places)
    allow_size(m, x.bit_length() + places)
    return x << places


def _gcd(m: Machine, x: Number, y: Number) -> int:
    x, y = whole(x), whole(y)
    allow_work(m, x.bit_length() * y.bit_length())
    return math.gcd(x, y)


def _lcm(m: Machine, x: Number, y: Number) -> int:
    x, y = whole(x), whole(y)
    allow_size(m, x.bit_length() + y.bit_length())
    allow_work(m, x.bit_length() * y.bit_length())
    return math.lcm(x, y)


def _powm(m: Machine, base: Number, exponent: Number, modulus: Number) -> int:
    base, exponent, modulus = _natural(base), _natural(exponent), positive(modulus)
    size = modulus.bit_length() + 200  # a step on small integers is not free
    allow_work(m, (base.bit_length() + 2 * exponent.bit_length() * size) * size)
    return pow(base, exponent, modulus)


def _rational(x: Number) -> int:
    if isinstance(x, int):
        return x
    raise type_error("rational", x)


INTEGER_FUNCTIONS: dict[Key, Callable[..., Number]] = {
    ("//", 2): _division(_quotient),
    ("rem", 2): _division(_remainder),
    ("div", 2): _division(operator.floordiv),
    ("mod", 2): _division(operator.mod),
    ("gcd", 2): _gcd,
    ("lcm", 2): _lcm,
    ("powm", 3): _powm,
    ("<<", 2): lambda m, x, y: _shift(m, whole(x), whole(y)),
    (">>", 2): lambda m, x, y: _shift(m, whole(x), -whole(y)),
    ("/\\", 2): lambda m, x, y: whole(x) & whole(y),
    ("\\/", 2): lambda m, x, y: whole(x) | whole(y),
    ("xor", 2): lambda m, x, y: whole(x) ^ whole(y),
    ("\\", 1): lambda m, x: ~whole(x),
    ("msb", 1): lambda m, x: positive(x).bit_length() - 1,
    ("lsb", 1): lambda m, x: (positive(x) & -x).bit_length() - 1,
    ("popcount", 1): lambda m, x: _natural(x).bit_count(),
    ("getbit", 2): lambda m, x, y: _natural(x) >> _natural(y) & 1,
    ("succ", 1): lambda m, x: whole(x) + 1,
    ("numerator", 1): lambda m, x: _rational(x),
    ("denominator", 1): lambda m, x: _rational(x).denominator,
    ("max_integer", 0): lambda m: (1 << 63) - 1,
    ("min_integer", 0): lambda m: -(1 << 63),
    ("max_tagged_integer", 0): lambda m: (1 << 56) - 1,
    ("min_tagged_integer", 0): lambda m: -(1 << 56),
}
