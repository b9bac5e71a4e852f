"""What direct code calls on whole terms. `m` is a `Runner`, and none of these recurses.

An unusual case needs no care here: any exception leaves the call to the machine.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from itertools import compress, pairwise
from typing import TYPE_CHECKING, Any, Literal, NoReturn

from prolog_ib.arithmetic import evaluate
from prolog_ib.terms import (
    CONS,
    NIL,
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
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.direct.running import Runner

_PLAIN_NODES = 400  # a larger term may share its parts so much that a naive walk never ends
LONG = 256  # steps after which a helper looks at the clock
_EXACT = frozenset({int, str})
_VARIABLE_BYTES = 64


class GaveUp(Exception):
    """Direct code has met something that only the machine can do."""


class Missed(Exception):
    """A guess was wrong. Code that does not make it may still do."""


def give_up() -> NoReturn:
    raise GaveUp


def missed(guess: Hashable) -> NoReturn:
    raise Missed(guess)


def meet(goal: Term, owner: Hashable) -> NoReturn:
    """A goal that is called at run time has a name that is new to the code."""
    if type(goal) is not tuple and type(goal) is not str:
        raise GaveUp
    raise Missed(("goal", owner, (goal[0], len(goal) - 1) if type(goal) is tuple else (goal, 0)))


# Whole terms.


def is_plain(term: Term) -> bool:
    """Whether Python's `==` and `hash` are exact and quick for a ground term."""
    if type(term) is tuple and term[0] != CONS and _EXACT.issuperset(map(type, term)):
        return True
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
    compounds, variable = surveyed(term, _PLAIN_NODES * LONG)
    if compounds > LONG:
        m.glance()
    if compounds > _PLAIN_NODES * LONG:
        return resolve(term) if is_ground(term) and not is_cyclic(term) else None
    return None if variable == "unbound" else resolve(term) if variable else term


def surveyed(term: Term, most: int) -> tuple[int, Literal["", "bound", "unbound"]]:
    """How many compounds were looked at, stopping beyond `most`, and what kind of `Var` was met."""
    pending = [term]
    variable: Literal["", "bound"] = ""
    for compound in pending:
        for part in compound:
            if type(part) is Var:
                variable = "bound"
                while type(part) is Var:
                    part = part.ref
                if part is None:
                    return len(pending), "unbound"
            if type(part) is tuple:
                pending.append(part)
        if len(pending) > most:
            break
    return len(pending), variable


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


def filled_list(m: Runner, items: Term) -> Term:
    """`grounded`, for a list that length/2 has made."""
    elements = []
    while type(items) is Var:
        items = items.ref
    while items is not NIL:
        _, element, items = items
        if type(element := element.ref) is not int and (element := grounded(m, element)) is None:
            return None
        elements.append(element)
    return make_list(elements)


def copied(m: Runner, term: Term, shared: Term = NIL) -> Term:
    m.glance()
    return copy_term(term, {var: var for var in variables(shared)})


def skeleton(m: Runner, name: Term, arity: int) -> Term:
    if not arity and type(name) is not Var and type(name) is not tuple:
        return name
    if type(name) is not str or arity < 0:
        raise GaveUp
    if arity > LONG:
        m.reserve(arity * _VARIABLE_BYTES)
        m.glance()
    if arity == 2:
        return (name, fresh(), fresh())
    return (name, *[fresh() for _ in range(arity)])


def attempted(m: Runner, catcher: Term, *expressions: Term) -> Term:
    """Their values in a compound, or else `NIL` after an error that the catcher takes."""
    try:
        return ("", *[evaluate(m, expression) for expression in expressions])
    except Thrown as thrown:
        if type(catcher) is Var or m.can_unify(thrown.ball, copy_term(catcher)):
            return NIL
        raise


def composed(parts: Term) -> Term:
    items, end = split_list(parts)
    if end is NIL and len(items) > 1 and type(items[0]) is str:
        return tuple(items)
    if end is not NIL or len(items) != 1 or type(items[0]) in (Var, tuple):
        raise GaveUp
    return items[0]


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
