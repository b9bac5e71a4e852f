"""Shares the terminal between a query's output and the line that shows that it is alive."""

from __future__ import annotations

import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from time import monotonic, process_time
from typing import Any, TextIO, cast

_QUIET = 1.0  # seconds of work before the first sign of life
_BEAT = 0.2  # seconds between signs
_IDLE = 0.01  # a beat that took less processor time than this was spent waiting
_MAX_LINE = 1000


class Screen:
    def __init__(self) -> None:
        self.line = ""  # what has been written since the last newline
        self._terminal = sys.stdout
        self._lock = threading.RLock()
        self._pulse = ""  # what the sign of life shows now

    def write(self, file: TextIO, text: str) -> int:
        with self._lock:
            self._show("")
            self.line = (self.line + text).rpartition("\n")[2][-_MAX_LINE:]
            file.write(text)
            if file is not self._terminal or self.line:
                self._terminal.flush()
                file.flush()
        return len(text)

    @contextmanager
    def watched(self) -> Iterator[None]:
        """All output goes through `write`."""
        with (
            redirect_stdout(cast(TextIO, _Watched(self, sys.stdout))),
            redirect_stderr(cast(TextIO, _Watched(self, sys.stderr))),
        ):
            yield

    @contextmanager
    def pulse(self, progress: Callable[[], str]) -> Iterator[None]:
        """While the block computes, and has left no line unfinished, say how far it has come."""
        done = threading.Event()

        def beat() -> None:
            busy = 0.0
            while True:
                clock, processor = monotonic(), process_time()
                if done.wait(_BEAT):
                    return
                working = process_time() - processor >= _IDLE
                busy += (monotonic() - clock) * working
                text = f"running: {busy:.0f} s{progress()} (Ctrl-C stops it)"
                with self._lock:
                    self._show(text if working and busy >= _QUIET and not self.line else "")

        thread = threading.Thread(target=beat, daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
            self._show("")

    def _show(self, text: str) -> None:
        if text != self._pulse:
            text = text[: shutil.get_terminal_size().columns - 1]
            self._terminal.write(f"\r{text:{len(self._pulse)}}\r")
            self._terminal.flush()
            self._pulse = text


class _Watched:
    def __init__(self, screen: Screen, file: TextIO) -> None:
        self._screen = screen
        self._file = file

    def write(self, text: str) -> int:
        return (
            self._screen.write(self._file, text) if self._file.isatty() else self._file.write(text)
        )

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)
