"""Prolog lists to and from Python lists."""

from __future__ import annotations

from collections.abc import Sequence

from prolog_ib.terms.errors import instantiation_error, type_error
from prolog_ib.terms.types import CONS, NIL, Term, Var


def make_list(items: Sequence[Term], tail: Term = NIL) -> Term:
    for item in reversed(items):
        tail = (CONS, item, tail)
    return tail


def split_list(term: Term) -> tuple[list[Term], Term]:
    """The leading elements and what follows them, all dereferenced.

    The tail is `NIL` for a proper list, a `Var` for a partial one, and a cell for a cyclic one.
    """
    items: list[Term] = []
    landmark, next_landmark = None, 64  # Brent's cycle test
    while True:
        if type(term) is Var:
            while type(term) is Var and term.ref is not None:
                term = term.ref
            if term is landmark:
                return items, term
            if len(items) > next_landmark:
                landmark, next_landmark = term, 2 * len(items)
        if type(term) is not tuple or term[0] != CONS or len(term) != 3:
            return items, term
        _, item, term = term
        while type(item) is Var and item.ref is not None:
            item = item.ref
        items.append(item)


def list_items(term: Term) -> list[Term]:
    """The dereferenced elements of a proper list, or the ISO error."""
    items, tail = split_list(term)
    if tail is NIL:
        return items
    raise instantiation_error() if type(tail) is Var else type_error("list", term)
