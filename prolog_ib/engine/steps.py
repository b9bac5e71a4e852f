"""The shapes that pass between the run loop and the code that it runs.

A predicate is a function `(m, *arguments, w, k)`: `m` is the machine, `w` says why the goal
exists, and `k` is the continuation. It returns a step:

* a *frame*, `(function, *state)`, which the loop runs as `function(m, frame)`; or
* an `int`, the conflict of a failure.

A *choice* is `(function, trail_mark, *state)`. The loop pops it, undoes the trail to its mark, and
runs `function(m, choice, rejection_set)`, which pushes a new choice if labels remain.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

from prolog_ib.terms import Var

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

Step: TypeAlias = Any
Frame: TypeAlias = tuple[Any, ...]
Procedure: TypeAlias = Callable[..., Step]
Retry = TypeVar("Retry", bound=Procedure)


class Mode(NamedTuple):
    """Which variant of the compiled code a query runs."""

    reasons: bool  # bindings and failures carry reasons
    units: bool  # goals keep their deleted labels
    careful: bool = False  # return to the loop after each binding, which may wake a goal
    traced: bool = False
    plans: bool = False  # the first calls of a pure predicate are on trial


class Resume(NamedTuple):
    """A step that makes the loop look at the machine's mode again before it goes on."""

    step: Step


class Undo:
    """A trail entry that runs a callback. It passes for a variable, so undoing needs no test."""

    __slots__ = ("callback", "why")

    def __init__(self, callback: Callable[[], object], why: int = 0) -> None:
        self.callback = callback
        self.why = why

    def _undo(self, _: None) -> None:
        self.callback()

    ref = property(None, _undo)


SPENT: set[Procedure] = set()


def spent(retry: Retry) -> Retry:
    """Mark a kind of choice that can give no further solution."""
    SPENT.add(retry)
    return retry


@spent
def barrier(m: Machine, choice: Frame, rejection: int) -> Step:
    """A choice with no alternative. It holds a level and a trail mark for a cut to come."""
    return rejection


def again(m: Machine, frame: Frame) -> Step:
    """Runs the frame `(again, choice, rejection_set)`: a retry by way of the loop."""
    _, choice, rejection = frame
    return choice[0](m, choice, rejection)


def call_goal(m: Machine, frame: Frame) -> Step:
    """Runs the frame `(call_goal, goal, w, k)`: call/1."""
    _, goal, w, k = frame
    return m.code.call(m, goal, (), w, k)


@cache
def bounce(arity: int) -> Procedure:
    """Runs the frame `(bounce(arity), predicate, *arguments, w, k)`: a call by way of the loop."""
    names = "".join(f"a{position}, " for position in range(arity))
    namespace: dict[str, Procedure] = {}
    exec(f"def bounce(m, g):\n _, p, {names}w, k = g\n return p(m, {names}w, k)", namespace)
    return namespace["bounce"]


@contextmanager
def taken_back(entries: Iterable[object]) -> Iterator[None]:
    """Unbind the variables among these entries of the trail, and then bind them as they were."""
    bindings = [(var, var.ref) for var in entries if type(var) is Var]
    try:
        for var, _ in bindings:
            var.ref = None
        yield
    finally:
        for var, value in bindings:
            var.ref = value
