"""The machine, running the same call as direct code for a share of the time.

Direct code never jumps, and no count of jumps tells how much they save. So a long search is a
race, and loses at most a bounded factor whichever of the two is the quicker.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from prolog_ib.direct.inputs import oriented
from prolog_ib.direct.running import Stopped
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.steps import Frame, Step, taken_back
from prolog_ib.terms import Term, Var, age, copy_term, resolve
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_HEAD_START = 15_000  # inferences of a machine that jumps, which it takes at an even share
_EVEN = 1 / 8  # inferences of the machine that take as long as one of direct code
_LEAST, _LEAST_IF_JUMPING = _EVEN / 50, _EVEN / 16
_BEATS_PER_TURN = 3
_TURN = 1500  # inferences, or about so many


class Odds:
    """What the machine has shown on the calls of one predicate, and so the share that it gets."""

    __slots__ = ("credit", "inferences", "losses", "skipped")

    def __init__(self, inferences: int, skipped: int) -> None:
        self.inferences = inferences
        self.skipped = skipped
        self.losses = 0
        self.credit = 0.0

    def share(self) -> float:
        if not self.skipped:  # its jumps may be still to come
            return _EVEN / 8 if self.inferences < _HEAD_START and not self.losses else _LEAST
        if self.inferences < _HEAD_START and not self.losses:
            return _EVEN
        earned = min(_EVEN / 2, self.skipped / self.inferences / 3) / 4 ** min(self.losses, 9)
        return max(earned, _LEAST if self.losses > 1 else _LEAST_IF_JUMPING)


class Beaten(Exception):
    """The machine has got there first. It carries the bindings of the answer, or None."""


class Rival:
    machine: Machine | None = None  # most calls are over before it is made
    is_out = _is_paused = False
    _beats = 0

    def __init__(
        self, host: Machine, predicate: Predicate, args: Sequence[Term], odds: Odds
    ) -> None:
        self.host, self.predicate, self.args, self.odds = host, predicate, args, odds
        self._copies: dict[Var, Term] = {}

    def keep_up(self, inferences: int, bound: list[Var]) -> None:
        """Direct code has taken so many more inferences, and has bound these variables."""
        odds = self.odds
        odds.credit += inferences * odds.share()
        if odds.credit < _TURN or self.is_out:
            return
        m = self.machine or self._start(bound)
        if m is None:
            return
        before, skipped, counted = m.inferences(), m.skipped + m.deleted, m.limits.inferences
        self._is_paused = False
        m.limits.inferences = m.inferences()  # only the winner's count
        try:
            has_answer = m.next()
        except Thrown as thrown:
            if thrown.ball == "time_limit_exceeded":
                raise Stopped(thrown) from None
            self.is_out = True  # direct code will come to the same error
            return
        finally:
            m.limits.inferences = counted
        odds.credit -= m.inferences() - before
        odds.inferences += m.inferences() - before
        odds.skipped += m.skipped + m.deleted - skipped
        if not self._is_paused:
            self._hand_in(m)
            values = resolve(("", *self._copies.values()))[1:]
            raise Beaten(oriented([*zip(self._copies, values)]) if has_answer else None)

    def close(self) -> None:
        if self.machine:
            self.odds.losses += 1
            self.machine.close()

    def _hand_in(self, m: Machine) -> None:
        host, stats = self.host, m.stats
        m.limits.inferences += stats.inferences
        host.granted += stats.inferences
        host.backtracks += stats.backtracks
        host.jumps += stats.jumps
        host.skipped += stats.skipped
        host.deleted += stats.deleted
        host.planned += stats.planned

    def _start(self, bound: list[Var]) -> Machine | None:
        host, name = self.host, self.predicate.name
        goal = (":", self.predicate.module, (name, *self.args) if self.args else name)
        with taken_back(bound):
            goal = copy_term(goal, self._copies)
        for var, copy in self._copies.items():
            copy.serial = age(var)
        analysis = host.program.compiler.analysis
        if analysis.pins(goal) or not host.may_skip() or host.suspensions:
            self.is_out = True
            return None
        m = self.machine = host.child(goal)
        m.direct, m.may_hand_over, m.watcher = "off", False, self
        return m

    def beat(self, call: Frame) -> Frame:
        self._beats += 1
        return call if self._beats % _BEATS_PER_TURN else (self._pause, call)

    def _pause(self, m: Machine, frame: Frame) -> Step:
        """Stop as if at a solution, with a choice whose alternative is to go on."""
        m.choices.append((_go_on, len(m.trail), frame[1]))
        self._is_paused = True
        return None


def _go_on(m: Machine, choice: Frame, rejection: int) -> Step:
    return choice[2]
