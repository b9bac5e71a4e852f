"""A plan: the stages put together, for one call and for the same call when it comes again."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.analysis import Trait
from prolog_ib.engine.tracing import Tracing
from prolog_ib.engine.trials import Trial
from prolog_ib.planner.expressions import Expr, Unplannable
from prolog_ib.planner.loops import Loops, Search, compiled
from prolog_ib.planner.model import expressions
from prolog_ib.planner.outside import ORDERING
from prolog_ib.planner.problems import Problem, is_endless
from prolog_ib.planner.race import Race
from prolog_ib.planner.replay import Past
from prolog_ib.planner.residues import residues
from prolog_ib.planner.schedule import Schedule
from prolog_ib.planner.unfolding import Unfolded
from prolog_ib.terms import Term, Var, copy_term, variables

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


class Terms(NamedTuple):
    """What the machine holds of a plan."""

    free: Sequence[Var]  # the goal's variables,
    values: Sequence[Term]  # and their values
    rest: Sequence[Term]  # the goals to call after each solution
    stand_ins: Sequence[Var]  # in those, one for each result


class Plan:
    def __init__(self, m: Machine, trial: Trial, unfolded: Unfolded, traits: Trait) -> None:
        model, s, program = unfolded.model, unfolded.store, m.program
        self.unfolded = unfolded
        self.traits = traits
        self.version = program.compiler.analysis.version
        self.past = Past(program, program.compiler.analysis.reached(trial.goal, trial.module))
        stand_ins: dict[Expr, Var] = {}
        for var, copy in model.renaming.items():
            if copy.ref is None:  # it stays the goal's own
                copy.ref = var
        rest = [s.with_stand_ins(goal, stand_ins) for goal in residues(program, model.rest)]
        values = [s.with_stand_ins(value, stand_ins) for value in model.renaming.values()]
        new = {*variables(("", *rest, *values))} - {*stand_ins.values(), *model.renaming}
        if len(new) > 1 and _may_order_variables(m):
            raise Unplannable("it leaves new variables, whose order the program might look at")
        self.terms = Terms([*model.renaming], values, rest, [*stand_ins.values()])
        self._kept: Term = None
        #: A solution holds the first symbol of each choice, and then the results.
        self.size = len(model.choices)
        self._solution = [*(choice.symbols[0] for choice in model.choices), *stand_ins]
        may_raise = not all(each.is_total for each in (*stand_ins, *expressions(model)))
        #: It may well have to hand the goal back to the machine.
        self.is_fragile = may_raise or Trait.DYNAMIC in traits
        self._is_endless = any(map(is_endless, model.choices))
        #: Its answers may come in any order.
        self.is_free = m.lookahead == "forward" and trial.predicate is None
        self.is_free &= not (self.is_fragile or trial.answers or self._is_endless)
        self.loops = None if m.tracing else self._compiled(Problem(model, self.is_free))
        #: For each result, the choices that decide it.
        self.masks = [self.loops.schedule.mask(each) if self.loops else -1 for each in stand_ins]
        self._race = self.loops and Race(model.choices, self.loops, self._rearranged)

    def _compiled(self, problem: Problem) -> Loops:
        return compiled(Schedule(self.unfolded.store, problem), self._solution)

    def _rearranged(self) -> Loops | None:
        """None if it could not end, or would be the written order again."""
        if self._is_endless or self.loops is None:
            return None
        problem = Problem(self.unfolded.model, rearranges=True)
        written = self.loops.schedule.problem.choices
        is_same = [c.symbols[0] for c in problem.choices] == [c.symbols[0] for c in written]
        return None if is_same else self._compiled(problem)

    def search(self, m: Machine) -> Search:
        if self.loops and self._race:
            return self.loops.start(m) if self.is_free else self._race.search(m)
        from prolog_ib.planner.forward import check_forward

        assert isinstance(m.tracing, Tracing)
        return check_forward(m, m.tracing, self.unfolded, self._solution, self.is_free)

    def keep_terms(self, free: list[Var]) -> bool:
        """Before they are bound. False if the plan's code holds variables, and serves one call."""
        if not self.unfolded.store.has_variable_constants:
            parts = [("", *part) for part in (free, *self.terms)]
            self._kept = copy_term(("", *parts))[1:]
        return self._kept is not None

    def terms_for(self, free: list[Var]) -> Terms:
        """For a variant of the call, with these variables."""
        renaming: dict[Var, Term] = dict(zip(self._kept[0][1:], free))
        return Terms(*(part[1:] for part in copy_term(("", *self._kept[1:]), renaming)[1:]))


def _may_order_variables(m: Machine) -> bool:
    predicates = [each for each in m.program.all_predicates() if each.rules]
    pending = [m.goal, *(clause.body for each in predicates for clause in each.bucket)]
    for term in pending:
        pending += term if type(term) is tuple else ()
    return any(type(term) is str and term in ORDERING for term in pending)
