"""Private copies of a program's predicates, which no listing or snapshot shows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.terms import Key, Term, compare, copy_term, variables

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program


def define(program: Program, key: Key, shown_as: Key, clauses: list[Clause]) -> None:
    """A copy that is as the last query left it is kept, and so is all compiled code."""
    old = program.lookup(key)
    unchanged = isinstance(old, Predicate) and old.bucket.size == len(clauses)
    if not (unchanged and all(map(_same, old.bucket, clauses))):  # type: ignore[union-attr]
        program.hide(key, Predicate(shown_as), clauses)


def _same(one: Clause, other: Clause) -> bool:
    if one.head is other.head and one.body is other.body:
        return True
    return variants((":-", one.head, one.body), (":-", other.head, other.body))


def variants(one: Term, other: Term) -> bool:
    """Whether two terms differ only in their variables."""
    return compare(_numbered(one), _numbered(other)) == 0


def _numbered(term: Term) -> Term:
    return copy_term(term, {var: ("$variable", n) for n, var in enumerate(variables(term))})
