"""Exit statuses, and messages on standard error."""

from __future__ import annotations

import sys

from prolog_ib.errors import LimitExceeded, PrologError

OK, NO_ANSWER, ERROR, GAVE_UP = range(4)
INTERRUPTED = 130  # as shells report Ctrl-C

_WIDEST = 100
_BY_GRAVITY = (OK, NO_ANSWER, GAVE_UP, ERROR)


def worst(*statuses: int) -> int:
    """The status of a command that did several things."""
    return max(statuses, key=_BY_GRAVITY.index)


def terminal_width() -> int:
    """For prose: 80 where the output is no terminal, unless COLUMNS says otherwise."""
    from shutil import get_terminal_size

    return min(get_terminal_size().columns, _WIDEST)


def tell(message: str, end: str = "\n") -> None:
    """Write to standard error, after whatever has been written to standard output."""
    sys.stdout.flush()
    print(message, end=end, file=sys.stderr, flush=True)


def report(problem: PrologError) -> int:
    """Tell of an error or a limit, and return the status that it calls for."""
    gave_up = isinstance(problem, LimitExceeded)
    tell(f"{'Limit' if gave_up else 'Error'}: {problem}")
    return GAVE_UP if gave_up else ERROR
