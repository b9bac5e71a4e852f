"""The built-ins of tabling, and the call of a tabled goal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom
from prolog_ib.engine.clauses import key_of
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import (
    full_indicator,
    split,
    strip_module,
    takes_module,
    under_prefixes,
)
from prolog_ib.engine.reasons import everything, read
from prolog_ib.engine.registry import builtin, control, solutions
from prolog_ib.engine.steps import Frame, Mode, Step, call_goal
from prolog_ib.engine.tables import walk
from prolog_ib.policies import Chronological
from prolog_ib.tabling.declarations import Tabled, all_tabled, declarations
from prolog_ib.tabling.evaluation import Evaluation, refute
from prolog_ib.tabling.tables import Row, Space, Table, Tables, add_answer, give_rows
from prolog_ib.tabling.variants import STANDARD, Numbering, Tokens, instance
from prolog_ib.terms import Handle, Term, Var, copy_term, deref, fresh
from prolog_ib.terms.errors import permission_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_EVALUATION = "tabling"  # where a machine's `local` holds the innermost one

takes_module(":", "table untable abolish_table_subgoals")
takes_module(":.", "current_table")


def _own_evaluation(m: Machine) -> Evaluation | None:
    evaluation: Evaluation | None = m.local.get(_EVALUATION)
    return evaluation if evaluation is not None and evaluation.machine is m else None


@control("$tabled", pure=True, meta=".0")
def call_tabled(m: Machine, handle: Term, goal: Term, w: int, k: Frame) -> Step:
    tabled = handle.value if type(handle) is Handle else None
    if type(tabled) is not Tabled:
        raise type_error("table", handle)
    if type(goal) is not tuple or goal[0] == ":":
        goal = strip_module(goal)[1]
        goal = goal if type(goal) is tuple else (goal,)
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
    if rows is None:
        fill = _fill_plainly if tabled.is_memo and not tabled.aggregates else _fill
        try:
            rows = fill(m, space, tabled, call, variables)
        finally:
            if program.generation != generation:
                space.generation = -1
    return give_rows(m, rows, variables, w, k)


def _fill(
    m: Machine, space: Space, tabled: Tabled, call: Tokens, variables: Numbering
) -> Sequence[Row]:
    child = _child(m, "$fill", is_chronological=True)
    evaluation, outer = Evaluation(child, space, tabled, call, variables), m.local.get(_EVALUATION)
    m.local[_EVALUATION] = evaluation
    try:
        child.next()
    finally:
        m.local[_EVALUATION] = outer
        child.close()
        _account(m, child)
    return evaluation.result


@control("$fill")
def begin_evaluation(m: Machine, w: int, k: Frame) -> Step:
    evaluation = _own_evaluation(m)
    return evaluation.begin() if evaluation else w


def _fill_plainly(
    m: Machine, space: Space, tabled: Tabled, call: Tokens, variables: Numbering
) -> Sequence[Row]:
    """Clauses that reach no table are an ordinary search, with the query's jumps and plans."""
    table = Table(call, space.nodes, [], 0, tabled.is_incremental)
    goal, own = instance(call, len(variables))
    child = _child(m, goal if len(goal) > 1 else goal[0], is_chronological=False)
    try:
        while child.next():
            add_answer(child, (add_answer, table, own))
            if not own:
                break
    finally:
        child.close()
        _account(m, child)
    space.publish(table)
    return table.rows


def _child(m: Machine, goal: Term, is_chronological: bool) -> Machine:
    """It works on copies, and so needs to know nothing of the query's constraints."""
    child = m.child(goal)
    child.suspensions = {}
    mode = child.code.mode._replace(careful=False)
    if is_chronological:
        child.policy, child.reasons, child.lookahead = Chronological(), False, None
        mode = Mode(reasons=False, units=False)
    child.code = m.program.compiler.code(mode)
    return child


def _account(m: Machine, child: Machine) -> None:
    m.granted += child.inferences()
    m.direct_inferences += child.direct_inferences
    m.planned += child.planned
    m.backtracks += child.backtracks
    m.jumps += child.jumps
    m.skipped += child.skipped
    m.deleted += child.deleted


