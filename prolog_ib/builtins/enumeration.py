"""between/3, length/2 and repeat/0, written by hand for speed and for exact reasons.

A generator with no end is pinned: whoever writes `repeat, fail` means it to loop.
"""

from __future__ import annotations

from functools import partial
from itertools import count
from math import inf
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import CELL_BYTES, expected, integer
from prolog_ib.engine.labels import MOST_LABELS, Labels, Unit
from prolog_ib.engine.reasons import BIT, follow
from prolog_ib.engine.registry import control
from prolog_ib.engine.steps import Frame, Step, again
from prolog_ib.engine.unify import match
from prolog_ib.terms import NIL, Term, Var, fresh, make_list, split_list
from prolog_ib.terms.errors import domain_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def assign(target: Term, m: Machine, value: Term, w: int, k: Frame) -> Step:
    conflict = match(m, target, value, w)
    return k if conflict < 0 else conflict


@control("repeat", pure=True)
def repeat(m: Machine, w: int, k: Frame) -> Step:
    return Labels(count(), lambda m, label, w, k: k, +w, k, pins=True).advance(m, 0)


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
    if high is inf:
        return Labels(count(low), partial(assign, value), +w, k, pins=True).advance(m, 0)
    if type(w) is Unit and 0 < high - low < MOST_LABELS:
        return Labels(range(low, high + 1), partial(assign, value), w, k).advance(m, 0)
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


@control("length", pure=True)
def length(m: Machine, items: Term, size: Term, w: int, k: Frame) -> Step:
    size, size_why = follow(m, size, w)
    if type(size) is not Var and type(size) is not int:
        raise type_error("integer", size)
    known, tail, w = _spine(m, items, w)
    if tail is NIL:
        if type(size) is int and size < 0:
            raise domain_error("not_less_than_zero", size)
        return assign(size, m, known, w | size_why, k)
    if type(tail) is not Var:
        raise type_error("list", items)
    w |= size_why
    if type(size) is int:
        if size < 0:
            raise domain_error("not_less_than_zero", size)
        return assign(tail, m, _new_list(m, size - known), w, k) if size >= known else w
    if size is tail:
        return w

    def attempt(m: Machine, more: int, w: int, k: Frame) -> Step:
        m.poll()
        return assign(("", tail, size), m, ("", _new_list(m, more), known + more), w, k)

    return Labels(count(), attempt, +w, k, pins=True).advance(m, 0)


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
    elements = []  # made from first to last, which is then their standard order
    for made in range(1, size + 1):
        elements.append(fresh())
        if not made & 0xFFFF:
            m.poll()
    return make_list(elements)
