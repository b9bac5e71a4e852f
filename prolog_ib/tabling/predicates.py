"""The built-ins of tabling."""

from __future__ import annotations

from collections.abc import Iterator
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
from prolog_ib.engine.registry import builtin, control, solutions
from prolog_ib.engine.steps import Frame, Step, call_goal
from prolog_ib.tabling.calls import own_evaluation
from prolog_ib.tabling.declarations import Tabled, all_tabled, declarations
from prolog_ib.tabling.evaluation import refute
from prolog_ib.tabling.tables import Tables
from prolog_ib.tabling.variants import Tokens
from prolog_ib.terms import Handle, Term, Var, copy_term, fresh, is_compound
from prolog_ib.terms.errors import permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

takes_module(":", "table untable abolish_table_subgoals")
takes_module(":.", "current_table")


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
    return refute(m, goal, k) if own_evaluation(m) else (call_goal, ("\\+", goal), w, k)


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
    is_anywhere = is_compound(inner, ":", 2)  # its module is not known
    if is_anywhere or type(inner) is Var:
        known = {each.name: each for each in all_tabled(m.program)}
        for call, rows in list(space.complete.items()):
            if (tabled := known.get(call[0])) and (
                is_anywhere or tabled.predicate.module == module
            ):
                home, found = split(tabled.goal(call))
                yield under_prefixes(goal, found, home), Handle(rows, "table")
    elif tabled := _tabled(m, goal):
        moded = {each.position for each in tabled.aggregates}
        if moded:
            inner = tuple(fresh() if n in moded else part for n, part in enumerate(inner))
        call, _ = tabled.call_for(space.nodes, inner)
        if call in space.complete:
            yield None, Handle(space.complete[call], "table")
