"""Unifies a call with a head, and says where they differ."""

from __future__ import annotations

from typing import NamedTuple

from prolog_ib.engine.clauses import index_key
from prolog_ib.terms import Term, Var, compare, copy_term, deref, resolve, variables


class Difference(NamedTuple):
    """Subterms that do not unify."""

    argument: int
    call: Term
    head: Term


def match(call: Term, head: Term, template: Term = "true") -> tuple[Difference | None, Term]:
    """Where two terms with one functor first differ, or else `template` with their unifier.

    Of two variables, the head's is the one that stays. No binding is left behind.
    """
    bound: list[Var] = []
    try:
        for argument in range(1, len(call) if type(call) is tuple else 0):
            if pair := _unify(call[argument], head[argument], bound):
                return Difference(argument, *map(resolve, pair)), None
        return None, resolve(template)
    finally:
        for var in bound:
            var.ref = None


def variants(one: Term, other: Term) -> bool:
    """Whether two terms differ only in their variables."""
    return compare(_numbered(one), _numbered(other)) == 0


def _numbered(term: Term) -> Term:
    return copy_term(term, {var: ("$variable", n) for n, var in enumerate(variables(term))})


def _unify(call: Term, head: Term, bound: list[Var]) -> tuple[Term, Term] | None:
    pending, seen = [(call, head)], set()
    while pending:
        ours, theirs = map(deref, pending.pop())
        if ours is theirs:
            continue
        if type(ours) is Var or type(theirs) is Var:
            var, value = (ours, theirs) if type(ours) is Var else (theirs, ours)
            var.ref, var.why = value, 0
            bound.append(var)
        elif index_key(ours) != index_key(theirs):
            return ours, theirs
        elif type(ours) is tuple and (id(ours), id(theirs)) not in seen:
            seen.add((id(ours), id(theirs)))
            pending += zip(ours[:0:-1], theirs[:0:-1])
    return None
