"""Timing one goal on one Prolog: swipl, clausal, or prolog_ib under a policy."""

import math
import re
import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from benchmarks import processes
from benchmarks.report import number

PROGRAMS = Path(__file__).parent / "programs"
POLICIES = ("chronological", "backjump", "adaptive")

_START_UP = 2  # seconds that a process gets beyond its limit
_PATIENCE = 300  # seconds for swipl, whose answer and time everything else needs
_ENOUGH = 2  # seconds; a measurement that has used this much is not repeated
_MEASURED = re.compile(r"^measured (\S+) (\d+) (\d+) (.*)$", re.MULTILINE)
_PEER_GOAL = (
    "once(({setup})), statistics({clock}, T0), {goal}, statistics({clock}, T1), T is T1 - T0, "
    "write('measured '), write(T), write(' 0 0 '), writeq(X), nl"
)


class Job(NamedTuple):
    file: Path
    goal: str  # timed to its first answer, which is the value of X
    setup: str = "true"  # runs first, and is not timed
    limit: int = 60  # CPU seconds


class Result(NamedTuple):
    """A run without an answer has a `fault`. Its figures are NaN, which meets no target."""

    seconds: float = math.nan
    megabytes: float = math.nan  # the peak of the process
    growth: float = math.nan  # of that peak while the goal ran; known for prolog_ib only
    inferences: int = 0  # likewise
    answer: str = ""
    fault: str = ""

    def cost(self) -> str:
        return self.fault or f"{number(self.seconds * 1000)} ms, {self.megabytes:.0f} MB"


@dataclass
class Bench:
    """The settings of a run, and what went wrong in it."""

    scratch: Path
    repeats: int
    limit: int
    clausal: Path | None = None  # a Python that has it installed
    only: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def wants(self, program: str) -> bool:
        return not self.only or program in self.only

    def compare(self, job: Job, systems: tuple[str, ...]) -> dict[str, Result]:
        """Run a job on swipl and on each system. Only swipl's answer counts as an answer."""
        results = {system: self._best(job, system) for system in ("swipl", *systems)}
        expected = results["swipl"]
        for system, result in results.items():
            if result.answer and expected.answer and result.answer != expected.answer:
                self._complain(job, system, f"{result.answer}, but swipl says {expected.answer}")
                results[system] = Result(fault="wrong answer")
        if not expected.answer:
            self._complain(job, "swipl", "no answer to check the others against")
        return results

    def _best(self, job: Job, system: str) -> Result:
        limit = _PATIENCE if system == "swipl" else job.limit
        results: list[Result] = []
        spent = 0.0
        while len(results) < self.repeats and spent < _ENOUGH:
            process = processes.run(self._command(job, system), limit + _START_UP)
            if process.status or not (match := _MEASURED.search(process.output)):
                if process.seconds >= limit:
                    return Result(fault=f"> {limit} s")
                self._complain(job, system, process.output.strip().rpartition("\n")[2])
                return Result(fault="cannot run")
            seconds, inferences, before, answer = match.groups()
            peak = process.megabytes
            growth = peak - int(before) * processes.RSS_UNIT
            results.append(Result(float(seconds), peak, growth, int(inferences), answer))
            spent += process.seconds
        return min(results)

    def _command(self, job: Job, system: str) -> list[str | Path]:
        clock = "cpu_time" if system == "clausal" else "cputime"
        goal = _PEER_GOAL.format(clock=clock, setup=job.setup, goal=job.goal)
        if system == "swipl":
            return ["swipl", "-q", "-f", "none", "-g", goal, "-t", "halt", job.file]
        if system == "clausal" and self.clausal:
            copy = shutil.copy(job.file, self.scratch)  # it leaves a cache beside the file
            return [self.clausal, "-m", "clausal", copy, "--once", "-g", goal]
        return [sys.executable, "-m", "benchmarks.worker", system, job.file, job.setup, job.goal]

    def _complain(self, job: Job, system: str, text: str) -> None:
        if system != "clausal":  # its faults show in the tables, and are not ours
            self.faults.append(f"{job.file.name}, {job.goal}, {system}: {text}")
