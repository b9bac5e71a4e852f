"""Calls on trial: the machine runs them as usual, and notes enough to start one again as a plan.

Only the first few calls of each pure predicate are on trial, so that watching costs a program a
fixed amount. `m.trials` holds those that the search is inside of, outermost first.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from prolog_ib.engine.modules import USER
from prolog_ib.engine.steps import Frame, Step, Undo
from prolog_ib.terms import Term

if TYPE_CHECKING:
    from prolog_ib.engine.index import Predicate
    from prolog_ib.engine.machine import Machine

#: How often the machine looks up from its work, inside a call, before the call counts as hot.
BEATS = 3


class Trial:
    __slots__ = (
        "answers", "beats", "generation", "goal", "is_over", "k", "level", "module", "predicate",
        "start", "w",
    )  # fmt: skip

    def __init__(
        self, m: Machine, goal: Term, module: str, predicate: Predicate | None, w: int, k: Frame
    ) -> None:
        self.goal = goal
        self.module = module
        self.predicate = predicate  # None for a query, or a goal that a plan left over
        self.w = w
        self.k = k
        self.level = len(m.choices)
        self.generation = m.program.generation
        self.answers = self.beats = 0
        self.is_over = False
        self.start = Undo(partial(_step_out, m.trials, self))  # its place on the trail


def begin(
    m: Machine,
    goal: Term,
    w: int,
    k: Frame,
    module: str = USER,
    predicate: Predicate | None = None,
) -> Frame:
    """Put a goal on trial, and give the continuation to call it with."""
    trial = Trial(m, goal, module, predicate, w, k)
    m.trials.append(trial)
    m.trail.append(trial.start)
    if m.lookahead != "auto":
        m.rest()  # with no fuel, the machine looks up at the first call
    return (_leave, trial)


def begin_call(m: Machine, predicate: Predicate, args: Frame, w: int, k: Frame) -> Frame:
    """`begin`, unless this is a recursion within a call that is on trial already."""
    for trial in m.trials:
        if trial.predicate is predicate:
            return k
    predicate.trials_left = max(0, predicate.trials_left - 1)
    goal = (predicate.name, *args) if args else predicate.name
    return begin(m, goal, w, k, predicate.module, predicate)


def end(m: Machine, trial: Trial) -> None:
    trial.is_over = True
    _step_out(m.trials, trial)


def heartbeat(m: Machine, step: Step) -> Step:
    """The step to go on with: the same one, or the start of a plan for a call that is hot."""
    for trial in m.trials:
        trial.beats += 1
    if m.trials[0].beats >= BEATS or m.lookahead != "auto":
        if m.program.planner:
            return m.program.planner(m, step)
        end(m, m.trials[0])
    return step


def _leave(m: Machine, frame: Frame) -> Step:
    trial: Trial = frame[1]
    trial.answers += 1
    if not trial.is_over:
        _step_out(m.trials, trial)
        if len(m.choices) > trial.level:
            m.trail.append(Undo(partial(_step_in, m.trials, trial)))
    return trial.k


def _step_in(trials: list[Trial], trial: Trial) -> None:
    if not trial.is_over:
        trials.append(trial)


def _step_out(trials: list[Trial], trial: Trial) -> None:
    if trial in trials:
        trials.remove(trial)
