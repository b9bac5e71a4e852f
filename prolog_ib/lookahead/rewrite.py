"""Rewrites a query, and private copies of the rules that it reaches, to check forward.

Each run of movable goals becomes one call of `'$forward'/2`. A run is *free* if nothing can see
the order of its solutions but the reader of the query's answers: no effect or cut follows it, and
no `findall/3`, condition or the like is above it. Any other run keeps its order.
"""

from __future__ import annotations

from itertools import dropwhile, groupby
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import Clause, key_of
from prolog_ib.engine.index import Predicate
from prolog_ib.lookahead.private import define
from prolog_ib.lookahead.traits import (
    CallGraph,
    Trait,
    conjunction,
    conjuncts,
    cuts,
    is_conditional,
    is_connective,
)
from prolog_ib.lookahead.units import RELATION, TABLE, TEST
from prolog_ib.terms import Key, Term, is_compound, is_cyclic, is_ground, make_list

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

# The arguments that are goals. Not those of catch/3: a goal that fails early skips its errors.
_CALLERS: dict[Key, tuple[int, ...]] = {
    **dict.fromkeys([("\\+", 1), ("not", 1), ("once", 1), ("ignore", 1), ("time", 1)], (1,)),
    **dict.fromkeys([("findall", 3), ("findall", 4), ("aggregate_all", 3), ("limit", 2)], (2,)),
    **dict.fromkeys([("bagof", 3), ("setof", 3), ("^", 2)], (2,)),
    ("call", 1): (1,),
    ("forall", 2): (1, 2),
}
_DEEPEST = 50  # control constructs within each other; any deeper are left as they are
_UNMOVABLE = Trait.PRINTS | Trait.WRITES


def rewrite(program: Program, query: Term) -> Term:
    """A goal with the same variables and the same answers."""
    with program.lock:
        graph = CallGraph(program)
        if is_cyclic(query) or Trait.REDEFINES in (traits := graph.traits(query)):
            return query
        rewriter = _Rewriter(graph, writes=Trait.WRITES in traits)
        goal = rewriter.body(query, free=True)
        rewriter.define_copies()
    return goal


class _Rewriter:
    def __init__(self, graph: CallGraph, writes: bool) -> None:
        self.program = graph.program
        self.graph = graph
        # Labels that are worked out early would miss a later change to the database.
        self.unmovable = _UNMOVABLE | Trait.READS if writes else _UNMOVABLE
        self.prefix = "$forward writes" if writes else "$forward"
        self.copies: dict[Key, tuple[Predicate, bool]] = {}
        self.pending: list[Key] = []
        self.owner: Predicate | None = None  # of the body that is being rewritten
        self.tables: dict[Predicate, bool] = {}

    def body(self, body: Term, free: bool, depth: int = 0) -> Term:
        if depth > _DEEPEST:
            return body
        runs = [(movable, list(run)) for movable, run in groupby(conjuncts(body), self._movable)]
        goals = []
        for movable, run in reversed(runs):
            # The goals before the first generator gain nothing, and are quicker as compiled code.
            waiting = list(dropwhile(self._has_no_choice, run)) if movable else []
            if self._gains(waiting):
                units = [("unit", self._kind(g), g, self._goal(g, free, depth)) for g in waiting]
                goals.append(("$forward", "free" if free else "ordered", make_list(units)))
                del run[-len(waiting) :]
            for goal in reversed(run):
                goals.append(self._goal(goal, free, depth))
                free = free and not cuts(goal) and not self._has_effect(goal)
        return conjunction(goals[::-1])

    def define_copies(self) -> None:
        while self.pending:
            key = self.pending.pop()
            predicate, free = self.copies[key]
            self.owner = predicate
            clauses = [
                Clause(clause.head, self.body(clause.body, free), clause.source)
                for clause in predicate.bucket
            ]
            define(self.program, key, predicate.key, clauses)

    def _goal(self, goal: Term, free: bool, depth: int) -> Term:
        if is_connective(goal):
            first = self.body(goal[1], free and not is_conditional(goal), depth + 1)
            return goal[0], first, self.body(goal[2], free, depth + 1)
        if type(goal) is not tuple and type(goal) is not str:
            return goal
        key = key_of(goal)
        predicate = self.program.predicates.get(key)
        if predicate is not None:
            return self._copy(goal, predicate, free)
        if key in _CALLERS and key not in self.program.registered:
            return tuple(
                self.body(part, False, depth + 1) if position in _CALLERS[key] else part
                for position, part in enumerate(goal)
            )
        return goal

    def _copy(self, goal: Term, predicate: Predicate, free: bool) -> Term:
        """The call of a predicate's private copy, where that may differ from it."""
        if predicate.dynamic or not predicate.rules or self._is_determinate(goal):
            return goal
        name = f"{self.prefix} {'free' if free else 'ordered'} {predicate.name}"
        if (key := (name, predicate.arity)) not in self.copies:
            self.copies[key] = predicate, free
            self.pending.append(key)
        return (name, *goal[1:]) if predicate.arity else name

    def _has_effect(self, goal: Term) -> bool:
        return self.program.compiler.has_effect(goal)

    def _movable(self, goal: Term) -> bool:
        if self.graph.traits(goal) & self.unmovable or cuts(goal) or self._has_effect(goal):
            return False
        return self.owner is None or not self.graph.reaches(goal, self.owner)

    def _is_determinate(self, goal: Term) -> bool:
        return Trait.CHOOSES not in self.graph.traits(goal)

    def _has_no_choice(self, goal: Term) -> bool:
        return self._is_determinate(goal) or self._kind(goal) == TEST

    def _gains(self, run: list[Term]) -> bool:
        """One generator with only tests after it does not, unless it stands for many."""
        if len(run) > 1 and is_compound(run[0], "maplist", 2):
            return True
        return any(map(self._has_labels, run[1:]))

    def _has_labels(self, goal: Term) -> bool:
        if self._kind(goal) == TEST:
            return False
        return key_of(goal) in self.program.predicates or not self._is_determinate(goal)

    def _kind(self, goal: Term) -> str:
        if self.graph.traits(goal) & (Trait.SENSITIVE | Trait.RECURSIVE):
            return TEST
        predicate = self.program.predicates.get(key_of(goal))
        if predicate is None or predicate.rules:
            return RELATION
        if predicate not in self.tables:
            self.tables[predicate] = all(
                row.flat or is_ground(row.head) for row in predicate.bucket
            )
        return TABLE if self.tables[predicate] else RELATION
