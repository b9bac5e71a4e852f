"""From the machine to direct code, and back.

Pure work can be thrown away. So on anything unusual the attempt is abandoned, and the machine runs
the same call, passing over the answers that have been given.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from prolog_ib.analysis import Trait
from prolog_ib.cells import may_copy
from prolog_ib.direct.catalogue import Catalogue, Routine, Subject, TooCostly
from prolog_ib.direct.inputs import Given, given
from prolog_ib.direct.patterns import Pattern
from prolog_ib.direct.rival import Beaten, Odds, Rival
from prolog_ib.direct.running import OutOfTurn, Runner, Stopped
from prolog_ib.direct.runtime import Missed
from prolog_ib.direct.symbols import OPEN, UNBOUND, Refused
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.program import Program
from prolog_ib.engine.reasons import BELOW, BIT, read
from prolog_ib.engine.steps import Frame, Procedure, Step
from prolog_ib.errors import LimitExceeded
from prolog_ib.terms import Term, Var

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_MOST_ENTRIES = 400  # patterns that one query may come in by
_LOOK_AHEAD = 200  # inferences spent to see that an answer is the last


class Shelf:
    """A program's catalogue, for as long as it is valid."""

    def __init__(self) -> None:
        self.catalogue: Catalogue | None = None
        self.wrong: set[Hashable] = set()
        self._seen = -1, -1

    def current(self, program: Program) -> Catalogue:
        now = program.compiler.analysis.version, program.generation
        if now != self._seen or not self.catalogue or self.catalogue.is_spoilt:
            with program.lock:
                now = program.compiler.analysis.version, program.generation
                changed = self.catalogue.changed() if self.catalogue else []
                if (
                    changed
                    or now[0] != self._seen[0]
                    or not self.catalogue
                    or self.catalogue.is_spoilt
                ):
                    self.catalogue = Catalogue(program, self.wrong)
                self._seen = now
                return self.catalogue
        return self.catalogue


class Effort(NamedTuple):
    """What an attempt may spend."""

    lines: float  # of code, with all that the query has had written
    compounds: int  # looked at, to see whether the inputs are ground
    odds: Odds | None = None  # if a long search is to be a race with the machine
    looks_ahead: bool = False  # the machine has left no choice in such calls, so nor should this


class Later(Exception):
    """Not this call, but perhaps one that is allowed more."""


class _Entry(NamedTuple):
    function: Callable[..., Any]
    routine: Routine
    is_volatile: bool
    searches: bool
    is_relation: bool  # binding an output first could only take solutions away
    returned: tuple[int, ...]  # the outputs that it gives values


#: What an answer binds: first what is on the runner's trail, and then the outputs.
Bindings = list[tuple[Var, Term]]


