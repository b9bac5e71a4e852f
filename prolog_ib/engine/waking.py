"""Goals that wait on variables, and the careful loop that wakes them.

A waiting variable is a plain `Var` with an entry in `m.suspensions`, so binding one costs nothing
more. Until a query first suspends a goal, it runs code that never looks. From then on it runs
*careful* code, which returns to the loop after each binding, and the loop reads the trail.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.engine.reasons import everything
from prolog_ib.engine.steps import Frame, Procedure, Resume, Step, Undo, call_goal
from prolog_ib.terms import Term, Var, copy_term, fresh, is_cyclic, variables
from prolog_ib.terms.errors import error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_STEPS_PER_POLL = 1024


class Suspension(NamedTuple):
    goal: Term  # called when any of its variables is bound, even to another; it may wait again
    # Holds the goal's reason, on the trail, where a commit will restamp it. None if it matters
    # when the goal runs: it then depends on every open choice.
    posted: Undo | None
    woken: Var


def suspend(m: Machine, on: Iterable[Var], goal: Term, why: int | None, k: Frame) -> Step:
    woken = fresh()
    for var in on:
        undo = Undo(partial(_restore, m.suspensions, var, m.suspensions.get(var, ())), why or 0)
        m.trail.append(undo)
        suspension = Suspension(goal, None if why is None else undo, woken)
        m.suspensions[var] = (*waiting_on(m, var), suspension)
    if m.code.mode.careful:
        return k
    m.take_care()
    return Resume(k)


def _restore(
    table: dict[Var, tuple[Suspension, ...]], var: Var, old: tuple[Suspension, ...]
) -> None:
    if old:
        table[var] = old
    else:
        del table[var]


def waiting_on(m: Machine, var: Var) -> list[Suspension]:
    return [each for each in m.suspensions.get(var, ()) if each.woken.ref is None]


def residual_goals(m: Machine, term: Term) -> list[Term]:
    """The goals that wait on a term's variables, or on the variables of those goals."""
    goals: dict[Var, Term] = {}
    pending = [term] if m.suspensions else []
    for part in pending:
        for var in variables(part):
            for goal, _, woken in waiting_on(m, var):
                if woken not in goals:
                    goals[woken] = goal
                    pending.append(goal)
    return list(goals.values())


def copy_with_goals(m: Machine, term: Term) -> Term:
    """A copy on whose variables copies of the same goals wait."""
    if not m.suspensions:
        return copy_term(term)
    renaming: dict[Var, Term] = {}
    copy = copy_term(("", term, *residual_goals(m, term)), renaming)[1]
    for var, new in list(renaming.items()):
        if waiting := waiting_on(m, var):
            copies = [copy_term(("", each.goal, each.woken), renaming) for each in waiting]
            m.suspensions[new] = tuple(Suspension(goal, None, woken) for _, goal, woken in copies)
    return copy


def run_carefully(m: Machine, step: Step) -> Step:
    """The machine's loop, with a look at the new bindings before each step."""
    for _ in range(_STEPS_PER_POLL):
        if type(step) is tuple and len(m.trail) > m.scanned:
            step = _wake(m, step)
        if type(step) is tuple:
            step = _careful(step[0])(m, step)
        elif not isinstance(step, int):
            return step
        else:
            rejection = m.jump(step)
            if not m.choices:
                return False
            choice = m.choices.pop()
            m.undo(choice[1])
            step = _careful(choice[0])(m, choice, rejection)
    return Resume(step) if type(step) is tuple or isinstance(step, int) else step


def _careful(function: Procedure) -> Procedure:
    """Frames and choices from before the first suspension hold functions that are not careful."""
    twin = function.__dict__.get("careful_twin")
    return function if twin is None else twin()


def _wake(m: Machine, step: Frame) -> Step:
    """The step, after the goals that the new bindings wake."""
    bound = m.trail[m.scanned :]
    woken = []
    occurs_check = m.program.flags["occurs_check"]
    for var in bound:
        if occurs_check != "false" and type(var) is Var and is_cyclic(var):
            if occurs_check == "true":
                return everything(m)
            value = var.ref
            m.undo(m.scanned)
            raise error(("occurs_check", var, value))
        if var in m.suspensions:
            for goal, posted, flag in waiting_on(m, var):
                flag.ref, flag.why = "true", 0
                m.trail.append(flag)
                woken.append((goal, posted.why if posted else everything(m)))
    m.scanned = len(m.trail)
    for goal, why in reversed(woken):
        step = (call_goal, goal, why, step)
    return step
