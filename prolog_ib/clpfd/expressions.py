"""Arithmetic expressions, read into linear sums.

    2*X + abs(Y - 3) #< Z
    is  Sum({X: 2, Operation("abs", [Sum({Y: 1}, -3)]): 1, Z: -1}, 0) < 0

Reading changes nothing in the network, so that known integers cost no more than their arithmetic.
`linear_terms` then gives each call an auxiliary variable.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, Final, TypeAlias

from prolog_ib.arithmetic import FUNCTIONS
from prolog_ib.clpfd.store import Posting
from prolog_ib.propagation import functions
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import Term, Var
from prolog_ib.terms.errors import domain_error

#: The network's name for each comparison.
RELATIONS: Final = {"#=": "==", "#\\=": "!=", "#<": "<", "#>": ">", "#=<": "<=", "#>=": ">="}
HOLDS: Final[dict[str, Callable[[int, int], bool]]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}

_DIVISIONS = frozenset({"//", "div", "mod", "rem", "rdiv"})
_PARTIAL = _DIVISIONS | {"^", "msb", "lsb", "popcount"}
_CALLS = frozenset(
    [(name, 2) for name in (*_DIVISIONS, "*", "^", "min", "max", "/\\", "\\/", "xor", "<<", ">>")]
    + [(name, 1) for name in ("abs", "msb", "lsb", "popcount")]
)
_LONG = 4096  # subterms between two looks at the limits

Terms: TypeAlias = list[tuple[int, Variable]]


class Sum:
    """A constant, and a coefficient for each Prolog variable or `Operation`."""

    __slots__ = ("constant", "parts")

    def __init__(self) -> None:
        self.parts: dict[Any, int] = {}
        self.constant = 0


class Operation:
    """An operation that is not linear, or that has no value."""

    __slots__ = ("name", "operands")

    def __init__(self, name: str, operands: list[Sum]) -> None:
        self.name = name
        self.operands = operands


def difference(posting: Posting, left: Term, right: Term) -> Sum:
    return read(posting, [(right, -1), (left, 1)])


def read(posting: Posting, pending: list[tuple[Term, int]]) -> Sum:
    """The sum of these multiples of expressions, which are taken from the end."""
    total = Sum()
    parts, steps = total.parts, 0
    while pending:
        term, factor = pending.pop()
        if type(term) is Var:
            if term.ref is not None:
                term = posting.follow(term)
            if type(term) is Var:
                parts[term] = parts.get(term, 0) + factor
                continue
        if type(term) is int:
            total.constant += factor * term
            continue
        if type(term) is not tuple:
            raise domain_error("clpfd_expression", term)
        steps += 1
        if steps % _LONG == 0:
            posting.m.poll()
        key = term[0], len(term) - 1
        if key == ("+", 2):
            pending += (term[2], factor), (term[1], factor)
        elif key == ("-", 2):
            pending += (term[2], -factor), (term[1], factor)
        elif key == ("-", 1):
            pending.append((term[1], -factor))
        elif key == ("*", 2) and type(by := posting.follow(term[1])) is int:
            pending.append((term[2], factor * by))
        elif key == ("*", 2) and type(by := posting.follow(term[2])) is int:
            pending.append((term[1], factor * by))
        elif key in _CALLS:
            _add_call(posting, total, factor, term)
        elif key == ("\\", 1):
            pending += (-1, factor), (term[1], -factor)
        elif key in (("?", 1), ("#", 1)):
            inner = posting.follow(term[1])
            pending.append((inner if type(inner) is Var else posting.integer(inner), factor))
        else:
            raise domain_error("clpfd_expression", term)
    return total


def _add_call(posting: Posting, total: Sum, factor: int, term: Term) -> None:
    name = term[0]
    operands = [read(posting, [(operand, 1)]) for operand in term[1:]]
    unknown = [operand for operand in operands if operand.parts]
    if not unknown:
        value = _value(posting, name, [operand.constant for operand in operands])
        if value is not None:
            total.constant += factor * value
            return
    elif name == "*" and len(unknown) == 1:
        factor *= operands[operands[0] is unknown[0]].constant
        total.constant += factor * unknown[0].constant
        for part, coefficient in unknown[0].parts.items():
            total.parts[part] = total.parts.get(part, 0) + factor * coefficient
        return
    total.parts[Operation(name, operands)] = factor


def _value(posting: Posting, name: str, numbers: list[int]) -> int | None:
    if name == "rdiv":
        x, y = numbers
        return x // y if y and not x % y else None
    if name in ("*", "<<") or (name == "^" and numbers[1] >= 0):  # is/2 refuses what is too large
        return int(FUNCTIONS[name, 2](posting.m, *numbers))
    return functions.evaluate(name, *numbers)


def linear_terms(posting: Posting, total: Sum, defined: list[Variable] | None = None) -> Terms:
    """The parts as variables of the network.

    A call with no value fails. Under reification, `defined` gains its truth value instead.
    """
    terms = []
    for part, coefficient in total.parts.items():
        if type(part) is Var:
            variable = posting.variable(part)
        else:
            variable = Variable()
            post_call(posting, part, variable, defined)
        if coefficient:
            terms.append((coefficient, variable))
    return terms


def as_variable(posting: Posting, total: Sum, defined: list[Variable] | None = None) -> Variable:
    terms = linear_terms(posting, total, defined)
    if not terms:
        return Variable(total.constant, total.constant)
    if len(terms) == 1 and terms[0][0] == 1 and not total.constant:
        return terms[0][1]
    result = Variable()
    linear(posting.net, [*terms, (-1, result)], "==", -total.constant, posting.why)
    return result


def post_call(
    posting: Posting, call: Operation, result: Variable, defined: list[Variable] | None = None
) -> None:
    name = call.name
    operands = [as_variable(posting, operand, defined) for operand in call.operands]
    if name == "rdiv":
        _exact_quotient(posting, call, operands, result, defined)
    elif defined is None or _is_total(posting, name, operands[-1]):
        functions.function(posting.net, name, operands, result, posting.why)
    else:
        defined.append(Variable(0, 1))
        functions.when_defined(posting.net, name, operands, result, defined[-1], posting.why)


def _is_total(posting: Posting, name: str, last: Variable) -> bool:
    if name not in _PARTIAL:
        return True
    if 0 not in last if name in _DIVISIONS else last.lo >= (name in ("msb", "lsb")):
        posting.why |= last.why
        return True
    return False


def _exact_quotient(
    posting: Posting,
    call: Operation,
    operands: list[Variable],
    result: Variable,
    defined: list[Variable] | None,
) -> None:
    net, (dividend, divisor) = posting.net, operands
    if defined is None:
        net.remove(divisor, 0, posting.why)
        functions.function(net, "*", [divisor, result], dividend, posting.why)
        return
    from prolog_ib.propagation.reified import reified

    post_call(posting, Operation("//", call.operands), result, defined)
    product = Variable()
    functions.function(net, "*", [divisor, result], product, posting.why)
    defined.append(Variable(0, 1))
    reified(net, defined[-1], [(1, product), (-1, dividend)], "==", 0, posting.why)