class Session:
    """Direct code, as one machine uses it."""

    def __init__(self, m: Machine) -> None:
        self.shelf = m.program.state(Shelf)
        self.runner = Runner(m)
        self.catalogue: Catalogue | None = None
        self.version = 0
        self.lines = 0  # of direct code that it has had written
        self.entries: dict[tuple[Subject, Pattern], _Entry] = {}
        self.changes: dict[Predicate, int] = {}  # of dynamic predicates that code relied on
        self.cost = self.inferences = 0  # of the last attempt: on the way in, and within
        self.is_beaten = False  # whether the machine won it

    def start(
        self, m: Machine, predicate: Predicate, args: Sequence[Term], effort: Effort
    ) -> Answers:
        """Run the call to its first answer. Raises `Refused` or `Later`, and binds nothing."""
        m.allow_depth()
        self.is_beaten = False
        if not may_copy(m.program.mutable, args) or m.program.flags["occurs_check"] != "false":
            raise Refused("the program changes terms in place, or asks for the occurs check")
        while True:
            catalogue = self._current(m.program)
            try:
                call = self._given(catalogue, predicate, args, effort)
                entry = self.entries.get(call[:2]) or self._entry(predicate, call, effort)
                self.cost = call.cost
                if entry.searches and effort.odds:
                    goal = (predicate.name, *args) if args else predicate.name
                    self.runner.rival = Rival(m, (":", predicate.module, goal), effort.odds)
                return self._first(m, entry, call, effort)
            except Missed as miss:
                self.note(miss)
            except Beaten as beaten:
                answers = Answers(self, entry, [], False)
                answers.found, answers.has_more = beaten.args[0], entry.routine.is_generator
                self.is_beaten = True
                return answers
            finally:
                if (rival := self.runner.rival) and rival.machine:
                    rival.odds.losses += 1
                    rival.machine.close()
                self.runner.rival = None

    def note(self, miss: Missed) -> None:
        with self.runner.program.lock:
            self.shelf.current(self.runner.program).withdraw(miss.args[0])

    def _current(self, program: Program) -> Catalogue:
        catalogue = self.shelf.current(program)
        if catalogue is not self.catalogue or catalogue.version != self.version:
            for predicate in self.catalogue.changed() if self.catalogue else ():
                self.changes[predicate] = self.changes.get(predicate, 0) + 1
            self.catalogue, self.version, self.entries = catalogue, catalogue.version, {}
            self.runner.reset()
        return catalogue

    def _given(
        self, catalogue: Catalogue, predicate: Predicate, args: Sequence[Term], effort: Effort
    ) -> Given:
        try:
            return given(catalogue, predicate, args, effort.compounds)
        except RecursionError:
            raise Refused("it is given a goal that is nested too deeply") from None

    def _entry(self, predicate: Predicate, call: Given, effort: Effort) -> _Entry:
        catalogue = self.catalogue
        assert catalogue
        if len(self.entries) > _MOST_ENTRIES:
            raise Refused("it is called in too many ways")
        with catalogue.program.lock:
            if (self.shelf.current(catalogue.program), catalogue.version) != (
                catalogue,
                self.version,
            ):
                raise Later  # another thread has changed the program
            catalogue.restless = {each for each, count in self.changes.items() if count > 2}
            before = catalogue.written
            try:
                budget = before + effort.lines - self.lines
                routine = catalogue.compile(call.subject, call.pattern, budget)
            except TooCostly:
                raise Later from None
            finally:
                self.lines += catalogue.written - before
            reach = routine.reach()
            function = self.runner.function(catalogue, routine)
        if any(used.is_planned for each in reach for used in each.predicates):
            raise Refused("it reaches a predicate that runs as a plan")
        returned = tuple([n for n, form in enumerate(routine.results or ()) if form is not UNBOUND])
        traits = catalogue.program.compiler.analysis.traits_of(predicate)
        entry = _Entry(
            function,
            routine,
            any(each.is_volatile for each in reach),
            any(each.searches for each in reach),
            not traits & Trait.SENSITIVE and not catalogue.modes(predicate),
            returned,
        )
        return self.entries.setdefault(call[:2], entry)

    def _first(self, m: Machine, entry: _Entry, call: Given, effort: Effort) -> Answers:
        if self.runner.memories:
            self.runner.forget()
        is_open = OPEN in call.pattern.forms
        if m.suspensions and (is_open or not m.suspensions.keys().isdisjoint(call.outputs)):
            raise Refused("it is given a variable with a constraint")
        is_exact = not is_open and (not call.outputs or entry.is_relation)
        answers = Answers(self, entry, call.outputs, is_exact)
        if not entry.routine.is_generator:
            answers.find(inf, entry.function, *call.inputs)
            return answers
        # What comes after an answer may change the database, or wait for the call to be over.
        must_end = entry.is_volatile or len(m.cleanups) > len(m.limits.alarms)
        if must_end and not effort.looks_ahead:
            raise Refused("it has several solutions, and an effect may come between two")
        answers.source = entry.function(*call.inputs)
        answers.find(inf, next, answers.source, None)
        if effort.looks_ahead and answers.found is not None:
            answers.look_ahead(_LOOK_AHEAD + self.inferences)
            if must_end and answers.has_more:
                raise Refused("it has several solutions, and an effect may come between two")
        return answers


