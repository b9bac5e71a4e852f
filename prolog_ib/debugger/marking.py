"""Puts a mark on each goal, and leaves the control constructs to the compiler.

p(X) :- q(X), !, \\+ r(X).
p(X) :- '$debug'(Site1, q(X)), !, \\+ '$debug'(Site2, r(X)).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import CONNECTIVES, Clause
from prolog_ib.engine.places import Site
from prolog_ib.engine.reasons import follow
from prolog_ib.terms import CONS, Handle, Term, Var, deref, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

MARK = "$debug"
_SILENT = frozenset({"!", "true"})
_GRAMMAR_CONTROL = CONNECTIVES | {CONS, "{}", "\\+", "!", ":"}


def is_construct(goal: Term) -> bool:
    if type(goal) is tuple:
        return (len(goal) == 3 and goal[0] in CONNECTIVES) or (len(goal) == 2 and goal[0] == "\\+")
    return type(goal) is str and goal in _SILENT


def marked(body: Term, site_of: Callable[[Term], Site | None]) -> Term:
    spine = []  # a long conjunction must not make this recurse
    while type(body := deref(body)) is tuple and (is_construct(body) or _is_qualified(body)):
        left = body[1:-1] if body[0] == ":" else [marked(part, site_of) for part in body[1:-1]]
        spine.append((body[0], *left))
        body = body[-1]
    if type(body) in (str, tuple, Var) and not is_construct(body):
        body = (MARK, Handle(site_of(body)), body)
    for start in reversed(spine):
        body = (*start, body)
    return body


def _is_qualified(goal: Term) -> bool:
    return is_compound(goal, ":", 2) and type(deref(goal[1])) is str


def marked_clause(clause: Clause) -> Clause:
    owner = clause.owner
    body = marked(clause.body, lambda goal: Site(goal, owner.key, owner.module))
    copy = Clause(clause.head, body, clause.source)
    copy.owner = owner
    return copy


def marked_argument(m: Machine, argument: Term, mode: str, w: int) -> tuple[Term, int]:
    """An argument of a library predicate, so that the goal in it is seen when it is called."""
    if mode not in "0123456789^/":
        return argument, w
    goal, w = follow(m, argument, w)
    if _is_qualified(goal) or (mode == "^" and is_compound(goal, "^", 2)):
        inner, w = marked_argument(m, goal[2], mode, w)
        return (*goal[:2], inner), w
    if type(goal) not in (str, tuple):
        return goal, w
    name = goal if type(goal) is str else goal[0]
    if name == MARK or (mode == "/" and name in _GRAMMAR_CONTROL):
        return goal, w
    return (MARK, Handle(None), goal), w
