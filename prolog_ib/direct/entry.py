"""From the machine into direct code: a call's pattern, its routine, and its first answer."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakSet

from prolog_ib.analysis import Trait
from prolog_ib.cells import may_copy
from prolog_ib.direct import Later, Refused
from prolog_ib.direct.answers import Answers, Entry
from prolog_ib.direct.catalogue import Catalogue, Planned, Routine, Subject, TooCostly
from prolog_ib.direct.inputs import Given, given
from prolog_ib.direct.patterns import Pattern
from prolog_ib.direct.rival import Beaten, Odds, Rival
from prolog_ib.direct.running import Runner
from prolog_ib.direct.runtime import Missed
from prolog_ib.direct.symbols import OPEN, UNBOUND
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.program import Program
from prolog_ib.terms import Term

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

__all__ = ["Answers", "Effort", "Odds", "Session"]

_MOST_ENTRIES = 400  # patterns that one query may come in by
_MOST_CHANGES = 2  # of a dynamic predicate, after which a query builds it into no more code
_LOOK_AHEAD = 200  # inferences spent to see that an answer is the last


class Shelf:
    """A program's catalogue, for as long as it is valid."""

    def __init__(self) -> None:
        self.catalogue: Catalogue | None = None
        self.wrong: set[Any] = set()
        self._seen = -1, -1
        self._suspended: dict[Predicate, WeakSet[Answers]] = {}

    def current(self, program: Program) -> Catalogue:
        analysis, catalogue = program.compiler.analysis, self.catalogue
        is_sound = catalogue is not None and not catalogue.is_spoilt
        if catalogue and is_sound and (analysis.version, program.generation) == self._seen:
            return catalogue
        with program.lock:
            catalogue, is_same = self.catalogue, analysis.version == self._seen[0]
            if not catalogue or not is_same or catalogue.is_spoilt or catalogue.changed():
                catalogue = self.catalogue = Catalogue(program, self.wrong)
            self._seen = analysis.version, program.generation
            return catalogue

    def withdraw(self, program: Program, miss: Missed) -> bool:
        with program.lock:
            return self.current(program).withdraw(miss.args[0])

    def suspend(self, program: Program, answers: Answers) -> None:
        """Later answers have to see the clauses as they are then, and so not the generator's."""
        with program.lock:
            for predicate in answers.entry.dynamic:
                if predicate not in self._suspended:
                    self._suspended[predicate] = WeakSet()
                    predicate.before_change.append(partial(self._detach, predicate))
                self._suspended[predicate].add(answers)

    def _detach(self, predicate: Predicate) -> None:
        for answers in list(self._suspended.pop(predicate)):
            if answers.has_more and answers.found is not None and not answers.stand_in:
                answers.detach()


class Effort(NamedTuple):
    """What an attempt may spend, and what is known of the call."""

    lines: float  # of code, with all that the query has had written
    compounds: int  # looked at, to see whether the inputs are ground
    odds: Odds | None = None  # if a long search is to be a race with the machine
    looks_ahead: bool = False  # the machine has left no choice in such calls, so nor should this
    given: int | None = None  # the answers that the machine has given, if it has begun this call


