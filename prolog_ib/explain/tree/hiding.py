"""Leaves helper predicates out of a search's events, so that its real choices stand out."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Container

from prolog_ib.events import Event


class Hiding:
    """A `trace=` callback that passes events on, with the levels that remain counted afresh."""

    def __init__(self, predicates: Container[str], listener: Callable[[Event], object]) -> None:
        self._predicates = predicates
        self._listener = listener
        self._shown: list[int] = []  # the levels of the branch that are not hidden
        self._accounted_for = False  # whether it has been shown why the search is going back

    def __call__(self, event: Event) -> None:
        hidden = event.predicate in self._predicates
        seen = self._renumbered(event)
        if event.kind == "assign":
            self._shown[seen.level :] = [] if hidden else [event.level]
            self._accounted_for = False
        if not hidden:
            if event.kind == "jump" and not event.predicate:
                seen = seen._replace(level=self._count_before(event.level + 1) - 1)
            self._accounted_for = event.kind != "assign"
            self._listener(seen)
        elif event.kind == "jump" and seen.skipped:
            self._listener(seen._replace(predicate="", level=seen.level - 1))
        elif event.kind == "fail" and not event.clause and not self._accounted_for:
            self._accounted_for = True
            self._listener(seen._replace(labels=0))  # as if it were a test

    def _renumbered(self, event: Event) -> Event:
        before, is_shown = self._count_before, self._is_shown
        return event._replace(
            level=before(event.level),
            origin=before(event.origin),
            cause=tuple(map(before, filter(is_shown, event.cause))),
            skipped=tuple((before(at), rest) for at, rest in event.skipped if is_shown(at)),
        )

    def _count_before(self, level: int) -> int:
        return bisect_left(self._shown, level)

    def _is_shown(self, level: int) -> bool:
        return self._count_before(level) < self._count_before(level + 1)
