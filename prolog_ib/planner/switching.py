"""Whether a hot call gets a plan, and the making of it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Final, NamedTuple

from prolog_ib.analysis import Trait, cuts
from prolog_ib.engine import trials
from prolog_ib.engine.pinning import Activity
from prolog_ib.engine.steps import Step
from prolog_ib.engine.tracing import Tracing
from prolog_ib.engine.trials import Run, Trial
from prolog_ib.planner.expressions import Expr, Unplannable, Value
from prolog_ib.planner.loops import Loops, compiled
from prolog_ib.planner.model import Model, reads
from prolog_ib.planner.outside import ORDERING
from prolog_ib.planner.problems import Problem, is_endless
from prolog_ib.planner.race import Race
from prolog_ib.planner.replay import Past
from prolog_ib.planner.residues import residues
from prolog_ib.planner.running import Plan, Running
from prolog_ib.planner.schedule import Schedule
from prolog_ib.planner.unfolding import Manner, Unfolded, unfold
from prolog_ib.terms import Var, is_compound, variables

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: In a machine's `local`, a function that hears of each `Verdict`.
LISTENER: Final = "verdicts"
_STEPS_A_BEAT = 40  # of unfolding, that take as long as the machine does from one beat to the next


class Verdict(NamedTuple):
    trial: Trial
    unfolded: Unfolded | None
    refusal: str  # empty if there is a plan
    loops: Loops | None = None


def review(m: Machine, trial: Trial) -> Step:
    """The first step of a plan for the call, or None if the machine is to go on with it."""
    unfolded = plan = loops = None
    refusal = ""
    try:
        with _as_when_called(m, trial):
            unfolded, traits = _unfolded(m, trial)
            _judge(m, unfolded)
            plan, loops = _planned(m, trial, unfolded, traits)
    except Unplannable as why:
        refusal = str(why)
    except RecursionError:
        refusal = "its terms are nested too deeply"
    if listener := m.local.get(LISTENER):
        listener(Verdict(trial, unfolded, refusal, loops))
    if plan is None or unfolded is None:
        for inner in list(m.trials) if unfolded else ():
            if unfolded and inner.predicate in unfolded.passed:
                trials.give_up(m, inner)
        return None
    _note_success(trial, unfolded)
    return Running(m, trial, plan).advance(m, None)


@contextmanager
def _as_when_called(m: Machine, trial: Trial) -> Iterator[None]:
    later = m.trail[trials.mark_of(m, trial) :]
    bound = [(entry, entry.ref) for entry in later if type(entry) is Var]
    try:
        for var, _ in bound:
            var.ref = None
        yield
    finally:
        for var, value in bound:
            var.ref = value


def _unfolded(m: Machine, trial: Trial) -> tuple[Unfolded, Trait]:
    program, analysis = m.program, m.program.compiler.analysis
    traits = analysis.traits(trial.goal, trial.module)
    if traits & Trait.PINS or cuts(trial.goal):
        raise Unplannable("it has a side effect or a cut, so only its parts can have plans")
    if trial.was_waited_on or program.flags["occurs_check"] != "false" or program.mutable:
        raise Unplannable("a binding may do more than bind")
    if m.tracing and (m.lookahead != "forward" or not isinstance(m.tracing, Tracing)):
        raise Unplannable("it is being traced")
    if (program.state(Activity).is_seeded or not m.catches_errors()) and not m.may_skip():
        raise Unplannable("an effect may hide in any of its work")
    if trials.has_cleanups(m):
        raise Unplannable("a cleanup waits for its last solution, which a plan cannot tell")
    is_changeable = Trait.DYNAMIC in traits and trial.generation != program.generation
    if trial.is_lost or (trial.answers and (Trait.READS in traits or is_changeable)):
        raise Unplannable("it has given answers that could not be found again")
    if Trait.READS | Trait.DYNAMIC in traits:
        raise Unplannable("it reads both dynamic predicates and other state that may change")
    # Handing a goal back to the machine means finding the same answers again.
    allows_errors = not m.catches_errors() and Trait.READS not in traits
    inner = m.trials[m.trials.index(trial) + 1 :]
    is_hasty = m.lookahead == "auto" and any(each.beats + 2 >= trial.beats for each in inner)
    manner = Manner(allows_errors, m.tracing is not None, is_hasty)
    return unfold(m, trial.goal, trial.module, manner), traits


def _judge(m: Machine, unfolded: Unfolded) -> None:
    """Refuse a plan that would gain nothing, or only by leaving out rounds of a loop."""
    model, s = unfolded.model, unfolded.store
    if not model.choices:
        raise Unplannable(model.obstacle or "it has no choice to make")
    if m.lookahead == "auto" and not model.has_tests:
        raise Unplannable(model.obstacle or "no test follows its choices")
    first = model.choices[0]
    if is_compound(first.goal.term, "between", 3):
        left = [("", goal.term, *(goal.renaming or {}).values()) for goal in model.rest]
        used = s.leaves(("", *model.renaming.values(), *left))[1] + _expressions(model)
        if not any(first.symbols[0] in value.symbols for value in used):
            unfolded.passed.clear()
            raise Unplannable("it repeats its work a number of times")


def _expressions(model: Model) -> list[Expr]:
    parts = [part for choice in model.choices for part in reads(choice) if type(part) is Expr]
    return parts + [test.condition for test in model.tests]


def _planned(
    m: Machine, trial: Trial, unfolded: Unfolded, traits: Trait
) -> tuple[Plan, Loops | None]:
    model, s, program = unfolded.model, unfolded.store, m.program
    stand_ins: dict[Expr, Var] = {}
    for var, copy in model.renaming.items():
        if copy.ref is None:  # it stays the goal's own
            copy.ref = var
    rest = [s.with_stand_ins(goal, stand_ins) for goal in residues(program, model.rest)]
    values = {var: s.with_stand_ins(value, stand_ins) for var, value in model.renaming.items()}
    left = {*variables(("", *rest, *values.values()))} - {*stand_ins.values(), *values}
    if len(left) > 1 and _may_order_variables(m):
        raise Unplannable("it leaves new variables, whose order the program might look at")
    results = [*(choice.symbols[0] for choice in model.choices), *stand_ins]
    may_raise = not all(each.is_total for each in (*stand_ins, *_expressions(model)))
    is_fragile = may_raise or Trait.DYNAMIC in traits
    is_free = m.lookahead == "forward" and trial.predicate is None and not is_fragile
    is_free = is_free and not trial.answers and not any(map(is_endless, model.choices))
    past = Past(program, program.compiler.analysis.reached(trial.goal, trial.module), trial)
    loops = None
    if isinstance(m.tracing, Tracing):
        from prolog_ib.planner.forward import check_forward

        search, masks = (
            check_forward(m, m.tracing, unfolded, results, is_free),
            [-1] * len(stand_ins),
        )
    else:
        loops = compiled(m, Schedule(s, Problem(model, rearranges=is_free)), results)
        masks = [loops.schedule.mask(value) for value in stand_ins]
        race = Race(model.choices, loops, partial(_rearranged, m, unfolded, results, loops))
        search = loops.start() if is_free else race.search()
    outputs = list(zip(stand_ins.values(), masks))
    choices = len(model.choices)
    return Plan(
        search, choices, outputs, values, rest, None if is_free else past, is_fragile
    ), loops


def _may_order_variables(m: Machine) -> bool:
    predicates = [each for each in m.program.all_predicates() if each.rules]
    pending = [m.goal, *(clause.body for each in predicates for clause in each.bucket)]
    for term in pending:
        pending += term if type(term) is tuple else ()
    return any(type(term) is str and term in ORDERING for term in pending)


def _rearranged(
    m: Machine, unfolded: Unfolded, results: list[Value], written: Loops
) -> Loops | None:
    """None if it could not end, or would be the written order again."""
    model: Model = unfolded.model
    if any(map(is_endless, model.choices)):
        return None
    problem = Problem(model, rearranges=True)
    orders = [[c.symbols[0] for c in each.choices] for each in (problem, written.schedule.problem)]
    if orders[0] == orders[1] and m.lookahead != "always":
        return None
    return compiled(m, Schedule(unfolded.store, problem), results)


def _note_success(trial: Trial, unfolded: Unfolded) -> None:
    """Later calls are on trial too, each until it has cost about what this plan did."""
    predicate = trial.predicate
    if predicate is not None:
        predicate.trials_left += 1
        trials.PATIENCE[predicate] = trials.BEATS + unfolded.steps // _STEPS_A_BEAT
        for planned in (predicate, predicate.owner if isinstance(predicate, Run) else None):
            if planned:
                planned.is_planned = True