@control("$stored")
def call_stored(m: Machine, handle: Term, goal: Term, w: int, k: Frame) -> Step:
    """The clauses of a tabled predicate that is dynamic too, as they are now."""
    goal = deref(goal)
    if type(handle) is not Handle or type(handle.value) is not Predicate:
        raise type_error("table", handle)
    return walk(m, handle.value, goal[1:] if type(goal) is tuple else (), w, k)


@control("tnot", pure=True, meta="0")
def tnot(m: Machine, goal: Term, w: int, k: Frame) -> Step:
    module, inner = split(goal)
    if _tabled(m, goal) is None:
        raise permission_error(
            "tnot", "non_tabled_procedure", full_indicator(module, key_of(inner))
        )
    return not_exists(m, goal, w, k)


@control("not_exists", pure=True, meta="0")
def not_exists(m: Machine, goal: Term, w: int, k: Frame) -> Step:
    return refute(m, goal, k) if _own_evaluation(m) else (call_goal, ("\\+", goal), w, k)


def _tabled(m: Machine, goal: Term) -> Tabled | None:
    module, goal = split(goal)
    target = m.program.lookup(key_of(goal), module)
    if isinstance(target, Predicate) and not target.library:
        predicate = m.program.defined(target.key, target.module)
        if predicate and predicate.tabling:
            return Tabled.of(m.program, predicate)
    return None


@builtin("table")
def table(m: Machine, specification: Term) -> bool:
    program = m.program
    with program.lock:
        for module, key, tabling, is_dynamic in list(declarations(specification)):
            predicate = program.declare(key, is_dynamic, module)
            if predicate.tabling != tabling:
                predicate.tabling = tabling
                program.compiler.changed(key)
    return True


@builtin("untable")
def untable(m: Machine, specification: Term) -> bool:
    program = m.program
    with program.lock:
        for module, key, _, _ in list(declarations(specification)):
            if predicate := program.defined(key, module):
                predicate.tabling = None
                program.compiler.changed(key)
    return True


@builtin("abolish_all_tables", "abolish_private_tables", "abolish_shared_tables")
def abolish_all_tables(m: Machine) -> bool:
    m.program.state(Tables).abolish()
    return True


@builtin("abolish_module_tables")
def abolish_module_tables(m: Machine, module: Term) -> bool:
    names = {each.name for each in all_tabled(m.program) if each.predicate.module == atom(module)}
    m.program.state(Tables).abolish(lambda call: call[0] in names)
    return True


@builtin("abolish_table_subgoals")
def abolish_table_subgoals(m: Machine, goal: Term) -> bool:
    if tabled := _tabled(m, goal):
        pattern = copy_term(split(goal)[1])

        def is_doomed(call: Tokens) -> bool:
            return call[0] == tabled.name and m.can_unify(pattern, split(tabled.goal(call))[1])

        m.program.state(Tables).abolish(is_doomed)
    return True


@solutions("current_table")
def current_table(m: Machine, goal: Term, reference: Term) -> Iterator[tuple[Term, Term]]:
    """The complete table of a variant of the goal; or, for a variable, each complete table."""
    space = m.program.state(Tables).space
    module, inner = strip_module(goal)
    if type(inner) is Var:
        own = {each.name: each for each in all_tabled(m.program) if each.predicate.module == module}
        for call, rows in list(space.complete.items()):
            if call[0] in own:
                found = under_prefixes(goal, split(own[call[0]].goal(call))[1], module)
                yield found, Handle(rows, "table")
    elif tabled := _tabled(m, goal):
        args = list(inner[1:]) if type(inner) is tuple else []
        variables: Numbering = {}
        for aggregate in tabled.aggregates:
            args[aggregate.position - 1] = var = fresh()
            variables[var] = STANDARD[len(variables)]
        call = space.nodes.tokens([tabled.name, *args], variables)
        if call in space.complete:
            yield None, Handle(space.complete[call], "table")
