"""What direct code calls to go along lists and down trees. See `runtime`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import compress, count
from math import inf
from typing import TYPE_CHECKING

from prolog_ib.direct.runtime import LONG, GaveUp, is_plain, same, skeleton
from prolog_ib.terms import (
    CONS,
    NIL,
    Term,
    Var,
    compare,
    deref,
    fresh,
    make_list,
    split_list,
)

if TYPE_CHECKING:
    from prolog_ib.direct.running import Runner


def end_list(end: Term) -> None:
    if end is not NIL:
        raise GaveUp


def holds(m: Runner, items: Term, item: Term, is_checked: bool) -> bool:
    """Whether a ground list has a ground element. Python's `==` rules most elements out."""
    kind = type(item)
    is_quick = kind is str or kind is int or is_plain(item)
    for _ in m.pace:
        if type(items) is not tuple or len(items) != 3 or items[0] != CONS:
            if is_checked and items is not NIL:
                break
            return False
        _, first, items = items
        if (not is_quick or first == item) and (first is item or same(m, first, item)):
            return True
    raise GaveUp


def is_in(m: Runner, items: Term, item: Term) -> bool:
    """`holds`, for a proper list."""
    if type(item) is not int and type(item) is not str and not is_plain(item):
        return holds(m, items, item, False)
    for _ in m.pace:
        if items is NIL:
            return False
        _, first, items = items
        if first == item and (first is item or is_plain(first)):
            return True
    raise GaveUp


def length(m: Runner, items: Term) -> int:
    """Of a ground list."""
    size = 0
    while type(items) is tuple and len(items) == 3 and items[0] == CONS:
        size += 1
        items = items[2]
    if size > LONG:
        m.glance()
    end_list(items)
    return size


def has_length(m: Runner, items: Term, size: int) -> bool:
    """Of a proper list, which may be far longer."""
    if size > LONG:
        m.glance()
    for _ in range(size):
        if items is NIL:
            return False
        items = items[2]
    return items is NIL and size >= 0


def fit(m: Runner, items: Term, wanted: Term) -> int | None:
    """The length of any list, which is made as long as `wanted`; -1 if that leaves a choice."""
    known, end = split_list(items)
    m.glance()
    if type(end) is not Var:
        end_list(end)
        return len(known)
    if type(wanted) is not int:
        return -1
    if wanted < len(known):
        return None
    m.bind(end, _new_list(m, wanted - len(known)))
    return wanted


def lengths(m: Runner, items: Term, wanted: Term) -> Iterator[int]:
    size = fit(m, items, wanted)
    if size != -1:
        yield from [] if size is None else [size]
        return
    known, end = split_list(items)
    if end is wanted:
        raise GaveUp
    mark = len(m.trail)
    for more in count():
        m.bind(end, _new_list(m, more))
        yield len(known) + more
        m.undo(mark)


def _new_list(m: Runner, size: int) -> Term:
    return make_list(skeleton(m, "", size)[1:]) if size else NIL


def element(m: Runner, position: int, items: Term) -> Term:
    """Of a proper, ground list, or None."""
    if position > LONG:
        m.glance()
    elif position < 0:
        return None
    try:
        for _ in range(position):
            items = items[2]
        return items[1]
    except TypeError:  # the end of the list
        return None


def any_element(m: Runner, position: int, items: Term) -> Term:
    for left in compress(range(position, -1, -1), m.pace):
        while type(items) is Var:
            if items.ref is None:
                item = fresh()
                before = skeleton(m, "", left)[1:] if left else ()
                m.bind(items, make_list(before, (CONS, item, fresh())))
                return item
            items = items.ref
        if type(items) is not tuple or len(items) != 3 or items[0] != CONS:
            break
        if not left:
            return items[1]
        items = items[2]
    return None


def looked_up(m: Runner, key: Term, tree: Term) -> Term:
    """The value of a key in a tree of library(assoc), or None."""
    kind = type(key) if type(key) is str or type(key) is int else None
    for _ in m.pace:
        if type(tree) is not tuple and (tree := deref(tree)) == "t":
            return None
        name, here, value, _, left, right = tree
        if name != "t" or type(tree) is not tuple:
            break
        if type(here) is kind:
            if key == here:
                return value
            tree = left if key < here else right
        elif side := compare(key, here):
            tree = left if side < 0 else right
        else:
            return value
    raise GaveUp


def upper_bound(high: Term) -> float:
    if type(high) is not int and high != "inf" and high != "infinite":
        raise GaveUp
    return high if type(high) is int else inf


def counting(low: int, high: float, given: Term = None) -> Iterable[int]:
    if given is None or type(given) is Var:
        return range(low, high + 1) if isinstance(high, int) else count(low)
    if type(given) is not int:
        raise GaveUp
    return [given] if low <= given <= high else []
