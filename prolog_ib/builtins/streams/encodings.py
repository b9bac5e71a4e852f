"""Prolog's names for encodings, and Python's."""

from __future__ import annotations

from prolog_ib.terms import Term
from prolog_ib.terms.errors import domain_error

CODECS = {
    "utf8": "utf-8",
    "text": "utf-8",
    "ascii": "ascii",
    "octet": "latin-1",
    "iso_latin_1": "latin-1",
    "windows_1252": "cp1252",
    "unicode_be": "utf-16-be",
    "unicode_le": "utf-16-le",
    "utf16be": "utf-16-be",
    "utf16le": "utf-16-le",
}
BYTE_ORDER_MARKS = {b"\xef\xbb\xbf": "utf8", b"\xfe\xff": "utf16be", b"\xff\xfe": "utf16le"}
_OTHER_NAMES = {"utf-8": "utf8", "iso-8859-1": "iso_latin_1", "default": "utf8"}


def encoding_named(name: Term) -> str:
    known = _OTHER_NAMES.get(name.lower(), name) if type(name) is str else ""
    if known not in CODECS:
        raise domain_error("encoding", name)
    return known
