"""The commonest generators, written by hand for speed and for exact reasons."""

from __future__ import annotations

from functools import partial
from itertools import count
from math import inf
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import CELL_BYTES, expected, integer
from prolog_ib.engine.labels import MOST_LABELS, Labels, Unit
from prolog_ib.engine.reasons import BELOW, BIT, follow
from prolog_ib.engine.registry import builtin, control
from prolog_ib.engine.steps import Frame, Step, again
from prolog_ib.engine.unify import match, unify, unify_why
from prolog_ib.terms import CONS, NIL, Term, Var, fresh, split_list
from prolog_ib.terms.errors import domain_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _assign(target: Term, m: Machine, value: Term, w: int, k: Frame) -> Step:
    conflict = match(m, target, value, w)
    return k if conflict < 0 else conflict


@control("repeat", pure=True)
def repeat(m: Machine, w: int, k: Frame) -> Step:
    return Labels(count(), lambda m, label, w, k: k, +w, k).advance(m, 0)


@control("between", pure=True)
def between(m: Machine, low: Term, high: Term, value: Term, w: int, k: Frame) -> Step:
    if type(low) is not int or type(high) is not int:
        low, w = follow(m, low, w)
        high, w = follow(m, high, w)
        low, high = integer(low), inf if high in ("inf", "infinite") else integer(high)
    if type(value) is not Var or value.ref is not None:
        value, w = follow(m, value, w)
        if type(value) is int:
            return k if low <= value <= high else w
        if type(value) is not Var:
            raise expected("integer", value)
    if low > high:
        return w
    if type(w) is Unit and 0 < high - low < MOST_LABELS:
        return Labels(range(low, high + 1), partial(_assign, value), w, k).advance(m, 0)
    return _count(m, (_count, 0, low, high, value, w, k), 0)


def _count(m: Machine, choice: Frame, rejection: int) -> Step:
    for _ in m.fuel:
        _, _, number, high, var, w, k = choice
        w |= rejection
        if number < high:
            m.choices.append((_count, len(m.trail), number + 1, high, var, w, k))
            if m.reasons:
                w |= BIT[len(m.choices) - 1]
        var.ref, var.why = number, w
        m.trail.append(var)
        return k
    return m.refuel(None, (again, choice, rejection))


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
    return _assign(item, m, items[position], w | shape, k)


def _next_member(m: Machine, choice: Frame, rejection: int) -> Step:
    _, _, item, items, w, k = choice
    w |= rejection
    trail, reasons, level = m.trail, m.reasons, len(m.choices)
    mark = len(trail)
    for _ in m.fuel:
        if type(items) is Var:
            items, w = follow(m, items, w)
            if type(items) is Var:  # an open list grows by a cell, whatever is tried next
                match(m, items, (CONS, item, fresh()), w | BIT[level])
                m.choices.append((_grow, mark, item, items, w, k))
                return k
        if type(items) is not tuple or items[0] != CONS or len(items) != 3:
            return w
        _, first, items = items
        if type(items) is Var:
            items, more = follow(m, items, w)
        else:
            more = w
        if items is NIL:
            return _assign(item, m, first, more, k)
        conflict = unify_why(m, item, first, w | BIT[level]) if reasons else -unify(m, item, first)
        if conflict < 0:
            m.choices.append((_next_member, mark, item, items, more, k))
            return k
        w = more | (conflict & BELOW[level]) if reasons else 0
        while len(trail) > mark:
            trail.pop().ref = None
    return m.refuel(None, (again, (_next_member, 0, item, items, w, k), 0))


def _grow(m: Machine, choice: Frame, rejection: int) -> Step:
    _, _, item, end, w, k = choice
    rest = fresh()
    match(m, end, (CONS, fresh(), rest), w | rejection)
    return (again, (_next_member, 0, item, rest, w, k), rejection)


@builtin("memberchk", reads="++")
def memberchk(m: Machine, item: Term, items: Term) -> bool:
    mark, whole, steps = len(m.trail), items, 0
    is_simple = type(item) is str or type(item) is int
    while True:
        while type(items) is Var:
            if items.ref is None:
                return m.unify(items, (CONS, item, fresh()))
            items = items.ref
        if items is NIL:
            return False
        steps += 1
        if type(items) is not tuple or items[0] != CONS or len(items) != 3:
            raise type_error("list", items)
        if steps == 100_000 and type(split_list(whole)[1]) is tuple:
            raise type_error("list", whole)
        _, first, items = items
        if is_simple and type(first) is not Var:
            if first == item and type(first) is type(item):
                return True
        elif m.unify(item, first):
            return True
        elif len(m.trail) > mark:
            m.undo(mark)


@control("length", pure=True)
def length(m: Machine, items: Term, size: Term, w: int, k: Frame) -> Step:
    size, size_why = follow(m, size, w)
    if type(size) is not Var and type(size) is not int:
        raise type_error("integer", size)
    known, tail, w = _spine(m, items, w)
    if tail is NIL:
        if type(size) is int and size < 0:
            raise domain_error("not_less_than_zero", size)
        return _assign(size, m, known, w | size_why, k)
    if type(tail) is not Var:
        raise type_error("list", items)
    w |= size_why
    if type(size) is int:
        if size < 0:
            raise domain_error("not_less_than_zero", size)
        return _assign(tail, m, _new_list(m, size - known), w, k) if size >= known else w
    if size is tail:
        return w

    def attempt(m: Machine, more: int, w: int, k: Frame) -> Step:
        m.poll()
        return _assign(("", tail, size), m, ("", _new_list(m, more), known + more), w, k)

    return Labels(count(), attempt, w, k).advance(m, 0)


def _spine(m: Machine, items: Term, w: int) -> tuple[int, Term, int]:
    """How many cells a list has, what follows them, and the reason for that."""
    elements, tail = split_list(items)
    if m.reasons and m.choices:
        for _ in range(len(elements)):
            if type(items) is Var:
                items, w = follow(m, items, w)
            items = items[2]
        w = follow(m, items, w)[1]
    if len(elements) > 10_000:
        m.poll()
    return len(elements), tail, w


def _new_list(m: Machine, size: int) -> Term:
    m.reserve(2 * CELL_BYTES * size)
    items: Term = NIL
    for made in range(1, size + 1):
        items = (CONS, fresh(), items)
        if not made & 0xFFFF:
            m.poll()
    return items
