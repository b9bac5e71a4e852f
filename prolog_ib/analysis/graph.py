"""The call graph of a program, and the traits that follow from it."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager

from prolog_ib.analysis.bodies import segments
from prolog_ib.analysis.calls import Calls, Resolve, draws
from prolog_ib.analysis.traits import Trait
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.terms import Term

_DYNAMIC = Trait.DYNAMIC | Trait.CHOOSES  # whatever facts it comes to have


class Analysis:
    """Answers hold until `version` changes. A goal is taken as it is bound when it is asked about.

    An unknown predicate, and a goal that is still a variable, may do anything.
    """

    def __init__(self, resolve: Resolve, lock: AbstractContextManager[object]) -> None:
        self.resolve = resolve
        self.version = 0  # facts that come and go in a dynamic predicate do not change it
        self._lock = lock
        self._traits: dict[Predicate, Trait] = {}
        self._callees: dict[Predicate, dict[Predicate, bool]] = {}  # as `Calls.callees`
        self._callers: dict[Predicate, list[Predicate]] = {}
        self._draws: tuple[Term, tuple[int, int], bool] = (None, (0, 0), False)  # the last answer

    def traits(self, goal: Term, module: str = "user", trusts: bool = False) -> Trait:
        """With `trusts`, a goal that is a variable adds nothing: another answers for it."""
        with self._lock:
            calls = self._calls(goal, module, trusts)
            found = calls.traits
            for callee, is_open in calls.callees.items():
                found |= self._seen_by_caller(callee, is_open)
            return found

    def traits_of(self, predicate: Predicate) -> Trait:
        """For a library predicate, apart from the goals that are passed to it."""
        with self._lock:
            self._explore([predicate])
            return self._traits[predicate]

    def has_effect(self, goal: Term, module: str = "user") -> bool:
        return bool(self.traits(goal, module) & Trait.EFFECTS)

    def pins(self, goal: Term, module: str = "user", trusts: bool = False) -> bool:
        """Whether work that may reach this goal must not be skipped."""
        return bool(self.traits(goal, module, trusts) & Trait.PINS)

    def may_raise(self, goal: Term, module: str = "user") -> bool:
        """False only if no call of the goal can raise, until a clause is added or removed."""
        from prolog_ib.analysis.raising import Prover

        with self._lock:
            return Trait.RAISES in self.traits(goal, module) and not Prover(self).never_raises(
                goal, module
            )

    def hides_no_error(self, goal: Term, changing: bool) -> tuple[bool, int]:
        """Whether no work that a jump may skip in the goal can raise, and the steps that it took.

        With `changing`, whatever facts the dynamic predicates come to have.
        """
        from prolog_ib.analysis.raising import Prover

        with self._lock:
            prover = Prover(self, changing)
            return prover.never_raises(goal, "user", only_skipped=True), prover.steps

    def holds_draws(self, query: Term) -> bool:
        """Whether the query, or a clause that it may reach, has a random expression as data."""
        with self._lock:
            asked, state, found = self._draws
            if asked is not query or state != (self.version, len(self._traits)):
                self._calls(query, "user")
                clauses = [c for each in self._traits if not each.library for c in each.bucket]
                found = draws([query, *(("", c.head, c.body) for c in clauses)], as_data=True)
                self._draws = query, (self.version, len(self._traits)), found
            return found

    def reached(self, goal: Term, module: str = "user") -> set[Predicate]:
        """The predicates whose clauses the goal may run, but for those with declared traits."""
        with self._lock:
            return self._closure(self._calls(goal, module).callees)

    def reaches(self, goal: Term, predicate: Predicate, module: str = "user") -> bool:
        return predicate in self.reached(goal, module)

    def is_recursive(self, predicate: Predicate) -> bool:
        """Whether it may call itself. `Trait.RECURSIVE` also holds for the callers of such."""
        with self._lock:
            is_candidate = Trait.RECURSIVE in self.traits_of(predicate)
            return is_candidate and predicate in self._closure(self._callees[predicate])

    # What the compiler tells it, and asks it, when the program changes.

    def known(self) -> dict[Predicate, Trait]:
        """What has been worked out so far, and so may have been relied on."""
        return self._traits

    def forget(self) -> None:
        self.version += 1
        self._traits, self._callees, self._callers = {}, {}, {}

    def add_rule(self, rule: Clause) -> None:
        """A dynamic predicate has gained a rule."""
        owner = rule.owner
        if owner not in self._traits:
            return
        calls, callees = self._calls(rule.body, owner.module), self._callees[owner]
        new = [callee for callee in calls.callees if callee not in callees]
        gained = calls.traits
        for callee in new:
            callees[callee] = True
            self._callers[callee].append(owner)
            gained |= self._traits[callee]
        if owner in self._closure(new):
            gained |= Trait.RECURSIVE
        if new or gained not in self._traits[owner]:
            self.version += 1
            self._traits[owner] |= gained
            self._spread([owner])

    def _calls(self, goal: Term, module: str, trusts: bool = False) -> Calls:
        calls = Calls(self.resolve, trusts)
        calls.add(goal, module)
        self._explore(calls.callees)
        return calls

    def _seen_by_caller(self, callee: Predicate, is_open: bool) -> Trait:
        return self._traits[callee] if is_open else self._traits[callee] & ~Trait.CHOOSES

    def _closure(self, roots: Iterable[Predicate]) -> set[Predicate]:
        pending = list(roots)
        found = set(pending)
        for predicate in pending:
            new = self._callees[predicate].keys() - found
            found |= new
            pending += new
        return found

    def _explore(self, roots: Iterable[Predicate]) -> None:
        """Work out the traits of these predicates, and of all that they reach."""
        new: dict[Predicate, Calls] = {}
        pending = list(roots)
        for predicate in pending:
            if predicate not in self._traits and predicate not in new:
                new[predicate] = self._read(predicate)
                pending += new[predicate].callees
        try:
            if new:
                self._store(new)
        except BaseException:  # such as Ctrl-C, which must leave no half of an answer
            for predicate in new:
                self._traits[predicate] = Trait.ANY
                self._callees[predicate] = new[predicate].callees
                self._callers.setdefault(predicate, [])
            raise

    def _store(self, new: dict[Predicate, Calls]) -> None:
        for predicate, calls in new.items():
            self._callees[predicate], self._callers[predicate] = calls.callees, []
        recursive = _reaching_cycles(new)
        for predicate, calls in new.items():
            found = calls.traits | Trait.RECURSIVE if predicate in recursive else calls.traits
            for callee, is_open in calls.callees.items():
                self._callers[callee].append(predicate)
                if callee not in new:
                    found |= self._seen_by_caller(callee, is_open)
            self._traits[predicate] = found
        self._spread(list(new))

    def _read(self, predicate: Predicate) -> Calls:
        calls = Calls(self.resolve, predicate.module == "system" and bool(predicate.meta))
        if predicate.dynamic:
            calls.traits |= _DYNAMIC
        if not predicate.rules:
            calls.traits |= Trait.CHOOSES if predicate.bucket.size > 1 else Trait.NONE
            return calls
        for number, clause in enumerate(predicate.bucket, 1):
            *committed, last = segments(clause.body)
            for segment in committed:
                calls.add(segment, predicate.module, is_open=False)
            calls.add(last, predicate.module)
            if committed:
                calls.traits |= Trait.SENSITIVE
            elif number < predicate.bucket.size:
                calls.traits |= Trait.CHOOSES
        return calls

    def _spread(self, pending: list[Predicate]) -> None:
        """Hand the traits of these predicates on to their callers, and to theirs."""
        while pending:
            callee = pending.pop()
            for caller in self._callers[callee]:
                gained = self._seen_by_caller(callee, self._callees[caller][callee])
                if gained not in self._traits[caller]:
                    self._traits[caller] |= gained
                    pending.append(caller)


def _reaching_cycles(graph: dict[Predicate, Calls]) -> set[Predicate]:
    """What is left when predicates that call no other are taken away, again and again."""
    waiting = {each: graph.keys() & calls.callees.keys() for each, calls in graph.items()}
    callers: dict[Predicate, list[Predicate]] = {each: [] for each in graph}
    for caller, callees in waiting.items():
        for callee in callees:
            callers[callee].append(caller)
    done = [each for each, callees in waiting.items() if not callees]
    for callee in done:
        for caller in callers[callee]:
            waiting[caller].remove(callee)
            if not waiting[caller]:
                done.append(caller)
    return graph.keys() - done
