"""The part of a machine that counts inferences, and minds time and memory as it does so."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import repeat
from operator import length_hint
from time import monotonic
from typing import Any, Protocol

from prolog_ib.engine.limits import Limits
from prolog_ib.engine.memory import deep_recursion, rare_collection, tidy_trail
from prolog_ib.engine.program import Program
from prolog_ib.engine.steps import Frame, Resume
from prolog_ib.engine.trials import Trial
from prolog_ib.terms import Key, Str, fresh, indicator
from prolog_ib.terms.errors import error

SLICE = 509  # inferences between two looks at the limits; a prime, so as to fit no loop
_POLL_SECONDS = 0.02
_MEASURE_SECONDS = 0.05
_TIDY_AT = 50_000  # the trail's length at which it is first tidied
_PER_CHOICE = 4  # entries that take about the room of a choice, which tidying cannot free
_SMALL_BYTES = 1 << 20  # an allocation that needs no measurement of its own


class Watcher(Protocol):
    def beat(self, call: Frame) -> Frame:
        """The machine has used up its fuel. Gives the frame to go on with."""


class Meter:
    """Compiled code takes one item from `fuel` for each call, and calls `refuel` if none is left.

    A `for` over `itertools.repeat` is the cheapest counter that Python has.
    """

    __slots__ = (
        "__weakref__",
        "_collects_rarely",
        "_granted_at_rest",
        "_measure_at",
        "_recurses_deeply",
        "_running",
        "choices",
        "direct",
        "direct_inferences",
        "fuel",
        "granted",
        "limits",
        "may_hand_over",
        "poll_at",
        "program",
        "scanned",
        "shut",
        "tidy_at",
        "trail",
        "trials",
        "watcher",
    )  # fmt: skip

    def __init__(self, program: Program, limits: Limits) -> None:
        self.program = program
        self.limits = limits
        self.trail: list[Any] = []
        self.choices: list[Frame] = []
        self.trials: list[Trial] = []  # see trials.py
        self.direct = "hot"  # when calls go to direct code: "off", "hot" or "always"
        self.direct_inferences = 0
        self.may_hand_over = True  # not within a call that is watched; see compiler/handover.py
        self.shut: set[object] = set()  # the predicates that stay on the machine
        self.watcher: Watcher | None = None
        self.scanned = 0  # how much of the trail has been looked at for goals to wake
        self.fuel: Iterator[None] = iter(())
        self.granted = self._granted_at_rest = 0
        self.poll_at = 0.0  # built-ins call `poll` once the clock has passed this
        self._measure_at: float | None = None
        self.tidy_at = _TIDY_AT
        self._running: Key | None = None  # a predicate that was called lately
        self._collects_rarely = self._recurses_deeply = False

    def inferences(self) -> int:
        return self.granted - length_hint(self.fuel)

    def refuel(self, key: Key | None, call: Frame) -> Resume:
        """Make the call again with more fuel. No caller may hold a trail mark."""
        self._running = key or self._running
        if self.granted > self._granted_at_rest:
            self._collect_rarely()
        if len(self.trail) - _PER_CHOICE * len(self.choices) > self.tidy_at:
            tidy_trail(self.trail, self.choices)
            self.scanned = len(self.trail)
            self.tidy_at = max(_TIDY_AT, 3 * len(self.trail))
        amount = self.limits.grant(SLICE)
        self.limits.inferences += amount
        self.granted += amount
        self.fuel = repeat(None, amount)
        return Resume(self.watcher.beat(call) if self.watcher else call)

    def rest(self) -> None:
        """Hand back unused fuel, and the host's settings, before the host runs again."""
        unused, self.fuel = length_hint(self.fuel), iter(())
        self.granted = self._granted_at_rest = self.granted - unused
        self.limits.inferences -= unused
        if self._collects_rarely:
            self._collects_rarely = False
            rare_collection.__exit__()
        if self._recurses_deeply:
            self._recurses_deeply = False
            deep_recursion.__exit__()

    def allow_depth(self) -> None:
        """Make room on the host's stack for direct code, until the next `rest`."""
        if not self._recurses_deeply:
            self._recurses_deeply = True
            deep_recursion.__enter__()
            self._collect_rarely()

    def poll(self) -> None:
        """Raise if a limit has been reached."""
        self.limits.check()
        now = monotonic()
        self.poll_at = now + _POLL_SECONDS
        if self._measure_at is None:
            self._measure_at = now + _POLL_SECONDS / 4
        elif now > self._measure_at:
            self._measure(0)

    def glance(self) -> None:
        """`poll`, if that is due. Cheap enough for any step whose cost has no bound."""
        if monotonic() > self.poll_at:
            self.poll()

    def reserve(self, size: int) -> None:
        """Raise unless there is room for so many bytes."""
        if size > _SMALL_BYTES:
            self._collect_rarely()
            self._measure(size)

    def _collect_rarely(self) -> None:
        if not self._collects_rarely:
            self._collects_rarely = True
            rare_collection.__enter__()

    def _measure(self, coming: int) -> None:
        growth = self.limits.growth(coming)
        self._measure_at = monotonic() + _MEASURE_SECONDS
        limit = self.program.flags["stack_limit"]
        if growth > limit:
            self.limits.forget_growth()
            where = indicator(*self._running) if self._running and not coming else fresh()
            hint = "" if coming else "; is the recursion endless?"
            message = Str(f"the stack_limit of {limit:,} bytes was reached{hint}")
            raise error(("resource_error", "stack_overflow"), ("context", where, message))
