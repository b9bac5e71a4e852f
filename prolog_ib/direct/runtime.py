"""What direct code can name, besides its constants. `m` is a `Runner`, and none of these recurses.

An unusual case needs no care here: any exception leaves the call to the machine.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import compress, count, pairwise
from math import inf
from typing import TYPE_CHECKING, Any, NoReturn

from prolog_ib.arithmetic import checked, evaluate
from prolog_ib.engine.unify import unify
from prolog_ib.terms import (
    CONS,
    NIL,
    Handle,
    Nil,
    Str,
    Term,
    Var,
    compare,
    copy_term,
    deref,
    fresh,
    is_cyclic,
    is_ground,
    make_list,
    resolve,
    split_list,
    variables,
)

if TYPE_CHECKING:
    from prolog_ib.direct.running import Runner

_PLAIN_NODES = 400  # a larger term may share its parts so much that a naive walk never ends
_LONG = 256  # steps after which a helper looks at the clock
_VARIABLE_BYTES = 64


class GaveUp(Exception):
    """Direct code has met something that only the machine can do."""


class Missed(Exception):
    """A guess was wrong. Code that does not make it may still do."""


def give_up() -> NoReturn:
    raise GaveUp


def missed(guess: Hashable) -> NoReturn:
    raise Missed(guess)


# Whole terms.


def is_plain(term: Term) -> bool:
    """Whether Python's `==` and `hash` are exact and quick for a ground term."""
    pending = [term]
    for part in pending:
        if type(part) is tuple:
            if len(pending) > _PLAIN_NODES:
                return False
            pending += part
        elif type(part) is float:
            return False
    return True


def same(m: Runner, left: Term, right: Term) -> bool:
    """`==` of ground terms."""
    a, b, steps = left, right, 0
    pending: Any = None
    while True:
        if a is not b:
            kind = type(a)
            if kind is not type(b):
                return False
            if kind is not tuple:
                if compare(a, b) if kind is float else a != b:
                    return False
            elif a[0] != b[0] or len(a) != len(b):
                return False
            elif (steps := steps + 1) > _PLAIN_NODES:
                return not order(m, left, right)
            elif len(a) == 3:
                x, y = a[1], b[1]
                if x is not y:
                    if type(x) is int or type(x) is str:
                        if x != y or type(x) is not type(y):
                            return False
                    else:
                        a, b, pending = x, y, (a[2], b[2], pending)
                        continue
                a, b = a[2], b[2]
                continue
            else:
                for x, y in zip(a, b):
                    if x is not y:
                        if type(x) is not int and type(x) is not str:
                            pending = (x, y, pending)
                        elif x != y or type(x) is not type(y):
                            return False
        if pending is None:
            return True
        a, b, pending = pending


def order(m: Runner, a: Term, b: Term) -> int:
    """`compare` of dereferenced terms."""
    if type(a) is type(b) and (type(a) is str or type(a) is int):
        return -1 if a < b else 1 if a > b else 0
    m.glance()
    return compare(a, b)


def open_order(m: Runner, left: Term, right: Term) -> int:
    """`order`, unless the ages of two variables decide it: they are made in another order here."""
    pending = [(left, right)]
    for _ in m.pace:
        a, b = map(deref, pending.pop())
        if type(a) is tuple is type(b) and len(a) == len(b) and a[0] == b[0]:
            pending += zip(a[:0:-1], b[:0:-1]) if a is not b else ()
        elif a is not b and type(a) is Var is type(b):
            break
        elif outcome := compare(a, b):
            return outcome
        if not pending:
            return 0
    raise GaveUp


def check_sorted(m: Runner, items: Term, by_key: bool) -> None:
    """Give up if the ages of variables have decided the order of a sorted list."""
    keys = [item[1] if by_key else item for item in split_list(items)[0]]
    for a, b in pairwise(keys):
        open_order(m, a, b)


def grounded(m: Runner, term: Term) -> Term:
    """The term with no `Var` in it, or None if it is not ground."""
    while type(term) is Var:
        term = term.ref
    if type(term) is not tuple:
        return term
    pending, has_bindings = [term], False
    for compound in pending:
        for part in compound:
            if type(part) is Var:
                has_bindings = True
                while type(part) is Var:
                    part = part.ref
                if part is None:
                    return None
            if type(part) is tuple:
                pending.append(part)
        if len(pending) > _PLAIN_NODES * _LONG:
            m.poll()
            return resolve(term) if is_ground(term) and not is_cyclic(term) else None
    if len(pending) > _LONG:
        m.glance()
    return resolve(term) if has_bindings else term


