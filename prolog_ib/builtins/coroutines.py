"""Goals that wait for bindings. Each is called again when a variable that it waits on is bound."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.reasons import depends, everything
from prolog_ib.engine.registry import builtin, control
from prolog_ib.engine.steps import Frame, Step, call_goal
from prolog_ib.engine.unify import unify
from prolog_ib.engine.waking import suspend, waiting_on
from prolog_ib.terms import Term, Var, copy_term, deref, is_compound, make_list, variables
from prolog_ib.terms.errors import domain_error, instantiation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _undecided(m: Machine, left: Term, right: Term) -> list[Var] | None:
    """The variables that unifying would bind or alias: none if identical, None if it cannot."""
    mark = len(m.trail)
    unifies = unify(m, left, right)
    bound = m.trail[mark:]
    found = bound + [var.ref for var in bound if type(var.ref) is Var]
    m.undo(mark)
    return list(dict.fromkeys(found)) if unifies else None


@control("dif", pure=True)
def dif(m: Machine, left: Term, right: Term, w: int, k: Frame) -> Step:
    m.glance()
    open_variables = _undecided(m, left, right)
    if open_variables is None:
        return k
    if not open_variables:
        return depends(m, w, left, right) if m.reasons else 0
    return suspend(m, open_variables, ("dif", left, right), +w, k)


def _delay(m: Machine, on: list[Var], waiting: Term, goal: Term, k: Frame) -> Step:
    """Run the goal now, or wait. When it runs may change what it does, hence the wide reasons."""
    if not on:
        return (call_goal, goal, everything(m), k)
    if m.reasons and not m.timid:
        m.timid = m.program.compiler.has_effect(goal)  # any binding may now have an effect
    return suspend(m, on, waiting, None, k)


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
        return _undecided(m, *condition[1:]) or []
    if not is_compound(condition, ",", 2) and not is_compound(condition, ";", 2):
        raise domain_error("when_condition", whole)
    left, right = (_awaited(m, part, whole) for part in condition[1:])
    if condition[0] == ",":
        return left or right
    return list(dict.fromkeys(left + right)) if left and right else []


@builtin("frozen", reads="+-")
def frozen(m: Machine, term: Term, goal: Term) -> bool:
    goals = [
        ("freeze", each[1], (":", "user", each[2])) if each[0] == "freeze" else each
        for each in m.residual_goals(term)
    ]
    conjunction = goals.pop() if goals else "true"
    while goals:
        conjunction = (",", goals.pop(), conjunction)
    return m.unify(goal, conjunction)


@builtin("copy_term", reads="+--")
def copy_and_goals(m: Machine, term: Term, copy: Term, goals: Term) -> bool:
    return m.unify(("", copy, goals), copy_term(("", term, make_list(m.residual_goals(term)))))


@builtin("attvar", reads="+")
def attvar(m: Machine, term: Term) -> bool:
    return type(term) is Var and bool(waiting_on(m, term))
