"""The exceptions that reach a user of the package."""

from __future__ import annotations

from typing import Any


class PrologError(Exception):
    """Base of every exception of ours."""

    #: The uncaught Prolog ball as a Python value, where there is one.
    term: Any = None


class PrologSyntaxError(PrologError):
    """Text that is not Prolog. Lines and columns count from 1."""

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
