"""The check behind `det/1` and `$/0,1`: a goal must have exactly one answer.

Which choices a goal leaves is our own affair, so a choice is a fault only if it leads to an answer.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.reasons import everything
from prolog_ib.engine.registry import control
from prolog_ib.engine.steps import Frame, Step, call_goal
from prolog_ib.engine.unify import match
from prolog_ib.terms import Term, copy_term
from prolog_ib.terms.errors import error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


@control("$det", meta="0..")
def deterministic(m: Machine, goal: Term, culprit: Term, why: Term, w: int, k: Frame) -> Step:
    level = len(m.choices)
    if k[0] is not _answered or k[1] != level - 1:  # else the check around this last call serves
        kept: list[Term] = []  # the first answer, while a second is sought
        m.choices.append((_exhausted, len(m.trail), kept, goal, culprit, why, k))
        k = (_answered, level, kept, goal, culprit, why, k)
    m.pin()
    return (call_goal, goal, w, k)


def _answered(m: Machine, frame: Frame) -> Step:
    _, level, kept, goal, culprit, why, k = frame
    if kept:
        raise error(("determinism_error", culprit, "det", "nondet", why))
    if m.has_choices(level + 1):
        kept.append(copy_term(goal))
        m.pin()
        return m.after_solution()
    m.cut(level)
    m.pin()
    return k


def _exhausted(m: Machine, choice: Frame, rejection: int) -> Step:
    _, _, kept, goal, culprit, why, k = choice
    if not kept:
        raise error(("determinism_error", culprit, "det", "fail", why))
    m.pin()
    conflict = match(m, goal, kept[0], everything(m))
    return k if conflict < 0 else conflict
