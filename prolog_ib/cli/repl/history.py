"""Earlier queries, kept from one run to the next."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from prolog_ib.cli.status import tell


class _History(FileHistory):
    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):  # a full disk must not end the REPL
            super().store_string(string)


def open_history() -> History:
    """`PROLOG_IB_HISTORY` names the file; if it is empty, nothing is kept."""
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    name = os.environ.get("PROLOG_IB_HISTORY", os.path.join(state, "prolog-ib", "history"))
    if name:
        try:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            os.close(os.open(name, os.O_RDWR | os.O_CREAT, 0o600))
            return _History(name)
        except OSError as problem:
            tell(f"Warning: history will not be kept: {name}: {problem.strerror}")
    return InMemoryHistory()
