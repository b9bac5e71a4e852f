"""Evaluates a term that compiled code could not. Arguments go right to left, as in SWI-Prolog."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.arithmetic.bounds import Number
from prolog_ib.arithmetic.functions import FUNCTIONS
from prolog_ib.engine.catching import in_context
from prolog_ib.terms import (
    CONS,
    NIL,
    Str,
    Term,
    Var,
    deref,
    fresh,
    indicator,
    is_compound,
    is_cyclic,
)
from prolog_ib.terms.errors import Thrown, error, instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_HOST_DEPTH = 10  # levels evaluated by host recursion, which is faster than keeping a stack
_POLL_STEPS = 4096
_CHAIN = range(_POLL_STEPS)  # a longer one may be a cycle
_SHORT_CHAIN = 3  # longer ones that share their parts could take very long
_RATIONAL = {("rdiv", 2), ("rational", 1), ("rationalize", 1)}
_BINARY = {name: function for (name, arity), function in FUNCTIONS.items() if arity == 2}


def evaluate(m: Machine, term: Term, depth: int = _HOST_DEPTH) -> Number:
    while type(term) is Var and term.ref is not None:
        term = term.ref
    if type(term) is int or type(term) is float:
        return term
    if type(term) is not tuple or term[0] == CONS:
        return _leaf(m, term)
    if not depth:
        return _evaluate_deep(m, term)
    if len(term) == 3 and term[0] in _BINARY:
        return _evaluate_chain(m, term, depth - 1)
    numbers = [evaluate(m, argument, depth - 1) for argument in term[:0:-1]]
    return _function(term[0], len(numbers))(m, *reversed(numbers))


def _evaluate_chain(m: Machine, root: Term, depth: int) -> Number:
    """Operators that nest to the left, as in `1 + 2 + 3`, take no host stack."""
    x, links = root, []
    for _ in _CHAIN:
        name, x, y = x
        links.append((name, y if type(y) is int else evaluate(m, y, depth)))
        while type(x) is Var and x.ref is not None:
            x = x.ref
        if type(x) is not tuple or len(x) != 3 or x[0] not in _BINARY:
            break
    if type(x) is not int:
        x = evaluate(m, x, depth)
    if len(links) > _SHORT_CHAIN:
        m.glance()
    for name, y in reversed(links):
        if type(x) is int is type(y):
            if name == "+":
                x += y
                continue
            if name == "-":
                x -= y
                continue
        try:
            x = _BINARY[name](m, x, y)
        except Thrown as thrown:
            raise in_context(thrown, (name, 2), qualified=False) from None
    return x  # type: ignore[no-any-return]


def _evaluate_deep(m: Machine, root: Term) -> Number:
    numbers: list[Number] = []
    pending: list[tuple[Term, bool]] = [(root, False)]  # True once its arguments are evaluated
    steps = 0
    while pending:
        term, ready = pending.pop()
        if ready:
            arguments = [numbers.pop() for _ in range(len(term) - 1)]
            numbers.append(_function(term[0], len(arguments))(m, *arguments))
            continue
        term = deref(term)
        if type(term) is not tuple or term[0] == CONS:
            numbers.append(evaluate(m, term))
            continue
        steps += 1
        if steps % _POLL_STEPS == 0:
            m.poll()
            if steps == _POLL_STEPS and is_cyclic(root):
                raise error(("type_error", "expression", root), ("context", fresh(), "cyclic term"))
        pending.append((term, True))
        pending += [(argument, False) for argument in term[1:]]
    return numbers[0]


def _function(name: str, arity: int) -> Callable[..., Number]:
    function = FUNCTIONS.get((name, arity))
    if function is None:
        context = None
        if (name, arity) in _RATIONAL:
            context = ("context", fresh(), "rational numbers are not supported")
        raise error(("type_error", "evaluable", indicator(name, arity)), context)
    return function


def _leaf(m: Machine, term: Term) -> Number:
    """A constant such as `pi`, or one character written as `"a"` or `[a]`."""
    if type(term) is str:
        return _function(term, 0)(m)
    if type(term) is Var:
        raise instantiation_error()
    if type(term) is Str and len(term.text) == 1:
        return ord(term.text)
    if not is_compound(term, CONS, 2) and type(term) is not Str:
        raise type_error("evaluable", term)
    if type(term) is not tuple or deref(term[2]) is not NIL:
        raise error(("type_error", NIL, term), ("context", fresh(), "expected one character"))
    item = deref(term[1])
    if type(item) is int and 0 <= item <= 0x10FFFF:
        return item
    if type(item) is str and len(item) == 1:
        return ord(item)
    raise instantiation_error() if type(item) is Var else type_error("character", item)
