"""Calls on trial: the machine runs them as usual, and notes enough to start one again as a plan.

Only the first few calls of each pure predicate are on trial, so that watching costs a program a
fixed amount. `m.trials` holds those that the search is inside of, outermost first.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import USER
from prolog_ib.engine.reasons import DEEP
from prolog_ib.engine.steps import Frame, Step, Undo, spent
from prolog_ib.terms import Term

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: How often the machine looks up from its work, inside a call, before the call counts as hot.
BEATS = 9
_BACKTRACKS_A_BEAT = 8  # with fewer, a call computes, and does not search
_AFTER_A_PLAN = 100  # further calls on trial; short ones may lie between those that need a plan
_MOST_ANSWERS = 5000  # of a call that is still not hot, and so never will be


class Run(Predicate):
    """A private predicate whose one clause holds some goals, the very terms, of one of `owner`."""

    owner: Predicate | None = None
    call: Term = None  # the written call of `owner`, if it does a part of that one's work


class Trial:
    """A call that starts again passes over its first `answers` answers.

    Those are the ones after which the search came back for every choice, as it does once an answer
    has been seen or has led to an effect. The later ones came to nothing, and may be given again.
    """

    __slots__ = (
        "answers", "backtracks", "beats", "due", "generation", "given", "goal", "is_given_up",
        "is_lost", "is_over", "k", "level", "module", "on_return", "pins", "predicate", "start",
        "to_skip", "w", "was_waited_on",
    )  # fmt: skip

    def __init__(
        self, m: Machine, goal: Term, module: str, predicate: Predicate | None, w: int, k: Frame
    ) -> None:
        self.goal = goal
        self.module = module
        self.predicate = predicate  # None for a query
        self.w = w
        self.k = k
        self.level = len(m.choices)
        self.generation = m.program.generation
        self.backtracks = m.backtracks
        self.was_waited_on = bool(m.suspensions)  # its variables may have had attributes
        self.answers = self.given = self.to_skip = self.beats = self.due = 0
        self.is_lost = False  # a jump passed over answers, and a later one was seen
        self.is_over = self.is_given_up = False
        self.pins = False  # no jump may pass over its answers, so that it is never lost
        self.on_return: Callable[[Machine], Step] | None = None  # may give a step to go on with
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
    if m.lookahead != "auto" or (predicate and predicate.plans):
        m.rest()  # with no fuel, the machine looks up at the first call
    return (_leave, trial)


def begin_call(m: Machine, predicate: Predicate, args: Frame, w: int, k: Frame) -> Frame:
    """`begin`, unless this is a recursion within a call that is on trial already."""
    for trial in m.trials:
        if trial.predicate is predicate:
            return k
    predicate.trials_left = max(0, predicate.trials_left - 1)
    if not predicate.trials_left:
        _set_planned(predicate, False)  # its calls have become too short for a plan
    goal = (predicate.name, *args) if args else predicate.name
    return begin(m, goal, w, k, predicate.module, predicate)


def heartbeat(m: Machine, step: Step) -> Step:
    """The step to go on with: the same one, or the start of a plan for a call that is hot."""
    for trial in list(m.trials):
        if m.inferences() < trial.due:  # the machine also looks up after each answer
            continue
        predicate, trial.due = trial.predicate, m.granted
        trial.beats += 1
        is_hot = m.lookahead != "auto" or trial.beats >= (
            (predicate and predicate.trial_beats) or BEATS
        )
        searches = m.backtracks - trial.backtracks >= _BACKTRACKS_A_BEAT * trial.beats
        if is_hot and m.lookahead == "auto" and not searches:
            give_up(m, trial)
        if trial.is_over or not (is_hot or (trial.beats == 1 and predicate and predicate.plans)):
            continue
        if m.program.planner and (first := m.program.planner(m, trial, is_hot)) is not None:
            if predicate and not trial.is_given_up:
                predicate.trials_left = _AFTER_A_PLAN
                _set_planned(predicate, True)
            return first
        if is_hot:
            give_up(m, trial)
    return step


def give_up(m: Machine, trial: Trial) -> None:
    """Leave the call, and later ones of its predicate, to the machine and to direct code."""
    trial.is_over = trial.is_given_up = True
    _step_out(m.trials, trial)
    if trial.predicate:
        trial.predicate.trials_left = 0
        _set_planned(trial.predicate, False)


def _set_planned(predicate: Predicate, is_planned: bool) -> None:
    predicate.is_planned = is_planned
    if isinstance(predicate, Run) and predicate.owner:
        predicate.owner.is_planned = is_planned


def mark_of(m: Machine, trial: Trial) -> int:
    """The length of the trail when the call began."""
    mark = len(m.trail) - 1
    while m.trail[mark] is not trial.start:
        mark -= 1
    return mark


def restart(m: Machine, trial: Trial) -> Frame:
    """Undo the call, and give the continuation with which to make it again."""
    trial.is_over = True
    trial.given = trial.to_skip = trial.answers
    m.cut(trial.level)
    m.undo(mark_of(m, trial))
    m.trail.append(trial.start)
    return (_leave, trial)


def has_cleanups(m: Machine) -> bool:
    """Whether a goal of the program's own waits for a call to leave no choice."""
    return any(isinstance(cleanup, partial) for _, cleanup in m.cleanups)


def _leave(m: Machine, frame: Frame) -> Step:
    trial: Trial = frame[1]
    if trial.to_skip:
        trial.to_skip -= 1
        m.pin()
        return m.after_solution()
    if not trial.is_over:
        _step_out(m.trials, trial)
        trial.is_over = trial.given > _MOST_ANSWERS
        if len(m.choices) > trial.level:
            m.trail.append(Undo(partial(_step_in, m.trials, trial)))
    if len(m.choices) > trial.level and (trial.on_return or not trial.is_over):
        trial.given += 1
        m.choices.append((_returned, len(m.trail), trial))
        if trial.pins:
            m.pin()
    return trial.k


@spent
def _returned(m: Machine, choice: Frame, rejection: int) -> Step:
    """No binding has this choice for its reason, so only a failure for every choice comes here."""
    trial: Trial = choice[2]
    m.backtracks -= 1
    is_shared = len(m.choices) >= DEEP and not trial.pins
    trial.is_lost = trial.is_lost or trial.given != trial.answers + 1 or is_shared
    trial.answers = trial.given
    step = trial.on_return(m) if trial.on_return else None
    return rejection if step is None else step


def _step_in(trials: list[Trial], trial: Trial) -> None:
    if not trial.is_over:
        trials.append(trial)


def _step_out(trials: list[Trial], trial: Trial) -> None:
    if trial in trials:
        trials.remove(trial)
