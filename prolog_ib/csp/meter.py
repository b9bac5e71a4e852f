"""What a search has done, and the limits on it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from math import inf
from time import monotonic

from prolog_ib.errors import LimitExceeded

_REPORT_EVERY = 0.1  # seconds


@dataclass(slots=True)
class Stats:
    """The work done so far."""

    assignments: int = 0  # labels tried, consistent or not
    tests: int = 0  # labels checked against the branch
    copied: int = 0  # labels pushed on the stack, with `filtering=` or `stacking=`
    backtracks: int = 0  # dead ends: a unit had no label left
    jumps: int = 0  # returns that passed over at least one unit
    skipped: int = 0  # untried labels that those jumps passed over
    deleted: int = 0  # labels that the policy deleted
    learned: int = 0  # conflicts recorded as nogoods
    restarts: int = 0
    solutions: int = 0
    seconds: float = 0.0  # spent searching; the caller's time between solutions is left out

    def add(self, other: Stats) -> None:
        """Count another search's work as well. Time and solutions are the caller's to count."""
        for field in fields(self):
            if field.name not in ("seconds", "solutions"):
                setattr(self, field.name, getattr(self, field.name) + getattr(other, field.name))


class SearchMeter:
    """Counts the work of one call of `solve`, and raises `LimitExceeded` when it is too much."""

    def __init__(
        self,
        timeout: float | None = None,
        max_assignments: int | None = None,
        progress: Callable[[Stats], object] | None = None,
    ) -> None:
        self.stats = Stats()
        self.timeout = inf if timeout is None else timeout
        self.max_assignments = inf if max_assignments is None else max_assignments
        self._progress = progress
        self._origin = monotonic()  # when the search would have begun, had it never paused
        self._due = self._next_look(0.0)

    def resume(self) -> None:
        self._origin = monotonic() - self.stats.seconds

    def pause(self) -> None:
        self.stats.seconds = monotonic() - self._origin

    def seconds_left(self) -> float:
        return self.timeout - (monotonic() - self._origin)

    def count_assignment(self) -> None:
        stats = self.stats
        if stats.assignments >= self.max_assignments:
            raise self.out_of_assignments()
        stats.assignments += 1
        if self._due < inf:
            self.poll()

    def poll(self) -> None:
        """Look at the clock. Every loop that can run long without an assignment calls this."""
        seconds = monotonic() - self._origin
        if seconds < self._due:
            return
        if seconds >= self.timeout:
            raise self.out_of_time()
        self._due = self._next_look(seconds)
        if self._progress:
            self.stats.seconds = seconds
            self._progress(self.stats)

    def out_of_time(self) -> LimitExceeded:
        return LimitExceeded(f"gave up after {self.timeout:g} seconds", "timeout")

    def out_of_assignments(self) -> LimitExceeded:
        message = f"gave up after {self.max_assignments:,} assignments"
        return LimitExceeded(message, "max_assignments")

    def _next_look(self, seconds: float) -> float:
        return min(self.timeout, seconds + _REPORT_EVERY if self._progress else inf)
