"""The third stage: each test gets its place, right after the last choice that it reads.

    in   choices A, B, C from 0..9;  test  100*A + 10*B + C = 472
    out  after A:  373 =< 100*A =< 472      after B:  463 =< 100*A + 10*B =< 472
         after C:  the test itself

What is known of a test at an earlier choice is tested there too: the bounds of a sum, the known
part of a disjunction, and whether a later table has a row that fits.
"""

from __future__ import annotations

from math import gcd, inf, prod
from typing import NamedTuple

from prolog_ib.planner.expressions import (
    Bound,
    Expr,
    Kind,
    Value,
    as_sum,
    scaled,
    terms_of,
    values_of,
)
from prolog_ib.planner.model import Choice, Table, Test
from prolog_ib.planner.problems import Problem, projection
from prolog_ib.planner.store import Store
from prolog_ib.terms import Term

_MOST_EARLY = 24  # earlier places at which a part of one test is tried


class Level(NamedTuple):
    choice: Choice
    symbols: list[Expr]  # those that get their values here
    tests: list[Test]


class Schedule:
    def __init__(self, s: Store, problem: Problem) -> None:
        self.s = s
        self.problem = problem
        self.levels: list[Level] = []
        self.at_once: list[Test] = []  # those that read no choice
        self._level: dict[Expr, int] = {}
        self._masks: dict[frozenset[Expr], int] = {}
        self._placed: set[Expr] = set()
        self._bounds: dict[Expr, tuple[Bound, Bound]] = {}
        for number, choice in enumerate(problem.choices):
            new = [symbol for symbol in problem.gives(choice) if symbol not in self._level]
            self._level.update(dict.fromkeys(new, number))
            self.levels.append(Level(choice, new, []))
        for test in problem.tests:
            self._place(test)
        for test in problem.tests:
            self._place_early(test)
        for number, choice in enumerate(problem.choices):
            if isinstance(choice, Table) and choice.keys:
                self._look_ahead_to(number, choice)

    def mask(self, value: Value) -> int:
        """The levels that a value depends on, as a reason."""
        if type(value) is not Expr:
            return 0
        if value.symbols not in self._masks:
            levels = {self._level[root] for root in self.problem.roots(value)}
            self._masks[value.symbols] = sum([1 << level for level in levels])
        return self._masks[value.symbols]

    def level(self, value: Value) -> int:
        return self.mask(value).bit_length() - 1

    def _place(self, test: Test) -> None:
        if test.condition not in self._placed and not self._is_implied(test.condition):
            self._placed.add(test.condition)
            level = self.level(test.condition)
            (self.levels[level].tests if level >= 0 else self.at_once).append(test)

    def _is_implied(self, condition: Expr) -> bool:
        """Whether bounds on a sum are no narrower than those that it has been given."""
        if condition.op == "=<0":
            constant, terms = as_sum(condition.args[0])
            self._bounds[self.s.sum(0, terms)] = -inf, -constant
        if condition.op != "within":
            return False
        total, low, high = condition.args
        least, most = self._bounds.get(total, (-inf, inf))
        self._bounds[total] = max(low, least), min(high, most)
        return bool(low <= least and high >= most)

    def _earlier(self, mask: int) -> list[int]:
        return [n for n in range(mask.bit_length() - 1) if mask >> n & 1][-_MOST_EARLY:]

    def _place_early(self, test: Test) -> None:
        if test.condition.op in ("=0", "=<0", "or", "in"):
            for level in self._earlier(self.mask(test.condition)):
                weaker = self._known_part(test.condition, level)
                for part in (
                    weaker.args if type(weaker) is Expr and weaker.op == "and" else [weaker]
                ):
                    if type(part) is Expr:
                        self._place(Test(part, test.goal))

    def _known_part(self, condition: Expr, level: int) -> Value:
        """A condition that this one implies, and that reads nothing after `level`."""
        if self.level(condition) <= level:
            return condition if condition.is_total else True
        if condition.op in ("and", "or"):
            return self.s.joined(condition.op, (self._known_part(a, level) for a in condition.args))
        if condition.op == "in":
            rows = [row if len(condition.args) > 1 else (row,) for row in condition.detail]
            return self._among(Table([], condition.args, rows, self.levels[0].choice.goal), level)
        if condition.op in ("=0", "=<0") and condition.args[0].op == "sum":
            return self._within_bounds(condition.args[0], condition.op == "=0", level)
        return True

    def _within_bounds(self, total: Expr, is_equation: bool, level: int) -> Value:
        terms = terms_of(total)
        known = {t: n for t, n in terms.items() if t.is_total and self.level(t) <= level}
        if not known:
            return True
        others = {term: factor for term, factor in terms.items() if term not in known}
        lows, highs = zip(*(scaled(factor, t.low, t.high) for t, factor in others.items()))
        constant, so_far, parts = total.args[0], self.s.sum(0, known), []
        low, high = -sum(highs) - constant if is_equation else -inf, -sum(lows) - constant
        low, high = low if low > so_far.low else -inf, high if high < so_far.high else inf
        if low > -inf or high < inf:
            parts.append(self.s.node("within", (so_far, low, high), Kind.TRUTH))
        step = gcd(*others.values())
        if is_equation and (uneven := {t: n % step for t, n in known.items() if n % step}):
            remainder = self.s.sum(constant % step, uneven)
            parts.append(self.s.node("divisible", (remainder, step), Kind.TRUTH))
        return self.s.joined("and", parts)

    def _among(self, table: Table, level: int) -> Value:
        columns = [*table.symbols, *table.keys]
        known = [n for n, c in enumerate(columns) if c.is_total and self.level(c) <= level]
        if not known:
            return True
        rows: dict[Term, None] = projection(table, known)
        if len(rows) >= prod([len(values_of(columns[n]) or ()) or inf for n in known]):
            return True
        return self.s.node("in", [columns[n] for n in known], Kind.TRUTH, rows)

    def _look_ahead_to(self, number: int, table: Table) -> None:
        mask = 0
        for column in (*table.symbols, *table.keys):
            mask |= self.mask(column)
        for level in self._earlier(mask | 1 << number):
            if level < number - 1 and type(fits := self._among(table, level)) is Expr:
                self._place(Test(fits, table.goal))
