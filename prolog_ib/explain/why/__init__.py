"""Why a goal has no answer; or, if it has one, how that is proved."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.limits import Limits
from prolog_ib.explain.why.failures import Investigation
from prolog_ib.explain.why.lab import Lab, Outcome, TrialRun
from prolog_ib.explain.why.proof import prove
from prolog_ib.explain.why.repairs import Repairs
from prolog_ib.explain.why.results import Explanation
from prolog_ib.explain.why.stops import places_in, stop_of
from prolog_ib.explain.why.trouble import Trouble
from prolog_ib.explain.why.written import Scribe, Written

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program
    from prolog_ib.loader import Query

__all__ = ["Explanation", "why"]

_GLANCE = 100_000  # inferences after which it is worth looking for a loop


def why(program: Program, query: Query, limits: Limits | None = None) -> Explanation:
    """Explain a query. It prints nothing, and leaves the program and the query as they were.

    `limits` is the budget for all of the trials together. Only `limits.cancel()` makes this raise.
    """
    lab = Lab(program, query.term, limits or Limits())
    scribe = Scribe(lab.program)
    goal = scribe.query(query)
    names = {name: var for name, var in query.names.items() if not name.startswith("_")}
    values = ("answer", *names.values())
    trial = lab.run(goal.term, values, inferences=_GLANCE)
    if trial.outcome is Outcome.GIVES_UP and trial.inferences >= _GLANCE:
        explanation, is_endless = _trouble(lab, scribe, goal, trial)
        if is_endless:
            return explanation
        trial = lab.run(goal.term, values)
        if trial.outcome is Outcome.GIVES_UP:
            explanation.message = trial.message
            return explanation

    if trial.outcome is Outcome.FAILS:
        return _failure(lab, scribe, goal, trial)

    if trial.outcome is Outcome.HOLDS:
        answer = {
            name: scribe.show(value)
            for (name, var), value in zip(names.items(), trial.found[0][1:])
            if value is not var
        }
        proof = prove(lab, scribe, goal.term)
        message = "The budget does not reach to its proof." if proof is None else ""
        text = scribe.place(goal).text
        return Explanation(text, "succeeds", answer=answer, proof=proof or [], message=message)

    return _trouble(lab, scribe, goal, trial)[0]


def _failure(lab: Lab, scribe: Scribe, goal: Written, trial: TrialRun) -> Explanation:
    explanation = Explanation(scribe.place(goal).text, "fails")
    if trial.has_constraints:
        from prolog_ib.explain.why.constraints import conflicting

        if found := conflicting(lab, scribe, goal.term, trial):
            explanation.conflict, explanation.caveats = found
            explanation.is_of_constraints = True
            return explanation
    investigation = Investigation(lab, scribe)
    conflict = explanation.conflict = investigation.conflict(goal.goals())
    explanation.caveats = list(investigation.caveats)
    explanation.stop = stop_of(conflict)
    lines = {(place.file, place.line) for place in places_in(conflict)}
    explanation.causes = Repairs(lab, scribe, goal, trial, investigation.calls, lines).causes()
    return explanation


def _trouble(lab: Lab, scribe: Scribe, goal: Written, trial: TrialRun) -> tuple[Explanation, bool]:
    """Also, whether the search is known never to end."""
    trouble = Trouble(lab, scribe, trial)
    explanation = trouble.explain(goal)
    if trial.outcome is Outcome.RAISES or trouble.recurs:
        lines = {(place.file, place.line) for place in explanation.calls[-2:]}
        explanation.causes = Repairs(lab, scribe, goal, trial, [], lines).causes()
    return explanation, trouble.loops
