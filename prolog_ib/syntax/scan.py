"""Where clauses begin and end. Much quicker than parsing, and it works on faulty text."""

from __future__ import annotations

import re
from functools import cache

_LINE_COMMENT = r"%[^\r\n]*"
_ESCAPE = r"\\(?>x[0-9a-fA-F]+\\|[0-7]+\\|.)"
_SYMBOL = r"\-#$&*+./:<=>?@\\^~"


@cache
def _layout() -> re.Pattern[str]:
    return re.compile(rf"(?:[\s\ufeff]+|{_LINE_COMMENT})*")


@cache
def _clause() -> re.Pattern[str]:
    pieces = (
        rf"""[^{_SYMBOL}'"`%0-9]+""",
        rf"(?<!\w)(?:0'(?:{_ESCAPE}|''|.)|(?:[2-9]|[12][0-9]|3[0-6])'(?=[0-9a-zA-Z]))",
        "[0-9]+",
        *(rf"{quote}(?>[^{quote}\\]+|{_ESCAPE})*{quote}" for quote in "'\"`"),
        _LINE_COMMENT,
        rf"(?!/\*|\.(?:[\s%]|\Z))[{_SYMBOL}]+",
    )
    return re.compile(f"(?:{'|'.join(pieces)})*", re.DOTALL)


def comment_end(text: str, start: int) -> int | None:
    """The end of the block comment that opens at `start`. Comments nest, as in SWI-Prolog."""
    depth = 1
    for mark in re.compile(r"/(?=\*)|\*(?=/)").finditer(text, start + 2):
        depth += 1 if mark[0] == "/" else -1
        if depth == 0:
            return mark.end() + 1
    return None


def _skip(pattern: re.Pattern[str], text: str, start: int) -> int:
    while True:
        match = pattern.match(text, start)
        assert match is not None  # both patterns match the empty text
        stop = match.end()
        if not text.startswith("/*", stop) or (end := comment_end(text, stop)) is None:
            return stop
        start = end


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
