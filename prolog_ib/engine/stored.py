"""Runs a predicate from its stored clauses: a table of facts, or one that is dynamic or large."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Node, Predicate
from prolog_ib.engine.labels import MOST_LABELS, FoundLabels, Labels, Unit
from prolog_ib.engine.lookup import Bound, bound_arguments, find, narrowest
from prolog_ib.engine.reasons import BIT
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.unify import match
from prolog_ib.terms import Term, Var

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def walk(m: Machine, predicate: Predicate, args: Sequence[Term], w: int, k: Frame) -> Step:
    predicate.calls_to_settle -= 1
    if not predicate.calls_to_settle and predicate.dynamic:
        m.program.compiler.recompile(predicate.key)
    bound = bound_arguments(args, m.reasons)
    generation = m.program.generation
    bucket, saved = narrowest(m.program.lock, predicate.bucket, bound, m.reasons)
    node, saved = find(bucket.first, generation, bound, saved | w)
    if node is None:
        return saved
    if type(w) is Unit and 1 < bucket.size <= MOST_LABELS:
        following, saved = find(node[1], generation, bound, saved)
        if following is not None:
            found = _candidates(node[0], following, generation, bound)
            attempt = partial(run_clause, args)
            return FoundLabels(found, attempt, w, k, predicate.has_effect).advance(m, saved)
    return _take(m, (None, 0, node, generation, bound, args, saved, k), 0)


def _candidates(
    first: Clause, node: Node, generation: int, bound: Bound
) -> Iterator[tuple[Clause | None, int]]:
    yield first, 0
    passed = 0
    while node is not None:
        yield node[0], passed
        node, passed = find(node[1], generation, bound, 0)
    yield None, passed


def _take(m: Machine, choice: Frame, rejection: int) -> Step:
    """Run the clause at the node, and leave a choice only if a later one may match."""
    _, _, (clause, node), generation, bound, args, w, k = choice
    w |= rejection
    level = len(m.choices)
    if node is not None:
        node, w = find(node, generation, bound, w)
        if node is not None:
            m.choices.append((_take, len(m.trail), node, generation, bound, args, w, k))
            w |= BIT[level]
            if clause.owner.has_effect:
                m.pin()
    if clause.flat:
        return bind_flat(m, args, clause.head, w, k)
    m.cut_level, m.rejected = level, 0
    return m.code.clause(clause)(m, *args, w, k)


def choose_clause(
    m: Machine, clauses: list[Clause], args: Sequence[Term], unit: Unit, saved: int, k: Frame
) -> Step:
    """A choice among clauses that may be deleted. `saved` says why no other can match."""
    pins = clauses[0].owner.has_effect
    return Labels(clauses, partial(run_clause, args), unit, k, pins).advance(m, saved)


def run_clause(args: Sequence[Term], m: Machine, clause: Clause, w: int, k: Frame) -> Step:
    return m.code.clause(clause)(m, *args, w, k)


def choose_row(
    m: Machine, heads: dict[int, Term], rows: int, args: Frame, unit: Unit, saved: int, k: Frame
) -> Step:
    """The same among the rows of a small table, which are known to match the bound arguments."""
    return FoundLabels(_each_row(rows), partial(_bind_row, heads, args), unit, k).advance(m, saved)


def _each_row(rows: int) -> Iterator[tuple[int, int]]:
    while rows:
        yield rows & -rows, 0
        rows &= rows - 1


def _bind_row(heads: dict[int, Term], args: Frame, m: Machine, row: int, w: int, k: Frame) -> Step:
    return bind_flat(m, args, heads[row], w, k)


def bind_flat(m: Machine, args: Sequence[Term], head: Term, w: int, k: Frame) -> Step:
    """Finish a match with a flat fact: what was bound at the call has matched by its key."""
    position = 0
    for arg in args:
        position += 1  # noqa: SIM113
        if type(arg) is Var:
            if arg.ref is None:
                arg.ref = head[position]
                arg.why = w
                m.trail.append(arg)
            elif arg.ref is not head[position]:
                conflict = match(m, arg, head[position], w)
                if conflict >= 0:
                    return conflict
    return k
