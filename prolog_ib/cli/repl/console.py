"""The plain console, for piped input: no prompts, no colours, and every answer of each query."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from prolog_ib.builtins.streams.table import Streams, fresh_line
from prolog_ib.cli.bindings import answer_parts
from prolog_ib.cli.repl.entries import first_entry
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.program import Program
from prolog_ib.errors import PrologError
from prolog_ib.terms import Var


class Console:
    #: Whether a person is there, whose Ctrl-C stops the query and not the whole command.
    interactive = False

    def __init__(self, program: Program) -> None:
        self.program = program
        self._unread = ""

    def read(self, status: str) -> str | None:
        """The next query or command, or None at the end. The last query needs no final dot."""
        entry, self._unread = first_entry(self._unread)
        while entry is None:
            more = self.fetch(status)
            if not more:
                entry, self._unread = self._unread, ""
                return entry or None
            may_end = (
                "." in more or "*/" in more or not self._unread
            )  # spares a long query many scans
            self._unread += more
            if may_end:
                entry, self._unread = first_entry(self._unread)
        return entry

    def fetch(self, status: str) -> str:
        """More input; "" at the end. A line at a time, so that `read/1` can have the next."""
        try:
            return sys.stdin.readline() if sys.stdin else ""
        except UnicodeDecodeError as problem:
            raise PrologError(f"the input is not {problem.encoding} text") from None

    @contextmanager
    def working(self, limits: Limits | None = None) -> Iterator[None]:
        """Surrounds whatever runs the program."""
        try:
            yield
        finally:
            fresh_line(self.program)
            sys.stdout.flush()
            self._unread += self.left_over()

    def left_over(self) -> str:
        """Take what the program has fetched and not read, such as the end of `read/1`'s line."""
        stdin = self.program.state(Streams).stdin
        rest, stdin.text, stdin.at = stdin.text[stdin.at :], "", 0
        return rest

    def offer(self, machine: Machine, names: dict[str, Var]) -> bool:
        """Show an answer. True if another is wanted."""
        fresh_line(self.program)
        print(", ".join(answer_parts(machine, names)), flush=True)
        return True

    def no_more(self, found: int) -> None:
        """The search has ended, after so many answers."""
        if not found:
            fresh_line(self.program)
            print("false")
