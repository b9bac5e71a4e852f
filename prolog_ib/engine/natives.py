"""Calls built-ins that are written in Python, and keeps their reasons for them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING

from prolog_ib.engine.catching import in_context
from prolog_ib.engine.labels import Labels
from prolog_ib.engine.reasons import BELOW, read
from prolog_ib.engine.registry import Builtin
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.unify import match
from prolog_ib.errors import PrologError
from prolog_ib.terms import Str, Term, Var
from prolog_ib.terms.errors import Thrown, error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_PASSED_ON = (PrologError, MemoryError, RecursionError, BrokenPipeError)


def as_ball(builtin: Builtin, exception: Exception) -> Exception:
    """What the search hears of an exception from a built-in."""
    if not isinstance(exception, _PASSED_ON):
        thrown = error(("system_error", Str(f"{type(exception).__name__}: {exception}")))
        thrown.__cause__, exception = exception, thrown
    if isinstance(exception, Thrown) and builtin.name != "throw":
        return in_context(exception, (builtin.name, builtin.arity))
    return exception


def _enter(m: Machine, builtin: Builtin, args: Sequence[Term], w: int) -> list[Term]:
    """Dereference the arguments, and set `m.why` to all that the built-in may read."""
    if monotonic() > m.poll_at:
        m.poll()
    if m.reasons:
        every = BELOW[len(m.choices)]
        if builtin.reads is None:
            m.pinned = len(m.choices)
            w = every
        elif w != every:
            for mode, arg in zip(builtin.reads, args):
                while type(arg) is Var and arg.ref is not None:
                    w |= arg.why
                    arg = arg.ref
                if mode != "-" and (type(arg) is tuple or type(arg) is Var):
                    w = read([arg], w, every, every if mode == "+" else 0)
        m.why = +w
    values = []
    for arg in args:
        while type(arg) is Var and arg.ref is not None:
            arg = arg.ref
        values.append(arg)
    return values


def run_once(m: Machine, builtin: Builtin, w: int, *args: Term) -> int:
    """Call a deterministic built-in. Gives its conflict, or -1 on success."""
    values = _enter(m, builtin, args, w)
    try:
        return -1 if builtin.function(m, *values) else m.why
    except Exception as exception:
        raise as_ball(builtin, exception)  # noqa: B904


def run_solutions(m: Machine, builtin: Builtin, args: Sequence[Term], w: int, k: Frame) -> Step:
    values = _enter(m, builtin, args, w)
    w = m.why
    try:
        rows = builtin.function(m, *values)
    except Exception as exception:
        raise as_ball(builtin, exception)  # noqa: B904
    is_effect, is_ready = builtin.reads is None, type(rows) in (list, tuple)
    if not is_ready:
        rows = _guarded(builtin, rows)
    attempt = partial(_unify_row, values)
    return Labels(rows, attempt, w, k, is_effect, is_ready or not is_effect).advance(m, 0)


def _guarded(builtin: Builtin, rows: Iterator[Sequence[Term]]) -> Iterator[Sequence[Term]]:
    try:
        yield from rows
    except Exception as exception:
        raise as_ball(builtin, exception)  # noqa: B904


def _unify_row(args: Sequence[Term], m: Machine, row: Sequence[Term], w: int, k: Frame) -> Step:
    for arg, value in zip(args, row):
        if value is not None and (conflict := match(m, arg, value, w)) >= 0:
            return conflict
    return k
