"""`result = f(operands)`, for the functions that are not linear.

One propagator serves them all. It computes the result once the operands are fixed, and until then
applies the function's rule, which narrows bounds.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

from prolog_ib.propagation import bitwise, divisions, extrema, powers, products
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, UNSURE, Conflict, Propagator
from prolog_ib.propagation.variables import Variable, reasons

#: Each function's value, or None where it has none, and its rule. A rule is called as
#: `rule(net, *operands, result, why)`, and says True if it has posted something in its own place.
FUNCTIONS: dict[str, tuple[Callable[..., int | None], Callable[..., bool | None]]] = {
    "*": (operator.mul, products.product),
    "^": (powers.power_of, powers.power),
    "//": (divisions.truncated_of, divisions.truncated),
    "div": (lambda x, y: x // y if y else None, divisions.floored),
    "mod": (lambda x, y: x % y if y else None, divisions.modulus),
    "rem": (divisions.remainder_of, divisions.remainder),
    "min": (min, extrema.minimum),
    "max": (max, extrema.maximum),
    "abs": (abs, extrema.absolute),
    "sign": (extrema.sign_of, extrema.sign),
    "/\\": (operator.and_, bitwise.conjunction),
    "\\/": (operator.or_, bitwise.disjunction),
    "xor": (operator.xor, bitwise.exclusion),
    "<<": (bitwise.shifted_left, bitwise.left_shift),
    ">>": (lambda x, y: bitwise.shifted_left(x, -y), bitwise.right_shift),
    "msb": (lambda x: x.bit_length() - 1 if x > 0 else None, bitwise.position),
    "lsb": (lambda x: (x & -x).bit_length() - 1 if x > 0 else None, bitwise.position),
    "popcount": (lambda x: x.bit_count() if x >= 0 else None, bitwise.population),
}

_SHAVED = 256  # the widest domain whose ends are tried value by value
_EXPLOSIVE = ("^", "<<", ">>")  # a value that is only tried might not fit in memory


def evaluate(name: str, *operands: int) -> int | None:
    return FUNCTIONS[name][0](*operands)


def function(
    net: Network, name: str, operands: Sequence[Variable], result: Variable, why: int
) -> None:
    propagator = _Function(name, list(operands), result)
    if name == "abs":
        net.post(propagator, why, change={*operands, result})
    else:
        net.post(propagator, why, bounds={*operands, result})


def when_defined(
    net: Network,
    name: str,
    operands: Sequence[Variable],
    result: Variable,
    defined: Variable,
    why: int,
) -> None:
    """`defined` is 1 and `result` is the function's value, or it has none and both are 0."""
    net.within(defined, 0, 1, why)
    partial = _Partial(name, list(operands), result, defined)
    net.post(partial, why, fixing=(defined,), change=operands)


class _Function(Propagator):
    __slots__ = ("name", "operands", "result")

    def __init__(self, name: str, operands: list[Variable], result: Variable) -> None:
        self.name, self.operands, self.result = name, operands, result

    def propagate(self, net: Network) -> int:
        operands, result = self.operands, self.result
        compute, rule = FUNCTIONS[self.name]
        x, y = operands[0], operands[-1]
        why = self.why | x.why | y.why
        if x.lo == x.hi and y.lo == y.hi:
            value = compute(*[each.lo for each in operands])
            if value is None:
                raise Conflict(why)
            net.fix(result, value, why)
            return ENTAILED
        why |= result.why
        if rule(net, *operands, result, why):
            return ENTAILED
        if x is y or x.lo == x.hi or y.lo == y.hi:
            unfixed = y if x.lo == x.hi else x
            if unfixed.hi - unfixed.lo < _SHAVED and (
                self.name not in _EXPLOSIVE or (y.lo > -_SHAVED and y.hi < _SHAVED)
            ):
                self._shave(net, unfixed, why)
        return UNSURE

    def _shave(self, net: Network, x: Variable, why: int) -> None:
        """Take from both ends of the one open operand the values that give no result."""
        compute = FUNCTIONS[self.name][0]

        def fits(value: int) -> bool:
            result = compute(*[value if each is x else each.lo for each in self.operands])
            return result is not None and result in self.result

        while not fits(x.lo):
            net.at_least(x, x.lo + 1, why)
        while not fits(x.hi):
            net.at_most(x, x.hi - 1, why)

    def describe(self) -> tuple[Any, ...]:
        return function, self.name, self.operands, self.result


class _Partial(Propagator):
    __slots__ = ("defined", "name", "operands", "result")

    def __init__(
        self, name: str, operands: list[Variable], result: Variable, defined: Variable
    ) -> None:
        self.name, self.operands, self.result, self.defined = name, operands, result, defined

    def propagate(self, net: Network) -> int:
        why = reasons(self.operands, self.why)
        known = self._has_value()
        if known is not None:
            net.fix(self.defined, int(known), why)
        if self.defined.lo:
            function(net, self.name, self.operands, self.result, self.why | self.defined.why)
        elif known is None:
            return STABLE
        else:
            net.fix(self.result, 0, why)
        return ENTAILED

    def _has_value(self) -> bool | None:
        x, y = self.operands[0], self.operands[-1]
        if x.lo == x.hi and y.lo == y.hi:
            return evaluate(self.name, *[each.lo for each in self.operands]) is not None
        if self.name in ("//", "div", "mod", "rem"):
            return True if 0 not in y else False if y.lo == y.hi else None
        if self.name in ("^", "msb", "lsb", "popcount"):
            return y.lo >= (self.name in ("msb", "lsb")) or None
        return True

    def describe(self) -> tuple[Any, ...]:
        return when_defined, self.name, self.operands, self.result, self.defined
