"""Arithmetic on values that are not known yet.

What Python's operators do as Prolog's becomes an expression with bounds. All else becomes a call of
the evaluator's own function, which may raise.
"""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from prolog_ib.arithmetic import EFFECTS, FUNCTIONS, checked
from prolog_ib.planner.expressions import Bound, Expr, Kind, Unplannable, Value, bounds, kind_of
from prolog_ib.planner.store import OPTIONAL, Split, Store, is_fork
from prolog_ib.terms import Term, Var
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_LARGE = 1 << 256  # a product that may be larger is left to the evaluator, which minds its size
_SMALL_POWER = 8
_OF_NUMBERS = {"+": "plus", "-": "minus", "*": "*"}
_TO_INTEGER = frozenset({"truncate", "floor", "ceiling", "round", "integer"})
_OF_INTEGERS = frozenset(
    {"+", "-", "*", "//", "mod", "rem", "div", "gcd", ">>", "<<", "/\\", "\\/", "xor", "sign"}
)


def number(m: Machine, term: Term) -> Term:
    if type(term) is not int and type(term) is not float:
        raise TypeError("only the machine evaluates a term")
    return term


def evaluated(m: Machine, s: Store, term: Term) -> Value:
    term = s.walk(term)
    if is_fork(term) and term[0] is not OPTIONAL:  # as when an operator has been chosen
        return _of_each(m, s, term)
    term = s.shaped(term)
    if type(term) is int or type(term) is float:
        return term
    if type(term) is Expr:
        if term.kind in (Kind.INTEGER, Kind.NUMBER):
            return term
        if term.values is not None:
            raise Split(term)
        return s.node("number", [term], Kind.NUMBER, number, False)
    if type(term) is Var:
        raise Unplannable("it evaluates an unbound variable")
    name, *parts = term if type(term) is tuple else (term,)
    if (name, len(parts)) not in FUNCTIONS or (name, len(parts)) in EFFECTS:
        raise Unplannable("it evaluates what is no function of numbers")
    return applied(m, s, name, [evaluated(m, s, part) for part in parts])


def finished(s: Store, value: Value) -> Value:
    """The result of is/2. Python's own operators do not mind an overflow."""
    if type(value) is Expr and value.kind is Kind.NUMBER and value.op in _OF_NUMBERS.values():
        return s.call(checked, [value], Kind.NUMBER, False)
    return value


def _of_each(m: Machine, s: Store, fork: Term) -> Value:
    s.spend()
    try:
        values = [evaluated(m, s, term) for term in fork[2:]]
    except (Unplannable, Thrown, ArithmeticError):  # it may be on a way that is never taken
        raise Split(fork[1]) from None
    if any(type(value) is Expr and not value.is_total for value in values):
        raise Split(fork[1])
    return s.pick(fork[1], fork[0].labels, values)


def applied(m: Machine, s: Store, name: str, args: list[Value]) -> Value:
    function = FUNCTIONS[name, len(args)]
    if Expr not in map(type, args):
        return function(m, *args)
    are_integers = all(kind_of(arg) is Kind.INTEGER for arg in args)
    if are_integers and (value := _of_integers(m, s, name, *args)) is not None:
        return value
    if not are_integers and len(args) == 2 and name in _OF_NUMBERS:
        return s.node(_OF_NUMBERS[name], args, Kind.NUMBER, None, False)
    is_power = name in ("^", "**") and are_integers and bounds(args[1])[0] >= 0
    is_integer = name in _TO_INTEGER or is_power or (are_integers and name in _OF_INTEGERS)
    return s.call(function, args, Kind.INTEGER if is_integer else Kind.NUMBER, False)


def _of_integers(m: Machine, s: Store, name: str, x: Value, y: Value = None, *_: Value) -> Value:
    low, high = bounds(x)
    if y is None:
        if name in ("-", "+"):
            return s.combination((-1 if name == "-" else 1, x))
        if name != "abs":
            return x if name in _TO_INTEGER else None
        return x if low >= 0 else _node(s, "abs", [x], 0, max(-low, high))
    least, most = bounds(y)
    if name in ("+", "-"):
        return s.combination((1, x), (1 if name == "+" else -1, y))
    if name == "*":
        return _product(s, x, y)
    if name in ("min", "max"):
        choose = min if name == "min" else max
        return _node(s, name, [x, y], choose(low, least), choose(high, most))
    if name in ("^", "**") and type(y) is int and 0 < y <= _SMALL_POWER:
        power = x
        for _step in range(y - 1):
            power = applied(m, s, "*", [power, x])
        return power
    if least < 0 or (name in ("//", "rem") and low < 0):  # there Python's rounding is not Prolog's
        return None
    if name in ("mod", "rem"):
        return _node(s, "mod", [x, y], 0, most - 1, least > 0)
    if name in ("div", "//"):
        if low < 0 or high == inf:
            return _node(s, "div", [x, y], min(low, 0), max(high, 0), least > 0)
        lowest = 0 if most == inf else low // max(most, 1)
        return _node(s, "div", [x, y], lowest, high // max(least, 1), least > 0)
    return None


def _product(s: Store, x: Value, y: Value) -> Value:
    if type(x) is int or type(y) is int:
        factor, other = (x, y) if type(x) is int else (y, x)
        return s.combination((factor, other)) if abs(factor) < _LARGE else None
    corners = [a * b if a and b else 0 for a in bounds(x) for b in bounds(y)]
    if max(map(abs, corners)) > _LARGE and x.depth + y.depth > _SMALL_POWER:
        return None
    low = max(min(corners), 0) if x is y else min(corners)
    return _node(s, "*", sorted([x, y], key=lambda part: part.number), low, max(corners))


def _node(
    s: Store, op: str, args: list[Value], low: Bound, high: Bound, is_total: bool = True
) -> Expr:
    made = s.node(op, args, Kind.INTEGER, None, is_total)
    made.low, made.high = low, high
    return made
