"""The shape of a clause body, as a term."""

from __future__ import annotations

from collections.abc import Sequence

from prolog_ib.engine.clauses import CONNECTIVES, is_body
from prolog_ib.terms import Term, deref, is_compound


def is_connective(goal: Term) -> bool:
    return type(goal) is tuple and len(goal) == 3 and goal[0] in CONNECTIVES


def is_conditional(goal: Term) -> bool:
    return is_compound(goal, "->", 2) or is_compound(goal, "*->", 2)


def conjuncts(goal: Term) -> list[Term]:
    """The goals of a conjunction, however it is bracketed. Each keeps its `Module:`."""
    goals, pending = [], [goal]
    while pending:
        goal = deref(pending.pop())
        if is_compound(goal, ",", 2):
            pending += (goal[2], goal[1])
        elif is_compound(goal, ":", 2) and is_compound(inner := deref(goal[2]), ",", 2):
            pending += ((":", goal[1], inner[2]), (":", goal[1], inner[1]))
        else:
            goals.append(goal)
    return goals


def conjunction(goals: Sequence[Term]) -> Term:
    body = goals[-1] if goals else "true"
    for goal in goals[-2::-1]:
        body = (",", goal, body)
    return body


def cuts(body: Term) -> bool:
    """Whether a cut in the body would cut the clause around it."""
    pending, met = [body], set()
    for term in map(deref, pending):
        if type(term) is tuple and len(term) == 3 and id(term) not in met:
            met.add(id(term))
            if term[0] in (",", ";", "|"):
                pending += term[1:]
            elif term[0] in ("->", "*->", ":"):
                pending.append(term[2])
        elif type(term) is str and term == "!":
            return True
    return False


def segments(body: Term) -> list[Term]:
    """The conjunctions before, between and after the cuts that are in no branch."""
    found: list[list[Term]] = [[]]
    for goal in conjuncts(body):
        if type(goal) is str and goal == "!":
            found.append([])
        else:
            found[-1].append(goal)
    return [conjunction(goals) for goals in found]


def enclosed(goal: Term) -> Term:
    """A goal that can stand in a body as it would under call/1."""
    return goal if is_body(goal) and not cuts(goal) else ("call", goal)


def extended(closure: Term, *arguments: Term) -> Term:
    """The goal that `call/N` makes. A closure that is not callable is given back as it is."""
    closure, module, met = deref(closure), None, set()
    while is_compound(closure, ":", 2) and id(closure) not in met:
        met.add(id(closure))
        module, closure = closure[1], deref(closure[2])
    if type(closure) is tuple:
        closure = (*closure, *arguments)
    elif arguments and type(closure) is str:
        closure = (closure, *arguments)
    return closure if module is None else (":", module, closure)
