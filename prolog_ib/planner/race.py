"""Two searches take turns, and the answers come in Prolog's order whichever wins.

The written order gives them lazily. The rearranged one may exhaust the whole space far sooner: if
it does, its solutions are sorted by their choices' positions, and the written one is dropped.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeAlias

from prolog_ib.planner.expressions import Unplannable
from prolog_ib.planner.loops import Loops, Search
from prolog_ib.planner.model import Choice, Range, Table, ranks
from prolog_ib.planner.outside import MISHAPS, is_limit

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: A value for the first symbol of each written choice, and then the results.
Solution: TypeAlias = tuple[Any, ...]

#: Ticks for which the written order runs alone: they cost about what the other's code does.
#: With none, the rearranged order runs to its end first.
HEAD_START = 10
_MOST_STORED = 400_000  # values, in all the solutions that wait to be sorted
_TRYING = 24  # ticks for which the rearranged order is given equal turns in any case
_WITHIN_REACH = 40  # how many times the work so far it may still need, and be favoured


class _Runner:
    def __init__(self, m: Machine, loops: Loops) -> None:
        self.search = loops.start(m)
        self.levels = loops.schedule.levels
        self.ticks = 0
        self.shown: Sequence[Any] = ()
        self.stored: list[Solution] = []
        self.has_ended = False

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

    def take_a_turn(self) -> bool:
        """Store the solutions of one tick. False if it has raised, or has found too much."""
        try:
            found = self.search.send(None)
            while type(found) is tuple:
                self.stored.append(found)
                found = self.search.send(-1)
        except StopIteration:
            self.has_ended = True
            return True
        except MISHAPS as mishap:
            if is_limit(mishap):
                raise
            return False
        self.ticks, self.shown = self.ticks + 1, found
        return not self.stored or len(self.stored) * len(self.stored[0]) < _MOST_STORED

    def share(self, written: _Runner) -> float:
        """Its turns, for one of the written order's."""
        if self.ticks < _TRYING:
            return 1
        left = self.remaining()
        if left > written.remaining() / 2:
            return 0.1
        return 6 if left < _WITHIN_REACH * (written.ticks + self.ticks) else 0.3


class Race:
    def __init__(
        self, choices: Sequence[Choice], written: Loops, rearrange: Callable[[], Loops | None]
    ) -> None:
        self._ranks = [ranks(choice) for choice in choices]
        self._written = written
        self._rearrange: Callable[[], Loops | None] | None = rearrange
        self._rearranged: Loops | None = None
        self._head_start = HEAD_START

    def search(self, m: Machine) -> Search:
        written, other, last, conflict = _Runner(m, self._written), None, None, None
        head_start = self._head_start
        turns = 0.0 if head_start else inf
        while True:
            if written.ticks == head_start and conflict is None:
                other = self._enter(m)
            while other and turns >= 1:
                turns -= 1
                if not other.take_a_turn():
                    other = self._rearranged = None
                elif other.has_ended:
                    self._head_start = 0  # the same call, if it comes again, has the same winner
                    return (yield from self._in_order(other.stored, last))
                yield []
            try:
                found = written.search.send(conflict)
            except StopIteration:
                return None
            if type(found) is tuple:
                last, conflict = found, (yield found)
                continue
            written.ticks, written.shown, conflict = written.ticks + 1, found, None
            turns = turns + other.share(written) if other else 0
            yield found

    def _enter(self, m: Machine) -> _Runner | None:
        with m.program.lock, suppress(Unplannable, RecursionError):
            if rearrange := self._rearrange:
                self._rearrange = None
                self._rearranged = rearrange()
        return self._rearranged and _Runner(m, self._rearranged)

    def _position(self, solution: Solution) -> list[int]:
        return [value if of is None else of[value] for of, value in zip(self._ranks, solution)]

    def _in_order(self, solutions: list[Solution], last: Solution | None) -> Search:
        """Those after the last that the written order gave."""
        passed = self._position(last) if last else []
        placed = [(self._position(solution), solution) for solution in solutions]
        for position, solution in sorted(placed, key=itemgetter(0)):
            if not passed or position[: len(passed)] > passed:
                conflict = yield solution
                # Those that agree with it as far as the conflict goes would fail alike.
                passed = position if conflict < 0 else position[: conflict.bit_length()]
