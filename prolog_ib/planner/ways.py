"""Follows every way through a goal, as Prolog would, on terms with unknown parts.

Where a test cannot be decided, its condition is assumed, and becomes part of the way. A cut makes
the later ways depend on the earlier ones not being taken:

    sign(X, neg) :- X < 0, !.      sign(S, Y)  has the ways  Y = neg if S < 0
    sign(_, pos).                                            Y = pos if not S < 0

Those two exclude each other, and so merge to one way, in which `Y` is a function of `S`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from prolog_ib.analysis import conjuncts, cuts
from prolog_ib.analysis.bodies import segments
from prolog_ib.engine.clauses import Clause, index_key
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, in_module
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.planner.expressions import NOT_ASSUMED, Expr, Unplannable, values_of
from prolog_ib.planner.merging import Unmergeable, are_exclusive, as_function, first_of, holding
from prolog_ib.planner.primitives import TESTS, Outcome, call_builtin
from prolog_ib.planner.probes import Probes
from prolog_ib.planner.store import OPTIONAL, Mark, Pending, Split, Store, Way, is_fork
from prolog_ib.terms import Term, Var, fresh, is_compound, variables

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

Goals: TypeAlias = Any  # None, or a goal and the goals after it

_DEEPEST = 60  # calls within calls whose ways are all being followed
_FEW_CLAUSES = 8


def linked(goals: Sequence[Pending], rest: Goals = None) -> Goals:
    for goal in reversed(goals):
        rest = (goal, rest)
    return rest


class Last(Enum):
    """What is done with the last goal of a way."""

    MERGED = "as with any other"
    FOLLOWED = "its ways are not merged, as the caller does that; but for a recursion"
    LEFT = "likewise, and a recursive call is not made"


class Parts(NamedTuple):
    """A clause's goals, each with the variables that it alone has."""

    guard: list[tuple[Term, list[Var]]] | None  # those before the first cut
    body: list[tuple[Term, list[Var]]]
    later: list[Var]  # the body's variables


def _parts(clause: Clause) -> Parts:
    if clause.body == "true":
        return Parts(None, [], [])
    first, *others = runs = segments(clause.body)
    if any(map(cuts, runs)):
        raise Unplannable("it has a cut within a branch")
    guard = [goal for goal in conjuncts(first) if goal != "true"]
    body = [("once", run) for run in others[:-1] if run != "true"]
    body += conjuncts(others[-1]) if others else []
    own = [list(variables(goal)) for goal in (*guard, *body)]
    uses = Counter(var for found in (variables(clause.head), *own) for var in found)
    goals = [(g, [v for v in vs if uses[v] == 1]) for g, vs in zip((*guard, *body), own)]
    if not others:
        return Parts(None, goals, [])
    return Parts(goals[: len(guard)], goals[len(guard) :], list(variables(("", *body))))


