"""Clauses as they are written into a routine, and which of them stand in the place of a call.

move(S, T) :- step(S, U), safe(U), T = U.       move(a1, Out) becomes step(a1, U), safe(U), ...
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from prolog_ib.analysis import cuts, is_connective
from prolog_ib.direct.draft import Draft
from prolog_ib.direct.symbols import (
    Value,
    size,
)
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.engine.registry import BUILTINS
from prolog_ib.terms import Term, Var, copy_term, deref, is_compound

if TYPE_CHECKING:
    from prolog_ib.direct.catalogue import Catalogue

_MOST_INLINED = 120  # nodes of a clause that is written in the place of its call
_MOST_INLINED_DEPTH = 6


def renamed(catalogue: Catalogue, clause: Clause) -> tuple[Term, Term]:
    """The head and the body, with new variables."""
    if clause not in catalogue.facts:
        body = written_goals(clause.body, clause.owner.module)
        catalogue.facts[clause] = ("", clause.head, body)
    _, head, body = copy_term(catalogue.facts[clause])
    return head, body


def written_goals(body: Term, module: str) -> Term:
    """The body with call/1 around each variable. The library's variables are its caller's goals."""
    body = deref(body)
    if type(body) is Var or type(body) is Value:
        return ("call", (":", USER, body) if module == SYSTEM else body)
    if type(body) is not tuple:
        return body
    if is_compound(body, ":", 2):
        return (":", body[1], written_goals(body[2], ""))
    construct = BUILTINS.get((body[0], len(body) - 1))
    if construct is None or not construct.meta or (module != SYSTEM and not is_connective(body)):
        return body
    if body[0] == "call":
        return ("call", (":", USER, body[1]), *body[2:]) if type(body[1]) is Var else body
    parts = zip(body[1:], construct.meta)
    return (body[0], *[written_goals(arg, module) if mode == "0" else arg for arg, mode in parts])


def only_clause(
    f: Draft, within: Sequence[Predicate], predicate: Predicate, args: list[Term]
) -> Clause | None:
    """The one clause that can match, if it is fit to be written in the place of the call."""
    if predicate in within or predicate is f.routine.subject or predicate.bucket.size > 16:
        return None
    clauses = [c for c in predicate.clauses() if not args or _may_match(c.head[1:], args)]
    if len(clauses) != 1 or len(within) >= _MOST_INLINED_DEPTH:
        return None
    body = clauses[0].body
    if cuts(body) or size(body, _MOST_INLINED) > _MOST_INLINED or _names(body, predicate):
        return None
    f.catalogue.read(predicate, f.routine)
    return clauses[0]


def _may_match(written: Sequence[Term], args: Sequence[Term]) -> bool:
    for a, b in zip(written, map(deref, args)):
        if type(a) is Var or type(b) is Var or type(b) is Value:
            continue
        if type(a) is not type(b) or (a[0] != b[0] if type(a) is tuple else a != b and a == a):
            return False
    return True


def _names(body: Term, predicate: Predicate) -> bool:
    if is_connective(body):
        return _names(body[1], predicate) or _names(body[2], predicate)
    return body == predicate.name or is_compound(body, *predicate.key)
