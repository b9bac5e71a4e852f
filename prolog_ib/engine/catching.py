"""Exceptions and cleanups. Each leaves a choice with no alternative, to mark its extent."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from prolog_ib.engine.places import sites_in
from prolog_ib.engine.reasons import everything
from prolog_ib.engine.steps import Frame, Resume, Step, call_goal, spent
from prolog_ib.engine.unify import match
from prolog_ib.terms import Key, Term, Var, copy_term, deref, fresh, indicator, is_compound
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def in_context(thrown: Thrown, key: Key, qualified: bool = True) -> Thrown:
    """Name the built-in in an error that does not yet say where it comes from."""
    ball = thrown.ball
    if is_compound(ball, "error", 2):
        context = deref(ball[2])
        where = (":", "system", indicator(*key)) if qualified else indicator(*key)
        if type(context) is Var:
            thrown.ball = ("error", ball[1], ("context", where, fresh()))
        elif is_compound(context, "context", 2) and type(deref(context[1])) is Var:
            thrown.ball = ("error", ball[1], ("context", where, context[2]))
    return thrown


class Catch:
    """A call of catch/3. It is the last item of its choice."""

    is_proved = False  # no work that a jump could skip in its goal can raise,
    proof_for: object = None  # in this state of the program

    def __init__(self, m: Machine, goal: Term, catcher: Term, recovery: Term, k: Frame) -> None:
        self.goal, self.catcher, self.recovery, self.k = goal, catcher, recovery, k
        self.level = len(m.choices)
        self.left = fresh()  # bound while the search is past the goal's exit
        self.outer = m.active_catch()
        self.previous = m.catch  # the newest whose choice is open, active or not
        self.generation = m.program.generation
        self.had_suspensions = bool(m.suspensions)
        pattern = deref(catcher)
        self._takes_errors = type(pattern) is Var or is_compound(pattern, "error", 2)
        self._outer_guard: Catch | None = self.outer.guard if self.outer else None

    @property
    def guard(self) -> Catch | None:
        """The innermost, of this one and those around it, that may take `error(_, _)`."""
        return self if self._takes_errors else self._outer_guard


def catch(m: Machine, goal: Term, catcher: Term, recovery: Term, w: int, k: Frame) -> Step:
    # The goal may throw, so no jump passes over it, from within or from after.
    m.catch = entered = Catch(m, goal, catcher, recovery, k)
    m.choices.append((_catching, len(m.trail), entered))
    m.pin()
    return (call_goal, goal, w, (_leave_catch, entered, k))


@spent
def _catching(m: Machine, choice: Frame, rejection: int) -> Step:
    return rejection


def _leave_catch(m: Machine, frame: Frame) -> Step:
    _, entered, k = frame
    if len(m.choices) == entered.level + 1:
        m.cut(entered.level)
        m.catch = entered.previous
    else:
        entered.left.ref, entered.left.why = "true", 0  # undone on going back into the goal
        m.trail.append(entered.left)
    m.pin()
    return k


def recover(m: Machine, thrown: Thrown) -> Step:
    """Go back to the newest active catch/3 that takes the ball. If there is none, raise it."""
    ball = thrown.ball = copy_term(thrown.ball)
    traceback = sys.exc_info()[2]
    thrown.__traceback__ = None  # it holds the continuation, which may be most of the memory
    active = m.active_catch()
    while active:
        # As in SWI-Prolog, the catcher must also fit as it is bound at the throw.
        if m.can_unify(active.catcher, ball):
            mark = m.choices[active.level][1]
            with suppress(Thrown):  # the first ball counts, not that of a cleanup
                m.cut(active.level)
            m.undo(mark)
            m.pin()
            if match(m, active.catcher, ball, everything(m)) < 0:
                return (call_goal, active.recovery, everything(m), active.k)
            m.undo(mark)
        active = active.outer
    thrown.sites += sites_in(traceback)
    raise thrown


def with_cleanup(m: Machine, goal: Term, cleanup: Callable[[], object], w: int, k: Frame) -> Step:
    """Call a goal, and `cleanup` as soon as it can have no further solution."""
    level = len(m.choices)
    m.choices.append((_cleaning, len(m.trail)))
    m.cleanups.append((level, cleanup))
    m.pin()
    return (call_goal, goal, w, (_leave_cleanup, level, k))


@spent
def _cleaning(m: Machine, choice: Frame, rejection: int) -> Step:
    clean_up(m, len(m.choices))
    return rejection


def _leave_cleanup(m: Machine, frame: Frame) -> Step:
    _, level, k = frame
    if not m.has_choices(level):
        m.cut(level)
    m.pin()
    return Resume(k)  # the cleanup may have suspended a goal


def clean_up(m: Machine, level: int) -> None:
    """Run every cleanup from this level on, newest first. The first ball that one throws counts."""
    first = None
    while m.cleanups and m.cleanups[-1][0] >= level:
        try:
            m.cleanups.pop()[1]()
        except Thrown as thrown:
            first = first or thrown
    if first:
        raise first
