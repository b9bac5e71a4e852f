"""Two searches take turns, and the answers come in Prolog's order whichever wins.

The written order gives them lazily. The rearranged one may exhaust the whole space far sooner: if
it does, its solutions are sorted by their choices' positions, and the written one is dropped.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from typing import Any

from prolog_ib.planner.expressions import Unplannable
from prolog_ib.planner.loops import Loops, Search
from prolog_ib.planner.model import Choice, Range, Table, ranks
from prolog_ib.planner.outside import MISHAPS, is_limit

#: Ticks for which the written order runs alone: they cost about what the other's code does.
#: With none, the rearranged order runs to its end first.
HEAD_START = 10
_MOST_STORED = 400_000  # values, in all the solutions that wait to be sorted
_TRYING = 24  # ticks for which the rearranged order is given equal turns in any case
_WITHIN_REACH = 40  # how many times the work so far it may still need, and be favoured


class _Runner:
    def __init__(self, loops: Loops) -> None:
        self.search = loops.start()
        self.levels = loops.schedule.levels
        self.ticks = 0
        self.shown: Sequence[Any] = ()

    def remaining(self) -> float:
        """The ticks that it would need to end, if its space is even."""
        done, share = 0.0, 1.0
        for level, value in zip(self.levels, self.shown):
            values: Sequence[Any] = ()
            choice, symbol = level.choice, level.symbols[0] if level.symbols else None
            if isinstance(choice, Table) and symbol is choice.symbols[0]:
                values = [row[0] for row in choice.rows]
            elif isinstance(choice, Range) and symbol and symbol.high - symbol.low < 1 << 60:
                values = range(symbol.low, symbol.high + 1)
            if value in values:
                share /= len(values)
                done += share * values.index(value)
        return self.ticks * (1 - done) / done if done else inf


class Race:
    """A solution is a value for the first symbol of each written choice, and then the results."""

    def __init__(
        self, choices: Sequence[Choice], written: Loops, rearranged: Callable[[], Loops | None]
    ) -> None:
        self._ranks = [ranks(choice) for choice in choices]
        self._written = _Runner(written)
        self._make = rearranged
        self._other: _Runner | None = None
        self._stored: list[tuple[Any, ...]] = []

    def _position(self, solution: tuple[Any, ...]) -> list[int]:
        return [value if of is None else of[value] for of, value in zip(self._ranks, solution)]

    def search(self) -> Search:
        written, last, conflict, turns = self._written, None, None, 0.0 if HEAD_START else inf
        while True:
            if written.ticks == HEAD_START and self._other is None and conflict is None:
                self._other = self._enter()
            while self._other and turns >= 1:
                turns -= 1
                if self._take_a_turn(self._other):
                    return (yield from self._in_order(last))
                yield []
            try:
                found = written.search.send(conflict)
            except StopIteration:
                return None
            if type(found) is tuple:
                last, conflict = found, (yield found)
                continue
            written.ticks, written.shown, conflict = written.ticks + 1, found, None
            turns = turns + self._share(self._other) if self._other else 0
            yield found

    def _enter(self) -> _Runner | None:
        try:
            loops = self._make()
        except (Unplannable, RecursionError):
            return None
        return loops and _Runner(loops)

    def _share(self, other: _Runner) -> float:
        """The other's turns, for one of the written order's."""
        if other.ticks < _TRYING:
            return 1
        left = other.remaining()
        if left > self._written.remaining() / 2:
            return 0.1
        return 6 if left < _WITHIN_REACH * (self._written.ticks + other.ticks) else 0.3

    def _take_a_turn(self, other: _Runner) -> bool:
        """True if it has ended. It leaves the race if it raises, or has found too much."""
        try:
            found = other.search.send(None)
            while type(found) is tuple:
                self._stored.append(found)
                found = other.search.send(-1)
        except StopIteration:
            return True
        except MISHAPS as mishap:
            if is_limit(mishap):
                raise
            found = None
        other.ticks, other.shown = other.ticks + 1, found
        if found is None or len(self._stored) * len(self._ranks) > _MOST_STORED:
            self._other, self._stored, self._make = None, [], lambda: None
        return False

    def _in_order(self, last: tuple[Any, ...] | None) -> Search:
        passed = self._position(last) if last else []
        size = len(passed)
        for position, solution in sorted(
            [(self._position(s), s) for s in self._stored], key=_first
        ):
            if not size or position[:size] > passed:
                conflict = yield solution
                # Those that agree with it as far as the conflict goes would fail alike.
                size = len(position) if conflict < 0 else min(conflict.bit_length(), len(position))
                passed = position[:size]


def _first(pair: tuple[list[int], Any]) -> list[int]:
    return pair[0]
