"""Whether a hot call gets a plan."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any, Final, NamedTuple

from prolog_ib.analysis import Trait, cuts
from prolog_ib.engine import trials
from prolog_ib.engine.pinning import Activity
from prolog_ib.engine.steps import Step, taken_back
from prolog_ib.engine.tracing import Tracing
from prolog_ib.engine.trials import Trial
from prolog_ib.planner.expressions import Unplannable
from prolog_ib.planner.model import Model, Range, expressions, reads
from prolog_ib.planner.plans import Plan
from prolog_ib.planner.running import Running
from prolog_ib.planner.store import Store
from prolog_ib.planner.unfolding import MOST_CHOICES, Manner, Unfolded, unfold
from prolog_ib.terms import Var, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: In a machine's `local`, a function that hears of each `Verdict`.
LISTENER: Final = "verdicts"
_STEPS_A_BEAT = 25  # of unfolding, that take as long as a beat of the search that they replace
_MOST_REMEMBERED = 16  # plans of one predicate
_STEPS_FOR_A_KEY = 64
_THICK = 1 / 30  # beats for an answer; with fewer, direct code gives them sooner than a plan
_STEPS_OF_A_PATH = 10  # choices whose values depend on earlier ones
_SHORT_MOVE = 3  # choices that a test may pass on its way up, to little gain


class Verdict(NamedTuple):
    trial: Trial
    unfolded: Unfolded | None
    plan: Plan | None
    refusal: str  # why there is no plan


def review(m: Machine, trial: Trial, is_hot: bool) -> Step:
    """The first step of a plan for the call, or None if the machine is to go on with it.

    A call that is not hot gets a plan only if one has been made for the same call before.
    """
    unfolded, plan, refusal, free = None, None, "", dict[Var, int]()
    try:
        with taken_back(m.trail[trials.mark_of(m, trial) :]):
            key = _key(m, trial, free)
            plan = _remembered(m, trial, key)
            if plan is None and not is_hot:
                return None
            traits = _admit(m, trial, plan.traits if plan else None)
            if plan is None:
                if m.lookahead == "auto" and trial.given * _THICK > trial.beats:
                    raise Unplannable("it gives answers so often that no work is left to save")
                unfolded = unfold(m, trial.goal, trial.module, _manner(m, trial, traits))
                _judge(m, unfolded)
                plan = Plan(m, trial, unfolded, traits)
                _remember(trial, key, plan, list(free), unfolded.steps)
                terms = plan.terms
            else:
                terms = plan.terms_for(list(free))
    except Unplannable as why:
        plan, refusal = None, str(why)
    except RecursionError:
        plan, refusal = None, "its terms are nested too deeply"
    if listener := m.local.get(LISTENER):
        listener(Verdict(trial, unfolded, plan, refusal))
    if plan is not None:
        return Running(m, trial, plan, terms).advance(m, None)
    for inner in list(m.trials):
        if unfolded and inner.predicate in unfolded.passed:
            trials.give_up(m, inner)
    return None


def _admit(m: Machine, trial: Trial, traits: Trait | None) -> Trait:
    """The goal's traits, if it can be started again and done in another way unseen."""
    program = m.program
    if traits is None:
        traits = program.compiler.analysis.traits(trial.goal, trial.module)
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
    is_changed = Trait.DYNAMIC in traits and trial.generation != program.generation
    if trial.is_lost or (trial.answers and (Trait.READS in traits or is_changed)):
        raise Unplannable("it has given answers that could not be found again")
    if Trait.READS | Trait.DYNAMIC in traits:
        raise Unplannable("it reads both dynamic predicates and other state that may change")
    return traits


def _manner(m: Machine, trial: Trial, traits: Trait) -> Manner:
    # After an error the goal goes back to the machine, which must find the same answers again.
    allows_errors = not m.catches_errors() and Trait.READS not in traits
    inner = m.trials[m.trials.index(trial) + 1 :]
    is_hasty = m.lookahead == "auto" and any(each.beats + 2 >= trial.beats for each in inner)
    return Manner(allows_errors, m.tracing is not None, is_hasty)


def _judge(m: Machine, unfolded: Unfolded) -> None:
    """Refuse a plan that would gain nothing, or only by leaving out rounds of a loop."""
    model, s = unfolded.model, unfolded.store
    if not model.choices:
        raise Unplannable(model.obstacle or "it has no choice to make")
    if m.lookahead == "auto" and not model.has_tests:
        raise Unplannable(model.obstacle or "no test follows its choices")
    if len(model.choices) > MOST_CHOICES and model.rest:
        # A long recursion, which would otherwise be planned again for each stretch of it.
        unfolded.passed.update(trial.predicate for trial in m.trials if trial.predicate)
        raise Unplannable("it has too many choices")
    if m.lookahead == "auto" and _is_a_path(model):
        raise Unplannable("it goes through states, and tests each as it is made")
    first, is_hopeless = model.choices[0], any(t.condition.op == "never" for t in model.tests)
    is_endless = isinstance(first, Range) and first.high is None
    if is_endless and (len(model.choices) == 1 or is_hopeless):
        raise Unplannable("it counts without end, and people write that to mean a loop")
    if is_compound(first.goal.term, "between", 3) and first.symbols[0] not in model.narrowed:
        left = [("", goal.term, *(goal.renaming or {}).values()) for goal in model.rest]
        used = s.leaves(("", *model.renaming.values(), *left))[1] + expressions(model)
        if not any(first.symbols[0] in value.symbols for value in used):
            unfolded.passed.clear()
            raise Unplannable("it repeats its work a number of times")


def _is_a_path(model: Model) -> bool:
    """Then no test would move, and direct code does better: it remembers the states that failed."""
    if sum(bool(reads(c)) for c in model.choices if not isinstance(c, Range)) < _STEPS_OF_A_PATH:
        return False
    made = {symbol: n for n, choice in enumerate(model.choices, 1) for symbol in choice.symbols}
    return all(
        test.after - max([made.get(symbol, 0) for symbol in test.condition.symbols], default=0)
        <= _SHORT_MOVE
        for test in model.tests
    )


def _key(m: Machine, trial: Trial, free: dict[Var, int]) -> Any:
    """Equal for the calls that one plan serves. None for one that is too large to compare."""
    if trial.predicate is not None and not m.tracing:
        s = Store(allows_errors=True)
        s.fuel = _STEPS_FOR_A_KEY
        with suppress(Unplannable):
            return s.key(trial.goal, free), m.catches_errors(), m.lookahead
    return None


def _remembered(m: Machine, trial: Trial, key: Any) -> Plan | None:
    plan: Plan | None = ((trial.predicate and trial.predicate.plans) or {}).get(key)
    if plan is None or plan.version != m.program.compiler.analysis.version:
        return None
    return None if plan.past.has_changed() else plan


def _remember(trial: Trial, key: Any, plan: Plan, free: list[Var], steps: int) -> None:
    """Another call is on trial too, until it has cost about what this plan did."""
    predicate = trial.predicate
    if predicate is None:
        return
    predicate.trial_beats = trials.BEATS + steps // _STEPS_A_BEAT
    if key is not None and plan.keep_terms(free):
        plans = predicate.plans or {}
        predicate.plans = (plans if len(plans) < _MOST_REMEMBERED else {}) | {key: plan}
