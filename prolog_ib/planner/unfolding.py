"""The first stage: a goal becomes a `Model`.

    in   digits([A, B]), A + B =:= 10, long_test(A, C)
    out  a choice for A and one for B, the test `A + B - 10 = 0`, and `long_test(A, C)` left over

Goals are taken in Prolog's order. One with a single way is done, or replaced by its body; one with
several becomes a choice. The first that will not unfold is left to the machine, with all after it.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, prod
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.analysis import Trait
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM
from prolog_ib.engine.registry import BUILTINS
from prolog_ib.engine.trials import Run
from prolog_ib.planner import outside
from prolog_ib.planner.arithmetic import evaluated
from prolog_ib.planner.choosing import choose
from prolog_ib.planner.expressions import (
    Expr,
    Kind,
    Unplannable,
    as_sum,
    bounds,
    is_plain,
    kind_of,
)
from prolog_ib.planner.merging import (
    Unmergeable,
    are_exclusive,
    as_function,
)
from prolog_ib.planner.model import Cases, Choice, Model, Range, Table, Test, reads
from prolog_ib.planner.pools import Pools
from prolog_ib.planner.primitives import kept_apart
from prolog_ib.planner.probes import pool_of
from prolog_ib.planner.problems import share
from prolog_ib.planner.store import Pending, Split, Store, Way
from prolog_ib.planner.ways import Explorer, Goals, linked
from prolog_ib.terms import Term, Var
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

# Budgets, in steps of about ten microseconds.
_FOR_A_GOAL = 2500
_BEFORE_A_CHOICE = 900  # a goal that takes longer to make its first choice is likely no search
_IN_HASTE = 150
_FOR_THE_ARGUMENTS = 250
_IN_ALL = 40_000
MOST_CHOICES = 160
_SELECTIVE = 0.7  # tests that are likely to let more through are not worth a plan
_MOST_LISTED = 64  # the integers of a range that are treated as a set


class Unfolded(NamedTuple):
    model: Model
    store: Store
    explorer: Explorer
    passed: set[Predicate]  # those entered before any choice; their calls would unfold alike
    steps: int


class _Again(Exception):
    """Unfold anew, and stop before this step."""

    def __init__(self, step: int, obstacle: str) -> None:
        self.step = step
        self.obstacle = obstacle


class Manner(NamedTuple):
    allows_errors: bool  # a test may be made ahead of its turn, or not at all, though it may raise
    is_literal: bool  # a fact is a choice even if it is the only one, as a trace shows it
    is_hasty: bool  # the time goes in a call within this one, which will be offered next


def unfold(m: Machine, goal: Term, module: str, manner: Manner) -> Unfolded:
    stop = _Again(_IN_ALL, "it is too long")
    while True:
        try:
            return _Unfolding(m, manner).run(goal, module, stop)
        except _Again as earlier:
            stop = earlier


class _Unfolding:
    def __init__(self, m: Machine, manner: Manner) -> None:
        self.m = m
        self.is_literal = manner.is_literal
        self.for_a_first_goal = _IN_HASTE if manner.is_hasty else _FOR_A_GOAL
        self.s = Store(manner.allows_errors)
        self.x = Explorer(m, self.s)
        self.x.entered = []
        self.choices: list[Choice] = []
        self.tests: list[Test] = []
        self.pools = Pools(self.s, self.choices, self.tests)
        self.waiting: list[Pending] = []  # calls of dif/2 that cannot be decided yet
        self.passed: set[Predicate] = set()
        self.step = 0
        self.unseen_from: int | None = None  # the step of a test that no plain one has followed
        self.narrowed: list[Expr] = []

    def run(self, goal: Term, module: str, stop: _Again) -> Unfolded:
        s, left, obstacle = self.s, _IN_ALL, ""
        s.fuel = _FOR_THE_ARGUMENTS
        renaming: dict[Var, Term] = {}
        rest: Goals = (Pending(s.renamed(goal, renaming), module), None)
        for var, copy in renaming.items():
            copy.serial = var.serial
        while rest is not None and self.step != stop.step:
            first = min(self.for_a_first_goal, _BEFORE_A_CHOICE - (_IN_ALL - left))
            s.fuel = fuel = min(left, _FOR_A_GOAL if self.choices else first)
            mark, sizes, waiting = s.mark(), (len(self.choices), len(self.tests)), self.waiting
            try:
                rest = self._with_a_pick_joined(rest)
                goals = self._next(rest[0])
            except (
                Unplannable,
                Unmergeable,
                Split,
                Thrown,
                ArithmeticError,
                RecursionError,
            ) as why:
                if outside.is_limit(why):
                    raise
                obstacle = _in_words(why)
                if self.pools.filling or sizes != (len(self.choices), len(self.tests)):
                    step = self.pools.filling.step if self.pools.filling else self.step
                    raise _Again(step, obstacle) from None
                s.undo(mark)
                self.waiting = waiting
                if not self._leave_unseen(rest[0]):
                    break
                goals = ()
            else:
                if sizes != (len(self.choices), len(self.tests)):
                    self.unseen_from = None
            rest = None if goals is None else linked(goals, rest[1])
            left -= fuel - max(s.fuel, 0)
            self.step += 1
            self.m.glance()
        if self.pools.filling:
            raise _Again(self.pools.filling.step, "it leaves a permutation unfinished")
        if self.unseen_from is not None:  # at the end, it gains nothing from being in the plan
            raise _Again(self.unseen_from, "the planner cannot see into it")
        goals_left = list(self.waiting)
        while rest is not None:
            pending, rest = rest
            goals_left.append(pending)
        s.fuel = _IN_ALL
        obstacle = stop.obstacle if self.step == stop.step else obstacle
        let_through = prod(
            share(t.condition) for t in self.tests if t.condition not in self.pools.differences
        )
        is_joined = any(reads(each) for each in self.choices if not isinstance(each, Range))
        has_tests = let_through < _SELECTIVE or is_joined or len(self.narrowed) > 1
        arrangements = self.pools.arrangements
        model = Model(
            self.choices,
            self.tests,
            arrangements,
            renaming,
            goals_left,
            has_tests,
            obstacle,
            self.narrowed,
        )
        return Unfolded(model, s, self.x, self.passed, _IN_ALL - left)

    def _with_a_pick_joined(self, goals: Goals) -> Goals:
        first = goals[0]
        joined = self.x.probes.joined(first) if first.renaming is not None else None
        if joined is None:
            return goals
        for _ in range(joined[0]):
            goals = goals[1]
        return first._replace(term=joined[1], private=()), goals

    def _next(self, goal: Pending) -> Sequence[Pending] | None:
        """Unfold one goal, and give those that take its place. None if it always fails."""
        s, filling = self.s, self.pools.filling
        if type(goal.term) is str and goal.term in ("fail", "false"):
            self.passed.clear()
            raise Unplannable("a loop that ends in fail visits every solution")
        if len(self.choices) > MOST_CHOICES:
            raise Unplannable("it has too many choices")
        observations = s.observations
        locked = set(filling.locked if filling else ())
        if self.waiting:
            locked.update(s.leaves(("", *(each.term for each in self.waiting)))[0])
        is_locked = locked and not locked.isdisjoint(self.x.visible(goal)[1])
        goals = self._step(goal)
        if is_locked and s.observations != observations:
            raise Unplannable("it looks at a variable that a permutation or dif/2 has a claim on")
        if goals is not None and not (self.pools.finish_filling(goal) and self._wake()):
            goals = None
        if goals is None:
            self.pools.filling, self.waiting = None, []
            self.tests.append(Test(s.truth("never"), goal))
        for condition in s.conditions:
            if self._narrow(condition):
                self.narrowed += condition.symbols
            else:
                self.tests.append(Test(condition, goal, len(self.choices)))
        s.conditions.clear()
        return goals

    def _wake(self) -> bool:
        """Make a test of each dif/2 that has become one. False if one fails."""
        verdicts = [(each, kept_apart(self.x, *each.term[1:])) for each in self.waiting]
        self.waiting = [each for each, holds in verdicts if holds is None]
        return all(holds is not False for _, holds in verdicts)

    def _step(self, goal: Pending) -> Sequence[Pending] | None:
        s, x, chosen = self.s, self.x, len(self.choices)
        try:
            call = x.instantiated(goal)
            target = x.target(call)
            if target is BUILTINS["between", 3] and self._count(call):
                return ()
            if target is BUILTINS["member", 2] and (fits := self.pools.take(call)) is not None:
                return () if fits else None
            if target is BUILTINS.get(("dif", 2)):
                self.waiting = [*self.waiting, call]
                return ()
            if self.is_literal and isinstance(target, Predicate) and self._assign(target, call):
                return ()
            if isinstance(target, Predicate) and (recognised := self._recognised(target, call)):
                return recognised[0]
        except Split:
            if len(self.choices) > chosen:
                raise  # a pick that is half made would stay, and multiply the answers
            call, target = goal, None
        observations = s.observations
        outcome = x.alternatives(call)
        if isinstance(target, Predicate) and not self.choices:
            self.passed.add(target)
        if isinstance(outcome, bool | tuple):
            return outcome if isinstance(outcome, tuple) else () if outcome else None
        if len(outcome) > 1:
            return self._several(call, outcome, s.observations == observations)
        return outcome[0].goals if outcome and s.follow(outcome[0]) else None

    def _assign(self, predicate: Predicate, call: Pending) -> bool:
        """A choice for the only fact of a predicate, if the call gives it no values."""
        if predicate.bucket.size != 1 or not predicate.arity:
            return False
        s, (fact,) = self.s, predicate.clauses()
        free = {arg for arg in map(s.walk, call.term) if type(arg) is Var}
        if not fact.flat or len(free) < predicate.arity or not all(map(is_plain, fact.head)):
            return False
        symbols = [s.symbol(kind_of(value), [value]) for value in fact.head[1:]]
        self.choices.append(Table(symbols, [], [fact.head[1:]], call))
        return s.unify(call.term, (predicate.name, *symbols))

    def _recognised(self, target: Predicate, call: Pending) -> list[Sequence[Pending] | None]:
        """The outcome, in a list, if the call is a pick, an insertion or a count."""
        if target.arity not in (3, 4) or not self._may_choose(target):
            return []
        probes = self.x.probes
        if count := probes.count(target, call.term):
            _, low, high, var = count
            call = call._replace(term=("between", low, evaluated(self.m, self.s, high), var))
            return [[call._replace(module=SYSTEM)]]
        shape = probes.shape(target, call.term)
        if shape is None or (not shape.inserts and len(pool_of(self.s, shape, call.term)) < 2):
            return []
        if shape.inserts:
            fits = self.pools.insert(shape, call)
        else:
            fits = self.pools.pick(shape, call, self.step)
        return [] if fits is None else [() if fits else None]

    def _may_choose(self, predicate: Predicate) -> bool:
        traits = self.m.program.compiler.analysis.traits_of(predicate)
        is_recursive = Trait.RECURSIVE in traits or isinstance(predicate, Run)
        return is_recursive and Trait.CHOOSES in traits and not traits & Trait.PINS

    def _several(self, goal: Pending, ways: list[Way], is_pure: bool) -> Sequence[Pending] | None:
        s, observations = self.s, self.s.observations
        free = self.x.visible(goal)[1]
        for defers in (True, False):
            found = self.x.completed(goal, free, ways, defers)
            is_pure = is_pure and s.observations == observations
            try:
                if len(found) > 1 and are_exclusive(s, found):
                    found = as_function(s, free, found)
                elif len(found) > 1:
                    if is_pure and self.pools.place(goal, free, found, self.step):
                        return ()
                    found = [choose(self.pools, goal, free, found)]
                return found[0].goals if found and s.follow(found[0]) else None
            except Unmergeable:
                if not found[0].goals:
                    break
        raise Unmergeable

    def _count(self, goal: Pending) -> bool:
        """between/3 with an unbound variable."""
        s = self.s
        low, high, var = map(s.shaped, goal.term[1:])
        high = None if high in ("inf", "infinite") else high
        limits = [low] if high is None else [low, high]
        if type(var) is not Var or any(type(n) in (tuple, Var) for n in limits):
            return False
        if any(kind_of(limit) is not Kind.INTEGER for limit in limits):
            return False
        if self.pools.filling and var in self.pools.filling.locked:
            return False
        least, most = bounds(low)[0], inf if high is None else bounds(high)[1]
        if least > most:
            return False
        symbol = s.symbol(Kind.INTEGER)
        symbol.low, symbol.high = least, most
        if most - least < _MOST_LISTED:
            symbol.take_values(range(least, int(most) + 1))
        if symbol.values and Expr not in map(type, limits):
            self.choices.append(Table([symbol], [], [(n,) for n in symbol.values], goal))
        else:
            self.choices.append(Range([symbol], low, high, goal))
        return s.unify(var, symbol)

    def _narrow(self, condition: Expr) -> bool:
        """Leave a symbol the values that a test of it allows. True if that replaces the test."""
        symbol = next(iter(condition.symbols), None)
        if symbol is None or len(condition.symbols) > 1 or self.is_literal:
            return False
        choice = next((each for each in self.choices if symbol in each.symbols), None)
        if choice is None or isinstance(choice, Cases):
            return False
        same = condition.args[0] if condition.op == "not" else condition
        constant, terms = as_sum(condition.args[0]) if condition.op == "=<0" else (0, {})
        if same.op == "==" and same.args[0] is symbol and type(same.args[1]) is not Expr:
            values = [v for v in symbol.values or () if (v == same.args[1]) == (same is condition)]
        elif list(terms) == [symbol]:
            factor = terms[symbol]
            values = [value for value in symbol.values or () if constant + factor * value <= 0]
            if symbol.values is None and factor > 0:
                symbol.high = max(symbol.low, min(symbol.high, -constant // factor))
            elif symbol.values is None:
                symbol.low = min(symbol.high, max(symbol.low, -(constant // factor)))
        else:
            return False
        if values:
            symbol.take_values(values)
        return bool(values) and isinstance(choice, Table)

    def _leave_unseen(self, goal: Pending) -> bool:
        """Keep in the plan a test that will not unfold, as a call of the machine."""
        s = self.s
        s.fuel = _FOR_A_GOAL
        if not s.allows_errors or self.is_literal or not self.choices:
            return False
        try:
            call = self.x.instantiated(goal)
            term = (":", call.module, call.term)
            is_negation = self.x.target(call) in (BUILTINS["\\+", 1], BUILTINS["not", 1])
            if not s.leaves(term)[1] or (self.x.visible(call)[1] and not is_negation):
                return False
            if self.m.program.compiler.analysis.pins(_plain(s, term)):
                return False
            count = outside.counted(s, term)
            self.tests.append(Test(s.comparison(">", count, 0), goal))
        except (Unplannable, Split, RecursionError):
            return False
        if not is_negation:
            self.choices.append(Range([s.symbol(Kind.INTEGER)], 1, count, goal))
        if self.unseen_from is None:
            self.unseen_from = self.step
        return True


def _plain(s: Store, term: Term) -> Term:
    return s.mapped(term, lambda leaf: 0 if type(leaf) is Expr else leaf, has_forks=False)


def _in_words(why: Exception) -> str:
    if isinstance(why, Unplannable):
        return str(why)
    if isinstance(why, Unmergeable):
        return "its solutions bind different variables"
    if isinstance(why, Thrown | ArithmeticError):
        return "it may raise an error"
    return "it depends on a value in too many ways"
