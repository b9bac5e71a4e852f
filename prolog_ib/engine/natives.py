"""What built-ins written in Python hand back to the search: exceptions and solutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from prolog_ib.engine.catching import in_context
from prolog_ib.engine.labels import Labels
from prolog_ib.engine.registry import Builtin
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.unify import match
from prolog_ib.errors import PrologError
from prolog_ib.terms import Str, Term
from prolog_ib.terms.errors import Thrown, error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

Rows: TypeAlias = Any  # an iterable of tuples of terms

_PASSED_ON = (PrologError, MemoryError, RecursionError, BrokenPipeError)


def as_ball(builtin: Builtin, exception: Exception) -> Exception:
    """What the search hears of an exception from a built-in."""
    if not isinstance(exception, _PASSED_ON):
        thrown = error(("system_error", Str(f"{type(exception).__name__}: {exception}")))
        thrown.__cause__, exception = exception, thrown
    if isinstance(exception, Thrown) and builtin.name != "throw":
        return in_context(exception, (builtin.name, builtin.arity))
    return exception


def take_rows(
    m: Machine, builtin: Builtin, rows: Rows, args: Sequence[Term], w: int, k: Frame
) -> Step:
    """Unify the arguments with each solution of a built-in in turn."""
    is_effect, is_ready = builtin.reads is None, type(rows) is list or type(rows) is tuple
    if not is_ready:
        rows = _guarded(builtin, rows)
    elif len(rows) < 2:
        return _unify_row(args, m, rows[0], w, k) if rows else w
    attempt = partial(_unify_row, args)
    return Labels(rows, attempt, w, k, is_effect, is_ready or not is_effect).advance(m, 0)


def _guarded(builtin: Builtin, rows: Rows) -> Iterator[Sequence[Term]]:
    try:
        yield from rows
    except Exception as exception:
        raise as_ball(builtin, exception)  # noqa: B904


def _unify_row(args: Sequence[Term], m: Machine, row: Sequence[Term], w: int, k: Frame) -> Step:
    for arg, value in zip(args, row):
        if value is not None and (conflict := match(m, arg, value, w)) >= 0:
            return conflict
    return k
