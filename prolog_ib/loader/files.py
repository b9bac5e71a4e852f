"""Finding and reading source files."""

from __future__ import annotations

import os

from prolog_ib.syntax import decode_source
from prolog_ib.terms import Str, Term, Var, deref, fresh, is_compound, is_cyclic
from prolog_ib.terms.errors import Thrown, domain_error, error, instantiation_error

Stamp = tuple[str, int, int]  # a real path, when the file last changed, and its size

_EXTENSIONS = (".pl", ".prolog", "")
#: Python's name for each encoding that a load may ask for.
CODECS = {
    **dict.fromkeys(("utf8", "text"), "utf-8-sig"),
    **dict.fromkeys(("iso_latin_1", "octet"), "latin-1"),
    **dict.fromkeys(("utf16be", "unicode_be"), "utf-16-be"),
    **dict.fromkeys(("utf16le", "unicode_le"), "utf-16-le"),
    "ascii": "ascii",
}


def path_text(spec: Term) -> str:
    """The path that an atom, a string or `Directory/File` names."""
    if is_cyclic(spec):
        raise domain_error("source_sink", spec)
    parts = []
    rest = deref(spec)
    while is_compound(rest, "/", 2):
        parts.append(deref(rest[2]))
        rest = deref(rest[1])
    parts.append(rest)
    if any(type(part) is Var for part in parts):
        raise instantiation_error()
    if any(type(part) not in (str, Str) for part in parts):
        raise domain_error("source_sink", spec)
    return "/".join(part.text if type(part) is Str else part for part in reversed(parts))


def find(name: str, beside: str | None = None) -> str:
    """The file for a name whose extension is optional, looked for beside another file first."""
    expanded = os.path.expanduser(name) if "\0" not in name else name
    places = [os.path.join(os.path.dirname(beside), expanded), expanded] if beside else [expanded]
    # As in SWI-Prolog, `family` means family.pl where both exist; `family.txt` means itself.
    endings = _EXTENSIONS[::-1] if os.path.splitext(name)[1] else _EXTENSIONS
    candidates = [place + ending for place in places for ending in endings]
    for path in candidates:
        if os.path.exists(path) and not os.path.isdir(path):
            return path
    if any(map(os.path.isdir, candidates)):
        raise _unreadable(name, "it is a directory")
    raise error(("existence_error", "source_sink", name))


def read(path: str, encoding: str = "default") -> tuple[str, str | None]:
    """A file's text, and a warning if its encoding had to be guessed."""
    try:
        with open(path, "rb") as file:
            content = file.read()
        if encoding == "default":
            return decode_source(content)
        return content.decode(CODECS[encoding]), None
    except UnicodeDecodeError:
        raise _unreadable(path, f"it is not in the encoding {encoding}") from None
    except OSError as problem:
        raise _unreadable(path, problem.strerror or str(problem)) from None


def stamp(name: str) -> Stamp:
    path = os.path.realpath(name)
    try:
        status = os.stat(path)
    except OSError:
        return path, 0, 0
    return path, status.st_mtime_ns, status.st_size


def has_changed(earlier: Stamp) -> bool:
    return stamp(earlier[0]) != earlier


def _unreadable(name: str, reason: str) -> Thrown:
    return error(("permission_error", "read", "file", name), ("context", fresh(), reason))
