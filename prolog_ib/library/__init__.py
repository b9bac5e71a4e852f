"""The library predicates that are written in Prolog, each parsed when it is first asked for.

The files are indexed without being parsed, so their layout is strict: a clause starts in column 0
with the name of its head, its other lines are indented, and comments are `%` lines. The only
directive is a one-line `:- meta_predicate`, which every predicate that takes a goal must have.
"""

from __future__ import annotations

import os
import re
from functools import cache
from typing import NamedTuple

from prolog_ib.engine.modules import goal_arguments, module_arguments
from prolog_ib.loader.dcg import rule_clause
from prolog_ib.syntax import Operators, Reader
from prolog_ib.terms import Key, Term, is_compound

__all__ = ["LibraryEntry", "lookup", "names"]

_CLAUSE = r"(?m)^(?::- meta_predicate )?(?:'([^']+)'|(\w+)).*\n(?: .*\n)*"


class LibraryEntry(NamedTuple):
    clauses: list[Term]  # shared by every program: never bind them
    meta: str  # as in `engine.registry`; empty if no argument is a goal
    module_arguments: str  # as in `engine.modules`


def lookup(key: Key) -> LibraryEntry | None:
    """The library's definition of a predicate, if it has one."""
    name, arity = key
    return _entries(name).get(arity) if name in _index() else None


def names() -> set[str]:
    """The name of every predicate, private ones (`$...`) included."""
    return set(_index())


# Threads that race on either cache compute equal values, and no value is changed afterwards.
@cache
def _index() -> dict[str, list[str]]:
    """The source text of the clauses and declarations of each name."""
    index: dict[str, list[str]] = {}
    folder = os.path.dirname(__file__)
    for entry in sorted(os.listdir(folder)):
        if entry.endswith(".pl"):
            with open(os.path.join(folder, entry), encoding="utf-8") as file:
                for match in re.finditer(_CLAUSE, file.read()):
                    index.setdefault(match[1] or match[2], []).append(match[0])
    return index


@cache
def _entries(name: str) -> dict[int, LibraryEntry]:
    clauses: dict[int, list[Term]] = {}
    heads: dict[int, Term] = {}  # as `meta_predicate` declares them
    reader = Reader("".join(_index()[name]), _operators(), file=f"library({name})")
    while (read := reader.read()) is not None:
        term = read.term
        if is_compound(term, ":-", 1):
            heads[len(term[1][1]) - 1] = term[1][1]
            continue
        if is_compound(term, "-->", 2):
            term = rule_clause(term)
        head = term[1] if is_compound(term, ":-", 2) else term
        clauses.setdefault(len(head) - 1 if type(head) is tuple else 0, []).append(term)
    return {arity: _entry(terms, heads.get(arity)) for arity, terms in clauses.items()}


_operators = cache(Operators)


def _entry(clauses: list[Term], declared: Term) -> LibraryEntry:
    meta = goal_arguments(declared)
    return LibraryEntry(clauses, meta if meta.strip(".") else "", module_arguments(declared))
