"""Terms to and from the text of an atom or a string."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import options, syntax_error, text
from prolog_ib.builtins.streams.writing import with_options
from prolog_ib.engine.registry import builtin
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.syntax import Reader, write_term
from prolog_ib.terms import CONS, Str, Term, Var, make_list

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _parse(m: Machine, source: Term, term: Term, settings: dict[str, Term]) -> bool:
    """Unify `term` with the first term of a text, whose final dot is optional."""
    flags = m.program.flags | settings
    try:
        clause = Reader(text(source), m.program.operators, flags).read(needs_dot=False)
    except PrologSyntaxError as mistake:
        raise syntax_error(mistake) from None
    if "variable_names" in settings:
        names = [("=", *pair) for pair in clause.names.items()] if clause else []
        if not m.unify(settings["variable_names"], make_list(names)):
            return False
    return m.unify(term, clause.term if clause else "end_of_file")


def _convert(m: Machine, term: Term, source: Term, make: Callable[[str], Term]) -> bool:
    if type(source) is Var:
        written = write_term(term, m.program.operators, quoted=True, poll=m.poll)
        return m.unify(source, make(written))
    return _parse(m, source, term, {})


@builtin("term_to_atom", reads="++")
def term_to_atom(m: Machine, term: Term, source: Term) -> bool:
    return _convert(m, term, source, str)


@builtin("term_string", reads="++")
def term_string(m: Machine, term: Term, source: Term) -> bool:
    return _convert(m, term, source, Str)


@builtin("term_string")  # an effect, as an option can call portray/1
def term_string_with(m: Machine, term: Term, source: Term, wanted: Term) -> bool:
    if type(source) is Var:
        return m.unify(source, Str(with_options(m, term, (CONS, ("quoted", "true"), wanted))))
    return _parse(m, source, term, options(wanted))


@builtin("atom_to_term", reads="?--")
def atom_to_term(m: Machine, source: Term, term: Term, names: Term) -> bool:
    return _parse(m, source, term, {"variable_names": names})


@builtin("read_term_from_atom", reads="?-+")
def read_term_from_atom(m: Machine, source: Term, term: Term, wanted: Term) -> bool:
    return _parse(m, source, term, options(wanted))
