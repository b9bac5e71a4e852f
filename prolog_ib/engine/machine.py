"""The machine that runs one query: its trail, its choices, and the loop that drives them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import repeat
from time import perf_counter
from typing import Any, NamedTuple

from prolog_ib.cells import names_setter, with_cells
from prolog_ib.engine import catching, trials, waking
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.pinning import Pinning
from prolog_ib.engine.program import Program
from prolog_ib.engine.reasons import BELOW, DEEP
from prolog_ib.engine.steps import SPENT, Frame, Mode, Resume, Step, Undo
from prolog_ib.engine.tracing import Observer, Tracing
from prolog_ib.engine.unify import can_unify, unify, unify_why
from prolog_ib.errors import PrologError
from prolog_ib.events import Event
from prolog_ib.policies import Adaptive, Backjump, Chronological, Policy, may_delete
from prolog_ib.terms import Term, Var
from prolog_ib.terms.errors import Thrown, evaluation_error, resource_error

_BACKTRACKS_PER_POLL = 1024
_FEW = 12  # bindings that are quicker to undo one by one
_MOST_NESTED = 48  # machines within machines, each of which takes host stack


class _Counts(NamedTuple):
    inferences: int = 0  # calls of predicates; tests and arithmetic are not counted
    backtracks: int = 0  # returns to a choice
    jumps: int = 0  # failures that passed over an untried alternative
    skipped: int = 0  # choices that jumps passed over
    deleted: int = 0  # labels that were deleted
    seconds: float = 0.0


class Stats(_Counts):
    """The work that a query has done so far. As a tuple it has six items, which programs unpack."""

    direct = 0  # of the inferences, those that direct code made
    planned = 0  # and those that plans made


def _answer(m: Machine, frame: Frame) -> None:
    """The last continuation."""


def _start(m: Machine, frame: Frame) -> Step:
    goal = frame[1]
    if m._parent is None:
        if names_setter(goal):
            m.program.allow_changes(goal)
        goal = with_cells(m.program.mutable, goal)
    k = trials.begin(m, goal, 0, (_answer,)) if m.code.mode.plans else (_answer,)
    return m.code.query(m, goal, k)


class Machine(Pinning):
    """Finds the solutions of a goal, one at a time. One thread may use it at a time."""

    # Without slots, CPython takes its slow path for an object with so many attributes.
    __slots__ = (
        "_nesting", "_parent", "_seconds", "_step", "cleanups", "code", "cut_level", "deleted",
        "evaluates", "glances", "jumps", "local", "lookahead", "planned", "policy", "rejected",
        "skipped", "solutions", "suspensions", "tracing", "why",
    )  # fmt: skip

    def __init__(
        self,
        program: Program,
        goal: Term,
        policy: Policy,
        limits: Limits | None = None,
        trace: Callable[[Event], object] | None = None,
        names: Mapping[str, Var] | None = None,
        lookahead: str | None = "auto",
    ) -> None:
        super().__init__(program, limits or Limits(), goal, policy.needs_reasons)
        self.policy = policy
        self.tracing: Observer | None = Tracing(self, trace, goal, names or {}) if trace else None
        # A trace, and a policy of the user's own, show the search as it is published.
        is_fast = not trace and type(policy) in (Chronological, Backjump, Adaptive)
        if not is_fast:
            self.direct = "off"
        self.lookahead = lookahead if lookahead == "forward" or (is_fast and self.reasons) else None
        plans = self.lookahead is not None
        mode = Mode(self.reasons, may_delete(policy), bool(trace), bool(trace), plans)
        self.code = program.compiler.code(mode)
        if trace:
            self.tidy_at = sys.maxsize  # tidying rebuilds choices, which tracing knows by identity
        self.local: dict[str, Any] = {}  # what built-ins keep for the length of a query
        self.suspensions: dict[Var, waking.Attributes] = {}
        self.cleanups: list[tuple[int, Callable[[], object]]] = []  # each with its choice's level
        self.evaluates = False  # it has evaluated an expression that a variable held
        self.glances = 0  # how many more large terms are only glanced at for their reasons
        self.solutions = 0  # a label is not deleted if this has changed since it was assigned
        self.why = 0  # the reason for what the running built-in does
        self.cut_level = 0  # for a clause that is run on its own: the level of its goal,
        self.rejected = 0  # and why the clauses before it failed
        self.jumps = self.skipped = self.deleted = self.planned = 0
        self._seconds = 0.0
        self._parent: Machine | None = None
        self._nesting = 0
        self._step: Step = (_start, goal)  # where `next` goes on; None once closed

    def next(self) -> bool:
        """Find the next solution, and leave the goal's variables bound to it."""
        if self._step is None:
            return False
        started = perf_counter()
        try:
            self.limits.check()
            self._begin_turn()
            found = self._search(self._step)
            if found:
                self._step = self.after_solution()
                if self.tracing:
                    self.tracing.answered()
            else:
                self.close()
            return found
        except BaseException:
            with suppress(PrologError):
                self.close()
            raise
        finally:
            self.rest()
            self._end_turn()
            self._seconds += perf_counter() - started
            if self._parent is None:
                self.limits.pause()

    def has_choices(self, level: int = 0) -> bool:
        """Whether a choice from this level on might give another solution."""
        above = map(self.choices.__getitem__, range(len(self.choices) - 1, level - 1, -1))
        is_idle = self.tracing.is_idle if self.tracing else lambda choice: False
        return any(choice[0] not in SPENT and not is_idle(choice) for choice in above)

    def close(self) -> None:
        """Run the pending cleanups, and undo every binding."""
        self._step = None
        try:
            self.cut(0)
        finally:
            self.undo(0)

    @property
    def stats(self) -> Stats:
        counts = self.inferences(), self.backtracks, self.jumps, self.skipped, self.deleted
        stats = Stats(*counts, self._seconds)
        stats.direct, stats.planned = self.direct_inferences, self.planned
        return stats

    def residual_goals(self, term: Term) -> list[Term]:
        """The goals that still wait on the variables of a term."""
        return waking.residual_goals(self, term)

    # The search.

    def _search(self, step: Step) -> bool:
        while True:
            try:
                return self._run(step)
            except Thrown as thrown:
                step = catching.recover(self, thrown)
            except OverflowError:
                step = catching.recover(self, evaluation_error("float_overflow"))
            except MemoryError:
                step = catching.recover(self, resource_error("memory"))
            except RecursionError:
                step = catching.recover(self, resource_error("python_stack"))

    def _run(self, step: Step) -> bool:
        while True:
            if self.program.flags["occurs_check"] != "false":
                self.take_care()
            if self.code.mode.careful:
                step = waking.run_carefully(self, step)
            elif type(self.policy) is Chronological:
                step = self._run_chronologically(step)
            else:
                step = self._run_with_policy(step)
            if type(step) is not Resume:
                return step is None
            step = step.step
            self.poll()
            if self.trials:
                step = trials.heartbeat(self, step)

    # Each loop ends with None for a solution, False for no more, or a `Resume`.

    def _run_chronologically(self, step: Step) -> Step:
        choices, trail = self.choices, self.trail
        for _ in _turns():
            while type(step) is tuple:
                step = step[0](self, step)
            if type(step) is not int:
                return step
            if not choices:
                return False
            self.backtracks += 1
            choice = choices.pop()
            mark = choice[1]
            if len(trail) > mark + _FEW:
                self.undo(mark)
            while len(trail) > mark:
                trail.pop().ref = None
            step = choice[0](self, choice, 0)
        return Resume(step)

    def _run_with_policy(self, step: Step) -> Step:
        choices, trail, jump = self.choices, self.trail, self.jump
        for _ in _turns():
            while type(step) is tuple:
                step = step[0](self, step)
            if not isinstance(step, int):  # a conflict may be a `Unit`
                return step
            rejection = jump(step)
            if not choices:
                return False
            choice = choices.pop()
            mark = choice[1]
            if len(trail) > mark + _FEW:
                self.undo(mark)
            while len(trail) > mark:
                trail.pop().ref = None
            step = choice[0](self, choice, rejection)
        return Resume(step)

    def jump(self, conflict: int) -> int:
        """Drop the choices above the backtrack point, and give its rejection set.

        Requires that no solution has the present labels of the choices in `conflict`, unless it
        comes after an effect. The conflict may also name choices that have been cut since.

        Ensures that the newest choice is the one to retry, or that none is left. That is the
        policy's choice, or else a newer one that may not be skipped: a pinned one, any while
        `may_skip` says no, or one that shares its bit. A pinned one is given every older choice
        as its rejection set, and brings deleted labels back. The trail is left to the caller.
        """
        newest = len(self.choices) - 1
        conflict &= BELOW[newest + 1]
        level = self.policy.backtrack_point(conflict, newest)
        if DEEP <= level < newest:
            level = newest
        if (
            self.timid
            or self._effect_changes != self.program.effect_changes
            or (level < newest and self.pinned <= newest and not self.may_skip())
        ):
            self.pin()
        if level >= self.pinned:
            rejection = self.policy.rejection_set(conflict, level) if level < DEEP else conflict
        elif self.pinned:
            level = self.pinned = self.pinned - 1
            self.epoch += 1
            self.solutions += 1
            rejection = BELOW[level]
        else:
            self._skip(-1, conflict)
            return 0
        if level != newest:
            self._skip(level, conflict)
        self.backtracks += 1
        return rejection

    def _skip(self, level: int, conflict: int) -> None:
        if level >= len(self.choices):
            raise PrologError(f"the policy {self.policy!r} chose a level that is not open: {level}")
        skipped = sum([choice[0] not in SPENT for choice in self.choices[level + 1 :]])
        if skipped:
            self.jumps += 1
            self.skipped += skipped
            if self.tracing:
                self.tracing.jumped(level, conflict)
        del self.choices[level + 1 :]

    # What compiled code and built-ins do to the machine.

    def after_solution(self) -> int:
        """The conflict that asks for another solution: every open choice."""
        self.solutions += 1
        return BELOW[len(self.choices)]

    def cut(self, level: int) -> None:
        del self.choices[level:]
        if self.pinned > level:
            self.pinned = level
        if self.cleanups:
            catching.clean_up(self, level)

    def undo(self, mark: int) -> None:
        trail = self.trail
        if len(trail) > mark:
            undone = trail[mark:]
            del trail[mark:]
            for entry in reversed(undone):
                entry.ref = None
        if self.scanned > mark:
            self.scanned = mark

    def take_care(self) -> None:
        """From the next `Resume` on, look at each binding before going further."""
        if not self.code.mode.careful:
            self.code = self.program.compiler.code(self.code.mode._replace(careful=True))
            self.scanned = len(self.trail)

    def unify(self, a: Term, b: Term) -> bool:
        if type(a) is Var and a.ref is None and type(b) is not Var:  # an output, as most are
            a.ref, a.why = b, self.why
            self.trail.append(a)
            return True
        if not self.reasons:
            return unify(self, a, b)
        outcome = unify_why(self, a, b, self.why)
        self.why = ~outcome if outcome < 0 else outcome
        return outcome < 0

    def can_unify(self, a: Term, b: Term) -> bool:
        return can_unify(self, a, b)

    def on_backtrack(self, callback: Callable[[], object]) -> None:
        self.trail.append(Undo(callback))

    def child(self, goal: Term, policy: Policy | None = None) -> Machine:
        """A machine for a goal that a built-in runs. It shares this query's limits and state.

        With a policy of its own, it is for a copy of a goal, on which no other goal waits.
        """
        if self._nesting >= _MOST_NESTED:
            raise resource_error("nested_queries")
        child = Machine(
            self.program, goal, policy or self.policy, self.limits, lookahead=self.lookahead
        )
        child.direct = self.direct
        child.local, child.is_caught_outside = self.local, self.catches_errors()
        child._parent, child._nesting = self, self._nesting + 1
        if policy is None:
            child.suspensions, child.timid = self.suspensions, self.timid
            if self.suspensions:
                child.take_care()
        return child

    def solve_once(self, goal: Term) -> bool:
        """Run a goal to its first solution, and keep its bindings."""
        child = self.child(goal)
        try:
            if not child.next():
                return False
            child.cut(0)
        finally:
            self.granted += child.inferences()
            self.direct_inferences += child.direct_inferences
            self.planned += child.planned
        if self.suspensions:
            self.take_care()
            self.timid = child.timid
        for entry in child.trail:
            entry.why = BELOW[len(self.choices)]
        self.trail += child.trail
        return True


def _turns() -> Iterator[None]:
    return repeat(None, _BACKTRACKS_PER_POLL)
