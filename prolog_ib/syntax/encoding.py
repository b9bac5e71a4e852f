"""Source files as people save them."""

from __future__ import annotations

import codecs

from prolog_ib.errors import PrologSyntaxError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Prolog is mostly ASCII, so in UTF-16 every second byte tends to be zero.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if len(data) % 2 == 0 and abs(even - odd) * 8 > len(data[:4096]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _windows_1252(data: bytes) -> str:
    """Python's codec refuses five bytes, which Windows reads as in Latin-1."""
    table = {code: bytes([code]).decode("cp1252", "ignore") or code for code in range(128, 160)}
    return data.decode("latin-1").translate(table)


def _not_text(reason: str) -> PrologSyntaxError:
    return PrologSyntaxError(f"expected Prolog source text, but {reason}", 1, 1)


def decode_source(data: bytes) -> tuple[str, str | None]:
    """The text of a file, with plain line ends, and a warning if its encoding was a guess.

    Raises `PrologSyntaxError`, without a file name, if the data is not text.
    """
    encoding, warning = _encoding(data), None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise _not_text(f"this file is binary, or damaged {encoding.upper()}") from None
        text = _windows_1252(data)
        warning = "the file is not UTF-8, so it was read as Windows-1252"
    text = text.removesuffix("\x1a")  # how DOS editors ended a file
    sample = text[:4096]
    controls = sum(sample.count(chr(code)) for code in (*range(7), *range(14, 27), *range(28, 32)))
    if "\0" in text or controls > 2 + len(sample) // 50:
        raise _not_text("this file is binary")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("#!"):
        text = "%" + text[1:]
    return text, warning
