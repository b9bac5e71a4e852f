"""The exceptions that reach a user of the package."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

_MOST_SHOWN = 8  # calls, in a message


class Caller(NamedTuple):
    """A goal as it was written. `file` is None for a text that has no name."""

    file: str | None
    line: int
    goal: str

    def __str__(self) -> str:
        return f"{self.file or '<text>'}:{self.line}: {self.goal}"


def calls_text(calls: Sequence[Caller]) -> str:
    """The lines that follow an error's message, each after a line break."""
    lines = [f"\n    at {call}" for call in calls[:1]]
    for call, same in groupby(calls[1:]):
        lines.append(f"\n    called from {call}{' (repeatedly)' * (len(list(same)) > 1)}")
    if len(lines) > _MOST_SHOWN:
        lines[_MOST_SHOWN - 2 : -1] = ["\n    ..."]
    return "".join(lines)


class PrologError(Exception):
    """Base of every exception of ours."""

    #: The uncaught Prolog ball as a Python value, where there is one.
    term: Any = None
    #: The goal that raised it, as far as that is known,
    file: str | None = None
    line: int | None = None
    goal: str | None = None
    #: and the goals that were waiting for that one, innermost first.
    callers: tuple[Caller, ...] = ()
    #: The same while a ball is in flight; see places.py.
    sites: tuple[Any, ...] = ()

    def place_at(self, calls: Sequence[Caller]) -> None:
        """Take the running goals, innermost first, into the attributes and the message."""
        if calls:
            (self.file, self.line, self.goal), self.callers = calls[0], tuple(calls[1:])
            self.args = (f"{self}{calls_text(calls)}",)


class PrologSyntaxError(PrologError):
    """Text that is not Prolog. Lines and columns count from 1."""

    line: int

    def __init__(
        self, reason: str, line: int, column: int, file: str | None = None, text: str = ""
    ) -> None:
        super().__init__(reason, line, column, file, text)
        self.reason = reason
        self.line = line
        self.column = column
        self.file = file
        self.text = text  # the line of source that holds the mistake

    def __str__(self) -> str:
        place = f"{self.file or '<text>'}:{self.line}:{self.column}"
        message = f"{place}: syntax error: {self.reason}"
        if not self.text:
            return message
        start = max(0, self.column - 80)
        shown = self.text[start : start + 160].replace("\t", " ")
        return f"{message}\n    {shown}\n    {' ' * (self.column - 1 - start)}^"


class LimitExceeded(PrologError):
    """The search gave up, which is never the same as "no". `catch/3` cannot catch it."""

    def __init__(self, message: str, limit: str = "") -> None:
        super().__init__(message)
        self.limit = limit  # the option that was reached, such as "timeout", or "cancel"


class Halt(PrologError):
    """The program called `halt/0` or `halt/1`. `catch/3` cannot catch it."""

    def __init__(self, status: int = 0) -> None:
        super().__init__(status)
        self.status = status

    def __str__(self) -> str:
        return f"the program halted with status {self.status}"


class Aborted(PrologError):
    """The debugger was told to stop the query. `catch/3` cannot catch it."""

    def __str__(self) -> str:
        return "Execution aborted"
