"""What a list holds: member/2, memberchk/2 and is_set/1, written by hand for exact reasons."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count, pairwise
from typing import TYPE_CHECKING

from prolog_ib.builtins.enumeration import assign
from prolog_ib.builtins.sorting import ranked
from prolog_ib.engine.catching import in_context
from prolog_ib.engine.labels import MOST_LABELS, FoundLabels, Unit
from prolog_ib.engine.reasons import BELOW, BIT, depends, everything, follow, read, restamp
from prolog_ib.engine.registry import builtin, control
from prolog_ib.engine.steps import Frame, Step, again
from prolog_ib.engine.unify import match, unify, unify_why
from prolog_ib.terms import CONS, NIL, Term, Var, deref, fresh, is_compound, split_list
from prolog_ib.terms.errors import type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_LONG = 100_000  # cells after which a list is tested for a cycle


@control("member", pure=True)
def member(m: Machine, item: Term, items: Term, w: int, k: Frame) -> Step:
    if type(w) is Unit:
        cells, why = follow(m, items, w)
        if is_compound(cells, CONS, 2) and deref(cells[2]) is not NIL:
            places: list[tuple[Term, int]] = []
            found = _positions(m, cells, why, places)
            return FoundLabels(found, partial(_assign_place, item, places), w, k).advance(m, 0)
    return _next_member(m, (_next_member, 0, item, items, w, k), 0)


def _positions(
    m: Machine, items: Term, why: int, places: list[tuple[Term, int]]
) -> Iterator[tuple[int | None, int]]:
    """The labels of a unit: each position, and then, inverted, that of a long or open rest.

    `places` gains what stands at each, with the reason for the list's shape up to there.
    """
    while is_compound(items, CONS, 2) and len(places) < MOST_LABELS:
        places.append((items[1], why))
        yield len(places) - 1, why
        items, why = follow(m, items[2], why)
    places.append((items, why))
    yield ~(len(places) - 1) if type(items) is Var or is_compound(items, CONS, 2) else None, why


def _assign_place(
    item: Term, places: list[tuple[Term, int]], m: Machine, label: int, w: int, k: Frame
) -> Step:
    term, shape = places[max(label, ~label)]
    if label < 0:
        return (again, (_next_member, 0, item, term, w | shape, k), 0)
    return assign(item, m, term, w | shape, k)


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


@builtin("memberchk", reads="--")
def memberchk(m: Machine, item: Term, items: Term) -> bool:
    return one_member(m, "memberchk", item, items, "first", ())


@builtin("$one_member", reads="-----")
def one_member(m: Machine, caller: Term, item: Term, items: Term, wanted: Term, new: Term) -> bool:
    """memberchk/2, or one solution of member/2. It leaves what its outcome depends on in `m.why`.

    `wanted` is "first", or "any" if it only matters that there is one. The arguments of `new` are
    variables that no other choice could have bound.
    """
    trail, mark = m.trail, len(m.trail)
    end, passed = _search(m, item, items)
    if end is not None or wanted == "first":
        m.why |= passed
    if type(end) is Var:
        m.why = everything(m)
        return m.unify(end, (CONS, item, fresh()))
    if end is not None:
        if end is not NIL and (caller == "memberchk" or is_compound(end, CONS, 2)):
            raise in_context(type_error("list", end), (caller, 2))
        return False
    if m.reasons and len(trail) > mark:
        # Had another choice bound an older variable, this element might not have matched.
        if not set(new[1:]).issuperset(trail[mark:]):
            m.why = everything(m)
        restamp(trail, mark, m.why)
    return True


def _search(m: Machine, item: Term, items: Term) -> tuple[Term, int]:
    """Unify the item with the first element that it can.

    Gives None or else the end of the list, and why the elements before did not match.
    """
    mark, whole, reasons, passed = len(m.trail), items, m.reasons, 0
    is_simple = type(item) is str or type(item) is int
    # Most often the item is a pair with a known key, and other keys need no unification.
    key, spine = follow(m, item[1] if type(item) is tuple and len(item) > 1 else None, m.why)
    has_key = type(key) is str or type(key) is int
    for position in count():
        while type(items) is Var and items.ref is not None:
            if reasons:
                spine |= items.why
            items = items.ref
        if type(items) is not tuple or items[0] != CONS or len(items) != 3:
            break
        if position == _LONG and is_compound(split_list(whole)[1], CONS, 2):
            break
        _, element, items = items
        first = element
        while type(first) is Var and first.ref is not None:
            if reasons:
                passed |= first.why
            first = first.ref
        if is_simple and type(first) is not Var:
            if first != item:
                continue
        elif has_key and type(first) is tuple and len(first) > 1:
            other = first[1]
            if type(other) is Var and other.ref is not None:
                if reasons:
                    passed |= other.why
                other = other.ref
            if key != other and type(other) is not Var:
                continue
        m.why = spine
        if m.unify(item, element):
            return None, passed
        passed |= m.why
        m.undo(mark)
    m.why = spine
    return items, passed


def _elements(m: Machine, items: Term, w: int) -> Iterator[tuple[Term, int]]:
    """Each element of a list, with the reason for its being there."""
    while is_compound(items, CONS, 2):
        yield items[1], w
        items, w = follow(m, items[2], w)


@builtin("is_set", reads="-")
def is_set(m: Machine, items: Term) -> bool:
    elements, end = split_list(items)
    if end is not NIL:
        m.why = depends(m, m.why, items) if m.reasons else 0
        return False
    keys, order = ranked(m, elements)
    twins = [(a, b) for a, b in pairwise(order) if keys[a] == keys[b]]
    if twins and m.reasons:
        # Equal terms stay equal as more is bound. Of the pairs, the oldest allows the longest jump.
        placed, every = list(_elements(m, items, m.why)), everything(m)
        m.why = min(read([placed[a][0], placed[b][0]], placed[b][1], every, 0) for a, b in twins)
    return not twins
