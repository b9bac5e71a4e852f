"""What the commands that load Prolog files share: options, loading, goals and error reports.

script = Script(args)                 # after add_program_arguments and add_goal_argument
for query in script.goals():
    with script.reporting():          # tells of an error or a limit, and goes on
        ...                           # script.note(NO_ANSWER) where there is none
return script.status
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from prolog_ib.api.budgets import default_allowance
from prolog_ib.api.queries import read_goal, uncaught
from prolog_ib.builtins.streams.table import fresh_line
from prolog_ib.cli.status import OK, report, worst
from prolog_ib.engine.limits import Limits
from prolog_ib.errors import Halt, PrologError
from prolog_ib.loader import Loaded, LoadError, Query, load
from prolog_ib.policies import POLICIES, Policy
from prolog_ib.startup import new_program
from prolog_ib.terms import Term, make_list
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program


def positive(text: str) -> int:
    """An option's value that counts something."""
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"expected a whole number, 1 or more, not {text!r}")
    return int(text)


def seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, not {text!r}")


def add_program_arguments(parser: argparse.ArgumentParser, policy: bool = True) -> None:
    """FILE..., --policy, --sandbox and the limits."""
    parser.add_argument("files", nargs="*", metavar="FILE", help="Prolog files, loaded in order")
    parser.set_defaults(policy="backjump", goals=None)
    if policy:
        parser.add_argument("--policy", choices=POLICIES, help="default: backjump")
    limits = parser.add_argument_group("limits, for each file and each goal")
    limits.add_argument("--timeout", type=seconds, metavar="S", help="give up after S seconds")
    limits.add_argument("--max-inferences", type=positive, metavar="N", help="or N inferences")
    limits.add_argument("--max-memory", type=positive, metavar="MB", help="or MB megabytes")
    limits.add_argument(
        "--sandbox", action="store_true", help="allow no files or input, and set default limits"
    )


def add_goal_argument(parser: argparse.ArgumentParser) -> None:
    text = "the goal to ask; may be repeated (default: each `?- Goal.` in the files)"
    parser.add_argument("-g", "--goal", action="append", dest="goals", metavar="GOAL", help=text)


def load_file(
    program: Program,
    name: str,
    policy: Policy,
    limits: Limits | None = None,
    on_error: Callable[[PrologError], object] = report,
) -> Loaded:
    """Load a file, telling of each error in it. Raises `PrologError` if it cannot be read."""

    def handle(problem: PrologError) -> None:
        if isinstance(problem, LoadError) and problem.line is None:
            raise problem
        on_error(problem)

    path = _Path("/dev/stdin" if name == "-" else name)
    return load(program, path, policy=policy, limits=limits, on_error=handle)


class _Path(os.PathLike[str]):
    """Marks a name as a file's, at less cost than importing `pathlib`."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __fspath__(self) -> str:
        return self.name


class Script:
    """The program that a command line names, loaded; and the exit status so far."""

    def __init__(self, args: argparse.Namespace) -> None:
        if not args.files and not args.goals:
            raise PrologError("there is nothing to do: give a FILE, or a goal with -g")
        self.program = new_program(args.sandbox, getattr(args, "lookahead", "auto") is not None)
        self.program.flags["argv"] = make_list(args.argv)
        self.policy = POLICIES[args.policy]
        self.allowance = default_allowance(args.sandbox).replaced(
            args.timeout, args.max_inferences, args.max_memory and args.max_memory << 20
        )
        self.status = OK
        self.queries: list[Query] = []
        self._obeyed: list[Query] = []  # those that have been run already, for their effects
        self.main: Term | None = None  # the goal of `initialization(Goal, main)`
        self._texts: list[str] = args.goals or []
        for name in args.files:
            with self._halting():
                loaded = load_file(self.program, name, self.policy, self.limits(), self.report)
            self.queries += loaded.queries
            self._obeyed += loaded.obeyed
            self.main = loaded.main or self.main

    def limits(self) -> Limits:
        """A fresh budget, for one load or one goal."""
        return Limits(*self.allowance)

    def goals(self, required: bool = False) -> list[Query]:
        """The goals of `-g`, or else the queries in the files."""
        goals = [read_goal(self.program, text) for text in self._texts] or self.queries
        if required and not (goals := goals or self._obeyed):
            raise PrologError("there is no goal: give one with -g, or put `?- Goal.` in a file")
        return goals

    def note(self, status: int) -> None:
        self.status = worst(self.status, status)

    def report(self, problem: PrologError) -> None:
        self.note(report(problem))

    @contextmanager
    def reporting(self, query: Query | None = None) -> Iterator[None]:
        """Tell of an error or a limit that stops the work on a goal. `halt/0` ends the command."""
        with self._halting():
            try:
                yield
            except (Halt, BrokenPipeError):
                raise
            except PrologError as problem:
                fresh_line(self.program)
                if isinstance(problem, Thrown):
                    problem = uncaught(self.program, problem, query and query.term)
                    if query and query.file:
                        problem = LoadError(str(problem), query.file, query.line)
                self.report(problem)

    @contextmanager
    def _halting(self) -> Iterator[None]:
        """A plain `halt` does not hide what went wrong before it."""
        try:
            yield
        except Halt as halt:
            raise Halt(halt.status or self.status) from None
