"""Keeping long runs small and quick: the trail, and Python's cycle collector and stack."""

from __future__ import annotations

import gc
import sys
from _thread import allocate_lock
from collections.abc import Callable, Sequence
from typing import Any

from prolog_ib.engine.steps import Frame, Undo
from prolog_ib.terms import fresh

_references = getattr(sys, "getrefcount", None)


def _keep_reachable(entries: list[Any], trail: list[Any], alone: int) -> None:
    assert _references is not None
    entries.reverse()
    while entries:  # oldest first: dropping a variable may free the newer ones in its value
        entry = entries.pop()
        if _references(entry) > alone or isinstance(entry, Undo):
            trail.append(entry)


def _count_when_alone() -> int:
    """What the interpreter counts for an entry that only `_keep_reachable` holds."""
    for alone in range(8):
        kept: list[Any] = []
        _keep_reachable([fresh()], kept, alone)
        if not kept:
            return alone
    return 0


_ALONE = _count_when_alone() if _references else 0


def tidy_trail(trail: list[Any], choices: list[Frame]) -> None:
    """Drop the bindings of variables that nothing else can reach, and move the choices' marks.

    Variables carry no age, so every binding is trailed. This keeps a deterministic loop in
    constant space all the same. It needs reference counts, which PyPy lacks.
    """
    if not _ALONE:
        return
    segments = []
    for choice in reversed(choices):
        segments.append(trail[choice[1] :] if choice[1] < len(trail) else None)
        del trail[choice[1] :]
    oldest = trail[:]
    trail.clear()
    _keep_reachable(oldest, trail, _ALONE)
    for level, segment in enumerate(reversed(segments)):
        choice = choices[level]
        if choice[1] != len(trail):
            choices[level] = (choice[0], len(trail), *choice[2:])
        if segment:
            _keep_reachable(segment, trail, _ALONE)


class _RareCollection:
    """Makes the cycle collector run less often while any long search runs, then puts it back.

    A search allocates millions of tuples and almost no cycles. At Python's default threshold
    the collector would take a third of the time.
    """

    THRESHOLD = 200_000

    def __init__(self) -> None:
        self._lock = allocate_lock()
        self._users = 0
        self._found: tuple[int, ...] = ()

    def __enter__(self) -> None:
        with self._lock:
            self._users += 1
            if self._users == 1 and hasattr(gc, "get_threshold"):
                self._found = gc.get_threshold()
                if 0 < self._found[0] < self.THRESHOLD:
                    gc.set_threshold(self.THRESHOLD, *self._found[1:])

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            # A host that has set its own threshold meanwhile keeps it.
            if not self._users and self._found and gc.get_threshold()[0] == self.THRESHOLD:
                gc.set_threshold(*self._found)


rare_collection = _RareCollection()


class _DeepRecursion:
    """Raises Python's recursion limit while any direct code may run, then puts it back."""

    LIMIT = 8000  # generators nest on the C stack, and so many fit into the usual 8 MB
    FUNCTIONS = 400_000  # deeper, an exception would take long to come back up

    def __init__(self) -> None:
        self._lock = allocate_lock()
        self._users = 0
        self._found = 0

    def __enter__(self) -> None:
        with self._lock:
            self._users += 1
            if self._users == 1:
                self._found = sys.getrecursionlimit()
                sys.setrecursionlimit(max(self._found, self.LIMIT))

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            # A host that has set its own limit meanwhile keeps it.
            if not self._users and sys.getrecursionlimit() == self.LIMIT:
                sys.setrecursionlimit(self._found)

    def deeper(self, function: Callable[..., Any], args: Sequence[Any]) -> Any:
        """Call what recurses only in Python. Not among other threads, which need the limit."""
        if len(sys._current_frames()) > 1 or sys.implementation.name != "cpython":
            return function(*args)
        found = sys.getrecursionlimit()
        try:
            sys.setrecursionlimit(max(found, self.FUNCTIONS))
            return function(*args)
        finally:
            sys.setrecursionlimit(found)


deep_recursion = _DeepRecursion()
