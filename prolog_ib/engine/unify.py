"""Unification, without and with reasons. Neither recurses, and both end on cyclic terms.

Of two variables the younger is bound, so that their place in the standard order is the elder's.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prolog_ib.terms import Term, Var, age, same_float

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_PLAIN_STEPS = 4096  # compounds unified before we look for cycles, and between polls


class _Visits:
    """The pairs of compounds met in a long unification."""

    def __init__(self, m: Machine) -> None:
        self.m = m
        self.pairs: set[int] = set()

    def again(self, a: Term, b: Term) -> bool:
        pair = id(a) << 64 | id(b)
        if pair in self.pairs:
            return True
        self.pairs.add(pair)
        if len(self.pairs) % _PLAIN_STEPS == 1:
            self.m.poll()
        return False


def unify(m: Machine, a: Term, b: Term) -> bool:
    """On failure, the bindings made so far stay on the trail."""
    left: Term = ()  # with `right`, the compounds whose arguments are being unified
    right: Term = ()
    outer: Any = None  # those to return to
    position = size = steps = 0
    while True:
        while type(b) is Var and b.ref is not None:
            b = b.ref
        while type(a) is Var:
            if a.ref is None:
                if a is not b:
                    if type(b) is Var and age(a) < age(b):
                        a, b = b, a
                    a.ref = b
                    m.trail.append(a)
                break
            a = a.ref
        else:
            if a is b:
                pass
            elif type(b) is Var:
                b.ref = a
                m.trail.append(b)
            elif type(a) is not tuple:
                if not same_float(a, b) if type(a) is float else a != b or type(b) is float:
                    return False
            elif type(b) is not tuple or a[0] != b[0] or len(a) != len(b):
                return False
            else:
                steps += 1
                if steps == _PLAIN_STEPS:
                    visits = _Visits(m)
                if steps < _PLAIN_STEPS or not visits.again(a, b):
                    if position < size:
                        outer = (left, right, position, size, outer)
                    left, right = a, b
                    position, size = 1, len(a)
        if position == size:
            if outer is None:
                return True
            left, right, position, size, outer = outer
        a, b = left[position], right[position]
        position += 1


def unify_why(m: Machine, a: Term, b: Term, w: int) -> int:
    """Unify for the reason `w`. Gives the conflict, or on success `~` of all the reasons read.

    A binding's reason is `w` and those of the bindings followed to reach its two sides.
    """
    left: Term = ()
    right: Term = ()
    outer: Any = None
    position = size = steps = 0
    read = why = w
    while True:
        while type(b) is Var and b.ref is not None:
            why |= b.why
            b = b.ref
        while type(a) is Var:
            if a.ref is None:
                if a is not b:
                    if type(b) is Var and age(a) < age(b):
                        a, b = b, a
                    a.ref = b
                    a.why = why
                    m.trail.append(a)
                break
            why |= a.why
            a = a.ref
        else:
            if a is b:
                pass
            elif type(b) is Var:
                b.ref = a
                b.why = why
                m.trail.append(b)
            elif type(a) is not tuple:
                if not same_float(a, b) if type(a) is float else a != b or type(b) is float:
                    return why
            elif type(b) is not tuple or a[0] != b[0] or len(a) != len(b):
                return why
            else:
                steps += 1
                if steps == _PLAIN_STEPS:
                    visits = _Visits(m)
                if steps < _PLAIN_STEPS or not visits.again(a, b):
                    if position < size:
                        outer = (left, right, position, size, w, outer)
                    left, right, w = a, b, why
                    position, size = 1, len(a)
        if why is not read:
            read |= why
        if position == size:
            if outer is None:
                return ~read
            left, right, position, size, w, outer = outer
        a, b, why = left[position], right[position], w
        position += 1


def match(m: Machine, a: Term, b: Term, w: int) -> int:
    """`unify_why` in any mode, for code that is written by hand."""
    if m.reasons:
        return unify_why(m, a, b, w)
    return -1 if unify(m, a, b) else 0


def can_unify(m: Machine, a: Term, b: Term) -> bool:
    """Binds nothing, and wakes no goal."""
    trail = m.trail
    mark = len(trail)
    unifies = unify(m, a, b)
    while len(trail) > mark:
        trail.pop().ref = None
    return unifies
