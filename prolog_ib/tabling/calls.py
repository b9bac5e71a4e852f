"""The call of a tabled goal: from a query, or from within an evaluation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import (
    strip_module,
)
from prolog_ib.engine.reasons import BIT, everything, read
from prolog_ib.engine.registry import control, solutions
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.stored import walk
from prolog_ib.engine.waking import attributed_variables
from prolog_ib.policies import Chronological
from prolog_ib.tabling.declarations import Tabled
from prolog_ib.tabling.evaluation import Evaluation
from prolog_ib.tabling.tables import OpenRow, Row, Space, Table, Tables, add_answer, give_rows
from prolog_ib.tabling.variants import STANDARD, Numbering, Tokens, instance
from prolog_ib.terms import Handle, Term, copy_term, deref, resolve
from prolog_ib.terms.errors import existence_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_EVALUATION = "tabling"  # where a machine's `local` holds the innermost one,
_IDLE = "idle tabling"  # and one that has ended, whose machine can serve again


def own_evaluation(m: Machine) -> Evaluation | None:
    evaluation: Evaluation | None = m.local.get(_EVALUATION)
    return evaluation if evaluation is not None and evaluation.machine is m else None


def _tabled(handle: Term) -> Tabled:
    if type(handle) is not Handle or type(handle.value) is not Tabled:
        raise type_error("table", handle)
    return handle.value


@control("$tabled", pure=True, meta=".0")
def call_tabled(m: Machine, handle: Term, goal: Term, w: int, k: Frame) -> Step:
    tabled = _tabled(handle)
    if type(goal) is not tuple or goal[0] == ":":
        goal = strip_module(goal)[1]
        goal = goal if type(goal) is tuple else (goal,)
    m.shut.add(tabled.stand_in)  # there is nothing in it for direct code to watch
    m.glance()  # its arguments may be large
    if m.suspensions and any(attributed_variables(m, goal)):
        raise type_error("free_of_attvar", (tabled.predicate.name, *goal[1:]))
    variables: Numbering = {}
    for aggregate in tabled.aggregates:
        variables[deref(goal[aggregate.position])] = STANDARD[len(variables)]
    evaluation = m.local.get(_EVALUATION)
    if evaluation is None or evaluation.machine is not m:
        return _call_from_outside(m, tabled, goal, variables, +w, k)
    space = evaluation.space
    call = space.nodes.tokens(goal, variables)
    rows = space.complete.get(call)
    if rows is None:
        return evaluation.call(tabled, call, variables, k)
    return give_rows(m, rows, variables, 0, k)


@control("$moded", pure=True, meta=".00")
def call_moded(m: Machine, handle: Term, goal: Term, joins: Term, w: int, k: Frame) -> Step:
    return call_tabled(m, handle, goal, w, k)


@solutions("$complete", reads="-+")
def complete_answers(m: Machine, handle: Term, goal: Term) -> Iterator[tuple[Term, Term]]:
    """For plans and direct code: the answers of `'$tabled'(Handle, Goal)`, or else an error.

    To fill a table ahead of its turn might not end, so that is left to the machine.
    """
    tabled, (_, inner) = _tabled(handle), strip_module(goal)
    space = m.program.state(Tables).space
    is_current = space.generation == m.program.generation or not tabled.is_incremental
    call, variables = tabled.call_for(space.nodes, inner)
    rows = space.complete.get(call)
    if rows is None or not is_current:
        raise existence_error("complete_table", tabled.goal(call))
    pattern = resolve(goal)
    for row in rows:
        values = row.renamed() if type(row) is OpenRow else row
        yield None, copy_term(pattern, dict(zip(variables, values)))


def _call_from_outside(
    m: Machine, tabled: Tabled, goal: Term, variables: Numbering, w: int, k: Frame
) -> Step:
    """To this machine, the call is a built-in that looks its answers up."""
    program = m.program
    space, generation = program.state(Tables).space, program.generation
    if space.generation != generation:
        space.catch_up(generation)
    call = space.nodes.tokens(goal, variables)
    tabled.analyse(program)
    if m.reasons:
        every = everything(m)
        if tabled.pins:
            m.pin()
        # To bind more of a relation's arguments can only remove answers.
        w = every if tabled.pins else read([goal], w, every, 0 if tabled.is_relation else every)
    rows = space.complete.get(call)
    if rows is not None:
        return give_rows(m, rows, variables, w, k)
    if tabled.is_memo and not tabled.aggregates:
        table = Table(call, space.nodes, [], 0, tabled.is_incremental)
        level = len(m.choices)
        m.choices.append((_remember, len(m.trail), space, generation, table, variables, w, k))
        goal, own = instance(call, len(variables))
        collect = (_collect, table, own, level)
        return m.code.call(m, goal if len(goal) > 1 else goal[0], (), w | BIT[level], collect)
    try:
        return give_rows(m, _evaluate(m, space, tabled, call, variables), variables, w, k)
    finally:
        space.mind_changes(program.generation != generation)


# Clauses that reach no table are an ordinary search, with the query's own jumps and plans.


def _collect(m: Machine, frame: Frame) -> Step:
    _, _, variables, level = frame
    add_answer(m, frame[:3])
    if not variables:
        m.cut(level + 1)
    return m.after_solution()


def _remember(m: Machine, choice: Frame, rejection: int) -> Step:
    _, _, space, generation, table, variables, w, k = choice
    space.publish(table)
    space.mind_changes(m.program.generation != generation)
    return give_rows(m, table.rows, variables, w, k)


# Any others are left to an evaluation.


def _evaluate(
    m: Machine, space: Space, tabled: Tabled, call: Tokens, variables: Numbering
) -> Sequence[Row]:
    evaluation: Evaluation | None = m.local.pop(_IDLE, None)
    if evaluation is None or evaluation.caller is not m:
        evaluation = Evaluation(m.child("$evaluate", Chronological()), m)
    child, outer = evaluation.machine, m.local.get(_EVALUATION)
    evaluation.space, evaluation.first = space, (tabled, call, variables)
    inferences = child.inferences()
    m.local[_EVALUATION] = evaluation
    try:
        child.next()
    finally:
        m.local[_EVALUATION] = outer
        m.granted += child.inferences() - inferences
        m.direct_inferences += child.direct_inferences
        m.backtracks += child.backtracks
        child.direct_inferences = child.backtracks = 0
    m.local[_IDLE] = evaluation
    return evaluation.result


@control("$evaluate")
def evaluate(m: Machine, w: int, k: Frame) -> Step:
    """Each solution of this goal is one more table filled."""
    evaluation = own_evaluation(m)
    if evaluation is None or evaluation.generators:
        return w
    m.choices.append((_evaluate_again, len(m.trail), k))
    return evaluation.call(*evaluation.first, k)


def _evaluate_again(m: Machine, choice: Frame, rejection: int) -> Step:
    return evaluate(m, 0, choice[2])


@control("$stored")
def call_stored(m: Machine, handle: Term, goal: Term, w: int, k: Frame) -> Step:
    """The clauses of a tabled predicate that is dynamic too, as they are now."""
    goal = deref(goal)
    if type(handle) is not Handle or type(handle.value) is not Predicate:
        raise type_error("table", handle)
    return walk(m, handle.value, goal[1:] if type(goal) is tuple else (), w, k)
