"""Quoted text and its escape sequences, in both directions."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from prolog_ib.syntax.chars import ALPHANUMERICS, LOWER, SOLO, SYMBOLS, outline
from prolog_ib.syntax.mistake import Mistake

_CONTROLS = dict(zip("abfnrtv\\", "\a\b\f\n\r\t\v\\", strict=True))
_MEANINGS = {**_CONTROLS, "e": "\x1b", "s": " ", "'": "'", '"': '"', "`": "`"}
_ESCAPES = {char: "\\" + letter for letter, char in _CONTROLS.items()}


@cache
def _special() -> re.Pattern[str]:
    return re.compile(
        r"""\\(?: (?P<hex>x[0-9a-fA-F]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})
                | (?P<octal>[0-7]+)\\?
                | (?P<gap>c\s*|(?:\r\n?|\n)[^\S\n]*)
                | (?P<letter>.?) )
            | '' | "" | `` | \r\n""",
        re.VERBOSE,
    )


def unescape(text: str, quote: str, offset: int) -> str:
    """What the text between two quotes means. It begins at `offset`."""
    if "\\" not in text and "\r" not in text:
        return text.replace(quote * 2, quote)

    def meaning(match: re.Match[str]) -> str:
        kind, written = match.lastgroup, match[0]
        if kind is None:
            return "\n" if written == "\r\n" else quote if written[0] == quote else written
        if kind == "gap":
            return ""
        if kind == "letter":
            if match[kind] in _MEANINGS:
                return _MEANINGS[match[kind]]
            reason = f"unknown escape sequence `{written}`; for a backslash, write `\\\\`"
        else:
            digits = match[kind].rstrip("\\")
            code = int(digits[1:], 16) if kind == "hex" else int(digits, 8)
            if code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF:
                return chr(code)
            reason = "this escape sequence is not the code of any character"
        raise Mistake(reason, offset + match.start())

    return _special().sub(meaning, text)


def escape(char: str, form: str = "prolog") -> str:
    """A character by its code, in the form `prolog`, `unicode` or `xml`."""
    code = ord(char)
    if form == "unicode":
        return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"
    return f"&#{code};" if form == "xml" else f"\\x{code:X}\\"


def quote_text(text: str, quote: str, form: str = "prolog", highest: str = "\U0010ffff") -> str:
    """A character beyond `highest`, or one that cannot be seen, is escaped in the given form."""
    if not text.isprintable() or "\\" in text or max(text, default="") > highest:
        text = "".join(
            _ESCAPES.get(char)
            or (char if char.isprintable() and char <= highest else escape(char, form))
            for char in text
        )
    return quote + text.replace(quote, "\\" + quote) + quote


@lru_cache(maxsize=4096)
def quote_atom(name: str) -> str:
    """The atom as it must be written to be read back."""
    shape = outline(name)
    first = shape[:1]
    if "a" <= first <= "z" or first == LOWER:
        plain = ALPHANUMERICS.issuperset(shape)
    elif first in SYMBOLS:
        plain = SYMBOLS.issuperset(shape) and name != "." and not name.startswith("/*")
    else:
        plain = shape in ("!", ";", "{}", SOLO)
    return name if plain else quote_text(name, "'")
