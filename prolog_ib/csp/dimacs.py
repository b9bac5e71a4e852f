"""Reads DIMACS files: formulas (`p cnf`) and graphs (`p edge`), as they are found in the wild.

Where a file can be read in two ways, the header decides. Where it cannot, that is an error.
"""

from __future__ import annotations

import codecs
import os
import re
import zlib
from collections.abc import Iterator
from gzip import GzipFile
from io import BytesIO
from itertools import chain
from typing import NamedTuple

from prolog_ib.errors import PrologError

__all__ = ["Formula", "Graph", "parse", "read"]

#: A header that declares more is taken for a mistake, rather than left to fill the memory.
MAX_UNITS = 1_000_000
#: So is a compressed file that holds more than this.
MAX_BYTES = 1 << 28

_NUMBER = re.compile(r"[-+]?[0-9]{1,18}")
#: Lines of a graph file that say nothing about its edges.
_IGNORED = {
    "n": "vertex weights",
    "s": "a claimed solution",
    "o": "a claimed optimum",
    "d": "geometry",
    "v": "geometry",
    "x": "generator settings",
}
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class Formula(NamedTuple):
    variables: int
    clauses: list[list[int]]
    warnings: list[str]


class Graph(NamedTuple):
    vertices: range
    edges: list[tuple[int, int]]  # each once, with its lower end first
    warnings: list[str]


class _Line(NamedTuple):
    place: str  # file and line number
    words: list[str]

    def error(self, message: str) -> PrologError:
        return PrologError(f"{self.place}: {message}")

    def numbers(self, start: int = 0, stop: int | None = None) -> list[int]:
        for word in self.words[start:stop]:
            if not _NUMBER.fullmatch(word):
                raise self.error(f"expected a whole number, found {word[:40]!r}")
        return [int(word) for word in self.words[start:stop]]


def read(path: str | os.PathLike[str]) -> Formula | Graph:
    """The formula or graph in a file. Its `p` line, and not its name, says which it is."""
    try:
        with open(path, "rb") as file:
            data = file.read()
    except OSError as error:
        raise PrologError(f"cannot read {path}: {error.strerror}") from None
    return decode(data, os.fspath(path))


