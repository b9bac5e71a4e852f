"""The shapes of clauses: what one defines, and what it expands to."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import unqualified
from prolog_ib.loader.dcg import rule_clause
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
    make_list,
)

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

Solver = Callable[[Term], Term | None]  # gives the goal as its first solution leaves it

TERM_EXPANSION = ("term_expansion", 2)
UNIT_TEST = ("$test", 4)  # see library/plunit.pl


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


def expand(program: Program, term: Term, solved: Solver) -> Term:
    """Apply the program's `term_expansion/2`, then translate grammar rules: a clause or a list."""
    if TERM_EXPANSION in program.predicates and type(term) is not Var:
        expansion = solved(("term_expansion", term, fresh()))
        term = term if expansion is None else deref(expansion[2])
    if term is NIL or is_compound(term, CONS, 2):
        return make_list([_translated(item) for item in list_items(term)])
    return _translated(term)


def _translated(term: Term) -> Term:
    return rule_clause(term) if is_compound(term, "-->", 2) else term


def single_sided(rule: Term) -> tuple[Term, Term]:
    """The clause for `Head, Guard => Body`, and a last clause for calls that no rule matches."""
    _, head, body = rule
    head, guard = head[1:] if is_compound(head, ",", 2) else (head, "true")
    call = head = unqualified(head)
    if type(head) is tuple:
        call = (head[0], *(fresh() for _ in head[1:]))
    goals = (",", guard, (",", "!", body))
    clause = (":-", call, (",", ("subsumes_term", head, call), (",", ("=", head, call), goals)))
    unmatched = ("error", ("existence_error", "matching_rule", call), fresh())
    return clause, copy_term((":-", call, ("throw", unmatched)))


def unit_test(unit: Term, clause: Term) -> Term:
    """A clause of `test/1,2` inside `begin_tests/1`, as the fact that `run_tests/0` looks for."""
    head, body = clause[1:] if is_compound(clause, ":-", 2) else (clause, "true")
    _, name, *options = unqualified(head)
    return (UNIT_TEST[0], unit, name, options[0] if options else NIL, body)


def conjuncts(goal: Term) -> Iterator[Term]:
    pending = [goal]
    while pending:
        goal = pending.pop()
        if is_compound(goal, ",", 2):
            pending += (goal[2], goal[1])
        else:
            yield goal
