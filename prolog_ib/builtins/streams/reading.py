"""Reading terms from streams, and the options that every way of reading takes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom, boolean, one_of, options, refusal, syntax_error
from prolog_ib.builtins.loading import source_syntax
from prolog_ib.builtins.streams.inputs import Input
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.builtins.streams.table import source, stream_builtin
from prolog_ib.builtins.streams.writing import repeated_variables
from prolog_ib.cells import with_cells
from prolog_ib.engine.registry import builtin
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.loader.messages import describe
from prolog_ib.syntax import Operators, ReadClause, Reader, clause_end
from prolog_ib.syntax.scan import skip_layout
from prolog_ib.terms import NIL, Str, Term, is_compound, make_list, split_list, variables
from prolog_ib.terms.errors import Thrown, error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_QUOTES = {"double_quotes": "codes chars atom string", "back_quotes": "codes chars string"}


def _sure_end(text: str, start: int) -> int | None:
    """A dot with nothing after it yet may still turn out to be part of a token."""
    end = clause_end(text, start)
    return None if end == len(text) else end


def _misread(stream: Input, mistake: PrologSyntaxError, start: Term) -> Thrown:
    """The ball for a mistake in a clause that starts at this position."""
    _, chars, line, column, _ = start
    column = mistake.column + (column if mistake.line == 1 else 0)
    place = (line + mistake.line - 1, column, chars)
    formal = syntax_error(mistake).ball[1]
    if stream.file_name is None:
        return error(formal, ("stream", stream.handle, *place))
    return error(formal, ("file", stream.file_name, *place))


def _is_on(settings: dict[str, Term], name: str) -> bool:
    return name in settings and boolean(settings[name])


def _syntax(m: Machine, settings: dict[str, Term]) -> tuple[Operators, dict[str, Term]]:
    operators, given = source_syntax(m)
    if not settings:
        return operators, given
    if "module" in settings:
        module = atom(settings["module"])
        operators, given = m.program.operators_in(module), dict(m.program.flags_in(module))
    if not boolean(settings.get("character_escapes", "true")):
        raise refusal("character_escapes", "false")
    flags = dict(given)
    if _is_on(settings, "backquoted_string"):
        flags["back_quotes"] = "string"
    for name in _QUOTES.keys() & settings:
        flags[name] = one_of(name, settings[name], _QUOTES[name])
    return operators, flags | {name: _is_on(settings, name) for name in ("var_prefix", "dotlists")}


def _raise_or_report(m: Machine, thrown: Thrown, settings: dict[str, Term]) -> bool:
    """Deal with a syntax error as the options say. True if the next clause is wanted."""
    wanted = settings.get("syntax_errors", "error")
    on_error = one_of("syntax_errors", wanted, "error fail quiet dec10")
    if on_error == "error":
        raise thrown from None
    if on_error != "quiet":
        m.program.warn(describe(m.program, thrown.ball))
    return on_error == "dec10"


def _pairs(clause: ReadClause | None, only_singletons: bool) -> Term:
    if clause is None:
        return NIL
    repeated = repeated_variables(clause.term) if only_singletons else set()
    return make_list([("=", *pair) for pair in clause.names.items() if pair[1] not in repeated])


def _position(start: Term, text: str) -> Term:
    """The position that is reached by reading a text."""
    stream = Stream(None)
    _, stream.chars, stream.line, stream.column, byte_count = start
    stream.advance(text)
    return (*stream.position()[:4], byte_count + len(text.encode("utf-8", "replace")))


def _result(
    m: Machine,
    settings: dict[str, Term],
    name: str,
    clause: ReadClause | None,
    text: str,
    start: Term,
) -> Term:
    """The value of an option that asks about what was read. None for any other option."""
    match name:
        case "variables":
            return make_list(list(variables(clause.term))) if clause else NIL
        case "variable_names" | "singletons":
            return _pairs(clause, only_singletons=name == "singletons")
        case "term_position":
            return _position(start, text[: skip_layout(text, 0)])
        case "subterm_positions" | "comments":
            from prolog_ib.syntax.positions import comments, subterm_positions

            if name == "comments":
                found = [("-", _position(start, text[:at]), Str(c)) for at, c in comments(text)]
                return make_list(found)
            if clause is None:
                return ("-", start[1] + len(text), start[1] + len(text) + len("end_of_file"))
            return subterm_positions(text, _syntax(m, settings)[0], start[1])
    return NIL if name == "quasi_quotations" else None


def _deliver(
    m: Machine, term: Term, settings: dict[str, Term], clause: ReadClause | None, *place: Term
) -> bool:
    """`place` is the text that was read, and the position at which it starts."""
    found = clause.term if clause else "end_of_file"
    for name, wanted in settings.items():
        result = _result(m, settings, name, clause, *place)
        if result is not None and not m.unify(wanted, result):
            return False
    if _is_on(settings, "cycles") and is_compound(found, "@", 2):
        found, knots = found[1], split_list(found[2])[0]
        if not all(is_compound(knot, "=", 2) and m.unify(*knot[1:]) for knot in knots):
            return False
    return m.unify(term, with_cells(m.program.mutable, found))


def read_text(m: Machine, text: str, term: Term, settings: dict[str, Term]) -> bool:
    """Unify `term` with the first term of a text, whose final dot is optional."""
    try:
        clause = Reader(text, *_syntax(m, settings)).read(needs_dot=False)
    except PrologSyntaxError as mistake:
        _raise_or_report(m, syntax_error(mistake), settings)
        return False
    return _deliver(m, term, settings, clause, text, ("$stream_position", 0, 1, 0, 0))


def _read(m: Machine, stream: Input, term: Term, settings: dict[str, Term]) -> bool:
    syntax = _syntax(m, settings)
    one_of("syntax_errors", settings.get("syntax_errors", "error"), "error fail quiet dec10")
    counts_bytes = "term_position" in settings or "comments" in settings  # which takes time
    while True:
        byte_count = stream.byte_count() if counts_bytes else 0
        start = ("$stream_position", stream.chars, stream.line, stream.column, byte_count)
        text = stream.consume(stream.peek_through(m, _sure_end))
        try:
            clause = Reader(text, *syntax).read()
        except PrologSyntaxError as mistake:
            if not _raise_or_report(m, _misread(stream, mistake, start), settings):
                return False
            m.poll()
        else:
            stream.past = clause is None
            return _deliver(m, term, settings, clause, text, start)


@stream_builtin("read")
def read(m: Machine, stream: Term, term: Term) -> bool:
    return _read(m, source(m, stream), term, {})


@stream_builtin("read_term")
def read_term(m: Machine, origin: Term, term: Term, wanted: Term) -> bool:
    return _read(m, source(m, origin), term, options(wanted))


@builtin("read_clause")
def read_clause(m: Machine, origin: Term, term: Term, wanted: Term) -> bool:
    return _read(m, source(m, origin), term, {"syntax_errors": "dec10"} | options(wanted))
