"""Runs trial goals within a budget, where none of their side effects can get out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from enum import Enum, auto
from time import monotonic
from typing import Any, NamedTuple, NoReturn

from prolog_ib.arithmetic import generator
from prolog_ib.builtins.streams.outputs import Output
from prolog_ib.builtins.streams.table import Streams
from prolog_ib.engine.clauses import key_of
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.program import Program, Snapshot
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.errors import Halt, LimitExceeded, PrologError
from prolog_ib.images import copy_program
from prolog_ib.loader import describe
from prolog_ib.lookahead.labels import Share
from prolog_ib.lookahead.traits import CallGraph
from prolog_ib.policies import POLICIES
from prolog_ib.terms import Term, resolve
from prolog_ib.terms.errors import Thrown

#: The budget for a whole explanation, where the caller gives none.
TIMEOUT, INFERENCES = 10.0, 5_000_000
#: The inferences for a trial that is only worth a little.
SMALL = 20_000


class Outcome(Enum):
    HOLDS = auto()
    FAILS = auto()
    RAISES = auto()
    GIVES_UP = auto()  # at the budget
    REFUSED = auto()  # it would act on the world outside


class Trial(NamedTuple):
    outcome: Outcome  # of the search for the first solution
    found: list[Term]
    inferences: int = 0
    message: str = ""  # what stopped the search, if it did not end by itself


class _Refusal(PrologError):
    """Not a ball, so that `catch/3` cannot turn it into a failure."""


class Lab:
    """Every trial starts from the same clauses, flags and global variables."""

    def __init__(self, program: Program, goal: Term, limits: Limits) -> None:
        self.has_effects = program.compiler.has_effect(goal)
        self.program = _stand_in(program) if self.has_effects else program
        self.graph = CallGraph(self.program)
        self._sandboxed = program.sandbox
        self._start = self._save()
        self._limits = limits
        self._deadline = monotonic() + (TIMEOUT if limits.timeout is None else limits.timeout)
        self._inferences = INFERENCES if limits.max_inferences is None else limits.max_inferences

    @property
    def spent(self) -> bool:
        return self._inferences <= 0 or monotonic() >= self._deadline

    def own(self, goal: Term) -> Predicate | None:
        """The predicate of a dereferenced goal, if the program defines it."""
        return self.program.predicates.get(key_of(goal)) if type(goal) in (str, tuple) else None

    def run(
        self, goal: Term, template: Term = "true", most: int = 1, inferences: int | None = None
    ) -> Trial:
        """`template` at each of the first solutions. A trial may take half of what is left."""
        try:
            return self._run(goal, template, most, inferences)
        finally:
            self._restore()

    @contextmanager
    def after(self, goal: Term) -> Iterator[None]:
        """Within this, trials start from what the first solution of `goal` leaves."""
        outer = self._start
        if self.has_effects:
            self._run(goal, "true", 1, None)
            self._start = self._save()
        try:
            yield
        finally:
            self._start = outer
            self._restore()

    def _run(self, goal: Term, template: Term, most: int, inferences: int | None) -> Trial:
        if self.spent:
            return Trial(Outcome.GIVES_UP, [], 0, "the budget is spent")
        allowed = max(1, min(self._inferences // 2, inferences or self._inferences))
        seconds = max(0.01, round((self._deadline - monotonic()) / 2, 2))
        limits = Share(self._limits, seconds, allowed)
        machine = Machine(self.program, goal, POLICIES["backjump"], limits)
        found: list[Term] = []
        outcome, message = Outcome.FAILS, ""
        try:
            while len(found) < most and machine.next():
                found.append(resolve(template))
        except Thrown as thrown:
            outcome, message = Outcome.RAISES, describe(self.program, thrown.ball)
            if "sandbox" in message and not self._sandboxed:
                outcome, message = Outcome.REFUSED, "it needs input or files"
        except LimitExceeded as stop:
            if stop.limit == "cancel":
                raise
            outcome, message = Outcome.GIVES_UP, f"the search {stop}"
        except (_Refusal, Halt) as stop:
            outcome, message = Outcome.REFUSED, str(stop)
        finally:
            machine.close()
        used = machine.stats.inferences
        self._inferences -= used
        return Trial(Outcome.HOLDS if found else outcome, found, used, message)

    def _save(self) -> tuple[Snapshot, dict[type, Any]] | None:
        if not self.has_effects:
            return None
        return self.program.snapshot(), deepcopy(self.program.states)

    def _restore(self) -> None:
        if self._start is not None:
            snapshot, states = self._start
            self.program.restore(snapshot)
            self.program.states.clear()
            self.program.states.update(deepcopy(states))


def _stand_in(program: Program) -> Program:
    """A copy of a program that prints nothing, and stops where it would touch anything else."""
    double = copy_program(program)
    double.sandbox = True
    generator(double)  # made now, so that every trial draws the same numbers
    streams = double.states[Streams] = Streams()
    streams.output = streams.stdout = silent = Output(streams)  # type: ignore[assignment]
    for names in (streams.standard, streams.aliases):
        names.update(user_output=silent, user_error=silent)
    double.warn = lambda text: None  # type: ignore[method-assign]
    outside = [each for each in program.registered.values() if each.reads is None]
    if not program.sandbox:
        outside += [each for key, each in BUILTINS.items() if each.unsafe and _runs(program, key)]
    double.registered.update(((each.name, each.arity), _refused(each)) for each in outside)
    return double


def _runs(program: Program, key: tuple[str, int]) -> bool:
    return program.lookup(key) is BUILTINS[key]


def _refused(builtin: Builtin) -> Builtin:
    def refuse(*_: object) -> NoReturn:
        raise _Refusal(f"it calls {builtin.name}/{builtin.arity}, which may act outside Prolog")

    return Builtin(builtin.name, builtin.arity, "solutions", refuse, reads=None)
