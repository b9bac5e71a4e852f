"""Clauses laid out as `listing/1` shows them."""

from __future__ import annotations

from collections.abc import Mapping

from prolog_ib.syntax.operators import Operators
from prolog_ib.syntax.writer import variable_name, write_term
from prolog_ib.terms import Term, Var, variables


def portray_clause(
    term: Term, operators: Operators | None = None, names: Mapping[Var, str] | None = None
) -> str:
    """The clause with its final dot and a new line."""
    letters = {var: variable_name(number) for number, var in enumerate(variables(term))}
    letters.update(names or {})
    text = write_term(term, operators, quoted=True, numbervars=True, spacing=True, names=letters)
    return text + ".\n"
