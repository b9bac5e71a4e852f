"""Why a goal has no answer; or, if it has one, how that is proved."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.limits import Limits
from prolog_ib.explain.why.failures import Investigation
from prolog_ib.explain.why.lab import Lab, Outcome
from prolog_ib.explain.why.proof import prove
from prolog_ib.explain.why.results import Explanation
from prolog_ib.explain.why.trouble import Trouble
from prolog_ib.explain.why.written import Scribe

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
    text = scribe.place(goal).text
    names = {name: var for name, var in query.names.items() if not name.startswith("_")}
    values = ("answer", *names.values())
    trial = lab.run(goal.term, values, inferences=_GLANCE)
    if trial.outcome is Outcome.GIVES_UP and trial.inferences >= _GLANCE:
        trouble = Trouble(lab, scribe, trial)
        explanation = trouble.explain(goal)
        if trouble.loops:
            return explanation
        trial = lab.run(goal.term, values)
        if trial.outcome is Outcome.GIVES_UP:
            explanation.message = trial.message
            return explanation

    if trial.outcome is Outcome.FAILS:
        investigation = Investigation(lab, scribe)
        conflict = investigation.conflict(goal.goals())
        return Explanation(text, "fails", conflict, caveats=list(investigation.caveats))

    if trial.outcome is Outcome.HOLDS:
        answer = {
            name: scribe.show(value)
            for (name, var), value in zip(names.items(), trial.found[0][1:])
            if value is not var
        }
        proof = prove(lab, scribe, goal.term)
        message = "The budget does not reach to its proof." if proof is None else ""
        return Explanation(text, "succeeds", answer=answer, proof=proof or [], message=message)

    return Trouble(lab, scribe, trial).explain(goal)