class Explorer:
    def __init__(self, m: Machine, s: Store) -> None:
        self.m = m
        self.s = s
        self.entered: list[tuple[Clause, dict[Var, Term]]] | None = None  # if they are to be noted
        self._parts: dict[Clause, Parts] = {}
        self._results: dict[tuple[Any, ...], tuple[Term, Sequence[Expr]]] = {}
        self._is_recursive: dict[Predicate, bool] = {}
        self._depth = 0
        self.probes = Probes(self)

    def instantiated(self, goal: Pending) -> Pending:
        """The goal in this instance of its clause, and without its `Module:`."""
        term, module, renaming, clause, written, private = goal
        if renaming is not None:
            term, private = self.s.renamed(term, renaming), [renaming[var] for var in private]
        term = self.s.shaped(term)
        while is_compound(term, ":", 2):
            self.s.spend()
            module, term = self.s.shaped(term[1]), self.s.shaped(term[2])
        if type(term) is Expr and term.values:
            raise Split(term)
        if type(module) is not str or (type(term) is not tuple and type(term) is not str):
            raise Unplannable("it calls a goal that is not known")
        return Pending(term, module, None, clause, written, private)

    def target(self, goal: Pending) -> Predicate | Builtin | None:
        term = goal.term
        key = (term[0], len(term) - 1) if type(term) is tuple else (term, 0)
        return self.m.program.lookup(key, goal.module)

    def alternatives(self, goal: Pending) -> Outcome:
        """One step: the goal is done, or is replaced by others, or has these ways to begin."""
        s = self.s
        s.spend()
        mark = s.mark()
        try:
            goal = self.instantiated(goal)
            target = self.target(goal)
            if target is None:
                raise Unplannable("it calls a predicate that does not exist")
            if isinstance(target, Builtin):
                return call_builtin(self, target, goal)
            return self._clauses(target, goal)
        except Split as split:
            s.undo(mark)
            return self._split(split.on, goal)

    def _split(self, on: Expr, goal: Pending) -> list[Way]:
        while on.op in ("sum", "if"):
            left = self.s.known(on)  # an earlier split may have settled its first condition
            on = left if type(left) is Expr and left is not on else on.args[2 * (on.op == "sum")]
        values = values_of(on)
        if values is None:
            raise Unplannable("it needs a value that has too many possibilities")
        self.s.spend(len(values) // 2)
        if type(values[0]) is bool:
            return [*self._begun(goal, on), Way((), [self.s.negation(on)], [goal])]
        cases = [self.s.equal(on, value) for value in values]
        return [Way((), [case], [goal]) for case in cases if case is not False]

    def _begun(self, goal: Pending, condition: Expr) -> list[Way]:
        """The goal's first step on a condition, which takes it past an optional element."""
        s, mark = self.s, self.s.mark()
        outcome = s.assume(condition) and self.alternatives(goal)
        start = s.way_since(mark, outcome if isinstance(outcome, tuple) else ())
        s.undo(mark)
        if not isinstance(outcome, list):
            return [] if outcome is False else [start]
        return [
            Way([*start.bindings, *way.bindings], [*start.conditions, *way.conditions], way.goals)
            for way in outcome
        ]

    def _clauses(self, predicate: Predicate, goal: Pending) -> Outcome:
        s, term = self.s, goal.term
        if type(term) is tuple:
            term = (term[0], *map(s.walk, in_module(predicate, term[1:], goal.module)))
            is_optional = any(type(arg) is tuple and arg[0] is OPTIONAL for arg in term)
            if is_optional and (member := self.probes.membership(predicate, term)):
                return (goal._replace(term=member, module=SYSTEM),)
        clauses = self._candidates(predicate, term)
        start, ways = s.mark(), list[Way]()
        for clause in clauses:
            s.spend()
            mark, renaming = s.mark(), dict[Var, Term]()
            head = clause.head if clause.flat else s.renamed(clause.head, renaming)
            if not s.unify(head, term):
                s.undo(mark)
                continue
            parts = self._parts.get(clause) or self._parts.setdefault(clause, _parts(clause))
            body = self._pending(parts.body, clause, renaming, goal)
            if self.entered is not None and not self._depth:
                self.entered.append((clause, renaming))
            if parts.guard is None:
                if len(clauses) == 1:
                    return tuple(body)
                if (untested := self.leading_tests(body)) is not None:
                    ways.append(s.way_since(start, untested))
                s.undo(mark)
                continue
            later = [renaming.setdefault(var, fresh()) for var in parts.later]
            guard = self._pending(parts.guard, clause, renaming, goal)
            matched = s.mark()
            commits, holds = self.first(guard, ("", term, *later))
            for commit in commits:
                if s.follow(commit):
                    ways.append(s.way_since(start, body))
                s.undo(matched)
            is_cut = s.joined("and", [*s.conditions[mark.conditions :], holds])
            s.undo(mark)
            if not s.assume(s.negated(is_cut)):
                break
        s.undo(start)
        return ways

    def _candidates(self, predicate: Predicate, term: Term) -> list[Clause]:
        if type(term) is not tuple:
            return predicate.clauses()
        keys = [
            (position, index_key(arg))
            for position, arg in enumerate(term)
            if position and type(arg) not in (Var, Expr) and not is_fork(arg)
        ]
        clauses: Any = predicate.bucket
        if clauses.size > _FEW_CLAUSES and keys:
            known = {position: term[position] for position, _ in keys}
            pattern = [known.get(position, ()) for position in range(1, len(term))]
            head = [fresh() if type(arg) is tuple else arg for arg in pattern]
            clauses = self.m.program.candidates(predicate, (term[0], *head))
        found = []
        for clause in clauses:
            for position, key in keys:
                if clause.keys[position] != key and clause.keys[position] is not None:
                    break
            else:
                found.append(clause)
                if len(found) > self.s.fuel:
                    self.s.spend(len(found))
        return found

    @staticmethod
    def _pending(
        goals: list[tuple[Term, list[Var]]], clause: Clause, renaming: dict[Var, Term], by: Pending
    ) -> list[Pending]:
        module = clause.owner.module
        if clause.owner.library:
            return [Pending(g, module, renaming, by.clause, by.written, own) for g, own in goals]
        return [Pending(g, module, renaming, clause, g, own) for g, own in goals]

    def leading_tests(self, goals: list[Pending]) -> list[Pending] | None:
        """Run the tests that a body starts with, which often tell clauses apart."""
        for number, goal in enumerate(goals):
            term = goal.term
            if type(term) is not tuple or (key := (term[0], len(term) - 1)) not in TESTS:
                return goals[number:]
            if not call_builtin(self, BUILTINS[key], self.instantiated(goal)):
                return None
        return []

    def solutions(
        self, goals: Sequence[Pending], last: Last = Last.MERGED
    ) -> Iterator[Pending | None]:
        """Stops at the end of each way, with its bindings made. The caller undoes the last way.

        It gives the call that the way has still to make, if any.
        """
        s, rest = self.s, linked(goals)
        open_ways: list[tuple[Iterator[Way], Mark, Goals]] = []
        self._depth += 1
        try:
            if self._depth > _DEEPEST:
                raise Unplannable("its recursion has no end in sight")
            while True:
                is_last = last is not Last.MERGED and rest is not None and rest[1] is None
                call = self._recursive_call(rest[0]) if is_last else None
                if rest is None or (call and last is Last.LEFT):
                    yield call
                else:
                    goal, rest = call or rest[0], rest[1]
                    outcome = self.alternatives(goal)
                    if outcome is True:
                        continue
                    if isinstance(outcome, tuple):
                        rest = linked(outcome, rest)
                        continue
                    if outcome:
                        if len(outcome) > 1 and (call or not is_last) and are_exclusive(s, outcome):
                            outcome = self.settled(goal, outcome)
                        open_ways.append((iter(outcome), s.mark(), rest))
                while open_ways:
                    ways, mark, after = open_ways[-1]
                    s.undo(mark)
                    if (way := next(ways, None)) is None:
                        open_ways.pop()
                    elif s.follow(way):
                        rest = linked(way.goals, after)
                        break
                else:
                    return
        finally:
            self._depth -= 1

    def ways(self, goals: Sequence[Pending], free: Sequence[Var], is_once: bool) -> list[Way]:
        """Every way, with what it binds of `free`. With `is_once`, none after a certain one."""
        mark, found = self.s.mark(), []
        for _ in self.solutions(goals, Last.FOLLOWED):
            found.append(self._summary(free, mark))
            if is_once and not found[-1].conditions:
                break
        self.s.undo(mark)
        return found

    def _summary(self, free: Sequence[Var], mark: Mark, goals: Sequence[Pending] = ()) -> Way:
        bindings = [(var, self.s.resolved(var)) for var in free if var.ref is not None]
        return Way(bindings, self.s.conditions[mark.conditions :], goals)

    def first(self, goals: Sequence[Pending], visible: Term) -> tuple[list[Way], Any]:
        """The ways to the first solution, which exclude each other; and when there is one."""
        s = self.s
        s.observations += 1
        if not goals:
            return [Way((), ())], True
        free = s.leaves(visible)[0]
        ways = self.ways(goals, free, is_once=True)
        holds = holding(s, ways)
        if not any(way.bindings for way in ways):
            return [] if holds is False else [Way((), [] if holds is True else [holds])], holds
        return self._merged(free, first_of(s, ways)), holds

    def _merged(self, free: Sequence[Var], ways: list[Way]) -> list[Way]:
        try:
            return as_function(self.s, free, ways) if len(ways) > 1 else ways
        except Unmergeable:
            return ways

    def visible(self, goal: Pending) -> tuple[tuple[Any, ...], list[Var]]:
        """A key that variants of the goal share, and the variables that other goals may have."""
        term, private = goal.term, goal.private
        if goal.renaming is not None:
            term, private = self.s.renamed(term, goal.renaming), [goal.renaming[v] for v in private]
        numbers: dict[Var, int] = {}
        key = self.s.key(term, numbers)
        free = [var for var in numbers if var not in private]
        return (key, goal.module, *map(numbers.get, free)), free

    def settled(self, goal: Pending, branches: list[Way]) -> list[Way]:
        """The branches followed to their ends, or to a last call that all have; and merged."""
        s = self.s
        key, free = self.visible(goal)
        if key in self._results:
            values, conditions = self._results[key]
            return [Way(list(zip(free, s.renamed(values, {})[1:])), conditions)]
        outer, s.oldest_used, assumed = s.oldest_used, NOT_ASSUMED, len(s.assumed)
        try:
            ways = self.completed(goal, free, branches)
            if len(ways) > 1 and are_exclusive(s, ways):
                ways = self._merged(free, ways)
            # A recursion whose branches both call on would otherwise take exponential time.
            if len(ways) == 1 and not ways[0].goals and s.oldest_used >= assumed:
                bound = dict(ways[0].bindings)
                values = s.renamed(("", *(bound.get(var, var) for var in free)), {})
                self._results[key] = values, ways[0].conditions
            return ways
        finally:
            s.oldest_used = min(outer, s.oldest_used)

    def completed(
        self, goal: Pending, free: Sequence[Var], branches: Sequence[Way], defers: bool = True
    ) -> list[Way]:
        """With `defers`, a recursive call that all ways end in is left to be made once."""
        if defers:
            branches = self.to_last_calls(free, branches)
            if not any(way.goals for way in branches) or self._share_a_last_call(goal, branches):
                return branches
        return self._followed(free, branches, Last.FOLLOWED)

    def to_last_calls(self, free: Sequence[Var], branches: Sequence[Way]) -> list[Way]:
        return self._followed(free, branches, Last.LEFT)

    def _followed(self, free: Sequence[Var], branches: Sequence[Way], last: Last) -> list[Way]:
        s, mark, found = self.s, self.s.mark(), []
        for branch in branches:
            if s.follow(branch):
                for call in self.solutions(branch.goals, last):
                    left = [call._replace(term=s.resolved(call.term), private=())] if call else []
                    found.append(self._summary(free, mark, left))
            s.undo(mark)
        return found

    def _recursive_call(self, goal: Pending) -> Pending | None:
        try:
            call = self.instantiated(goal)
        except Split:
            return None
        target = self.target(call)
        if not isinstance(target, Predicate):
            return None
        if target not in self._is_recursive:
            self._is_recursive[target] = self.m.program.compiler.analysis.is_recursive(target)
        return call if self._is_recursive[target] else None

    def _share_a_last_call(self, goal: Pending, ways: Sequence[Way]) -> bool:
        """Whether all end by calling one predicate, on the same smaller part of an input."""
        if not all(way.goals and type(way.goals[0].term) is tuple for way in ways):
            return False
        calls = [way.goals[0].term for way in ways]
        if len({self.target(way.goals[0]) for way in ways}) != 1:
            return False
        before: Term = self.instantiated(goal).term if len(ways) > 1 else None
        is_same_call = type(before) is tuple and (before[0], len(before)) == (
            calls[0][0],
            len(calls[0]),
        )
        for position, column in enumerate(zip(*calls)):
            if position and type(column[0]) not in (Var, Expr, str):
                keys = set(map(self.s.key, column))
                if len(keys) == 1 and not (is_same_call and self.s.key(before[position]) in keys):
                    return True
        return False
