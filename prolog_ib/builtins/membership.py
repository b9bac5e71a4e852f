"""member/2 and memberchk/2."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from prolog_ib.builtins.enumeration import assign
from prolog_ib.engine.labels import MOST_LABELS, Labels, Unit
from prolog_ib.engine.reasons import BELOW, BIT, follow
from prolog_ib.engine.registry import builtin, control
from prolog_ib.engine.steps import Frame, Step, again
from prolog_ib.engine.unify import match, unify, unify_why
from prolog_ib.terms import CONS, NIL, Term, Var, deref, fresh, split_list
from prolog_ib.terms.errors import type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_LONG = 100_000  # cells after which a list is tested for a cycle


@control("member", pure=True)
def member(m: Machine, item: Term, items: Term, w: int, k: Frame) -> Step:
    if type(w) is Unit and (few := _few_items(m, items, w)):
        labels = Labels(range(len(few[0])), partial(_assign_item, item, *few), w, k)
        return labels.advance(m, few[1])
    return _next_member(m, (_next_member, 0, item, items, w, k), 0)


def _few_items(m: Machine, items: Term, w: int) -> tuple[list[Term], int] | None:
    """The elements of a short proper list, and the reason for its shape."""
    found: list[Term] = []
    while len(found) < MOST_LABELS:
        items, w = follow(m, items, w)
        if type(items) is not tuple or items[0] != CONS or len(items) != 3:
            return (found, w) if items is NIL and len(found) > 1 else None
        found.append(items[1])
        items = items[2]
    return None


def _assign_item(
    item: Term, items: list[Term], shape: int, m: Machine, position: int, w: int, k: Frame
) -> Step:
    return assign(item, m, items[position], w | shape, k)


def _next_member(m: Machine, choice: Frame, rejection: int) -> Step:
    _, _, item, items, w, k = choice
    w |= rejection
    trail, reasons = m.trail, m.reasons
    for _ in m.fuel:
        if type(items) is not tuple:
            if items is NIL:
                return w
            items, w = follow(m, items, w)
            if type(items) is Var:
                return _grow(m, item, items, w, k)
            if type(items) is not tuple:
                return w
        if items[0] != CONS or len(items) != 3:
            return w
        _, first, items = items
        rest_why = w
        if type(items) is Var:
            items, rest_why = follow(m, items, w)
        if items is NIL:
            return assign(item, m, first, rest_why, k)
        mark, level = len(trail), len(m.choices)
        conflict = unify_why(m, item, first, w | BIT[level]) if reasons else -unify(m, item, first)
        if conflict < 0:
            m.choices.append((_next_member, mark, item, items, rest_why, k))
            return k
        if reasons:
            w = rest_why | (conflict & BELOW[level])
        while len(trail) > mark:
            trail.pop().ref = None
    return m.refuel(None, (again, (_next_member, 0, item, items, w, k), 0))


def _grow(m: Machine, item: Term, end: Var, w: int, k: Frame) -> Step:
    """At the open end of a list, the item comes next, or else some other element does."""
    m.choices.append((_grow_further, len(m.trail), item, end, +w, k))
    return assign(end, m, (CONS, item, fresh()), w | BIT[len(m.choices) - 1], k)


def _grow_further(m: Machine, choice: Frame, rejection: int) -> Step:
    _, _, item, end, w, k = choice
    rest = fresh()
    match(m, end, (CONS, fresh(), rest), w | rejection)
    return (again, (_next_member, 0, item, rest, w, k), rejection)


@builtin("memberchk", reads="++")
def memberchk(m: Machine, item: Term, items: Term) -> bool:
    mark, whole, steps = len(m.trail), items, 0
    is_simple = type(item) is str or type(item) is int
    # Most often the item is a pair with a known key, and other keys need no unification.
    key = deref(item[1]) if type(item) is tuple and len(item) > 1 else None
    has_key = type(key) is str or type(key) is int
    while True:
        while type(items) is Var:
            if items.ref is None:
                return m.unify(items, (CONS, item, fresh()))
            items = items.ref
            steps += 1
            if steps == _LONG and type(split_list(whole)[1]) is tuple:
                raise type_error("list", whole)
        if type(items) is not tuple or items[0] != CONS or len(items) != 3:
            if items is NIL:
                return False
            raise type_error("list", items)
        _, first, items = items
        while type(first) is Var and first.ref is not None:
            first = first.ref
        if is_simple and type(first) is not Var:
            if first == item and type(first) is type(item):
                return True
        elif (
            has_key
            and type(first) is tuple
            and len(first) > 1
            and key != first[1]
            and type(first[1]) is not Var
        ):
            continue
        elif m.unify(item, first):
            return True
        else:
            m.undo(mark)
