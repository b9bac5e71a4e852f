"""Limits as users give them: checked, with defaults, and shared with nested queries."""

from __future__ import annotations

from contextvars import ContextVar
from math import inf
from typing import NamedTuple

from prolog_ib.engine.limits import Limits
from prolog_ib.errors import PrologError

#: The limits of the query that is now calling a Python predicate.
CALLER: ContextVar[Limits | None] = ContextVar("caller", default=None)


class Allowance(NamedTuple):
    """What each query or load may spend. None is no limit."""

    timeout: float | None = None  # seconds
    max_inferences: int | None = None
    max_memory: int | None = None  # bytes

    def replaced(self, *given: float | None) -> Allowance:
        """This allowance, but for the limits that are given, in the order of the fields."""
        if given == (None, None, None):
            return self
        for name, value in zip(self._fields, given):
            is_number = isinstance(value, (int, float)) and not isinstance(value, bool)
            if value is not None and not (is_number and value >= 0):
                raise PrologError(f"{name} must be a number, 0 or more, not {value!r}")
        timeout, *counts = (old if new is None else new for old, new in zip(self, given))
        whole = [None if count is None or count == inf else int(count) for count in counts]
        return Allowance(None if timeout == inf else timeout, *whole)


def default_allowance(sandbox: bool) -> Allowance:
    return Allowance(timeout=10, max_memory=256 << 20) if sandbox else Allowance()


class Budget(Limits):
    """A query's limits. One that a Python predicate runs is bound by its caller's limits too."""

    caller: Limits | None = None
    _charged = 0  # how many of the inferences have been counted to a caller

    def __enter__(self) -> Budget:
        self.caller = CALLER.get()
        return self

    def __exit__(self, *_: object) -> None:
        self._charge()
        self.caller = None
        self.pause()

    def check(self) -> None:
        super().check()
        if self.caller:
            self.caller.check()

    def grant(self, wanted: int) -> int:
        self._charge()
        return super().grant(self.caller.grant(wanted) if self.caller else wanted)

    def growth(self, coming: int = 0) -> int:
        if self.caller:
            self.caller.growth(coming)
        return super().growth(coming)

    def _charge(self) -> None:
        if self.caller:
            self.caller.inferences += self.inferences - self._charged
        self._charged = self.inferences
