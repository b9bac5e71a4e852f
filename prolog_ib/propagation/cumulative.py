"""Tasks that run at the same time together use no more than a limit.

It reasons by a time table: a task surely runs from its latest start to its earliest end.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, UNSURE, Conflict, Propagator
from prolog_ib.propagation.variables import Variable, reasons


def cumulative(
    net: Network,
    starts: Sequence[Variable],
    durations: Sequence[Variable],
    uses: Sequence[Variable],
    limit: int,
    why: int,
) -> None:
    """Durations and uses are natural numbers."""
    if limit < 0:
        raise Conflict(why)
    for x in *durations, *uses:
        net.at_least(x, 0, why)
    propagator = _Cumulative(list(zip(starts, durations, uses)), limit)
    net.post(propagator, why, bounds={*starts, *durations, *uses})


class _Cumulative(Propagator):
    __slots__ = ("limit", "tasks")

    costly = True

    def __init__(self, tasks: list[tuple[Variable, Variable, Variable]], limit: int) -> None:
        self.tasks, self.limit = tasks, limit

    def propagate(self, net: Network) -> int:
        limit, why = self.limit, self.why
        net.spend(len(self.tasks))
        changes: dict[int, int] = {}
        unsettled = []
        for start, duration, use in self.tasks:
            begin, end = start.hi, start.lo + duration.lo
            if begin < end and use.lo:
                changes[begin] = changes.get(begin, 0) + use.lo
                changes[end] = changes.get(end, 0) - use.lo
                why |= start.why | duration.why | use.why
            if start.bits != 1 or duration.bits != 1 or use.bits != 1:
                unsettled.append((start, duration, use, begin, end, duration.lo, use.lo))
        profile = []
        height = 0
        for begin, end in pairwise(sorted(changes)):
            height += changes[begin]
            if height > limit:
                raise Conflict(why)
            if height:
                profile.append((begin, end, height))
        if not unsettled:
            return ENTAILED

        for start, duration, use, sure_from, sure_to, length, need in unsettled:
            cause = why | start.why | duration.why | use.why
            if length:
                net.at_most(use, limit, cause)
            elif need > limit:
                net.at_most(duration, 0, cause)
            for begin, end, height in profile:
                if sure_from <= begin and end <= sure_to:  # the height includes its own need
                    net.at_most(use, limit - height + need, cause)
                elif height + need > limit:
                    if length and begin - length < start.hi and end > start.lo:
                        net.restrict(start, ((-INF, begin - length), (end, INF)), cause)
                    if start.hi <= begin:
                        net.at_most(duration, begin - start.lo, cause)
        self._check_energy()
        return UNSURE

    def _check_energy(self) -> None:
        """Fail if the tasks that must lie within some window need more than it has."""
        windows = [
            (start.hi + duration.lo, start.lo, duration.lo * use.lo)
            for start, duration, use in self.tasks
            if start.hi - start.lo != INF
        ]
        windows.sort()
        for opening in {earliest for _, earliest, _ in windows}:
            energy = 0
            for closing, earliest, area in windows:
                if earliest >= opening:
                    energy += area
                    if energy > self.limit * (closing - opening):
                        raise Conflict(reasons([x for task in self.tasks for x in task], self.why))

    def describe(self) -> tuple[Any, ...]:
        return cumulative, *[[task[part] for task in self.tasks] for part in range(3)], self.limit
