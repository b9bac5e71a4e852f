"""Reads text one clause at a time, so that `op/3` and flags apply to what follows them."""

from __future__ import annotations

import re
from collections.abc import Mapping

from prolog_ib.errors import PrologSyntaxError
from prolog_ib.syntax import hints
from prolog_ib.syntax.brackets import nest
from prolog_ib.syntax.builder import Builder
from prolog_ib.syntax.facts import plain_fact
from prolog_ib.syntax.mistake import Mistake
from prolog_ib.syntax.operators import STANDARD, Operators
from prolog_ib.syntax.precedence import Resolver
from prolog_ib.syntax.scan import skip_layout, skip_term
from prolog_ib.syntax.spans import Span, SpanBuilder
from prolog_ib.terms import Term, Var


class ReadClause:
    """A term that was read, and what the text said about it."""

    __slots__ = ("line", "names", "singletons", "term", "text")

    def __init__(
        self, term: Term, names: dict[str, Var], singletons: list[str], line: int, text: str
    ) -> None:
        self.term = term
        self.names = names  # in order of appearance, without `_`
        self.singletons = singletons  # names used once, but for such as `_X`, `_1` and `__x`
        self.line = line
        self.text = text  # from the first token to the final dot


def _marked(name: str) -> bool:
    """Whether a variable's name says that it is meant to be used once."""
    return name[0] == "_" and not name[1].islower()


class Reader:
    """The clauses of a text. `operators` and `flags` are looked at anew for each."""

    def __init__(
        self,
        text: str,
        operators: Operators,
        flags: Mapping[str, Term] | None = None,
        file: str | None = None,
    ) -> None:
        self.text = text if "\n" in text else text.replace("\r", "\n")
        self.operators = operators
        self.flags = {} if flags is None else flags
        self.file = file
        self.offset = 0
        if text.startswith(("#!", "\ufeff#!")) or (file and text.startswith(("#", "\ufeff#"))):
            self.offset = self.text.find("\n") + 1 or len(text)
        self._counted = 0  # the offset that `_line` is the line of
        self._line = 1

    def read(self, needs_dot: bool = True) -> ReadClause | None:
        """The next clause, or None at the end. After an error, goes on with the clause after."""
        start = self.offset = skip_layout(self.text, self.offset)
        return self._clause(start, needs_dot) if start < len(self.text) else None

    def _only_term(self) -> tuple[ReadClause, int, int]:
        """The one term of the text, where it starts, and where it stops."""
        start = skip_layout(self.text, 0)
        if start == len(self.text):
            raise self._error("expected a term, but the text is empty", start)
        clause = self._clause(start, needs_dot=False)
        extra = skip_layout(self.text, self.offset)
        if extra < len(self.text):
            raise self._error("expected one term only, but more follows its final `.`", extra)
        return clause, start, skip_term(self.text, start)

    def _clause(self, start: int, needs_dot: bool) -> ReadClause:
        text = self.text
        stop = skip_term(text, start)
        stopped_by = text[stop : stop + 1]
        self.offset = end = stop + 1 if stopped_by == "." else len(text)
        source = text[start:stop]
        names: dict[str, Var] = {}
        singletons = []
        try:
            if stopped_by not in ".":
                source = text[start : stop + 2]
                raise hints.unclosed(source, stop - start)
            term = plain_fact(source, self.flags.get("double_quotes"))
            if term is None:
                builder = Builder(self.flags)
                term = Resolver(source, self.operators, builder).resolve(nest(source))
                names = builder.names
                singletons = [n for n in names if n not in builder.repeated and not _marked(n)]
            if needs_dot and not stopped_by:
                raise Mistake("expected `.` to end the clause", nest(source)[-1].end)
        except Mistake as mistake:
            raise self._recover(source, start, mistake) from None
        return ReadClause(term, names, singletons, self._line_of(start), text[start:end])

    def _recover(self, source: str, start: int, mistake: Mistake) -> PrologSyntaxError:
        mistake, open_quote = hints.root_cause(source, mistake)
        offset = start + mistake.offset
        if open_quote:  # it has swallowed the clause's end, so guess where that was
            dot = re.compile(r"\.[ \t\r]*(?:%.*)?\n").search(self.text, offset)
            self.offset = dot.end() if dot else len(self.text)
        return self._error(mistake.reason, offset)

    def _line_of(self, offset: int) -> int:
        if offset < self._counted:
            self._line -= self.text.count("\n", offset, self._counted)
        else:
            self._line += self.text.count("\n", self._counted, offset)
        self._counted = offset
        return self._line

    def _error(self, reason: str, offset: int) -> PrologSyntaxError:
        text = self.text
        first = text.rfind("\n", 0, offset) + 1 or int(text.startswith("\ufeff"))
        last = text.find("\n", offset)
        shown = text[first : last if last >= 0 else len(text)].rstrip("\r")
        return PrologSyntaxError(
            reason, self._line_of(offset), offset - first + 1, self.file, shown
        )


def read_term(
    text: str, operators: Operators | None = None, flags: Mapping[str, Term] | None = None
) -> ReadClause:
    """The one term of a text. Its final dot is optional."""
    return Reader(text, operators or STANDARD, flags)._only_term()[0]


def read_spans(
    text: str, operators: Operators | None = None, flags: Mapping[str, Term] | None = None
) -> tuple[ReadClause, Span]:
    """As `read_term`, with the place of every subterm."""
    reader = Reader(text, operators or STANDARD, flags)
    clause, start, stop = reader._only_term()
    source = text[start:stop]
    return clause, Resolver(source, reader.operators, SpanBuilder(start)).resolve(nest(source))
