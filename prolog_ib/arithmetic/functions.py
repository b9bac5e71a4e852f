"""The table of evaluable functions, with those that take integers and floats alike.

Each is called as `function(m, *numbers)`.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.arithmetic.bounds import SMALL_BITS, Number, allow_size, finite, to_float
from prolog_ib.arithmetic.floats import FLOAT_FUNCTIONS
from prolog_ib.arithmetic.integers import INTEGER_FUNCTIONS, allow_division, positive
from prolog_ib.terms import Key, Term
from prolog_ib.terms.errors import evaluation_error

if TYPE_CHECKING:
    from random import Random

    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program


def _add(m: Machine, x: Number, y: Number) -> Number:
    return x + y if type(x) is int is type(y) else finite(to_float(x) + to_float(y))


def _subtract(m: Machine, x: Number, y: Number) -> Number:
    return x - y if type(x) is int is type(y) else finite(to_float(x) - to_float(y))


def _multiply(m: Machine, x: Number, y: Number) -> Number:
    if type(x) is not int or type(y) is not int:
        return finite(to_float(x) * to_float(y))
    bits = x.bit_length() + y.bit_length()
    if bits > SMALL_BITS:
        allow_size(m, bits)
    return x * y


def _divide(m: Machine, x: Number, y: Number) -> Number:
    if type(x) is int and type(y) is int:
        allow_division(m, x, y)
        quotient, remainder = divmod(x, y)
        if not remainder:
            return quotient
        try:
            return x / y
        except OverflowError:
            raise evaluation_error("float_overflow") from None
    if y:
        return finite(to_float(x) / to_float(y))
    raise evaluation_error("zero_divisor" if finite(to_float(x)) else "undefined")


def _power(m: Machine, x: Number, y: Number) -> Number:
    # As in SWI-Prolog, these results are integers even where an argument is a float.
    if y == 0 or x == 1:
        return x if y and type(x) is float else 1
    if x == 0:
        if y < 0:
            raise evaluation_error("zero_divisor")
        if type(x) is int:
            return 0
    if type(x) is int and type(y) is int:
        if x == -1:
            return -1 if y & 1 else 1
        if y > 0:
            if x.bit_length() * y > SMALL_BITS:
                allow_size(m, y * round(math.log2(abs(x)) * 1024) // 1024)
            result: int = x**y
            return result
    try:
        return finite(math.pow(x, y))
    except OverflowError:
        raise evaluation_error("float_overflow") from None
    except ValueError:
        raise evaluation_error("undefined") from None


def _extreme(x: Number, y: Number, direction: int) -> Number:
    """Of two numbers that are equal, or of which one is not a number, the greater or the lesser."""
    if x != x or y != y:
        return y if x != x else x
    if not x and math.copysign(1, x) != math.copysign(1, y):
        return x if math.copysign(1, x) == direction else y
    return x if type(x) is float else y


def _sign(m: Machine, x: Number) -> Number:
    return type(x)((x > 0) - (x < 0)) if x == x else x


def _copysign(m: Machine, x: Number, y: Number) -> Number:
    negative = y < 0 if isinstance(y, int) else math.copysign(1, y) < 0
    return -abs(x) if negative else abs(x)


def generator(program: Program) -> Random:
    """The program's own source of random numbers."""
    from random import Random

    return program.state(Random)


def _effect(function: Callable[..., Number]) -> Callable[..., Number]:
    def apply(m: Machine, *numbers: Number) -> Number:
        m.pin()
        return function(m, *numbers)

    return apply


def _random(m: Machine, limit: Number) -> int:
    if isinstance(limit, float) and limit.is_integer():
        limit = int(limit)
    return generator(m.program).randrange(positive(limit))


def _random_float(m: Machine) -> float:
    """Never 0.0, and never 1.0."""
    return generator(m.program).random() or 0.5


MEASURED = "measured"  # in a machine's `local`, once its query has read a clock or a counter


def measured(m: Machine, reading: Term) -> Term:
    """Note that a query depends on a reading, which differs from run to run."""
    m.local[MEASURED] = True
    return reading


_EFFECT_FUNCTIONS: dict[Key, Callable[..., Number]] = {
    ("random", 1): _effect(_random),
    ("random_float", 0): _effect(_random_float),
    ("cputime", 0): _effect(lambda m: measured(m, time.process_time())),
    ("realtime", 0): _effect(lambda m: measured(m, int(time.time()))),
}

#: The functions whose value does not follow from their arguments.
EFFECTS = frozenset(_EFFECT_FUNCTIONS)

FUNCTIONS: dict[Key, Callable[..., Number]] = {
    ("+", 2): _add,
    ("plus", 2): _add,
    ("-", 2): _subtract,
    ("*", 2): _multiply,
    ("/", 2): _divide,
    ("**", 2): _power,
    ("^", 2): _power,
    ("-", 1): lambda m, x: -x,
    ("+", 1): lambda m, x: x,
    ("eval", 1): lambda m, x: x,
    ("abs", 1): lambda m, x: abs(x),
    ("sign", 1): _sign,
    ("copysign", 2): _copysign,
    ("max", 2): lambda m, x, y: x if x > y else y if y > x else _extreme(x, y, 1),
    ("min", 2): lambda m, x, y: x if x < y else y if y < x else _extreme(x, y, -1),
    **INTEGER_FUNCTIONS,
    **FLOAT_FUNCTIONS,
    **_EFFECT_FUNCTIONS,
}
