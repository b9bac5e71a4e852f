"""Where a failure's account ends, in a sentence. This is a fact, and blames nothing."""

from __future__ import annotations

from collections.abc import Iterator

from prolog_ib.explain.why.results import Conflict, Place, Stop


def stop_of(conflict: Conflict) -> Stop | None:
    """Of the branches of the account, the one with a hint, or else the one that got furthest."""
    best = max(_ends(conflict, (), 0), key=lambda end: end[0], default=None)
    return best[1] if best else None


def _ends(
    conflict: Conflict, callers: tuple[Place, ...], progress: int
) -> Iterator[tuple[tuple[bool, int], Stop]]:
    failure, goals = conflict.failure, conflict.goals
    progress += len(goals)
    inner = [each.conflict for each in failure.attempts if each.conflict] if failure else []
    for each in inner:
        yield from _ends(each, (*callers, goals[-1]), progress)
    if inner or (failure and failure.is_repeated):
        return
    places = [goals[-1], *reversed(callers)]
    place = next((each for each in places if each.line), goals[-1])
    goal = failure.goal if failure else (conflict.tried or [goals[-1].text])[0]
    clause = failure.first_clause if failure else None
    if place.line or clause:
        partners = [each for each in goals[:-1] if each.line and each.line != place.line]
        hints = (failure.hints if failure else []) + conflict.hints
        yield (bool(hints), progress), Stop(place, goal, clause, partners[-2:], hints)


def places_in(conflict: Conflict) -> Iterator[Place]:
    """The goals and the heads that an account names."""
    yield from conflict.goals
    for attempt in conflict.failure.attempts if conflict.failure else ():
        if attempt.conflict:
            yield from places_in(attempt.conflict)
        else:
            yield attempt.place
