"""Where clauses begin and end. Much quicker than parsing, and it works on faulty text."""

from __future__ import annotations

import re
from functools import cache

_COMMENT = r"%[^\r\n]*|/\*.*?\*/"
_ESCAPE = r"\\(?>x[0-9a-fA-F]+\\|[0-7]+\\|.)"
_SYMBOL = r"\-#$&*+./:<=>?@\\^~"


@cache
def _layout() -> re.Pattern[str]:
    return re.compile(rf"(?:[\s\ufeff]+|{_COMMENT})*", re.DOTALL)


@cache
def _clause() -> re.Pattern[str]:
    pieces = (
        rf"""[^{_SYMBOL}'"`%0-9]+""",
        rf"(?<!\w)(?:0'(?:{_ESCAPE}|''|.)|(?:[2-9]|[12][0-9]|3[0-6])'(?=[0-9a-zA-Z]))",
        "[0-9]+",
        *(rf"{quote}(?>[^{quote}\\]+|{_ESCAPE})*{quote}" for quote in "'\"`"),
        _COMMENT,
        rf"(?!/\*|\.(?:[\s%]|\Z))[{_SYMBOL}]+",
    )
    return re.compile(f"(?:{'|'.join(pieces)})*", re.DOTALL)


def _skip(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    assert match is not None  # both patterns match the empty text
    return match.end()


def skip_layout(text: str, start: int) -> int:
    """The offset of the next thing that is neither white space nor a comment."""
    return _skip(_layout(), text, start)


def skip_term(text: str, start: int) -> int:
    """The offset of the next final dot, unclosed quote or unclosed comment, or else the end."""
    return _skip(_clause(), text, start)


def clause_end(text: str, start: int = 0) -> int | None:
    """The offset just past the next clause's final dot, or None if the clause is incomplete."""
    stop = skip_term(text, start)
    return stop + 1 if text.startswith(".", stop) else None
