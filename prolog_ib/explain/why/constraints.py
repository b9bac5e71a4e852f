"""The constraints of library(clpfd) that cannot hold together, each with its place."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.clpfd.conflicts import Posted, Recorder
from prolog_ib.engine.places import Site, calls_at
from prolog_ib.explain.why.failures import BUDGET
from prolog_ib.explain.why.lab import SMALL, Lab, Outcome, TrialRun
from prolog_ib.explain.why.results import Conflict, Place
from prolog_ib.explain.why.written import Scribe
from prolog_ib.terms import Term, variables

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

BRANCHES = "other branches of the search post other constraints, and fail too"
_GROWTH = 20  # how much more work than the query a trial may take


def conflicting(
    lab: Lab, scribe: Scribe, goal: Term, failed: TrialRun
) -> tuple[Conflict, list[str]] | None:
    """The set, and its caveats. None unless the constraints alone have no solution."""
    recorders = []
    allowance = 5 * SMALL + _GROWTH * failed.inferences
    count = 0

    def where(m: Machine) -> Site | None:
        nonlocal count
        count += 1
        box = m.local["debugger"].current
        while box.parent and not box.site:
            box = box.parent
        return box.site  # type: ignore[no-any-return]

    def fails(trial: Term) -> bool | None:
        outcome = lab.run(trial, inferences=allowance).outcome
        return {Outcome.FAILS: True, Outcome.HOLDS: False}.get(outcome)

    watched = ("$watched", goal)
    lab.run(watched, inferences=allowance, prepare=lambda m: recorders.append(Recorder(m, where)))
    found = recorders[0].conflict(fails) if recorders else None
    if found is None:
        return None
    caveats = [BUDGET] * (not found.is_minimal)
    caveats += [BRANCHES] * (count > len(found.constraints) + found.blameless)
    return Conflict(_places(scribe, found.constraints), found.blameless), caveats


def _places(scribe: Scribe, constraints: list[Posted]) -> list[Place]:
    """As they were written; or with their values, where only these make the conflict plain."""
    places = [_written(scribe, each.site) for each in constraints]
    if len(set(map(str, places))) < max(2, len(places)) or not all(each.text for each in places):
        for number, var in enumerate(variables(("", *(each.goal for each in constraints)))):
            scribe.names[var] = f"_{chr(ord('A') + number % 26)}{number // 26 or ''}"
        for place, posted in zip(places, constraints):
            place.text = scribe.show(posted.goal)
    return places


def _written(scribe: Scribe, site: Site | None) -> Place:
    if site and site.key is None:  # a goal of the query
        return Place(scribe.show(site.goal))
    calls = calls_at(scribe.program, (site,)) if site else []
    return Place(calls[0].goal, calls[0].file, calls[0].line) if calls else Place("")
