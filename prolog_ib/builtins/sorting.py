"""Sorting by the standard order of terms, and lists as sets."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

from prolog_ib.arithmetic.integers import positive
from prolog_ib.builtins.arguments import atom, expected, integer
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import Term, deref, is_compound, list_items, make_list, sort_keys
from prolog_ib.terms.errors import domain_error, error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: Whether each order of `sort/4` descends, and whether it drops duplicates.
_ORDERS = {"<": (False, True), "=<": (False, False), ">": (True, True), ">=": (True, False)}


def ranked(
    m: Machine, terms: list[Term], descending: bool = False
) -> tuple[Sequence[Any], list[int]]:
    """The key of each term, and the positions of the terms in their stable order."""
    keys = sort_keys(terms, m.glance)
    if len(terms) > 1000:
        m.poll()
    return keys, sorted(range(len(keys)), key=keys.__getitem__, reverse=descending)


def _positions(
    m: Machine, terms: list[Term], descending: bool = False, unique: bool = False
) -> list[int]:
    """The positions of the terms, in their stable order. Of equal terms, the first is kept."""
    keys, order = ranked(m, terms, descending)
    return [next(run) for _, run in groupby(order, keys.__getitem__)] if unique else order


def _pick(items: list[Term], positions: list[int]) -> Term:
    return make_list([items[position] for position in positions])


@builtin("sort", reads="+-")
def sort(m: Machine, unsorted: Term, result: Term) -> bool:
    items = list_items(unsorted)
    return m.unify(result, _pick(items, _positions(m, items, unique=True)))


@builtin("msort", reads="+-")
def msort(m: Machine, unsorted: Term, result: Term) -> bool:
    items = list_items(unsorted)
    return m.unify(result, _pick(items, _positions(m, items)))


@builtin("keysort", reads="+-")
def keysort(m: Machine, unsorted: Term, result: Term) -> bool:
    pairs = list_items(unsorted)
    for pair in pairs:
        if not is_compound(pair, "-", 2):
            raise expected("pair", pair)
    return m.unify(result, _pick(pairs, _positions(m, [deref(pair[1]) for pair in pairs])))


def _subterm(term: Term, path: list[int]) -> Term:
    for position in path:
        if type(term) is not tuple:
            raise expected("compound", term)
        if position >= len(term):
            raise error(("existence_error", "argument", position, term))
        term = deref(term[position])
    return term


@builtin("sort", reads="?-+-")
def sort_on(m: Machine, key: Term, order: Term, unsorted: Term, result: Term) -> bool:
    steps = list_items(key) if type(key) is tuple else [key] if integer(key) else []
    path = [positive(integer(step)) for step in steps]
    manner = _ORDERS.get(atom(order).removeprefix("@"))
    if manner is None:
        raise domain_error("order", order)
    items = list_items(unsorted)
    keys = [_subterm(item, path) for item in items] if path else items
    return m.unify(result, _pick(items, _positions(m, keys, *manner)))


@builtin("list_to_set", reads="+-")
def list_to_set(m: Machine, term: Term, result: Term) -> bool:
    items = list_items(term)
    return m.unify(result, _pick(items, sorted(_positions(m, items, unique=True))))
