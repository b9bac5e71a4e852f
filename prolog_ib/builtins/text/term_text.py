"""Terms to and from the text of an atom or a string."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import options, text
from prolog_ib.builtins.streams.reading import read_text
from prolog_ib.builtins.streams.writing import with_options
from prolog_ib.engine.registry import builtin
from prolog_ib.syntax import write_term
from prolog_ib.terms import CONS, Str, Term, Var

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _convert(m: Machine, term: Term, source: Term, make: Callable[[str], Term]) -> bool:
    if type(source) is Var:
        written = write_term(term, m.program.operators, quoted=True, poll=m.poll)
        return m.unify(source, make(written))
    return read_text(m, text(source), term, {})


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
    return read_text(m, text(source), term, options(wanted))


@builtin("atom_to_term", reads="?--")
def atom_to_term(m: Machine, source: Term, term: Term, names: Term) -> bool:
    return read_text(m, text(source), term, {"variable_names": names})


@builtin("read_term_from_atom")  # an effect, as an option can print a warning
def read_term_from_atom(m: Machine, source: Term, term: Term, wanted: Term) -> bool:
    return read_text(m, text(source), term, options(wanted))