class Session:
    """Direct code, as one machine uses it."""

    def __init__(self, m: Machine) -> None:
        self.shelf = m.program.state(Shelf)
        self.runner = Runner(m)
        self.catalogue = self.shelf.current(m.program)
        self.version = self.catalogue.version
        self.entries: dict[tuple[Subject, Pattern], Entry] = {}
        self.changes: dict[Predicate, int] = {}  # of dynamic predicates that code relied on
        self.lines = 0  # of direct code that it has had written
        self.is_beaten = False  # whether the machine won the last race

    def start(
        self, m: Machine, predicate: Predicate, args: Sequence[Term], effort: Effort
    ) -> Answers:
        """Run the call to its first answer. Raises `Refused` or `Later`, and binds nothing."""
        program, runner = m.program, self.runner
        m.allow_depth()
        self.is_beaten = False
        is_changed = program.mutable is not None and not may_copy(program.mutable, args)
        if is_changed or program.flags["occurs_check"] != "false":
            raise Refused("the program changes terms in place, or asks for the occurs check")
        while True:
            call = given(self._current(program), predicate, args, effort.compounds)
            entry = self.entries.get(call[:2]) or self._entry(predicate, call, effort)
            answers = Answers(runner, entry, call)
            if entry.searches and effort.odds and not entry.prints:
                runner.rival = Rival(m, predicate, args, effort.odds)
            try:
                self._first(m, answers, effort)
            except (Missed, Refused) as abandoned:
                answers.mute(m)
                if self._may_go_deeper(answers, abandoned):
                    continue
                if not isinstance(abandoned, Missed):
                    raise
                if not entry.withdraw(abandoned):
                    raise Refused("it calls a goal that is not known until then") from None
                continue
            except Beaten as beaten:
                answers.found, self.is_beaten = beaten.args[0], True
            finally:
                if runner.rival and runner.rival.machine:
                    runner.rival.close()
                runner.rival = None
            if answers.has_more and entry.dynamic:
                self.shelf.suspend(program, answers)
            return answers

    def _may_go_deeper(self, answers: Answers, abandoned: Exception) -> bool:
        """Functions that call each other take no room on the C stack, as generators do."""
        subject, pattern, *_ = answers.call
        if answers.entry.is_deep or not isinstance(abandoned.args[-1], RecursionError):
            return False
        reach = self.catalogue.variants[subject][pattern, False].reach()
        nesting = [each for each in reach if each.is_generator or each.remembers]
        if any(each in callee.reach() for each in nesting for callee in each.callees):
            return False
        self.entries[subject, pattern] = answers.entry._replace(is_deep=True)
        return True

    def _first(self, m: Machine, answers: Answers, effort: Effort) -> None:
        entry, call = answers.entry, answers.call
        is_open = OPEN in call.pattern.forms
        if m.suspensions and (is_open or not m.suspensions.keys().isdisjoint(call.outputs)):
            raise Refused("it is given a variable with a constraint")
        if entry.prints and effort.given is not None:
            raise Refused("it writes, and may have written already")
        if self.runner.memories:
            self.runner.forget()
        if not entry.is_generator:
            if effort.given:
                raise Later  # the machine is only using up its choices
            return answers.find(inf, entry.function, *call.inputs)
        # What comes after an answer may change what the call reads, or wait for it to be over.
        must_end = entry.is_volatile or (bool(entry.dynamic) and (is_open or entry.prints))
        must_end |= len(m.cleanups) > len(m.limits.alarms)
        looks_ahead = effort.looks_ahead and not entry.prints
        if looks_ahead or not must_end:
            answers.source = entry.function(*call.inputs)
            answers.find(inf, next, answers.source, None)
            for _ in range(effort.given or 0):
                answers.count += 1
                answers.find(inf, next, answers.source, None)
            if answers.found is None:
                return
        if looks_ahead:
            answers.look_ahead(_LOOK_AHEAD + self.runner.last)
        if must_end and answers.has_more:
            raise Refused("it has several solutions, and an effect may come between two")

    def _current(self, program: Program) -> Catalogue:
        catalogue = self.shelf.current(program)
        if catalogue is not self.catalogue or catalogue.version != self.version:
            for predicate in self.catalogue.changed():
                self.changes[predicate] = self.changes.get(predicate, 0) + 1
            self.catalogue, self.version, self.entries = catalogue, catalogue.version, {}
            self.runner.reset()
        return catalogue

    def _entry(self, predicate: Predicate, call: Given, effort: Effort) -> Entry:
        catalogue, program = self.catalogue, self.catalogue.program
        if len(self.entries) > _MOST_ENTRIES:
            raise Refused("it is called in too many ways")
        with program.lock:
            if self.shelf.current(program) is not catalogue or catalogue.version != self.version:
                raise Later  # another thread has changed it
            routine = self._compiled(call, effort)
            reach = routine.reach()
            read = {each for routine in reach for each in routine.predicates}
            if any(each.is_planned for each in read):
                raise Planned("it reaches a predicate that runs as a plan")
            is_sensitive = Trait.SENSITIVE in program.compiler.analysis.traits_of(predicate)
            entry = self.entries[call[:2]] = Entry(
                self.runner.function(catalogue, routine),
                partial(self.shelf.withdraw, program),
                routine.is_generator,
                tuple([n for n, form in enumerate(routine.results or ()) if form is not UNBOUND]),
                frozenset(each for each in read if each.dynamic),
                any(each.is_volatile for each in reach),
                any(each.prints for each in reach),
                any(each.searches for each in reach),
                not is_sensitive and not catalogue.modes(predicate),
            )
        return entry

    def _compiled(self, call: Given, effort: Effort) -> Routine:
        catalogue, before = self.catalogue, self.catalogue.written
        catalogue.restless = {each for each, n in self.changes.items() if n > _MOST_CHANGES}
        try:
            return catalogue.compile(call.subject, call.pattern, before + effort.lines - self.lines)
        except TooCostly:
            raise Later from None
        finally:
            self.lines += catalogue.written - before
