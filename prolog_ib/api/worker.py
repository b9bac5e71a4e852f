"""The thread in which a query searches while an event loop goes on."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import Any


class Worker:
    """One for each query, so that long searches cannot use up the loop's own pool.

    Every step runs in the same thread, as a generator over a database cursor needs. The thread
    ends when the worker is dropped.
    """

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(1, "prolog-ib")

    def start(self, step: Callable[[], object]) -> Future[Any]:
        return self._pool.submit(copy_context().run, step)

    async def run(self, step: Callable[[], object]) -> Any:
        return await asyncio.wrap_future(self.start(step))
