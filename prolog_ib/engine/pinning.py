"""What the search may not skip.

A **pinned** choice is retried in its turn, as in ordinary Prolog, whatever the conflict says.
Compiled code pins before each effect (see `compiler.pinning`), and so does a built-in that keeps
its own reasons. That covers what can be seen in the text of the program. This module covers what
only shows as it runs:

- A goal that waits on a variable may have an effect at any binding. The machine is then *timid*.
- A predicate that was compiled as pure may gain an effect.
- The host, or another query, may change the program between two answers.
- Under a catch/3 that may take `error(_, _)`, an error is an effect.
- Once random numbers are seeded, it matters how often an expression in a variable is evaluated.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.meter import Meter
from prolog_ib.engine.steps import taken_back
from prolog_ib.terms import Term
from prolog_ib.terms.walk import copy_if_acyclic

if TYPE_CHECKING:
    from prolog_ib.engine.catching import Catch
    from prolog_ib.engine.limits import Limits
    from prolog_ib.engine.program import Program

_FREE_STEPS = 5000  # of proofs; each further one is paid for by the backtracks that were made
_BACKTRACKS_PER_STEP = 4


class Activity:
    """What the queries of one program need to know of each other."""

    turns = 0  # how often one has run
    is_seeded = False


class Pinning(Meter):
    __slots__ = (
        "_activity", "_effect_changes", "_proof_steps", "_turn", "backtracks", "catch",
        "epoch", "goal", "is_caught_outside", "pinned", "reasons", "timid",
    )  # fmt: skip

    def __init__(self, program: Program, limits: Limits, goal: Term, reasons: bool) -> None:
        super().__init__(program, limits)
        self.goal = goal
        self.reasons = reasons
        self.backtracks = 0
        self.pinned = 0  # no choice below this level is skipped
        self.timid = False  # an effect may hide anywhere, so every choice counts as pinned
        self.epoch = 0  # labels deleted in an earlier epoch are alive again
        self.catch: Catch | None = None  # the newest that was entered; it may be over
        self.is_caught_outside = False  # the machine that runs this one catches errors
        self._activity = program.state(Activity)
        self._effect_changes = program.effect_changes
        self._turn = (0, 0)
        self._proof_steps = 0

    def pin(self) -> None:
        """No choice that is open now will be skipped."""
        if self.reasons:
            self.pinned = len(self.choices)

    def may_skip(self) -> bool:
        """Whether pure work may be left out here, even if it might have raised an error."""
        if self.timid or self._effect_changes != self.program.effect_changes:
            return False
        if self._activity.is_seeded and self.program.compiler.analysis.holds_draws(self.goal):
            return False
        catch = self.active_catch() if self.catch else None
        if catch is None or catch.guard is None:
            return not self.is_caught_outside
        return self._is_proved(catch.guard)

    def catches_errors(self) -> bool:
        """Whether a catch/3 that may take `error(_, _)` is active."""
        catch = self.active_catch()
        return self.is_caught_outside or (catch is not None and catch.guard is not None)

    def active_catch(self) -> Catch | None:
        """The innermost catch/3 whose goal is running."""
        catch, choices = self.catch, self.choices
        while catch and (catch.level >= len(choices) or choices[catch.level][-1] is not catch):
            catch = catch.previous
        self.catch = catch
        while catch and catch.left.ref is not None:
            catch = catch.outer
        return catch

    def _begin_turn(self) -> None:
        """What failed before the last answer may succeed now, if anything has run since."""
        program = self.program
        if self._turn != (self._activity.turns, program.generation) or program.registered:
            self.pin()
            self.epoch += 1

    def _end_turn(self) -> None:
        self._activity.turns += 1
        self._turn = (self._activity.turns, self.program.generation)

    def _is_proved(self, guard: Catch) -> bool:
        """Whether no work that a jump could skip in the goal of this catch/3 can raise."""
        program = self.program
        analysis, is_changed = program.compiler.analysis, guard.generation != program.generation
        if guard.proof_for == (analysis.version, is_changed):
            return guard.is_proved
        if self._proof_steps > _FREE_STEPS + self.backtracks // _BACKTRACKS_PER_STEP:
            return False
        guard.proof_for, guard.is_proved = (analysis.version, is_changed), False
        if not guard.had_suspensions and program.flags["occurs_check"] != "error":
            bound = self.trail[self.choices[guard.level][1] :]
            with taken_back(bound):
                goal = copy_if_acyclic(guard.goal)
            guard.is_proved, steps = analysis.hides_no_error(goal, is_changed)
            self._proof_steps += steps + len(bound) // 10
        return guard.is_proved
