"""The evaluable functions that give a float, or round one."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.arithmetic.bounds import Number, finite, to_float
from prolog_ib.terms import Key
from prolog_ib.terms.errors import evaluation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _real(
    function: Callable[..., float], has_pole: Callable[[float], bool] = lambda x: False
) -> Callable[..., float]:
    """Python raises the same error at a pole as outside the domain; Prolog tells them apart."""

    def apply(m: Machine, *numbers: Number) -> float:
        try:
            result = function(*map(float, numbers))
        except OverflowError:
            result = math.inf
        except (ValueError, ZeroDivisionError):
            result = math.inf if numbers[0] == math.inf or has_pole(numbers[0]) else math.nan
        return finite(result)

    return apply


def _rounding(function: Callable[[float], int]) -> Callable[[Machine, Number], Number]:
    return lambda m, x: function(x) if type(x) is float and math.isfinite(x) else x


def _nearest(x: float) -> int:
    """Halves go away from zero."""
    fraction, whole = math.modf(x)
    return int(whole) + (fraction >= 0.5) - (fraction <= -0.5)


def _cot(m: Machine, x: Number) -> float:
    if not x:
        raise evaluation_error("undefined")
    return _tangent_inverse(m, x)


def _is_zero(x: float) -> bool:
    return x == 0


_tangent_inverse = _real(lambda x: 1 / math.tan(x))

FLOAT_FUNCTIONS: dict[Key, Callable[..., Number]] = {
    **{
        (name, 1): _real(getattr(math, name))
        for name in (
            *("sqrt", "exp", "erf", "erfc", "sin", "cos", "tan", "asin", "acos", "atan"),
            *("sinh", "cosh", "tanh", "asinh", "acosh"),
        )
    },
    **{(name, 1): _real(getattr(math, name), _is_zero) for name in ("log", "log2", "log10")},
    ("log", 2): _real(lambda base, x: math.log(x) / math.log(base)),
    ("atanh", 1): _real(math.atanh, lambda x: abs(x) == 1),
    ("lgamma", 1): _real(math.lgamma, lambda x: x <= 0),
    ("cot", 1): _cot,
    ("acot", 1): _real(lambda x: math.atan(1 / x) if x else math.copysign(math.pi / 2, x)),
    ("acoth", 1): _real(lambda x: math.atanh(1 / x)),
    ("atan", 2): _real(math.atan2),
    ("atan2", 2): _real(math.atan2),
    ("nexttoward", 2): _real(math.nextafter),
    ("float", 1): lambda m, x: finite(to_float(x)),
    ("float_integer_part", 1): lambda m, x: x if type(x) is int else finite(math.modf(x)[1]),
    ("float_fractional_part", 1): lambda m, x: 0 if type(x) is int else finite(math.modf(x)[0]),
    ("integer", 1): _rounding(_nearest),
    ("round", 1): _rounding(_nearest),
    ("truncate", 1): _rounding(math.trunc),
    ("trunc", 1): _rounding(math.trunc),
    ("floor", 1): _rounding(math.floor),
    ("ceiling", 1): _rounding(math.ceil),
    ("ceil", 1): _rounding(math.ceil),
    ("pi", 0): lambda m: math.pi,
    ("e", 0): lambda m: math.e,
    ("inf", 0): lambda m: math.inf,
    ("infinite", 0): lambda m: math.inf,
    ("nan", 0): lambda m: math.nan,
    ("epsilon", 0): lambda m: sys.float_info.epsilon,
}
