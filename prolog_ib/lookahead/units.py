"""The goals that wait in a run, each with the labels that it has left."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.engine.reasons import everything, read
from prolog_ib.engine.unify import match
from prolog_ib.lookahead.labels import Label, facts, is_arithmetic, solutions, ways
from prolog_ib.lookahead.traits import extended
from prolog_ib.terms import NIL, Term, Var, deref, is_compound, split_list

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: A predicate of ground facts. Any goal may go before it.
TABLE = "table"
#: Binding more of it only takes solutions away, so its solutions now are its labels.
RELATION = "relation"
#: It is recursive, or it matters which of its variables are bound. It has no labels until ground.
TEST = "test"

_LARGEST = 2000  # subterms; a larger goal waits its turn, as it would be slow to watch


class Unit(NamedTuple):
    kind: str
    goal: Term
    call: Term  # the same, for its own turn: it may name a private copy of its predicate
    variables: tuple[Var, ...] | None = None  # those unbound at the last look; None if too large
    labels: list[Label] | None = None  # None while they are not known
    template: Term = None  # what a label gives values to
    why: int = 0  # the reason that it has no other labels
    settled: bool = False  # it is sure to be ground by its own turn, so it may be overtaken
    checked: bool = False  # its labels have met the tests, or it has met their labels


def parts(m: Machine, unit: Unit) -> Iterator[Unit]:
    """A unit as it enters a run. `maplist/2` over a known list is a unit for each element."""
    goal = unit.goal
    if is_compound(goal, "maplist", 2) and ("maplist", 2) not in m.program.predicates:
        items, tail = split_list(goal[2])
        if tail is NIL and _variables(goal) is not None:
            why = _reason(m, goal)
            for item in items:
                call = extended(goal[1], item)
                yield Unit(unit.kind, call, call, why=why)
            return
    yield unit


def is_stale(unit: Unit) -> bool:
    for var in unit.variables or ():  # noqa: SIM110  (the hottest loop)
        if var.ref is not None:
            return True
    return False


def refreshed(m: Machine, unit: Unit, most_facts: int) -> Unit:
    """The unit under the present bindings."""
    goal = unit.goal
    variables = _variables(goal)
    if unit.labels is not None:
        labels, why = _still_unifying(m, unit.template, unit.labels)
        return unit._replace(variables=variables, labels=labels, why=unit.why | why, checked=False)
    found, template = None, goal
    if variables is None:
        pass
    elif unit.kind == TABLE:
        found = facts(m, goal, most_facts)
    elif not variables:
        count = ways(m, goal)
        found, template = None if count is None else [Label("true")] * count, "true"
    elif unit.kind == RELATION and not (is_arithmetic(goal) and inputs(goal, variables)):
        template = ("values", *variables)
        found = solutions(m, goal, template)
    why = unit.why | _reason(m, goal) if found is not None or unit.kind == TABLE else unit.why
    return Unit(unit.kind, goal, unit.call, variables, found, template, why, unit.settled)


def filtered(m: Machine, unit: Unit, tests: list[Unit]) -> Unit:
    """The unit without the labels under which one of these goals is ground, and fails."""
    labels, why, mark = [], unit.why, len(m.trail)
    for label in unit.labels or ():
        failing, passed = None, []
        if label.ground and match(m, unit.template, label.values, 0) < 0:
            for test in tests:
                count = _count(m, test)
                if count == 0:
                    failing = test
                    break
                if count == 1 and test.kind != TABLE:
                    passed.append(id(test.goal))
        m.undo(mark)
        if failing is None:
            labels.append(label._replace(passed=label.passed.union(passed)))
        else:
            why |= failing.why | _reason(m, failing.goal)
    return unit._replace(labels=labels, why=why, checked=True)


def inputs(goal: Term, variables: tuple[Var, ...]) -> tuple[Var, ...]:
    """The variables that a goal without labels is waiting for."""
    return _variables(goal[2]) or () if is_compound(goal, "is", 2) else variables


def _count(m: Machine, test: Unit) -> int | None:
    if test.kind != TABLE:
        return ways(m, test.goal)
    found = facts(m, test.goal, 1)
    return None if found is None else len(found)


def _still_unifying(m: Machine, template: Term, labels: list[Label]) -> tuple[list[Label], int]:
    kept, why, mark = [], 0, len(m.trail)
    for label in labels:
        conflict = match(m, template, label.values, 0)
        m.undo(mark)
        if conflict < 0:
            kept.append(label)
        else:
            why |= conflict
    return kept, why


def _reason(m: Machine, goal: Term) -> int:
    """The reasons of the bindings in a goal."""
    return read([goal], 0, everything(m), 0) if m.reasons else 0


def _variables(term: Term) -> tuple[Var, ...] | None:
    found: dict[Var, None] = {}
    pending = [term]
    for term in pending:
        term = deref(term)
        if type(term) is Var:
            found[term] = None
        elif type(term) is tuple:
            pending += term[1:]
            if len(pending) > _LARGEST:
                return None
    return tuple(found)
