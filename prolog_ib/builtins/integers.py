"""Relations between integers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.arithmetic.bounds import allow_work
from prolog_ib.arithmetic.integers import allow_division, positive
from prolog_ib.builtins.arguments import integer, natural, number
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import Term, Var
from prolog_ib.terms.errors import evaluation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


@builtin("succ", reads="--")
def succ(m: Machine, before: Term, after: Term) -> bool:
    if type(before) is Var:
        return natural(after) > 0 and m.unify(before, after - 1)
    following = natural(before) + 1
    return m.unify(after, following) if type(after) is Var else natural(after) == following


@builtin("plus", reads="---")
def plus(m: Machine, x: Term, y: Term, total: Term) -> bool:
    if type(x) is Var:
        return m.unify(x, integer(total) - integer(y))
    if type(y) is Var:
        return m.unify(y, integer(total) - integer(x))
    value = integer(x) + integer(y)
    return m.unify(total, value) if type(total) is Var else integer(total) == value


@builtin("abs", reads="--")
def abs_(m: Machine, x: Term, size: Term) -> bool:
    return m.unify(size, abs(number(x)))


@builtin("divmod", reads="----")
def divmod_(m: Machine, x: Term, y: Term, quotient: Term, remainder: Term) -> bool:
    allow_division(m, integer(x), integer(y))
    whole, rest = divmod(x, y)
    return m.unify(quotient, whole) and m.unify(remainder, rest)


def _root(m: Machine, degree: int, x: int) -> int:
    """The floor of a natural number's root, by Newton's method from above."""
    if degree >= x.bit_length():
        return min(x, 1)
    guess = 1 << -(-x.bit_length() // degree)
    while True:
        allow_work(m, x.bit_length() ** 2)
        better = ((degree - 1) * guess + x // guess ** (degree - 1)) // degree
        if better >= guess:
            return guess
        guess = better


@builtin("nth_integer_root_and_remainder", reads="----")
def nth_root(m: Machine, degree: Term, x: Term, root: Term, remainder: Term) -> bool:
    positive(integer(degree))
    if integer(x) < 0 and degree % 2 == 0:
        raise evaluation_error("undefined")
    value = _root(m, degree, x) if x >= 0 else -_root(m, degree, -x)
    return m.unify(root, value) and m.unify(remainder, x - value**degree)


@builtin("rational", reads="+")
def rational(m: Machine, term: Term) -> bool:
    return type(term) is int


@builtin("rational", reads="+--")
def rational_parts(m: Machine, term: Term, numerator: Term, denominator: Term) -> bool:
    return type(term) is int and m.unify(numerator, term) and m.unify(denominator, 1)
