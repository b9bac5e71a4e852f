"""A plan at work in the machine.

Each solution leaves one of the machine's choices for each of the plan's, and each value has the
choices that it depends on as its reason. So a later failure can jump back into the plan.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine import trials
from prolog_ib.engine.reasons import BELOW, BIT, DEEP, depends
from prolog_ib.engine.steps import Frame, Step, call_goal
from prolog_ib.engine.trials import Trial
from prolog_ib.engine.unify import match
from prolog_ib.planner.loops import TICK
from prolog_ib.planner.outside import MISHAPS, is_limit
from prolog_ib.planner.plans import Plan, Terms
from prolog_ib.terms import Term, Var

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_MOST_LEVELS = 32  # of the machine's; the last stands for all the choices from there on


class Running:
    def __init__(self, m: Machine, trial: Trial, plan: Plan, terms: Terms) -> None:
        self.trial = trial
        self.plan = plan
        self.k = trials.restart(m, trial)
        self.send = plan.search(m).send
        trial.pins, trial.on_return = plan.is_fragile, None if plan.is_free else self._heed_changes
        self.w = self.saved = depends(m, trial.w, trial.goal) if m.reasons else 0
        standing = set(terms.stand_ins)
        for var, value in zip(terms.free, terms.values):
            if type(value) is Var and value in standing:  # it must stay free to take each result
                var.ref, var.why = value, self.w
                m.trail.append(var)
            else:
                match(m, var, value, self.w)
        for goal in reversed(terms.rest):
            self.k = (call_goal, goal, self.w, self.k)
        level = trial.level
        is_exact = m.reasons and level + _MOST_LEVELS < DEEP and not plan.is_free
        self.levels = min(plan.size, _MOST_LEVELS) if is_exact else 1
        self.results = [
            (var, self.w | (self._reason(mask) << level if is_exact else BIT[level]))
            for var, mask in zip(terms.stand_ins, plan.masks)
        ]
        self.choices: list[Frame] = []
        _count(m, 1)

    def _reason(self, mask: int) -> int:
        last = 1 << self.levels - 1
        return mask & last - 1 | (last if mask >= last or mask < 0 else 0)

    def advance(self, m: Machine, conflict: int | None) -> Step:
        try:
            found = self.send(conflict)
            while type(found) is list:
                _count(m, TICK)
                found = self.send(None)
        except StopIteration:
            return self.saved
        except MISHAPS as mishap:
            if is_limit(mishap) or self.plan.is_free:
                raise
            return self._hand_back(m, (":", self.trial.module, self.trial.goal))
        trail = m.trail
        if not self.choices or self.choices[0][1] != len(trail):
            self.choices = [(_retry, len(trail), self, n) for n in range(self.levels)]
        m.choices += self.choices
        for (var, why), value in zip(self.results, found[self.plan.size :]):
            var.ref, var.why = value, why
            trail.append(var)
        return self.k

    def _heed_changes(self, m: Machine) -> Step:
        past, trial = self.plan.past, self.trial
        if trial.is_lost or not past.has_changed():
            return None
        return self._hand_back(m, past.goal(trial))

    def _hand_back(self, m: Machine, goal: Term) -> Step:
        """Let the machine run the goal from its start, and pass over the answers so far."""
        trial = self.trial
        trial.pins, trial.on_return = False, None
        trials.give_up(m, trial)
        return (call_goal, goal, self.w, trials.restart(m, trial))


def _retry(m: Machine, choice: Frame, rejection: int) -> Step:
    running: Running = choice[2]
    base, level = running.trial.level, choice[3]
    m.cut(base)
    running.saved |= rejection & BELOW[base]
    own = -1 if level == running.levels - 1 else 1
    # The plan's loops jump by themselves, so they must hear when the machine would not.
    may_jump = running.levels > 1 and m.may_skip()
    return running.advance(m, rejection >> base | own << level if may_jump else -1)


def _count(m: Machine, inferences: int) -> None:
    inferences = m.limits.grant(inferences)
    m.limits.inferences += inferences
    m.granted += inferences
    m.planned += inferences
    m.glance()
