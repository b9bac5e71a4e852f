"""A program's routines: one for each predicate and call pattern that has been reached.

A routine is written on what is known so far of those that it calls: at first, that they never
succeed. Whenever more is learnt of one, its callers are written again, until nothing changes.

    len([_|T], N) :- len(T, M), N is M + 1.     first: 0 is the only result, an integer
                                                then:  so is M + 1
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any, TypeAlias

from prolog_ib.direct import Refused
from prolog_ib.direct.clauses import write_routine
from prolog_ib.direct.patterns import Pattern, inferred_modes
from prolog_ib.direct.symbols import Form
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.program import Program
from prolog_ib.engine.registry import Builtin
from prolog_ib.terms import Key

Subject: TypeAlias = Predicate | str  # a module stands for the one goal that is in the pattern

_MOST_NESTED = 16  # routines being written at once, each of which takes host stack
_MOST_MISSES = 6  # guesses of one kind
_MOST_NAMES = 16  # of the goals that one predicate calls at run time


class TooCostly(Refused):
    """The routines are longer than the work done so far can pay for."""


class Planned(Refused):
    """Direct code would hide a search from the planner, which may yet give it up."""

    may_lapse = True


class Routine:
    """A function that returns its outputs or None, or else a generator of them."""

    def __init__(
        self, name: str, subject: Subject, pattern: Pattern, is_once: bool, parent: Routine | None
    ) -> None:
        self.name = name
        self.subject = subject
        self.pattern = pattern
        self.is_once = is_once  # only its first solution is wanted
        self.parent = parent  # its first caller
        self.owner: Predicate | None = parent.owner if parent else None  # the nearest predicate
        if isinstance(subject, Predicate):
            self.owner = subject
        self.results: tuple[Form, ...] | None = None  # of its outputs; None if it never succeeds
        self.is_generator = False
        self.trails = False
        self.searches = False  # it has a loop over solutions, which a jump might leave early
        self.prints = False
        self.is_volatile = False  # it calls a built-in whose result an effect could change
        self.text = ""
        self.callers: dict[Routine, None] = {}
        self.callees: dict[Routine, None] = {}
        self.remembers: set[Routine] = set()  # the callees whose failures it keeps
        self.predicates: set[Predicate] = set()  # those whose clauses are in its text

    def lineage(self) -> Iterator[Routine]:
        routine: Routine | None = self
        while routine:
            yield routine
            routine = routine.parent

    def reach(self) -> list[Routine]:
        found, met = [self], {self}
        for routine in found:
            found += [callee for callee in routine.callees if callee not in met]
            met.update(routine.callees)
        return found


class Catalogue:
    """Valid while the predicates that it has read stay as they are. Use it under their lock."""

    def __init__(self, program: Program, wrong: set[Any]) -> None:
        self.program = program
        self.wrong = wrong  # guesses that have missed
        self.version = 0  # counts the guesses that have been withdrawn
        self.is_spoilt = False  # some routines no longer fit each other
        self.written = 0  # lines, with those that were written again
        self.remembered: set[Predicate] = set()  # those whose failed calls are kept
        self.constants: dict[str, Any] = {}
        self.variants: dict[Subject, dict[tuple[Pattern, bool], Routine]] = {}
        self.facts: dict[Hashable, Any] = {}  # what the stages have worked out about clauses
        self.stamps: dict[Predicate, tuple[Any, ...]] = {}  # of the dynamic predicates read
        self.restless: set[Predicate] = set()  # dynamic, and changed too often to be relied on
        self._names: dict[Any, str] = {}
        self._modes: dict[Predicate, str] = {}
        self._new: list[Routine] = []
        self._stale: dict[Routine, None] = {}
        self._guessers: dict[Hashable, set[Routine]] = {}
        self._is_revising = False  # finished routines are being written again
        self._count = self._nesting = 0
        self._budget = 0.0

    def compile(self, subject: Subject, pattern: Pattern, budget: float) -> Routine:
        """The routine, with all that it calls. `budget` is the most lines ever to have written.

        After `TooCostly`, the next call goes on with what is left.
        """
        self._nesting, self._budget = 0, budget
        try:
            routine = self.routine(subject, pattern, False, None)
            while self._stale:
                self._write(self._stale.popitem()[0])
        except TooCostly:
            raise
        except BaseException as exception:
            self._drop_unfinished()
            if isinstance(exception, RecursionError):
                raise Refused("one of its clauses is nested too deeply") from None
            if isinstance(exception, Exception) and not isinstance(exception, Refused):
                raise Refused("it could not be compiled", exception) from None
            raise
        self._new, self._is_revising = [], False
        return routine

    def _drop_unfinished(self) -> None:
        self.is_spoilt |= self._is_revising
        for unfinished in self._new:
            del self.variants[unfinished.subject][unfinished.pattern, unfinished.is_once]
            for callee in unfinished.callees:
                callee.callers.pop(unfinished, None)
        dropped = set(self._new)
        for guessers in self._guessers.values():
            guessers -= dropped
        self._new, self._stale = [], {}

    def withdraw(self, guess: tuple[Any, ...]) -> bool:
        """A guess has missed. Have its routines written again, unless that would not help."""
        if guess[0] == "goal":
            if guess in self.wrong or len(self._names_met(guess[1])) >= _MOST_NAMES:
                return False
            self._guessers[guess] = self._guessers.pop(guess[:2], set())
        self.wrong.add(guess)
        self.version += 1
        self._is_revising = True
        guessers = self._guessers.pop(guess, ())
        self._stale.update(dict.fromkeys(sorted(guessers, key=lambda routine: routine.name)))
        return True

    def routine(
        self, subject: Subject, pattern: Pattern, is_once: bool, caller: Routine | None
    ) -> Routine:
        variants = self.variants.setdefault(subject, {})
        routine = variants.get((pattern, False))
        if routine is None or (is_once and routine.is_generator):
            routine = variants.get((pattern, is_once))
        if routine is None:
            self._count += 1
            routine = Routine(f"r{self._count}", subject, pattern, is_once, caller)
            variants[pattern, is_once] = routine
            self._new.append(routine)
            if self._nesting < _MOST_NESTED:
                self._write(routine)
            else:
                self._stale[routine] = None
        if caller:
            routine.callers[caller] = caller.callees[routine] = None
        return routine

    def _write(self, routine: Routine) -> None:
        before = routine.results, routine.is_generator, routine.trails
        routine.callees, routine.remembers = {}, set()
        self._nesting += 1
        try:
            write_routine(self, routine)
        except TooCostly:
            self._stale[routine] = None
            raise
        self._nesting -= 1
        if before != (routine.results, routine.is_generator, routine.trails):
            self._stale.update(routine.callers)

    def spend(self, lines: int) -> None:
        self.written += lines
        if self.written > self._budget:
            raise TooCostly("its code would be too long")

    def name_of(self, constant: Any) -> str:
        key = constant if type(constant) is str else id(constant)
        if key not in self._names:
            self._names[key] = name = f"c{len(self.constants) + 1}"
            self.constants[name] = constant
        return self._names[key]

    def may_guess(self, guess: tuple[Hashable, ...], routine: Routine) -> bool:
        """Guesses of one kind, named by their first part, are given up if many have missed."""
        misses = sum(other[0] == guess[0] for other in self.wrong)
        if guess in self.wrong or misses >= _MOST_MISSES:
            return False
        self._guessers.setdefault(guess, set()).add(routine)
        return True

    def met(self, routine: Routine) -> list[Key]:
        """The goals that its predicate has called at run time, on the guess that they are all."""
        self._guessers.setdefault(("goal", routine.owner), set()).add(routine)
        return self._names_met(routine.owner)

    def _names_met(self, owner: Predicate | None) -> list[Key]:
        return sorted(guess[2] for guess in self.wrong if guess[:2] == ("goal", owner))

    def resolve(self, key: Key, module: str) -> Predicate | Builtin | None:
        return self.program.compiler.analysis.resolve(key, module)

    def modes(self, target: Predicate | Builtin | None) -> str:
        """Which arguments are goals, as in `Builtin.meta`."""
        if not isinstance(target, Predicate) or target.meta:
            return target.meta if target else ""
        if target not in self._modes:
            self._modes[target] = ""
            self._modes[target] = inferred_modes(self, target)
        return self._modes[target]

    def read(self, predicate: Predicate, routine: Routine) -> None:
        """Take note that a routine's text depends on a predicate's clauses."""
        name = f"{predicate.name}/{predicate.arity}"
        if predicate.is_planned:
            raise Planned(f"it reaches {name}, which runs as a plan")
        if predicate.dynamic:
            if predicate in self.restless:
                raise Refused(f"it reaches {name}, which keeps changing")
            self.stamps.setdefault(predicate, _stamp(predicate))
        routine.predicates.add(predicate)

    def changed(self) -> list[Predicate]:
        """The dynamic predicates that are no longer as they were read."""
        return [
            predicate
            for predicate, (count, first, last) in self.stamps.items()
            if (now := predicate.bucket).size != count
            or now.first is not first
            or now.last is not last
        ]


def _stamp(predicate: Predicate) -> tuple[Any, ...]:
    """A new clause changes an end of the chain, and with none an erasure changes the size."""
    return predicate.bucket.size, predicate.bucket.first, predicate.bucket.last
