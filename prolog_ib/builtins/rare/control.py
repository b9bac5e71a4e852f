"""Limits on inferences, cleanups that know their cause, hooks and mutexes."""

from __future__ import annotations

import atexit
import sys
from functools import partial
from threading import RLock
from typing import TYPE_CHECKING, Any

from prolog_ib.builtins.arguments import expected, natural, options
from prolog_ib.builtins.globals import Stored
from prolog_ib.engine import catching
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.reasons import everything
from prolog_ib.engine.registry import builtin, control
from prolog_ib.engine.steps import Frame, Step, call_goal, spent
from prolog_ib.errors import Halt, PrologError
from prolog_ib.loader.messages import describe
from prolog_ib.terms import NIL, Handle, Term, Var, deref
from prolog_ib.terms.errors import Thrown, permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program
    from prolog_ib.policies import Policy

_WAIT_SECONDS = 0.02


class _Budget:
    """The inferences that a goal may take to find each solution."""

    def __init__(self, m: Machine, size: int) -> None:
        self.m, self.size, self.end, self.is_running = m, size, 0, False

    def start(self) -> None:
        self.m.rest()  # fuel that was granted before would not be counted
        self.end = self.m.limits.inferences + self.size
        self.m.limits.budgets.append(self.end)
        self.is_running = True

    def stop(self) -> None:
        if self.is_running and self.end in self.m.limits.budgets:  # unless it has run out
            self.m.limits.budgets.remove(self.end)
        self.is_running = False


def _budget(handle: Term) -> _Budget:
    if type(handle) is Handle and type(handle.value) is _Budget:
        return handle.value
    raise expected("budget", handle)


@builtin("$new_budget")
def new_budget(m: Machine, size: Term, handle: Term) -> bool:
    return m.unify(handle, Handle(_Budget(m, natural(size)), "budget"))


@control("$spend_budget", meta="0.")
def spend_budget(m: Machine, goal: Term, handle: Term, w: int, k: Frame) -> Step:
    budget = _budget(deref(handle))
    budget.start()
    m.on_backtrack(budget.stop)
    return (call_goal, goal, w, (_leave_budget, budget, len(m.choices), k))


def _leave_budget(m: Machine, frame: Frame) -> Step:
    _, budget, level, k = frame
    budget.stop()
    if m.has_choices(level):
        m.choices.append((_resume_budget, len(m.trail), budget))
    m.pin()
    return k


@spent
def _resume_budget(m: Machine, choice: Frame, rejection: int) -> Step:
    choice[2].start()
    return everything(m)


@builtin("$budget_ran_out")
def budget_ran_out(m: Machine, handle: Term, outcome: Term) -> bool:
    m.rest()
    if m.limits.inferences < _budget(handle).end:  # it is the budget of an outer call
        raise Thrown("inference_limit_exceeded")
    return m.unify(outcome, "inference_limit_exceeded")


class _Extent:
    """How far a goal under `setup_call_catcher_cleanup/4` has come."""

    def __init__(self) -> None:
        self.port: str | None = None  # None while the goal runs
        self.earlier = sys.exception()

    def cause(self) -> Term:
        # A cleanup runs while the machine handles the exception that ends its goal.
        problem = sys.exception()
        if isinstance(problem, Thrown) and problem is not self.earlier:
            return ("external_exception" if self.port else "exception", problem.ball)
        return self.port or "fail"


@control("$with_catcher", meta="0.0")
def with_catcher(m: Machine, goal: Term, catcher: Term, cleanup: Term, w: int, k: Frame) -> Step:
    if type(deref(cleanup)) not in (str, tuple):
        raise expected("callable", deref(cleanup))
    extent = _Extent()

    def clean_up() -> None:
        m.solve_once((",", ("=", catcher, extent.cause()), ("call", cleanup)))

    _, _, w, after = catching.with_cleanup(m, goal, clean_up, everything(m), k)
    return (call_goal, goal, w, (_leave, extent, len(m.choices), after))


def _leave(m: Machine, frame: Frame) -> Step:
    _, extent, level, k = frame
    if m.has_choices(level):
        extent.port = "!"
        m.choices.append((_redo, len(m.trail), extent))
    else:
        extent.port = "exit"
    return k


@spent
def _redo(m: Machine, choice: Frame, rejection: int) -> Step:
    choice[2].port = None
    return everything(m)


class _HaltHooks(list[Stored]):
    def __reduce__(self) -> tuple[Any, ...]:
        return _HaltHooks, ()  # they are for this process


def _run_hooks(program: Program, policy: Policy, limits: Limits) -> None:
    for hook in program.state(_HaltHooks):
        own = Limits(limits.timeout, limits.max_inferences, limits.max_memory)
        machine = Machine(program, hook.value(), policy, own)
        try:
            if not machine.next():
                program.warn("a goal of at_halt/1 failed")
            machine.close()
        except Halt:
            return
        except PrologError as problem:
            words = describe(program, problem.ball) if isinstance(problem, Thrown) else problem
            program.warn(f"in a goal of at_halt/1: {words}")


@builtin("$at_halt", unsafe=True)
def at_halt(m: Machine, goal: Term, where: Term) -> bool:
    hooks = m.program.state(_HaltHooks)
    with m.program.lock:
        if not hooks:
            atexit.register(partial(_run_hooks, m.program, m.policy, m.limits))
        hooks.insert(0 if where == "first" else len(hooks), Stored(goal))
    return True


class _Mutexes(dict[Term, Any]):
    def __reduce__(self) -> tuple[Any, ...]:
        return _Mutexes, ()


def _mutex(m: Machine, name: Term) -> Any:
    if type(name) is not str and type(name) is not Handle:
        raise expected("mutex", name)
    return m.program.state(_Mutexes).setdefault(name, RLock())


@builtin("mutex_create")
def mutex_create(m: Machine, name: Term, wanted: Term = NIL) -> bool:
    new = options(wanted).get("alias", Handle(object(), "mutex") if type(name) is Var else name)
    if type(new) is str and new in m.program.state(_Mutexes):
        raise permission_error("create", "mutex", new)
    _mutex(m, new)
    return m.unify(name, new)


@builtin("mutex_destroy")
def mutex_destroy(m: Machine, name: Term) -> bool:
    _mutex(m, name)
    del m.program.state(_Mutexes)[name]
    return True


@builtin("mutex_trylock")
def mutex_trylock(m: Machine, name: Term) -> bool:
    return bool(_mutex(m, name).acquire(blocking=False))


@builtin("mutex_lock")
def mutex_lock(m: Machine, name: Term) -> bool:
    while not _mutex(m, name).acquire(timeout=_WAIT_SECONDS):
        m.poll()
    return True


@builtin("mutex_unlock")
def mutex_unlock(m: Machine, name: Term) -> bool:
    try:
        _mutex(m, name).release()
    except RuntimeError:
        raise permission_error("unlock", "mutex", name) from None
    return True