def decode(data: bytes, file: str) -> Formula | Graph:
    """The same for a file's bytes, which may be compressed by gzip."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = GzipFile(fileobj=BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise PrologError(f"cannot read {file}: its gzip data is damaged: {error}") from None
        if len(data) > MAX_BYTES:
            raise PrologError(f"cannot read {file}: it unpacks to more than {MAX_BYTES:,} bytes")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    # Only comments hold anything but ASCII, so a wrong guess about other bytes does no harm.
    return parse(data.decode(encoding, "replace"), file)


def parse(text: str, file: str = "<text>") -> Formula | Graph:
    lines = _lines(text, file)
    early = []
    while (header := next(lines, None)) and header.words[0].lower() in _IGNORED:
        early.append(header)
    if header is None:
        raise PrologError(f"{file}: no 'p cnf' or 'p edge' line: this is not a DIMACS file")
    words = [word.lower() for word in header.words]
    if len(words) != 4 or words[0] != "p" or words[1] not in ("cnf", "edge", "edges", "col", "clq"):
        found = " ".join(header.words)[:40]
        expected = "'p cnf VARIABLES CLAUSES' or 'p edge VERTICES EDGES'"
        raise header.error(f"expected {expected}, found {found!r}")
    units, count = header.numbers(2)
    if not 0 <= units <= MAX_UNITS or count < 0:
        raise header.error(f"the sizes must be 0 or more, and the first at most {MAX_UNITS:,}")
    return (_formula if words[1] == "cnf" else _graph)(header, units, count, chain(early, lines))


def _lines(text: str, file: str) -> Iterator[_Line]:
    # Not `splitlines`, which would also break a comment at a form feed or at U+0085.
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text.rstrip("\x1a")), 1):
        words = line.split()
        if words and words[0][0] not in "cC":
            yield _Line(f"{file}:{number}", words)


def _formula(header: _Line, variables: int, count: int, lines: Iterator[_Line]) -> Formula:
    by_zero: list[list[int]] = []  # the standard reading: only 0 ends a clause
    by_line: list[list[int]] = []  # the end of a line does too
    unended: list[_Line] = []
    pending: list[int] = []
    last, empty = header, None
    for line in lines:
        if line.words == ["%"]:  # the SATLIB files end with "%" and "0"
            if extra := next((each for each in lines if each.words != ["0"]), None):
                raise extra.error("text follows the '%' that ends the formula")
            break
        last, own = line, []
        for literal in line.numbers():
            if abs(literal) > variables:
                raise line.error(f"variable {abs(literal)} is beyond the header's {variables}")
            if literal:
                own.append(literal)
                continue
            by_zero.append(pending + own)
            if not by_zero[-1]:
                empty = empty or line
            if own or not pending:  # a 0 on a line of its own ends the line before
                by_line.append(own)
            elif unended:
                unended.pop()
            pending, own = [], []
        if own:
            by_line.append(own)
            pending = pending + own
            unended.append(line)
    if pending:
        by_zero.append(pending)
        unended.pop()

    if len(by_zero) == count:
        notes = [f"{last.place}: the last clause has no final 0"] if pending else []
        return Formula(variables, by_zero, notes)
    if len(by_line) == count:
        note = (
            f"each line with no final 0 ({len(unended)} in all) is a clause, as the header implies"
        )
        return Formula(variables, by_line, [f"{unended[0].place}: {note}"])
    if unended:
        raise unended[0].error(
            f"this line has no final 0, and the header's {count} clauses fit neither reading: "
            f"{len(by_zero)} if such lines run on, {len(by_line)} if each is a clause"
        )
    if empty:  # as a clause, it would settle the answer by itself
        raise empty.error(
            f"this 0 is an empty clause or a stray, and the header's {count} clauses are not the "
            f"{len(by_zero)} in the file; remove it, or correct the header"
        )
    return Formula(variables, by_zero, [_miscount(header, count, len(by_zero), "clauses")])


def _miscount(header: _Line, declared: int, found: int, what: str) -> str:
    """A warning if the file holds more than its header says. With fewer, it may be cut short."""
    message = f"the header declares {declared} {what}, but the file holds {found}"
    if found < declared:
        raise header.error(f"{message}; if nothing is missing, correct the header")
    return f"{header.place}: {message}; all are used"


def _graph(header: _Line, vertices: int, count: int, lines: Iterator[_Line]) -> Graph:
    edges: dict[tuple[int, int], None] = {}
    listed = 0
    notes: dict[str, str] = {}
    for line in lines:
        kind = line.words[0].lower()
        if kind in _IGNORED:
            notes.setdefault(kind, f"{line.place}: '{kind}' lines ({_IGNORED[kind]}) are ignored")
            continue
        if kind != "e" or len(line.words) != 3:
            raise line.error(f"expected 'e VERTEX VERTEX', found {' '.join(line.words)[:40]!r}")
        low, high = sorted(line.numbers(1))
        if low < 1 or high > vertices:
            raise line.error(f"vertex {low if low < 1 else high} is not from 1 to {vertices}")
        if low == high:
            note = f"vertex {low} has an edge to itself; all such edges are ignored"
            notes.setdefault("e", f"{line.place}: {note}")
        edges[low, high] = None
        listed += 1
    warnings = list(notes.values())
    proper = [(low, high) for low, high in edges if low != high]
    # Published files count each edge once or in both directions, however they list it.
    doubled = 2 * len(edges), 2 * len(proper), len(edges) + len(proper)
    if count in doubled and count > listed:
        note = f"the header's {count} edges are taken to be the file's {len(edges)}, counted twice"
        warnings.append(f"{header.place}: {note}")
    elif count not in (listed, len(edges), len(proper), *doubled):
        warnings.append(_miscount(header, count, listed, "edges"))
    return Graph(range(1, vertices + 1), proper, warnings)