class Answers:
    """The answers of one call, each given to the machine as bindings."""

    __slots__ = (
        "count", "entry", "found", "has_more", "is_exact", "outputs", "pins", "session", "source",
        "trailed",
    )  # fmt: skip

    def __init__(self, session: Session, entry: _Entry, outputs: list[Var], is_exact: bool):
        self.session = session
        self.entry = entry
        self.outputs = outputs
        self.is_exact = is_exact
        self.source: Iterator[Any] | None = None  # None if further answers are the machine's
        self.has_more = entry.routine.is_generator
        self.found: Bindings | None = None
        self.trailed: Bindings = []  # what the generator expects to be bound when it goes on
        self.count = 0
        self.pins = False  # the machine would skip no choice that may lead to such a call

    def find(self, allowance: float, function: Callable[..., Any], *args: Any) -> None:
        runner, counts, is_whole = self.session.runner, True, False
        trail = runner.trail
        for var, value in self.trailed:
            var.ref = value
            trail.append(var)
        runner.begin(allowance)
        try:
            result = function(*args)
            self.trailed = [(var, var.ref) for var in trail] if trail else []
            is_whole = True
        except BaseException as exception:
            self.source, counts = None, isinstance(exception, LimitExceeded | Stopped)
            raise _translated(exception) from None
        finally:
            self.session.inferences = runner.end(counts)
            runner.undo(0)
            if not is_whole:
                runner.renew()
        if result is None:
            self.found = None
            return
        returned, outputs = self.entry.returned, self.outputs
        values = result if len(returned) > 1 else (result,)
        self.found = self.trailed + [(outputs[n], value) for n, value in zip(returned, values)]

    def look_ahead(self, allowance: int) -> None:
        """Leave no choice if there is soon seen to be no other answer."""
        first, self.session.runner.rival = self.found, None
        try:
            self.find(allowance, next, self.source, None)
            self.has_more = self.found is not None
        except (Refused, Later, Missed):
            pass
        self.found, self.source = first, None

    def give(self, m: Machine, call: Frame, pins: bool, w: int, k: Frame) -> Step:
        """The step after the first answer. `call` runs it on the machine, then its arguments."""
        self.pins = pins
        every = BELOW[len(m.choices)] if m.reasons else 0
        # Otherwise another choice might have bound what is unbound, and led to any other outcome.
        w = read(list(call[1:]), +w, every, 0) & every if self.is_exact and every else every
        return self._give(m, call, w, k)

    def _give(self, m: Machine, call: Frame, w: int, k: Frame) -> Step:
        if self.found is None:
            if self.pins:
                m.pin()
            return w
        self.count += 1
        trail = m.trail
        if self.has_more:
            m.choices.append((_retry, len(trail), self, call, w, k))
            w |= BIT[len(m.choices) - 1] if m.reasons else 0
        if self.pins:
            m.pin()
        for var, value in self.found:
            var.ref, var.why = value, w
            trail.append(var)
        return k


def _translated(exception: BaseException) -> BaseException:
    if isinstance(exception, Stopped):
        return exception.args[0]  # type: ignore[no-any-return]
    if isinstance(exception, OutOfTurn):
        return Later()
    if isinstance(exception, LimitExceeded | Missed | Beaten) or not isinstance(
        exception, Exception
    ):
        return exception
    refusal = Refused("it met something that only the machine can do")
    refusal.args += (exception.with_traceback(None),)
    return refusal


def _retry(m: Machine, choice: Frame, rejection: int) -> Step:
    _, _, answers, call, w, k = choice
    if answers.source is not None:
        m.allow_depth()
        try:
            answers.find(inf, next, answers.source, None)
            return answers._give(m, call, w | rejection, k)
        except Missed as miss:
            answers.session.note(miss)
        except Refused:
            pass
    on_machine: Procedure = call[0]
    return on_machine(m, call[1:], w | rejection, (_pass_over, [answers.count], k))


def _pass_over(m: Machine, frame: Frame) -> Step:
    _, left, k = frame
    if not left[0]:
        return k
    left[0] -= 1
    return m.after_solution()
