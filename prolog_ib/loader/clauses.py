"""The shapes of clauses: what one defines, and the forms in which some are stored."""

from __future__ import annotations

from collections.abc import Callable

from prolog_ib.analysis import conjuncts
from prolog_ib.engine.clauses import CONNECTIVES, unqualified
from prolog_ib.engine.modules import module_arguments
from prolog_ib.terms import (
    CONS,
    NIL,
    Key,
    Term,
    Var,
    copy_term,
    deref,
    fresh,
    is_compound,
    list_items,
)

Solver = Callable[[Term], Term | None]  # gives the goal as its first solution leaves it

_QUALIFY = "$qualified"  # see builtins/modules.py


def callable_key(goal: Term) -> Key | None:
    """None for a term that is not callable."""
    goal = unqualified(goal)
    if type(goal) is tuple:
        return goal[0], len(goal) - 1
    return (goal, 0) if type(goal) is str else None


def defined_key(clause: Term) -> Key | None:
    """The predicate that a fact or any kind of rule belongs to."""
    key = callable_key(clause)
    if key not in ((":-", 2), ("-->", 2), ("=>", 2)):
        return key
    neck, head, _ = unqualified(clause)
    key = callable_key(head[1] if neck != ":-" and is_compound(head, ",", 2) else head)
    return (key[0], key[1] + 2) if key and neck == "-->" else key


def one_or_many(term: Term) -> list[Term]:
    """The items of a list, or else the dereferenced term alone."""
    term = deref(term)
    return list_items(term) if term is NIL or is_compound(term, CONS, 2) else [term]


def general_head(key: Key) -> Term:
    name, arity = key
    return (name, *(fresh() for _ in range(arity))) if arity else name


def head_and_body(clause: Term) -> tuple[Term, Term]:
    return clause[1:] if is_compound(clause, ":-", 2) else (clause, "true")


def joined(head: Term, body: Term) -> Term:
    return head if type(body) is str and body == "true" else (":-", head, body)


def single_sided(head: Term, guard: Term, body: Term) -> tuple[Term, Term]:
    """The clause for `Head, Guard => Body`, and a last clause for calls that no rule matches."""
    goals = [*conjuncts(guard)]
    seen: set[Var] = set()
    call, tests = _one_level(head, seen)
    # As in SWI-Prolog, a guard that starts by unifying an argument matches it, as the head does.
    while goals and is_compound(goals[0], "=", 2) and type(goals[0][2]) is not Var:
        if type(goals[0][1]) is not Var or goals[0][1] not in seen:
            break
        tests.append(goals.pop(0)[1:])
    matching: list[Term] = []
    for var, pattern in tests:
        if type(pattern) is tuple:
            shell, inner = _one_level(pattern, seen)
            matching += [("nonvar", var), ("=", var, shell)]
            tests += inner
        else:
            matching.append(("==", var, pattern))
    for goal in reversed([*matching, *(each for each in goals if each != "true"), "!"]):
        body = (",", goal, body)
    unmatched = ("error", ("existence_error", "matching_rule", call), fresh())
    return (":-", call, body), copy_term((":-", call, ("throw", unmatched)))


def _one_level(pattern: Term, seen: set[Var]) -> tuple[Term, list[tuple[Term, Term]]]:
    """A term whose arguments are all new variables, and what each of them has yet to match."""
    if type(pattern) is not tuple:
        return pattern, []
    shell, tests = [pattern[0]], []
    for arg in pattern[1:]:
        if type(arg) is Var and arg not in seen:
            seen.add(arg)
            shell.append(arg)
        else:
            shell.append(fresh())
            tests.append((shell[-1], arg))
    return tuple(shell), tests


def with_modules(clause: Term, declared: Term) -> Term:
    """A clause of a `meta_predicate`, which first gives its goals exactly one `Module:` each.

    Under `p(0, ?)`, `p(G, X) :- B` becomes `p(A, X) :- '$qualified'(A, G), B`.
    """
    head, body = head_and_body(clause)
    if type(head) is not tuple:
        return clause
    parts = list(head)
    for position, mode in reversed(list(enumerate(module_arguments(declared), 1))):
        if mode == ":":
            parts[position] = fresh()
            body = (",", (_QUALIFY, parts[position], head[position]), body)
    return joined(tuple(parts), body)


def without_modules(head: Term, body: Term) -> tuple[Term, Term]:
    """A stored head and body as they were before `with_modules`."""
    written = {}
    while is_compound(body, ",", 2) and is_compound(body[1], _QUALIFY, 2):
        written[id(body[1][1])] = body[1][2]
        body = body[2]
    return tuple(written.get(id(part), part) for part in head) if written else head, body


def with_guards(body: Term, name: Term) -> Term:
    """A body in which `$, Rest` has become a cut, and a check that `Rest` succeeds once."""
    if type(body) is not tuple or len(body) != 3 or body[0] not in CONNECTIVES:
        return "!" if type(body) is str and body == "$" else body
    if body[0] != ",":
        return (body[0], with_guards(body[1], name), with_guards(body[2], name))
    *goals, rest = conjuncts(body)
    rest = with_guards(rest, name)
    for goal in reversed(goals):
        is_guard = type(goal) is str and goal == "$"
        rest = (",", with_guards(goal, name), ("$det", rest, name, "guard") if is_guard else rest)
    return rest
