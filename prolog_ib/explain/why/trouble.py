"""Where a goal raises an error, or where it seems never to end."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from prolog_ib.analysis import conjunction, is_connective
from prolog_ib.engine.index import Predicate
from prolog_ib.explain.why.cause import shortest_prefix
from prolog_ib.explain.why.lab import SMALL, Lab, Outcome, TrialRun
from prolog_ib.explain.why.matching import variants
from prolog_ib.explain.why.results import Explanation, Verdict
from prolog_ib.explain.why.written import Scribe, Written
from prolog_ib.terms import Term, variables

_DEPTH = 10
_CLAUSES = 100
_VALUES = 20  # of a goal, among which the one that goes wrong is looked for
_ENDLESS = "The calls go on. Does the recursion ever reach a base case?"
_AFTER_SOLUTIONS = "A later goal fails, and the search for another solution of these calls goes on."


class Trouble:
    """Follows the calls that end as `trial` did."""

    def __init__(self, lab: Lab, scribe: Scribe, trial: TrialRun) -> None:
        self.lab = lab
        self.scribe = scribe
        self.trial = trial
        self.raises = trial.outcome is Outcome.RAISES
        self.loops = False  # it calls itself with the same arguments before it has any answer
        self.recurs = False  # it calls itself on and on, with the same arguments or with others
        self._on_redo = False  # the calls that go on are those that look for further solutions
        self._looping: Predicate | None = None
        self.inferences = 2 * trial.inferences + SMALL if self.raises else SMALL // 5

    def explain(self, query: Written) -> Explanation:
        verdict: Verdict = "error" if self.raises else "undecided"
        explanation = Explanation(
            self.scribe.place(query).text, verdict, message=self.trial.message
        )
        with self.lab.within(self.lab.module):  # the path leads from module to module
            path = [] if self.trial.outcome is Outcome.REFUSED else self._path(query)
        for goal in path:
            if not is_connective(goal.term):
                place = self.scribe.place(goal)
                place.text = self.scribe.show(goal.term)
                explanation.calls.append(place)
        if self.loops:
            call = explanation.calls[-1].text
            explanation.message = f"it loops, as {call} is called again with nothing changed"
            if self._looping:
                name = self.scribe.indicator(self._looping.key)
                explanation.hints.append(
                    f"`:- table {name}.` ends a left recursion. Or put the recursive call later."
                )
        elif len(path) == _DEPTH and not self.raises:
            self.recurs = True
            explanation.hints.append(_AFTER_SOLUTIONS if self._on_redo else _ENDLESS)
        elif path and type(self.trial.formal) is str and self.trial.formal == "instantiation_error":
            explanation.hints += self._unbound(path[-1].term)
        return explanation

    def _path(self, query: Written) -> list[Written]:
        path: list[Written] = []
        goal = self._culprit(query.goals())
        while goal is not None and len(path) < _DEPTH:
            again = any(variants(goal.term, each.term) for each in path)
            path.append(goal)
            predicate = self.lab.own(goal.term)
            if again and predicate and not (self.raises or self._on_redo or self.lab.has_effects):
                if not self.lab.is_tabled(predicate):
                    self.loops, self.recurs, self._looping = True, True, predicate
                break
            goal = self._within(goal)
        return path

    def _same(self, goal: Term) -> bool:
        goal = (",", ("call", goal), "fail") if self._on_redo else goal
        trial = self.lab.run(goal, inferences=self.inferences)
        if self.raises:
            return trial.outcome is Outcome.RAISES
        return trial.outcome is Outcome.GIVES_UP and not self.lab.spent

    def _culprit(self, goals: list[Written]) -> Written | None:
        """The goal of a conjunction that goes wrong, with the values that it then has."""
        terms = [goal.term for goal in goals]
        last = shortest_prefix(self.lab, terms, self.inferences)
        # The trouble may also come from an earlier goal, once the search has gone back to it.
        for position in reversed(range(last + 1)):
            self._on_redo |= position < last and not self.raises
            before, goal = conjunction(terms[:position]), terms[position]
            for value in self.lab.run(before, goal, _VALUES, self.inferences).found:
                if self._same(value):
                    return goals[position]._replace(term=value)
        return None

    def _within(self, goal: Written) -> Written | None:
        bodies: Iterable[Written | None] = []
        if is_connective(goal.term):
            bodies = [goal.part(1), goal.part(2)]
        elif (predicate := self.lab.own(goal.term)) and predicate.rules:
            call, self.lab.module = self.lab.entering(goal.term, predicate), predicate.module
            clauses = islice(self.lab.program.candidates(predicate, call), _CLAUSES)
            bodies = (self.scribe.body(clause, call) for clause in clauses)
        for body in bodies:
            if body is not None and self._same(body.term):
                return self._culprit(body.goals())
        return None

    def _unbound(self, goal: Term) -> list[str]:
        if self.lab.own(goal) or type(goal) is not tuple:
            return []
        inputs = goal[2] if goal[0] == "is" else goal
        names = [self.scribe.show(var) for var in variables(inputs)]
        verb = "has" if len(names) == 1 else "have"
        return [f"{' and '.join(names)} {verb} no value at that point."] if names else []