def filled(m: Runner, term: Term) -> Term:
    """`grounded`, which need not look into the arguments whose `why` is their value."""
    if type(term) is not tuple:
        return grounded(m, term)
    parts = []
    for part in term:
        if type(part) is Var:
            value = part.ref
            part = value if getattr(part, "why", None) is value else grounded(m, value)
            if part is None:
                return None
        parts.append(part)
    return tuple(parts)


def copied(m: Runner, term: Term, shared: Term = NIL) -> Term:
    m.glance()
    return copy_term(term, {var: var for var in variables(shared)})


def skeleton(m: Runner, name: Term, arity: int) -> Term:
    if not arity and type(name) is not Var and type(name) is not tuple:
        return name
    if type(name) is not str or arity < 0:
        raise GaveUp
    if arity > _LONG:
        m.reserve(arity * _VARIABLE_BYTES)
        m.glance()
    if arity == 2:
        return (name, fresh(), fresh())
    return (name, *[fresh() for _ in range(arity)])


def composed(parts: Term) -> Term:
    items, end = split_list(parts)
    if end is NIL and len(items) > 1 and type(items[0]) is str:
        return tuple(items)
    if end is not NIL or len(items) != 1 or type(items[0]) in (Var, tuple):
        raise GaveUp
    return items[0]


# Lists and trees.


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
        if (first == item or not is_quick) and (first is item or same(m, first, item)):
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
        if first == item and (first is item or same(m, first, item)):
            return True
    raise GaveUp


def total(m: Runner, items: Term) -> int | None:
    """The sum of a proper list, or None unless it holds only integers."""
    result = 0
    for _ in m.pace:
        if items is NIL:
            return result
        _, number, items = items
        if type(number) is not int:
            break
        result += number
    return None


def length(m: Runner, items: Term) -> int:
    """Of a ground list."""
    size = 0
    while type(items) is tuple and len(items) == 3 and items[0] == CONS:
        size += 1
        items = items[2]
    if size > _LONG:
        m.glance()
    end_list(items)
    return size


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
    if position > _LONG:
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


# Built-ins, through their own functions.


def open_call(m: Runner, function: Callable[..., bool], *args: Term) -> bool:
    m.glance()
    return function(m, *args)


def closed_call(m: Runner, function: Callable[..., bool], *args: Term) -> bool:
    """For a call whose variables are all new, so that its bindings need never be undone."""
    m.glance()
    mark = len(m.trail)
    has_succeeded = function(m, *args)
    del m.trail[mark:]
    return has_succeeded


def solutions(m: Runner, function: Callable[..., Any], *args: Term) -> Iterator[bool]:
    m.glance()
    mark = len(m.trail)
    for row in compress(function(m, *args), m.pace):
        for arg, value in zip(args, row):
            if value is not None and value is not arg and not m.unify(arg, value):
                break
        else:
            yield True
        m.undo(mark)


def solution(
    m: Runner, on_more: Callable[[], object] | None, function: Callable[..., Any], *args: Term
) -> bool:
    """The first solution. `on_more` is called if there is a second."""
    mark, found = len(m.trail), solutions(m, function, *args)
    if not next(found, False):
        return False
    if on_more:
        bindings = [(var, var.ref) for var in m.trail[mark:]]
        if next(found, False):
            on_more()
        for var, value in bindings:
            m.bind(var, value)
    return True


def closed_solution(m: Runner, *call: Any) -> bool:
    mark = len(m.trail)
    has_succeeded = solution(m, *call)
    del m.trail[mark:]
    return has_succeeded


_NAMED: tuple[Any, ...] = (
    type, len, abs, range, reversed, int, float, str, tuple, Var, Str, Nil, Handle, compress,
    fresh, make_list, split_list, unify, checked, evaluate, give_up, missed, is_plain, same, order,
    grounded, copied, skeleton, composed, end_list, holds, length, fit, lengths, element,
    any_element, looked_up, upper_bound, counting, open_call, closed_call, solutions, solution,
    closed_solution, open_order, check_sorted, filled, is_in, total,
)  # fmt: skip
HELPERS: dict[str, Any] = {item.__name__: item for item in _NAMED}
HELPERS.update(NIL=NIL, CONS=CONS, inf=inf)
