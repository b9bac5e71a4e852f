"""Of any two tasks, one ends before the other starts."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, UNSURE, Conflict, Propagator
from prolog_ib.propagation.variables import Variable, reasons


def no_overlap(
    net: Network, starts: Sequence[Variable], durations: Sequence[Variable], why: int
) -> None:
    for duration in durations:
        net.at_least(duration, 0, why)
    net.post(_NoOverlap(list(starts), list(durations)), why, bounds={*starts, *durations})


class _NoOverlap(Propagator):
    __slots__ = ("durations", "starts")

    costly = True

    def __init__(self, starts: list[Variable], durations: list[Variable]) -> None:
        self.starts, self.durations = starts, durations

    def propagate(self, net: Network) -> int:
        before = len(net.trail)
        net.spend(len(self.starts) ** 2 >> 3)
        entailed = True
        for (s, d), (t, e) in combinations(zip(self.starts, self.durations), 2):
            if s.hi + d.hi <= t.lo or t.hi + e.hi <= s.lo:
                continue
            entailed = False
            if s.lo + d.lo > t.hi:
                self._order(net, t, e, s, d)
            elif t.lo + e.lo > s.hi:
                self._order(net, s, d, t, e)
        if entailed:
            return ENTAILED
        if len(net.trail) == before and len(self.starts) > 2:
            self._find_edges(net)
        return UNSURE

    def _order(self, net: Network, s: Variable, d: Variable, t: Variable, e: Variable) -> None:
        """The task that starts at `s` must be the first of the two."""
        why = self.why | s.why | d.why | t.why | e.why
        net.at_least(t, s.lo + d.lo, why)
        net.at_most(s, t.hi - d.lo, why)
        net.at_most(d, t.hi - s.lo, why)

    def _find_edges(self, net: Network) -> None:
        why = reasons(self.starts + self.durations, self.why)
        tasks = [(s, d.lo) for s, d in zip(self.starts, self.durations) if s.hi - s.lo != INF]
        forwards = [(s.lo, s.hi + length, length, n) for n, (s, length) in enumerate(tasks)]
        backwards = [(-latest, -earliest, length, n) for earliest, latest, length, n in forwards]
        for n, start in _later_starts(sorted(forwards), why):
            net.at_least(tasks[n][0], start, why)
        for n, start in _later_starts(sorted(backwards), why):
            net.at_most(tasks[n][0], -start - tasks[n][1], why)

    def describe(self) -> tuple[Any, ...]:
        return no_overlap, self.starts, self.durations


def _later_starts(tasks: list[tuple[int, int, int, int]], why: int) -> list[tuple[int, int]]:
    """Edge finding (Nuijten, 1994): a task that does not fit among some others follows them all.

    The tasks are their earliest start, latest end, length and number, in ascending order.
    """
    found = []
    for deadline in {task[1] for task in tasks}:
        work = 0
        finish = tasks[0][0]  # the earliest at which the tasks that are due can be done
        finishes = []
        for earliest, latest, length, _ in reversed(tasks):
            if latest <= deadline:
                work += length
                if earliest + work > finish:
                    finish = earliest + work
            finishes.append(finish)
        if finish > deadline:
            raise Conflict(why)
        busy = None  # the same, over the sets that begin before the task in hand
        for earliest, latest, length, n in tasks:
            later_finish = finishes.pop()
            if latest <= deadline:
                if busy is None or earliest + work > busy:
                    busy = earliest + work
                work -= length
            elif busy is not None and busy + length > deadline:
                if finish > earliest:
                    found.append((n, finish))
            elif earliest + work + length > deadline and later_finish > earliest:
                found.append((n, later_finish))
    return found
