"""Cuts input into entries: a query ends at its final dot, a command at the end of its line."""

from __future__ import annotations

import re

from prolog_ib.syntax import clause_end
from prolog_ib.syntax.scan import skip_layout

COMMAND = re.compile(r":([a-zA-Z]\w*|\?)([^\n]*)")
_STRAY_KEYS = re.compile(r"[;.][; \t.\r]*(?:\n|\Z)")  # meant for an answer that did not wait


def first_entry(text: str) -> tuple[str | None, str]:
    """The first whole entry, if there is one, and the text that is left."""
    start = skip_layout(text, 0)
    while stray := _STRAY_KEYS.match(text, start):
        start = skip_layout(text, stray.end())
    command = COMMAND.match(text, start)
    end = command.end() if command else clause_end(text, start)
    return (text[start:end], text[end:]) if end else (None, text[start:])


def is_whole(text: str) -> bool:
    """Whether the text leaves no entry unfinished."""
    entry: str | None = ""
    while entry is not None:
        entry, text = first_entry(text)
    return not text
