"""Comma-separated values. The predicates that programs call are in library/formats.pl."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import (
    atom,
    atomic_text,
    boolean,
    code_character,
    expected,
    natural,
    one_of,
    options,
    text,
)
from prolog_ib.builtins.streams.table import source
from prolog_ib.cells import with_cells
from prolog_ib.engine.registry import builtin
from prolog_ib.syntax import parse_number
from prolog_ib.terms import NIL, Str, Term, Var, deref, fresh, list_items, make_list
from prolog_ib.terms.errors import error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_CASES: dict[str, Callable[[str], str]] = {"preserve": str, "up": str.upper, "down": str.lower}
_SHOWN = 60  # characters of a faulty row
_LINE_END = re.compile(r"\r\n|\r|\n|\Z")


class _Dialect:
    """Python's `csv` has a limit on fields that is global to the process, so it is not used."""

    def __init__(self, wanted: Term) -> None:
        settings = options(wanted)
        self.separator = code_character(settings.get("separator", ord(",")))
        self.strips = boolean(settings.get("strip", "false"))
        self.converts = boolean(settings.get("convert", "true"))
        self.case = _CASES[one_of("case", settings.get("case", "preserve"), " ".join(_CASES))]
        self.functor = atom(settings.get("functor", "row"))
        self.matches_arity = boolean(settings.get("match_arity", "true"))
        given = settings.get("arity")
        self.arity = None if given is None or type(given) is Var else natural(given)
        self.wanted_arity = given
        self.comment = text(settings["skip_header"]) if "skip_header" in settings else None
        self.blanks = " \t".replace(self.separator, "") if self.strips else ""
        plain = rf"(?P<plain>[^{re.escape(self.separator)}\r\n]*)"
        self.has_quotes = not boolean(settings.get("ignore_quotes", "false"))
        quoted = rf'"(?P<quoted>(?:[^"]++|"")*+)"|(?!"){plain}'
        self.field = re.compile(quoted if self.has_quotes else plain)

    def value(self, field: str) -> Term:
        number = parse_number(field) if self.converts and not field[:1].isspace() else None
        return self.case(field) if number is None else number

    def row(self, content: str, at: int) -> tuple[Term, int] | None:
        """The row that starts at an offset, and the offset after it. None if it is faulty."""
        values = []
        while match := self.field.match(content, at):
            if match["plain"] is None:
                values.append(self.value(match["quoted"].replace('""', '"')))
            else:
                values.append(self.value(match["plain"].strip(self.blanks)))
            at = match.end() + 1
            if not content.startswith(self.separator, match.end()):
                end = _LINE_END.match(content, match.end())
                return (self._checked(values, content, match.end()), end.end()) if end else None
        return None

    def _checked(self, values: list[Term], content: str, end: int) -> Term:
        if self.arity is None:
            self.arity = len(values)
        elif self.matches_arity and self.arity != len(values):
            row = content[content.rfind("\n", 0, end) + 1 : end][:_SHOWN]
            hint = f'in the row "{row}"; see the options separator and match_arity'
            formal = ("domain_error", ("row_arity", self.arity), len(values))
            raise error(formal, ("context", fresh(), Str(hint)))
        return (self.functor, *values)

    def start(self, content: str) -> int:
        """The offset after the header: lines of comment, and then blank ones."""
        if not self.comment:
            return 0
        header = re.match(rf"(?:{re.escape(self.comment)}.*\n?)*(?:[ \t]*\r?\n)*", content)
        return header.end() if header else 0

    def lines(self, rows: list[Term]) -> Iterator[str]:
        for row in rows:
            if type(row) is not tuple:
                raise expected("compound", row)
            yield self.separator.join(map(self._written, row[1:])) + "\r\n"

    def _written(self, value: Term) -> str:
        field = "[]" if deref(value) is NIL else atomic_text(value)
        is_plain = set(field).isdisjoint(f'"\r\n{self.separator}')
        return field if is_plain else '"' + field.replace('"', '""') + '"'


@builtin("$csv_parse")
def csv_parse(m: Machine, given: Term, rows: Term, wanted: Term) -> bool:
    dialect, content, found = _Dialect(wanted), text(given), []
    at = dialect.start(content)
    while at < len(content):
        m.glance()
        if (parsed := dialect.row(content, at)) is None:
            return False
        found.append(parsed[0])
        at = parsed[1]
    if found and type(dialect.wanted_arity) is Var:
        m.unify(dialect.wanted_arity, dialect.arity)
    return m.unify(rows, with_cells(m.program.mutable, make_list(found)))


@builtin("$csv_row")
def csv_row(m: Machine, term: Term, row: Term, wanted: Term) -> bool:
    """The next row of a stream. A quoted field may go on over several lines."""
    dialect, stream = _Dialect(wanted), source(m, term)
    content = more = stream.read_through(m, "\n")
    if not content:
        return m.unify(row, "end_of_file")
    while more and dialect.has_quotes and content.count('"') % 2:
        content += (more := stream.read_through(m, "\n"))
    parsed = dialect.row(content, 0)
    if parsed and type(dialect.wanted_arity) is Var:
        m.unify(dialect.wanted_arity, dialect.arity)
    return parsed is not None and m.unify(row, with_cells(m.program.mutable, parsed[0]))


@builtin("$csv_text")
def csv_text(m: Machine, rows: Term, content: Term, wanted: Term) -> bool:
    return m.unify(content, Str("".join(_Dialect(wanted).lines(list_items(rows)))))
