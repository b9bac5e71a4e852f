"""The constraints of library(clpfd) that cannot hold together, each with its place."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from prolog_ib.explain.why.lab import SMALL, Lab, Outcome, TrialRun
from prolog_ib.explain.why.results import Conflict, Place
from prolog_ib.explain.why.written import Scribe
from prolog_ib.places import calls_at
from prolog_ib.terms import Term, variables

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_GROWTH = 20  # how much more work than the query a trial may take


def conflicting(
    lab: Lab, scribe: Scribe, goal: Term, failed: TrialRun
) -> tuple[Conflict, bool] | None:
    """The set, and whether it is minimal. None unless the constraints alone have no solution."""
    from prolog_ib.clpfd.conflicts import Recorder

    recorders = []
    allowance = 5 * SMALL + _GROWTH * failed.inferences

    def fails(trial: Term) -> bool | None:
        outcome = lab.run(trial, inferences=allowance).outcome
        return {Outcome.FAILS: True, Outcome.HOLDS: False}.get(outcome)

    watched = ("$watched", goal)
    lab.run(watched, inferences=allowance, prepare=lambda m: recorders.append(Recorder(m, _where)))
    found = recorders[0].conflict(fails) if recorders else None
    if found is None:
        return None
    places = []
    for posted in found.constraints:
        calls = calls_at(lab.program, (posted.site,)) if posted.site else []
        places.append(Place(calls[0].goal, calls[0].file, calls[0].line) if calls else Place(""))
    # Where one goal has posted several, or has no text, it is their values that tell them apart.
    uses = Counter(map(str, places))
    for number, var in enumerate(variables(("", *(each.goal for each in found.constraints)))):
        scribe.names[var] = f"_{chr(ord('A') + number % 26)}{number // 26 or ''}"
    for place, posted in zip(places, found.constraints):
        if not place.text or uses[str(place)] > 1:
            place.text = scribe.show(posted.goal)
    return Conflict(places, found.blameless), found.is_minimal


def _where(m: Machine) -> Any:
    box = m.local["debugger"].current
    while box.parent and not box.site:
        box = box.parent
    return box.site
