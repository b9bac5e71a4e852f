"""Control, exceptions and cleanup."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected, integer, number
from prolog_ib.engine import catching
from prolog_ib.engine.reasons import everything
from prolog_ib.engine.registry import builtin, control, inline
from prolog_ib.engine.steps import Frame, Step, bounce, call_goal
from prolog_ib.errors import Halt
from prolog_ib.terms import Term, Var, deref
from prolog_ib.terms.errors import Thrown, instantiation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

for _name in ("true", "otherwise", "fail", "false", "!", "$give_up"):
    inline(_name, 0)
for _name in ("\\+", "not", "once", "ignore"):
    inline(_name, 1, "0")
for _name in (",", ";", "|", "->", "*->", "forall"):
    inline(_name, 2, "00")
for _extra in range(11):
    inline("call", _extra + 1, str(min(_extra, 9)) + "." * _extra)
inline("$refute", 1)
inline("findall", 3, ".0.")
inline("findall", 4, ".0..")


@control(":", pure=True, meta=".0")
def qualified(m: Machine, module: Term, goal: Term, w: int, k: Frame) -> Step:
    return (call_goal, (":", module, goal), w, k)


control("catch", "catch_with_backtrace", meta="0.0")(catching.catch)


@builtin("throw")
def throw(m: Machine, ball: Term) -> bool:
    raise instantiation_error() if type(ball) is Var else Thrown(ball)


@builtin("halt")
def halt(m: Machine, status: Term = 0) -> bool:
    raise Halt(integer(status))


@control("setup_call_cleanup", meta="000")
def setup_call_cleanup(
    m: Machine, setup: Term, goal: Term, cleanup: Term, w: int, k: Frame
) -> Step:
    return (call_goal, ("once", setup), w, (bounce(2), call_cleanup, goal, cleanup, w, k))


@control("call_cleanup", meta="00")
def call_cleanup(m: Machine, goal: Term, cleanup: Term, w: int, k: Frame) -> Step:
    if type(deref(cleanup)) not in (str, tuple):
        raise expected("callable", deref(cleanup))
    return catching.with_cleanup(m, goal, partial(m.solve_once, cleanup), everything(m), k)


@control("call_with_time_limit", meta=".0")
def call_with_time_limit(m: Machine, seconds: Term, goal: Term, w: int, k: Frame) -> Step:
    if number(seconds) <= 0:
        raise Thrown("time_limit_exceeded")
    alarms, alarm = m.limits.alarms, monotonic() + number(seconds)
    alarms.append(alarm)

    def cancel() -> None:
        with suppress(ValueError):  # it has gone off
            alarms.remove(alarm)

    return catching.with_cleanup(m, ("once", goal), cancel, everything(m), k)
