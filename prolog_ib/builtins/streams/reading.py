"""Reading terms from streams."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom, options, syntax_error
from prolog_ib.builtins.streams.inputs import Input
from prolog_ib.builtins.streams.table import source, stream_builtin
from prolog_ib.builtins.streams.writing import repeated_variables
from prolog_ib.engine.registry import builtin
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.loader.messages import describe
from prolog_ib.syntax import ReadClause, Reader, clause_end
from prolog_ib.terms import NIL, Term, make_list, variables
from prolog_ib.terms.errors import Thrown, domain_error, error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _sure_end(text: str, start: int) -> int | None:
    """A dot with nothing after it yet may still turn out to be part of a token."""
    end = clause_end(text, start)
    return None if end == len(text) else end


def _misread(stream: Input, mistake: PrologSyntaxError, start: tuple[int, int, int]) -> Thrown:
    """The ball for a mistake in a clause that starts at this character, line and column."""
    chars, line, column = start
    column = mistake.column + (column if mistake.line == 1 else 0)
    place = (line + mistake.line - 1, column, chars)
    formal = syntax_error(mistake).ball[1]
    if stream.file_name is None:
        return error(formal, ("stream", stream.handle, *place))
    return error(formal, ("file", stream.file_name, *place))


def _read(m: Machine, stream: Input, flags: dict[str, Term]) -> ReadClause | None:
    start = (stream.chars, stream.line, stream.column)
    text = stream.consume(stream.peek_through(m, _sure_end))
    try:
        clause = Reader(text, m.program.operators, flags).read()
    except PrologSyntaxError as mistake:
        raise _misread(stream, mistake, start) from None
    stream.past = clause is None
    return clause


def _skip_blanks(m: Machine, stream: Input) -> None:
    while (char := stream.peek(m)).isspace():
        stream.consume(char)


def _pairs(clause: ReadClause | None, only_singletons: bool) -> Term:
    if clause is None:
        return NIL
    repeated = repeated_variables(clause.term) if only_singletons else set()
    return make_list([("=", *pair) for pair in clause.names.items() if pair[1] not in repeated])


@stream_builtin("read")
def read(m: Machine, stream: Term, term: Term) -> bool:
    clause = _read(m, source(m, stream), m.program.flags)
    return m.unify(term, "end_of_file" if clause is None else clause.term)


@stream_builtin("read_term")
def read_term(m: Machine, origin: Term, term: Term, wanted: Term) -> bool:
    return _read_term(m, source(m, origin), term, options(wanted))


@builtin("read_clause")
def read_clause(m: Machine, origin: Term, term: Term, wanted: Term) -> bool:
    return _read_term(m, source(m, origin), term, {"syntax_errors": "dec10"} | options(wanted))


def _read_term(m: Machine, stream: Input, term: Term, settings: dict[str, Term]) -> bool:
    on_error = atom(settings.get("syntax_errors", "error"))
    if on_error not in ("error", "fail", "quiet", "dec10"):
        raise domain_error("syntax_errors", on_error)
    quotes = {
        name: atom(settings[name]) for name in ("double_quotes", "back_quotes") if name in settings
    }
    if "term_position" in settings:
        _skip_blanks(m, stream)
    position = stream.position() if "term_position" in settings else None
    while True:
        try:
            clause = _read(m, stream, m.program.flags | quotes)
            break
        except Thrown as thrown:
            if on_error == "error" or thrown.ball[1][0] != "syntax_error":
                raise
            if on_error != "quiet":
                m.program.warn(describe(m.program, thrown.ball))
            if on_error != "dec10":
                return False
            m.poll()
    found = "end_of_file" if clause is None else clause.term
    results = {
        "variables": make_list(list(variables(found))),
        "variable_names": _pairs(clause, only_singletons=False),
        "singletons": _pairs(clause, only_singletons=True),
        "term_position": position,
    }
    return all(
        m.unify(settings[name], result) for name, result in results.items() if name in settings
    ) and m.unify(term, found)
