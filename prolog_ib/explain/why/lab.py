"""Runs trial goals within a budget, where none of their side effects can get out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from enum import Enum, auto
from time import monotonic
from typing import Any, NamedTuple, NoReturn

from prolog_ib.analysis import Trait
from prolog_ib.arithmetic import generator
from prolog_ib.builtins.streams.outputs import Output
from prolog_ib.builtins.streams.table import Streams
from prolog_ib.engine.clauses import Clause, key_of, unqualified
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.modules import USER, prefixed, qualified, strip_module
from prolog_ib.engine.program import Program, Snapshot
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.errors import Halt, LimitExceeded, PrologError
from prolog_ib.images import copy_program
from prolog_ib.loader import describe
from prolog_ib.policies import POLICIES
from prolog_ib.terms import Key, Term, deref, is_compound, resolve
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


class TrialRun(NamedTuple):
    outcome: Outcome  # of the search for the first solution
    found: list[Term]
    inferences: int = 0
    message: str = ""  # what stopped the search, if it did not end by itself
    formal: Term = None  # of the error that it raised
    has_constraints: bool = False  # it posted some of library(clpfd)


class _Share(Limits):
    """A small budget of its own, within another's time."""

    def __init__(self, whole: Limits, timeout: float, max_inferences: int) -> None:
        super().__init__(timeout, max_inferences, whole.max_memory)
        self.whole = whole

    def check(self) -> None:
        self.whole.check()
        super().check()


class _Refusal(PrologError):
    """Not a ball, so that `catch/3` cannot turn it into a failure."""


class Lab:
    """Every trial starts from the same clauses, flags and global variables."""

    def __init__(self, program: Program, goal: Term, limits: Limits) -> None:
        self.has_effects = program.compiler.has_effect(goal)
        self.program = _stand_in(program) if self.has_effects else program
        self.module = USER  # where goals are looked up
        self._is_private = self.has_effects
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
        module, goal = strip_module(goal, self.module)
        if type(goal) not in (str, tuple):
            return None
        found = self.program.written(key_of(goal), module)
        return found if isinstance(found, Predicate) and not found.library else None

    def is_tabled(self, predicate: Predicate) -> bool:
        return self.program.lookup(predicate.key, predicate.module) is not predicate

    def entering(self, goal: Term, predicate: Predicate) -> Term:
        """A call as the clauses of its predicate see it."""
        module, goal = strip_module(goal, self.module)
        if type(goal) is not tuple or module == predicate.module:
            return goal
        return (goal[0], *prefixed(predicate, goal[1:], module))

    def traits(self, goal: Term) -> Trait:
        return self.program.compiler.analysis.traits(goal, self.module)

    @contextmanager
    def within(self, module: str) -> Iterator[None]:
        outer, self.module = self.module, module
        try:
            yield
        finally:
            self.module = outer

    def make_private(self) -> None:
        """From now on, trials run on a copy, whose clauses may be edited."""
        if not self._is_private:
            self.program, self._is_private = _stand_in(self.program), True

    @contextmanager
    def edited(self, clause: Clause, new: Term) -> Iterator[None]:
        """Within this, `new` stands for a clause. With another head, it joins that predicate."""
        assert self._is_private and clause.source
        module, outer = clause.owner.module, self._start
        head = unqualified(new[1] if is_compound(new, ":-", 2) else new)
        key = key_of(head)
        old = home.clauses() if (home := self.program.defined(key, module)) else []
        kept = [((":-", each.head, each.body), each.source) for each in old]
        changed = [pair for pair in kept if pair[1] is not clause.source]
        position = sum(bool(source and source.line <= clause.source.line) for _, source in changed)
        if len(changed) < len(kept):
            position = [source is clause.source for _, source in kept].index(True)
        changed.insert(position, (new, clause.source))
        try:
            self._replace(key, module, position, changed)
            self._start = self._save()
            yield
        finally:
            self._replace(key, module, position, kept)
            self._start = outer

    def _replace(self, key: Key, module: str, start: int, clauses: list[tuple[Term, Any]]) -> None:
        for old in home.clauses()[start:] if (home := self.program.defined(key, module)) else ():
            self.program.erase(old)
        for term, source in clauses[start:]:
            self.program.add_clause(term, source, module=module)

    def run(
        self,
        goal: Term,
        template: Term = "true",
        most: int = 1,
        inferences: int | None = None,
        prepare: Callable[[Machine], object] | None = None,
    ) -> TrialRun:
        """`template` at each of the first solutions. A trial may take half of what is left."""
        try:
            return self._run(goal, template, most, inferences, prepare)
        finally:
            self._restore()

    @contextmanager
    def after(self, goal: Term) -> Iterator[None]:
        """Within this, trials start from what the first solution of `goal` leaves."""
        outer = self._start
        if self.has_effects:
            self._run(goal, "true", 1, None, None)
            self._start = self._save()
        try:
            yield
        finally:
            self._start = outer
            self._restore()

    def _run(
        self,
        goal: Term,
        template: Term,
        most: int,
        inferences: int | None,
        prepare: Callable[[Machine], object] | None,
    ) -> TrialRun:
        if self.spent:
            return TrialRun(Outcome.GIVES_UP, [], 0, "the budget is spent")
        allowed = max(1, min(self._inferences // 2, inferences or self._inferences))
        seconds = max(0.01, round((self._deadline - monotonic()) / 2, 2))
        limits = _Share(self._limits, seconds, allowed)
        goal = goal if self.module == USER else qualified(self.module, goal)
        machine = Machine(self.program, goal, POLICIES["backjump"], limits, lookahead=None)
        machine.direct = "off"  # a trial's budget counts on its inferences
        if prepare:
            prepare(machine)
        found: list[Term] = []
        outcome, message, formal = Outcome.FAILS, "", None
        try:
            while len(found) < most and machine.next():
                found.append(resolve(template))
        except Thrown as thrown:
            outcome, message = Outcome.RAISES, describe(self.program, thrown.ball)
            formal = deref(thrown.ball[1]) if is_compound(thrown.ball, "error", 2) else None
            if _is_refusal(formal) and not self._sandboxed:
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
        has_constraints = "clpfd" in machine.local
        outcome = Outcome.HOLDS if found else outcome
        return TrialRun(outcome, found, used, message, formal, has_constraints)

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


def _is_refusal(formal: Term) -> bool:
    """Whether it is the error with which a sandbox refuses a goal."""
    kind = deref(formal[2]) if is_compound(formal, "permission_error", 3) else None
    return type(kind) is str and kind in ("sandboxed", "sandboxed_file", "sandboxed_stream")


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
