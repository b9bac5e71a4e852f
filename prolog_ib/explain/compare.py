"""One goal under every policy: the work of each, and a check that they agree."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from contextlib import closing, redirect_stdout
from typing import NamedTuple

from prolog_ib.arithmetic import MEASURED, generator
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine, Stats
from prolog_ib.engine.program import Program
from prolog_ib.errors import Halt, LimitExceeded
from prolog_ib.images import copy_program
from prolog_ib.loader import describe
from prolog_ib.policies import POLICIES, Policy
from prolog_ib.syntax import write_term
from prolog_ib.terms import Term, copy_term, variables
from prolog_ib.terms.errors import Thrown

TIMEOUT = 10.0  # seconds for each policy, where the caller gives none

PLANNED = "planned"  # the row of the default policy with every means of speed

_COUNTS = ("inferences", "backtracks", "jumps", "skipped", "deleted")
_VARIABLE_NUMBER = re.compile(r"(?<=\b_)\d+")  # as written, it differs from run to run


class Run(NamedTuple):
    """What one policy did."""

    policy: str
    answers: list[int]  # for each answer, a hash of its text and of what was written since the last
    output: str
    stats: Stats
    program: Program  # as the run left it
    measured: bool  # whether it read a clock or a counter
    gave_up: str = ""  # the limit's message
    error: str = ""  # the uncaught ball's

    @property
    def finished(self) -> bool:
        return not (self.gave_up or self.error)


class Comparison(NamedTuple):
    runs: list[Run]

    @property
    def agree(self) -> bool:
        """Whether answers and output are the same, as far as each run got."""
        return all(_within(a, b) or _within(b, a) for a in self.runs for b in self.runs)

    @property
    def disagree(self) -> bool:
        """Whether the runs differ, and no reading of a clock or a counter can be the cause."""
        return not self.agree and not any(run.measured for run in self.runs)

    def __str__(self) -> str:
        rows = [["policy", "answers", *_COUNTS, "seconds"]]
        for run in self.runs:
            counts = [getattr(run.stats, name) for name in _COUNTS]
            cells = [f"{count:,}" for count in (len(run.answers), *counts)]
            rows.append([run.policy, *cells, f"{run.stats.seconds:.3f}"])
        first, *widths = (max(map(len, column)) for column in zip(*rows))
        notes = ["", *(run.gave_up or (run.error and "error") for run in self.runs)]
        lines = [
            "  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths), note]).rstrip()
            for row, note in zip(rows, notes)
        ]
        return "\n".join([*lines, self._verdict()])

    def _verdict(self) -> str:
        if self.disagree:
            return "The policies DISAGREE: their answers or their output differ."
        if not self.agree:
            return "The runs differ, as they may: the program reads the clock or its statistics."
        if not all(run.finished for run in self.runs):
            return "The policies agree, as far as each one got."
        if not self.runs[0].answers:
            return "The policies agree: there is no answer."
        return "The policies agree: the same answers, in the same order."


def _within(run: Run, other: Run) -> bool:
    """Whether `other` did all that `run` did, and no more unless `run` was stopped."""
    if run.finished:
        return run.answers == other.answers and run.output == other.output
    return run.answers == other.answers[: len(run.answers)] and other.output.startswith(run.output)


def compare(
    program: Program,
    goal: Term,
    limit: int | None = None,
    timeout: float | None = TIMEOUT,
    max_inferences: int | None = None,
    max_memory: int | None = None,
    policies: Iterable[Policy] = POLICIES.values(),
) -> Comparison:
    """Run a goal to its last answer, or to `limit` answers, on a copy of the program each time.

    Each policy makes its search as published. The last run is the one that `run` would make.
    """
    generator(program)  # made before the copies, so that all draw the same random numbers
    budget = (timeout, max_inferences, max_memory)
    ways = [*((policy.name, policy) for policy in policies), (PLANNED, POLICIES["backjump"])]
    return Comparison(
        [
            _run(copy_program(program), copy_term(goal), name, policy, limit, Limits(*budget))
            for name, policy in ways
        ]
    )


def _run(
    program: Program, goal: Term, name: str, policy: Policy, limit: int | None, limits: Limits
) -> Run:
    template = ("answer", *variables(goal))
    machine = Machine(program, goal, policy, limits, lookahead="auto" if name == PLANNED else None)
    if name != PLANNED:
        machine.direct = "off"
    answers: list[int] = []
    written: list[str] = []
    gave_up = error = ""
    with redirect_stdout(io.StringIO()) as output:
        try:
            with closing(machine):
                while len(answers) != limit and machine.next():
                    limits.check()  # the time to record an answer counts too
                    written.append(_taken(output))
                    answers.append(hash((_canonical(machine, template), written[-1])))
        except LimitExceeded as problem:
            gave_up = str(problem)
        except Thrown as thrown:
            error = describe(program, thrown.ball)
        except Halt as halt:  # the usual end of a script's main goal
            answers.append(hash(("halt", halt.status)))
    text, measured = "".join(written) + _taken(output), MEASURED in machine.local
    return Run(name, answers, text, machine.stats, program, measured, gave_up, error)


def _taken(output: io.StringIO) -> str:
    """What has been written since the last call, with variables left unnumbered."""
    text = output.getvalue()
    output.seek(0)
    output.truncate()
    return _VARIABLE_NUMBER.sub("", text)


def _canonical(machine: Machine, template: Term) -> str:
    """The same text for two answers that differ only in the names of their variables."""
    answer = ("answer", template, *machine.residual_goals(template))
    names = {var: f"_{number}" for number, var in enumerate(variables(answer))}
    return write_term(answer, quoted=True, numbervars=True, names=names, poll=machine.poll)
