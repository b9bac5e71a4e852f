"""What a load gives back, and what it raises."""

from __future__ import annotations

from typing import NamedTuple

from prolog_ib.errors import PrologError
from prolog_ib.terms import Term, Var


class Query(NamedTuple):
    """A question that a program asks: `?- Goal.`, or `:- Goal.` above the clauses that it calls."""

    term: Term  # the goal
    names: dict[str, Var]
    line: int
    text: str  # as written, from the `?-` or `:-` to the final dot
    file: str | None


class Loaded:
    def __init__(self) -> None:
        self.queries: list[Query] = []  # in order; not run
        self.obeyed: list[Query] = []  # each `?- Goal.` that has effects, and so has been run
        self.main: Term | None = None  # the goal of `initialization(Goal, main)`; not run
        self.errors = 0


class LoadError(PrologError):
    """A file or a clause that cannot be loaded, or a directive's uncaught ball."""

    def __init__(
        self, reason: str, file: str | None = None, line: int | None = None, ball: Term = None
    ) -> None:
        super().__init__(reason, file, line)
        self.reason = reason
        self.file = file
        self.line = line  # None if no clause is to blame
        self.ball = ball

    def __str__(self) -> str:
        if self.line is None:
            return self.reason
        return f"{place(self.file, self.line)}: {self.reason}"


def place(file: str | None, line: int) -> str:
    return f"{file or '<text>'}:{line}"
