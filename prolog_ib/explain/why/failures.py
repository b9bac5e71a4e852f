"""From a conjunction that fails, down through the clauses of the call that is to blame."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from prolog_ib.analysis import conjunction, cuts, is_conditional, is_connective
from prolog_ib.engine.clauses import Clause, unqualified
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import USER, qualified
from prolog_ib.explain.why.cause import CauseSet, shortest_prefix
from prolog_ib.explain.why.heads import near_misses, summary, turned_round
from prolog_ib.explain.why.lab import SMALL, Lab, Outcome
from prolog_ib.explain.why.leaves import Leaves, unwrapped
from prolog_ib.explain.why.matching import Difference, match, variants
from prolog_ib.explain.why.results import Attempt, Clash, Conflict, Failure, Place
from prolog_ib.explain.why.written import Scribe, Written, place_of
from prolog_ib.terms import Term, Var, deref, is_compound, variables

_TRIED = 4  # different values of a goal that are shown
_SCANNED = 200  # solutions among which they are looked for
_CLASHES, _FACTS = 5, 2  # more heads that do not match, in rules and in tables, are summed up
_MATCHES = 8  # clauses whose bodies are explained
_DEPTH = 10  # calls within calls, apart from recursion
_CALLS = 40

CUT = "a cut keeps some goals from being tried apart"
EFFECTS = "the goal has side effects, which ran only on a copy"
BUDGET = "some trials did not end within the budget"


class _Body(NamedTuple):
    """A clause whose head matches, with the values of the call."""

    number: int
    clause: Clause
    goals: list[Written]


class Investigation:
    def __init__(self, lab: Lab, scribe: Scribe) -> None:
        self.lab = lab
        self.scribe = scribe
        self.leaves = Leaves(lab, scribe)
        self.caveats = dict.fromkeys([EFFECTS] if lab.has_effects else [])
        self._open: list[Predicate] = []  # those that are being explained, outermost first
        self._depth = 0
        self._hinted: set[str] = set()
        self.calls: list[Term] = []  # that have been explained, each with its module

    def conflict(self, goals: list[Written]) -> Conflict:
        """The cause set of goals that fail together, and why the last of it fails."""
        terms = [goal.term for goal in goals]
        cause = CauseSet(self.lab, terms)
        conflict = Conflict([self.scribe.place(goals[each]) for each in cause.kept])
        conflict.blameless = len(goals) - len(cause.kept)
        if cause.gave_up:
            self.caveats[BUDGET] = None
        if any(map(cuts, terms[: cause.kept[-1]])):
            self.caveats[CUT] = None
        *others, last = cause.kept
        before = conjunction([terms[each] for each in others])
        values, conflict.more = self._values(before, terms[last])
        if not is_connective(terms[last]):
            conflict.tried = [self.scribe.show(value) for value in values]
        if values:
            later = set(variables(("", *terms[last + 1 :])))
            with self.lab.after(before):
                conflict.failure = self._failure(goals[last]._replace(term=values[0]), later)
        uncut = [terms[each] for each in cause.kept if terms[each] != "!"]
        if (
            len(uncut) < len(cause.kept)
            and self.lab.run(conjunction(uncut), inferences=SMALL).found
        ):
            conflict.hints.append("The cut discards the other solutions, and one of them would do.")
        return conflict

    def _values(self, before: Term, goal: Term) -> tuple[list[Term], bool]:
        """The first different values that a goal is called with, and whether there may be more."""
        if before == "true":
            return [goal], False
        first = self.lab.run(before, goal)
        trial = self.lab.run(before, goal, _SCANNED, first.inferences + SMALL)
        values: list[Term] = []
        for value in trial.found:
            if not any(variants(value, other) for other in values):
                if len(values) == _TRIED:
                    return values, True
                values.append(value)
        return values, bool(trial.message) or len(trial.found) == _SCANNED

    def _failure(self, goal: Written, later: set[Var]) -> Failure | None:
        """None where the goal does not fail by itself, as when `dif/2` had a part."""
        outcome = self.lab.run(goal.term).outcome
        if outcome is Outcome.GIVES_UP:
            self.caveats[BUDGET] = None
        if outcome is not Outcome.FAILS:
            return None
        failure = Failure(self.scribe.show(goal.term))
        if self._depth == _DEPTH or len(self.calls) == _CALLS:
            failure.reason = "Ask about this goal to see more."
            return failure
        self._depth += 1
        term = goal.term
        if predicate := self.lab.own(term):
            call = self.lab.entering(term, predicate)
            with self.lab.within(predicate.module):
                self._call(failure, call, predicate)
        elif is_compound(term, ":", 2) and type(deref(term[1])) is str:
            with self.lab.within(deref(term[1])):
                within = self.conflict(goal.part(2).goals())
            failure.attempts = [Attempt("goal", 1, Place(""), conflict=within)]
        elif is_compound(term, ";", 2) or is_conditional(term):
            failure.attempts = list(self._branches(goal))
        elif (inner := unwrapped(self.lab, self.scribe, goal)) is not None:
            failure.reason, body = inner
            failure.attempts = [Attempt("goal", 1, Place(""), conflict=self.conflict(body.goals()))]
        else:
            self.leaves.explain(failure, term, later)
        self._depth -= 1
        failure.hints = [hint for hint in dict.fromkeys(failure.hints) if hint not in self._hinted]
        self._hinted.update(failure.hints)
        return failure

    def _branches(self, goal: Written) -> Iterator[Attempt]:
        """Each side of a disjunction; of an if-then-else, the one that is taken."""
        branches = []
        while is_compound(goal.term, ";", 2):
            branches.append(goal.part(1))
            goal = goal.part(2)
        branches.append(goal)
        for number, branch in enumerate(branches[:_MATCHES], 1):
            attempt = Attempt("branch", number, self.scribe.place(branch))
            attempt.place.text = ""
            if not is_conditional(branch.term):
                attempt.conflict = self.conflict(branch.goals())
                yield attempt
                if self._commits(branch.goals()):
                    return
                continue
            test, then = branch.part(1), branch.part(2)
            trial = self.lab.run(test.term, branch.term)
            if not trial.found:
                attempt.note = "is passed over, as its condition fails"
                attempt.conflict = self.conflict(test.goals())
                yield attempt
                continue
            attempt.note = f"is chosen, as {self.scribe.show(trial.found[0][1])} holds, but"
            with self.lab.after(test.term):
                attempt.conflict = self.conflict(then._replace(term=trial.found[0][2]).goals())
            yield attempt
            return

    def _call(self, failure: Failure, call: Term, predicate: Predicate) -> None:
        named = call if predicate.module == USER else qualified(predicate.module, call)
        if any(variants(named, other) for other in self.calls):
            failure.reason, failure.is_repeated = "The reasons are those given above.", True
            return
        self.calls.append(named)
        if predicate in self._open:
            call, predicate, failure.skipped = self._innermost(call, predicate)
        failure.goal = self.scribe.show(call)
        clauses = predicate.clauses()
        matching = self._matching(call, predicate)
        self._open.append(predicate)
        failure.attempts = list(self._attempts(self._bodies(call, matching)))
        self._open.pop()
        failure.omitted = len(matching) - len(failure.attempts)
        self._clashes(failure, call, clauses, set(matching))
        if clauses and not matching:
            failure.first_clause = place_of(clauses[0])
        if not clauses:
            failure.reason = f"{self.scribe.indicator(predicate.key)} has no clauses."
        failure.hints += self._advice(call, predicate)
        if predicate.rules and not self._open and not failure.hints:
            self.leaves.other_result(failure, call)

    def _matching(self, call: Term, predicate: Predicate) -> dict[int, Clause]:
        """The clauses whose heads match, by number."""
        indexed = self.lab.program.candidates(predicate, call)
        matching = {clause for clause in indexed if match(call, clause.head)[0] is None}
        return {n: clause for n, clause in enumerate(predicate.bucket, 1) if clause in matching}

    def _bodies(self, call: Term, clauses: dict[int, Clause]) -> Iterator[_Body]:
        for number, clause in islice(clauses.items(), _MATCHES):
            body = self.scribe.body(clause, call)
            assert body is not None
            yield _Body(number, clause, body.goals())

    def _attempts(self, bodies: Iterator[_Body]) -> Iterator[Attempt]:
        cut_by = 0
        for number, clause, goals in bodies:
            attempt = Attempt("clause", number, place_of(clause))
            if cut_by:
                attempt.note = f"is never tried, because of the cut in clause {cut_by}"
                if self.lab.run(_conjunction(goals), inferences=SMALL).found:
                    attempt.note += ". It would succeed"
            elif self.lab.has_effects and self.lab.run(_conjunction(goals)).found:
                attempt.note = "fails only after the side effects of an earlier clause"
            else:
                attempt.conflict = self.conflict(goals)
                if self._commits(goals):
                    cut_by, self.caveats[CUT] = number, None
            yield attempt

    def _commits(self, goals: list[Written]) -> bool:
        """Whether goals that fail pass a cut on the way."""
        body = _conjunction(goals)
        return cuts(body) and self.lab.run((";", body, "true")).outcome is Outcome.FAILS

    def _innermost(self, call: Term, predicate: Predicate) -> tuple[Term, Predicate, int]:
        """The call at which a recursion fails, and how many calls further in that is."""
        inner, callee, depth = call, predicate, 0
        mark = call  # the calls of a tabled predicate may come round; this moves as in Brent's test
        while not self.lab.spent and (deeper := self._recursive_call(inner, callee, depth == 0)):
            if self.lab.is_tabled(deeper[1]) and variants(deeper[0], mark):
                return call, predicate, 0
            (inner, callee), depth = deeper, depth + 1
            mark = inner if depth.bit_count() == 1 else mark
        if depth and self.lab.run(inner).outcome is Outcome.FAILS:
            return inner, callee, depth
        return call, predicate, 0

    def _recursive_call(
        self, call: Term, predicate: Predicate, first: bool
    ) -> tuple[Term, Predicate] | None:
        """The first call of an open predicate that no solution of a clause gets past."""
        for _, _, goals in self._bodies(call, self._matching(call, predicate)):
            terms = [goal.term for goal in goals]
            last = shortest_prefix(self.lab, terms)
            callee = self.lab.own(terms[last])
            if callee and callee in self._open and callee.module == self.lab.module:
                if first and variants(terms[last], call):  # it fails whatever the other goals do
                    return None
                if not last:
                    return unqualified(terms[0]), callee
                for value in self.lab.run(conjunction(terms[:last]), terms[last]).found:
                    return unqualified(value), callee
            if self._commits(goals):
                break
        return None

    def _clashes(
        self, failure: Failure, call: Term, clauses: list[Clause], matching: set[int]
    ) -> None:
        """Tell of the heads that do not match: one by one, or in a sentence where they are many."""
        count = len(clauses) - len(matching)
        if count > (_CLASHES if any(clause.body != "true" for clause in clauses) else _FACTS):
            failure.omitted += count
            if not matching:
                failure.reason = summary(self.scribe, call, clauses)
            return
        for number, clause in enumerate(clauses, 1):
            if number not in matching:
                head = self.scribe.clause(clause)[0]
                difference = match(call, head.term)[0]
                assert difference is not None
                place = self.scribe.place(head)
                failure.attempts.append(Attempt("clause", number, place, self._clash(difference)))
        failure.attempts.sort(key=lambda attempt: attempt.number)

    def _clash(self, difference: Difference) -> Clash:
        argument, ours, theirs = difference
        return Clash(argument, self.scribe.show(ours), self.scribe.show(theirs))

    def _advice(self, call: Term, predicate: Predicate) -> Iterator[str]:
        clauses, name = predicate.clauses(), self.scribe.indicator(predicate.key)
        if type(call) is tuple:
            yield from near_misses(self.scribe, call, clauses)
            # Within a recursion over a graph, some edge is always met from its wrong end.
            if not any(map(self.lab.program.compiler.analysis.is_recursive, self._open)):
                yield from turned_round(self.scribe, call, clauses)
        if predicate not in self._open:
            yield from self._namesakes(predicate)
        elif not self._has_base_case(predicate):
            yield f"Every clause of {name} is recursive. Is the base case missing?"

    def _has_base_case(self, predicate: Predicate) -> bool:
        """Whether some clause ends the recursion, which may run through several predicates."""
        analysis = self.lab.program.compiler.analysis

        def reaches(clause: Clause, callee: Predicate) -> bool:
            return analysis.reaches(clause.body, callee, clause.owner.module)

        cycle = [other for other in self._open if any(reaches(c, other) for c in predicate.bucket)]
        return not cycle or not all(reaches(c, predicate) for other in cycle for c in other.bucket)

    def _namesakes(self, predicate: Predicate) -> Iterator[str]:
        """A lone fact with another number of arguments is often a slip."""
        for other in self.lab.program.all_predicates():
            is_namesake = other.name == predicate.name and other is not predicate
            is_near = abs(other.arity - predicate.arity) == 1 and other.module == predicate.module
            if is_namesake and is_near and other.bucket.size == 1 and not other.rules:
                head = self.scribe.place(self.scribe.clause(other.clauses()[0])[0])
                name = self.scribe.indicator(predicate.key)
                yield f"{head} is no clause of {name}: it has another number of arguments."


def _conjunction(goals: list[Written]) -> Term:
    return conjunction([goal.term for goal in goals])
