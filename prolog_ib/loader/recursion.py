"""Finds the left recursion that may have used up the stack, for the message that says so."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import CONNECTIVES
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import strip_module
from prolog_ib.loader.clauses import callable_key
from prolog_ib.terms import Key, Term, Var, variables

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program


def left_recursive(program: Program, running: Key | None) -> Predicate | None:
    """An untabled predicate that may call itself first, and that is or leads to the running one."""
    for start in sorted(program.all_predicates(), key=lambda each: each.key != running):
        if start in _reached(program, start, first_only=True) and any(
            each.key == running for each in _reached(program, start, first_only=False)
        ):
            return start
    return None


def _reached(program: Program, start: Predicate, first_only: bool) -> set[Predicate]:
    pending, met = [start], set()
    for predicate in pending:
        for clause in predicate.bucket if predicate.rules and not predicate.tabling else ():
            for module, goal in _goals(clause.body, predicate.module, first_only):
                key = callable_key(goal)
                target = program.visible(key, module) if key else None
                is_progress = first_only and _takes_apart(clause.head, goal)
                if isinstance(target, Predicate) and target not in met and not is_progress:
                    met.add(target)
                    pending.append(target)
    return met


def _goals(body: Term, module: str, first_only: bool) -> Iterator[tuple[str, Term]]:
    pending = [(body, module)]
    for part, home in pending:
        home, goal = strip_module(part, home)
        if type(goal) is tuple and len(goal) == 3 and goal[0] in CONNECTIVES:
            both = not first_only or goal[0] in (";", "|")
            pending += [(each, home) for each in goal[1 : 2 + both]]
        else:
            yield home, goal


def _takes_apart(head: Term, goal: Term) -> bool:
    """Whether a goal is given a part of an argument of the head, as in a recursion on a list."""
    if type(head) is not tuple or type(goal) is not tuple:
        return False
    parts = {var for arg in head[1:] if type(arg) is tuple for var in variables(arg)}
    return any(type(arg) is Var and arg in parts for arg in goal[1:])
