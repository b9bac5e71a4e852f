"""The standard order of terms: variables, numbers, strings, atoms, compounds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cmp_to_key
from typing import Any

from prolog_ib.terms.types import Handle, Nil, Str, Term, Var, age

_PLAIN_STEPS = 2000  # compounds compared before the walk starts to look for cycles
_PLAIN_KINDS = ({int}, {str})  # Python orders these as Prolog does
_KEY_SIZE = 64  # terms with more nodes than this are sorted by `compare`


def _rank(term: Term) -> tuple[Any, ...]:
    """Orders dereferenced terms by all but their arguments."""
    kind = type(term)
    if kind is int:
        return (1, term, 1)
    if kind is str:
        return (5, term, 1)
    if kind is tuple:
        return (6, len(term), term[0])
    if kind is float:
        # A float comes before the integer that it equals, and NaN before every number.
        return (1, term, -1 if str(term) == "-0.0" else 0) if term == term else (0.5, 0, 0)
    if kind is Var:
        return (0, age(term), 0)
    if kind is Str:
        return (2, term.text, 0)
    if kind is Nil:
        return (4, 0, 0)
    assert kind is Handle
    return (3, term.rank, 0)


def same_float(left: Term, right: Term) -> bool:
    """Whether both are floats, and unify: 0.0 does not with -0.0, and NaN does with itself."""
    if type(left) is not float or type(right) is not float:
        return False
    return left == right if abs(left) > 0 else repr(left) == repr(right)


def compare(left: Term, right: Term, met_variables: list[Var] | None = None) -> int:
    """-1, 0 or 1. The list gains the bindings that were followed, and a variable that decided."""
    pending: list[tuple[Term, Term]] = []
    steps = 0
    met: set[tuple[int, int]] = set()
    while True:
        while type(left) is Var and left.ref is not None:
            if met_variables is not None:
                met_variables.append(left)
            left = left.ref
        while type(right) is Var and right.ref is not None:
            if met_variables is not None:
                met_variables.append(right)
            right = right.ref
        if left is not right:
            kind = type(left)
            if kind is type(right) and (kind is int or kind is str):
                if left != right:
                    return -1 if left < right else 1
            elif kind is tuple is type(right) and len(left) == len(right) and left[0] == right[0]:
                steps += 1
                if steps < _PLAIN_STEPS or (id(left), id(right)) not in met:
                    if steps >= _PLAIN_STEPS:
                        met.add((id(left), id(right)))
                    pending += zip(left[:0:-1], right[:0:-1])
            else:
                first, second = _rank(left), _rank(right)
                if first != second:
                    if met_variables is not None:
                        met_variables += [side for side in (left, right) if type(side) is Var]
                    return -1 if first < second else 1
        if not pending:
            return 0
        left, right = pending.pop()


def _flat_key(term: Term) -> list[Any] | None:
    key: list[Any] = []
    pending = [term]
    for _ in range(_KEY_SIZE):
        term = pending.pop()
        while type(term) is Var and term.ref is not None:
            term = term.ref
        if type(term) is tuple:
            key += (6, len(term), term[0])
            pending += term[:0:-1]
        else:
            key += (1, term, 1) if type(term) is int else _rank(term)
        if not pending:
            return key
    return None


def sort_keys(terms: Sequence[Term], glance: Callable[[], Any] = lambda: None) -> Sequence[Any]:
    """Python values that compare with each other, by `<` and `==`, as these terms do.

    `glance` is called often, and may raise to stop a long sort.
    """
    kinds = set(map(type, terms))
    if kinds in _PLAIN_KINDS:
        return terms
    is_table = kinds == {tuple} and len(set(map(len, terms))) == 1
    if is_table and all(set(map(type, column)) in _PLAIN_KINDS for column in zip(*terms)):
        return terms
    keys = []
    for term in terms:
        key = _flat_key(term)
        glance()
        if key is None:
            wrap: Callable[[Term], Any] = cmp_to_key(lambda a, b: glance() or compare(a, b))
            return [wrap(term) for term in terms]
        keys.append(key)
    return keys
