"""Goals that wait for bindings: dif/2, freeze/2 and when/2, each an attribute of that name."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from prolog_ib.engine.modules import USER, qualified
from prolog_ib.engine.reasons import everything, follow
from prolog_ib.engine.registry import control
from prolog_ib.engine.steps import Frame, Step, Undo, call_goal
from prolog_ib.engine.unify import match
from prolog_ib.engine.waking import Attribute, Copying, attributes, carefully, put
from prolog_ib.terms import Term, Var, deref, is_compound, variables
from prolog_ib.terms.errors import domain_error, instantiation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_SIMPLE = (str, int)

Equation: TypeAlias = tuple[Term, Term]
Equations: TypeAlias = Any  # None, or (left, right, the other equations)


class _Delayed:
    """A goal that is called again when any of its variables is bound. It may then wait again."""

    __slots__ = ("goal", "is_over")

    def __init__(self, goal: Term) -> None:
        self.goal = goal
        self.is_over = False

    def end(self, m: Machine) -> None:
        self.is_over = True
        m.trail.append(Undo(partial(setattr, self, "is_over", False)))

    def wake(self, m: Machine, k: Frame) -> Step:
        """When a goal runs may change what it does, so it depends on every open choice."""
        self.end(m)
        name, subject, goal = self.goal
        is_due = name == "freeze" and type(deref(subject)) is not Var
        return (call_goal, goal if is_due else self.goal, everything(m), k)

    def residual(self, m: Machine) -> Term:
        """What is left of the goal, or None if it can no longer fail."""
        name, left, right = map(deref, self.goal)
        if name != "dif":
            return (name, left, qualified(USER, right))
        unifier, _ = _unifier(m, left, right, 0)
        if unifier is None:
            return None
        is_simple = type(left) is Var or type(right) is Var
        return ("dif", *unifier[0]) if len(unifier) == 1 and not is_simple else self.goal


class _Difference(_Delayed):
    """dif/2 fails once all the equations of a unifier hold, so it need only watch the first."""

    __slots__ = ("equations", "posted", "watched")
    equations: Equations
    posted: Undo  # holds the reason, on the trail, where a commit will restamp it
    watched: list[Var]

    def wake(self, m: Machine, k: Frame) -> Step:
        equations, w = self.equations, self.posted.why
        left, right, others = equations
        if others is None:  # most are of two variables or atoms, and need no change of state
            left, why = follow(m, left, w)
            right, why = follow(m, right, why)
            if type(left) in _SIMPLE or type(right) in _SIMPLE:
                if type(left) is not Var and type(right) is not Var:
                    return why if type(left) is type(right) and left == right else k
                if left in self.watched or right in self.watched:
                    return k
        while equations:
            left, right, equations = equations
            unifier, w = _unifier(m, left, right, w)
            if unifier is None:
                self.end(m)
                return k
            if unifier:
                known = self.watched
                restore = partial(self.restore, self.equations, self.posted, known)
                self.watch(unifier, equations, Undo(restore, w))
                m.trail.append(self.posted)
                _wait(m, "dif", [var for var in _sides(unifier) if var not in known], self)
                return k
        return w

    def watch(self, unifier: list[Equation], others: Equations, posted: Undo) -> None:
        for left, right in reversed(unifier):
            others = (left, right, others)
        self.equations, self.posted, self.watched = others, posted, _sides(unifier[:1])

    def restore(self, equations: Equations, posted: Undo, watched: list[Var]) -> None:
        self.equations, self.posted, self.watched = equations, posted, watched


class _Waiting(Attribute):
    """The goals of one kind that wait on a variable, as a chain from the newest."""

    __slots__ = ("newest", "older")

    def __init__(self, newest: _Delayed, older: Any) -> None:
        self.newest = newest
        self.older: _Waiting | None = older

    def live(self) -> list[_Delayed]:
        """Newest first."""
        found = []
        link: _Waiting | None = self
        while link:
            if not link.newest.is_over:
                found.append(link.newest)
            link = link.older
        return found

    def wake(self, m: Machine, var: Var, k: Frame) -> Frame:
        waiting = self.live()
        return (_wake_each, waiting, len(waiting), k)

    def goals(self, m: Machine, var: Var, seen: set[Any]) -> list[Term]:
        new = [each for each in dict.fromkeys(reversed(self.live())) if each not in seen]
        seen.update(new)
        return [goal for each in new if (goal := each.residual(m)) is not None]

    def copy(self, m: Machine, var: Var, copying: Copying) -> Attribute | None:
        chain = None
        for each in reversed(self.live()):
            if each not in copying.shared:
                copying.shared[each] = _Delayed(copying.term(each.goal))
            chain = _Waiting(copying.shared[each], chain)
        return chain


def _wake_each(m: Machine, frame: Frame) -> Step:
    """Oldest first. A dif/2 is decided at once, and any other goal runs by way of the loop."""
    _, waiting, left, k = frame
    for place in range(left - 1, -1, -1):
        delayed = waiting[place]
        if delayed.is_over:
            continue
        if type(delayed) is not _Difference:
            return delayed.wake(m, (_wake_each, waiting, place, k) if place else k)
        if (step := delayed.wake(m, k)) is not k:
            return step
    return k


def _wait(m: Machine, module: str, on: Iterable[Var], delayed: _Delayed) -> None:
    for var in on:
        put(m, var, module, _Waiting(delayed, attributes(m, var).get(module)))


def _unifier(m: Machine, left: Term, right: Term, w: int) -> tuple[list[Equation] | None, int]:
    """The bindings that unifying would make, or None if it cannot; and the reasons read."""
    trail = m.trail
    mark = len(trail)
    outcome = match(m, left, right, w)
    unifier = [(var, var.ref) for var in trail[mark:]] if outcome < 0 else None
    while len(trail) > mark:
        trail.pop().ref = None
    return unifier, ~outcome


def _sides(unifier: list[Equation]) -> list[Var]:
    return list({side: None for equation in unifier for side in equation if type(side) is Var})


@control("dif", pure=True)
def dif(m: Machine, left: Term, right: Term, w: int, k: Frame) -> Step:
    m.glance()
    unifier, w = _unifier(m, left, right, +w)
    if not unifier:
        return k if unifier is None else w
    difference = _Difference(("dif", left, right))
    difference.watch(unifier, None, Undo(tuple, w))
    m.trail.append(difference.posted)
    _wait(m, "dif", _sides(unifier), difference)
    return carefully(m, k)


def _delay(m: Machine, on: list[Var], waiting: Term, goal: Term, k: Frame) -> Step:
    """Run the goal now, or wait."""
    if not on:
        return (call_goal, goal, everything(m), k)
    if m.reasons and not m.timid:
        m.timid = m.program.compiler.has_effect(goal)  # any binding may now have an effect
    _wait(m, waiting[0], on, _Delayed(waiting))
    return carefully(m, k)


@control("freeze", pure=True, meta=".0")
def freeze(m: Machine, term: Term, goal: Term, w: int, k: Frame) -> Step:
    term = deref(term)
    return _delay(m, [term] if type(term) is Var else [], ("freeze", term, goal), goal, k)


@control("when", pure=True, meta=".0")
def when(m: Machine, condition: Term, goal: Term, w: int, k: Frame) -> Step:
    return _delay(m, _awaited(m, condition, condition), ("when", condition, goal), goal, k)


def _awaited(m: Machine, condition: Term, whole: Term) -> list[Var]:
    """The variables whose binding may make a condition true. None are left once it is."""
    condition = deref(condition)
    if type(condition) is Var:
        raise instantiation_error()
    if is_compound(condition, "nonvar", 1):
        return [var for var in [deref(condition[1])] if type(var) is Var]
    if is_compound(condition, "ground", 1):
        first = next(variables(condition[1]), None)
        return [] if first is None else [first]
    if is_compound(condition, "?=", 2):
        return _sides(_unifier(m, condition[1], condition[2], 0)[0] or [])
    if not is_compound(condition, ",", 2) and not is_compound(condition, ";", 2):
        raise domain_error("when_condition", whole)
    left, right = (_awaited(m, part, whole) for part in condition[1:])
    if condition[0] == ",":
        return left or right
    return list(dict.fromkeys(left + right)) if left and right else []
