"""What a query may spend, and the measurements that enforce it."""

from __future__ import annotations

import sys
from time import monotonic

from prolog_ib.errors import LimitExceeded
from prolog_ib.resident import resident_bytes
from prolog_ib.terms.errors import Thrown

_BLOCK_BYTES = 80  # the size of a typical term, variable or frame
_PAUSE = 0.05  # seconds; a host that takes longer between answers may have allocated memory


def _memory() -> tuple[int, int]:
    """The process's size, by the system's count and by the allocator's; 0 where unknown."""
    return resident_bytes(), getattr(sys, "getallocatedblocks", int)() * _BLOCK_BYTES


class Limits:
    """The budget of one query or load. Time between answers is the host's, and is not counted."""

    def __init__(
        self,
        timeout: float | None = None,
        max_inferences: int | None = None,
        max_memory: int | None = None,
    ) -> None:
        self.timeout = timeout
        self.max_inferences = max_inferences
        self.max_memory = max_memory  # bytes
        self.inferences = 0
        self.alarms: list[float] = []  # when each active call_with_time_limit/2 runs out
        self.budgets: list[int] = []  # the count at which each call_with_inference_limit/3 ends
        self._cancelled = False
        self._deadline: float | None = None
        self._paused_at: float | None = None
        self._baseline: tuple[int, int] | None = None
        self._grown = 0

    def cancel(self) -> None:
        """Stop the search soon. Any thread may call this."""
        self._cancelled = True

    def check(self) -> None:
        """Raise if time is up or the query was cancelled. The first call starts the clock."""
        if self._cancelled:
            raise LimitExceeded("the query was cancelled", "cancel")
        now = monotonic()
        if self._paused_at is not None:
            pause, self._paused_at = now - self._paused_at, None
            if self._deadline is not None:
                self._deadline += pause
            if pause > _PAUSE:
                self._baseline = None
        if self.timeout is not None:
            if self._deadline is None:
                self._deadline = now + self.timeout
            if now >= self._deadline:
                raise LimitExceeded(f"gave up after {self.timeout:g} seconds", "timeout")
        if self.alarms and now >= min(self.alarms):
            self.alarms.remove(min(self.alarms))
            raise Thrown("time_limit_exceeded")

    def pause(self) -> None:
        """Stop the clock until the next `check`."""
        self._paused_at = monotonic()

    def grant(self, wanted: int) -> int:
        """How many of the wanted inferences may run: at least one."""
        if self.budgets:
            if self.inferences >= (end := min(self.budgets)):
                self.budgets.remove(end)
                raise Thrown("inference_limit_exceeded")
            wanted = min(wanted, end - self.inferences)
        if self.max_inferences is None:
            return wanted
        if self.inferences >= self.max_inferences:
            message = f"gave up after {self.max_inferences:,} inferences"
            raise LimitExceeded(message, "max_inferences")
        return min(wanted, self.max_inferences - self.inferences)

    def growth(self, coming: int = 0) -> int:
        """Bytes by which the process has grown during the search, with `coming` more."""
        resident, blocks = _memory()
        if self._baseline is None:
            self._baseline = (resident - self._grown, blocks - self._grown)
        self._grown = max(resident - self._baseline[0], blocks - self._baseline[1], 0)
        if self.max_memory is not None and self._grown + coming > self.max_memory:
            message = f"gave up at the memory limit of {self.max_memory:,} bytes"
            raise LimitExceeded(message, "max_memory")
        return self._grown + coming

    def forget_growth(self) -> None:
        """Start afresh after an overflow: memory that is freed may stay resident."""
        if self.max_memory is None:
            self._baseline, self._grown = None, 0
