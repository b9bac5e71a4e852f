"""Unification, without and with reasons. Neither recurses, and both end on cyclic terms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from prolog_ib.terms import Term, Var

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
    while type(a) is Var and a.ref is not None:
        a = a.ref
    while type(b) is Var:
        if b.ref is None:
            break
        b = b.ref
    if a is b:
        return True
    if type(a) is Var:
        a.ref = b
        m.trail.append(a)
        return True
    if type(b) is Var:
        b.ref = a
        m.trail.append(b)
        return True
    if type(a) is not tuple:
        return a == b and type(a) is type(b)  # type: ignore[no-any-return]
    if type(b) is not tuple or len(a) != len(b):
        return False
    trail = m.trail
    pairs: Iterable[tuple[Term, Term]] = zip(a, b)
    outer = None
    steps = 0
    while True:
        for a, b in pairs:
            if a is b:
                continue
            while type(b) is Var and b.ref is not None:
                b = b.ref
            while type(a) is Var:
                if a.ref is None:
                    if a is not b:
                        a.ref = b
                        trail.append(a)
                    break
                a = a.ref
            else:
                if type(b) is Var:
                    b.ref = a
                    trail.append(b)
                elif type(a) is not tuple:
                    if a != b or type(a) is not type(b):
                        return False
                elif type(b) is not tuple or len(a) != len(b):
                    return False
                elif a is not b:
                    steps += 1
                    if steps == _PLAIN_STEPS:
                        visits = _Visits(m)
                    if steps < _PLAIN_STEPS or not visits.again(a, b):
                        outer = (pairs, outer)
                        pairs = zip(a, b)
                        break
        else:
            if outer is None:
                return True
            pairs, outer = outer


def unify_why(m: Machine, a: Term, b: Term, w: int) -> int:
    """Unify for the reason `w`. Gives the conflict, or on success `~` of all the reasons read.

    A binding's reason is `w` and those of the bindings followed to reach its two sides.
    """
    while type(a) is Var and a.ref is not None:
        w |= a.why
        a = a.ref
    while type(b) is Var and b.ref is not None:
        w |= b.why
        b = b.ref
    if a is b:
        return ~w
    if type(a) is Var:
        a.ref = b
        a.why = w
        m.trail.append(a)
        return ~w
    if type(b) is Var:
        b.ref = a
        b.why = w
        m.trail.append(b)
        return ~w
    if type(a) is not tuple:
        return ~w if a == b and type(a) is type(b) else w
    if type(b) is not tuple or len(a) != len(b):
        return w
    trail = m.trail
    pairs: Iterable[tuple[Term, Term]] = zip(a, b)
    outer = None
    steps = 0
    read = w
    while True:
        for a, b in pairs:
            if a is b:
                continue
            why = w
            while type(b) is Var and b.ref is not None:
                why |= b.why
                b = b.ref
            while type(a) is Var:
                if a.ref is None:
                    if a is not b:
                        a.ref = b
                        a.why = why
                        trail.append(a)
                    break
                why |= a.why
                a = a.ref
            else:
                if type(b) is Var:
                    b.ref = a
                    b.why = why
                    trail.append(b)
                elif type(a) is not tuple:
                    if a != b or type(a) is not type(b):
                        return why
                elif type(b) is not tuple or len(a) != len(b):
                    return why
                elif a is not b:
                    steps += 1
                    if steps == _PLAIN_STEPS:
                        visits = _Visits(m)
                    if steps < _PLAIN_STEPS or not visits.again(a, b):
                        read |= why
                        outer = (pairs, w, outer)
                        pairs, w = zip(a, b), why
                        break
            if why is not w:
                read |= why
        else:
            if outer is None:
                return ~read
            pairs, w, outer = outer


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
