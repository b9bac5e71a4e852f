"""Generators, recognised by what they do and never by their names.

A pure predicate is called once on a list of unbound variables. If its solutions take each element
in turn, and give the others in their order, then every call of it on so long a list is a *pick*,
whatever the order of its arguments. An insertion, a membership and a count between two integers are
told in the same way.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import permutations
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.analysis import conjuncts
from prolog_ib.compiler.outlining import named_run, occurrences
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.trials import Run
from prolog_ib.planner.expressions import Expr, Kind, Unplannable, as_sum, kind_of
from prolog_ib.planner.store import Pending, Split, Store, Way
from prolog_ib.terms import NIL, Term, Var, fresh, make_list, variables
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.planner.ways import Explorer

_FAILURES = (Unplannable, Split, Thrown, ArithmeticError)  # of a call that no program makes
_SAMPLE = 2  # the length of the list on which a predicate is tried first
_LARGEST = 40  # the length of a pool
_LONGEST = 250  # the same for the library, whose predicates need no trial at each length
_MOST_JOINED = 3  # goals that may make up one pick
_NEAR = 2  # a count may treat bounds that are so close in a way of their own


class Shape(NamedTuple):
    """The positions, from 1, of the arguments of a pick or an insertion."""

    given: int  # the list
    item: int
    result: int  # the list without the item, or with it
    first: int | None  # the pool's first element, if that is passed apart
    inserts: bool
    descends: bool


def pool_of(s: Store, shape: Shape, call: Term) -> list[Term]:
    first = [] if shape.first is None else [s.walk(call[shape.first])]
    return first + s.items(call[shape.given])[0]


class Probes:
    def __init__(self, x: Explorer) -> None:
        self.x = x
        self._rows: dict[tuple[Predicate, int, int], list[Term] | None] = {}
        self._shapes: dict[tuple[Predicate, int, int], Shape | None] = {}
        self._counts: dict[tuple[Predicate, int, int], bool | None] = {}
        self._joined: dict[tuple[Clause, int], tuple[int, Term] | None] = {}
        self._bodies: dict[Clause, tuple[list[Term], Counter[Var]]] = {}

    def _solutions(self, predicate: Predicate, call: Term, most: int) -> tuple[list[Term], bool]:
        """The call at each solution, and whether it is a relation. Raises if that is not plain."""
        s = self.x.s
        mark, fuel, observations, rows = s.mark(), s.fuel, s.observations, list[Term]()
        s.fuel = 30 + 8 * most * (most + 3)
        try:
            for _ in self.x.solutions([Pending(call, predicate.module)]):
                if len(rows) == most or len(s.conditions) > mark.conditions:
                    raise Unplannable("it is no plain generator")
                rows.append(s.resolved(call))
            return rows, s.observations == observations
        finally:
            s.undo(mark)
            s.fuel, s.observations = fuel, observations

    def _general(self, predicate: Predicate, position: int, size: int) -> list[Term] | None:
        """The solutions of a relation of which only the length of one list is given."""
        if (key := (predicate, position, size)) not in self._rows:
            args = [fresh() for _ in range(predicate.arity + 1)]
            args[position] = make_list([fresh() for _ in range(size)])
            try:
                rows, is_relation = self._solutions(
                    predicate, (predicate.name, *args[1:]), size + 1
                )
            except _FAILURES:
                rows, is_relation = [], False
            self._rows[key] = rows if is_relation else None
        return self._rows[key]

    # Picks and insertions.

    def shape(self, predicate: Predicate, call: Term) -> Shape | None:
        for position in range(1, predicate.arity + 1) if predicate.arity in (3, 4) else ():
            try:
                items, tail = self.x.s.items(call[position])
            except Split:
                continue
            if tail is NIL and 0 < len(items) <= (_LONGEST if predicate.library else _LARGEST):
                sample = self._shape(predicate, position, _SAMPLE)
                # The library's own are known to do for any length what they do for one.
                if sample and predicate.library:
                    return sample
                if sample and (shape := self._shape(predicate, position, len(items))):
                    return shape
        return None

    def _shape(self, predicate: Predicate, position: int, size: int) -> Shape | None:
        if (key := (predicate, position, size)) not in self._shapes:
            rows = self._general(*key)
            others = [n for n in range(1, predicate.arity + 1) if n != position]
            shapes = (
                Shape(position, item, result, first[0] if first else None, inserts, descends)
                for item, result, *first in permutations(others)
                for inserts in ((False,) if first else (False, True))
                for descends in (False, True)
            )
            self._shapes[key] = next(
                (s for s in shapes if rows and self._fits(s, rows, size)), None
            )
        return self._shapes[key]

    def _fits(self, shape: Shape, rows: list[Term], size: int) -> bool:
        if len(rows) != size + (shape.inserts or shape.first is not None):
            return False
        s = self.x.s
        for n, row in enumerate(rows[::-1] if shape.descends else rows):
            pool, item = pool_of(s, shape, row), row[shape.item]
            if not _are_distinct_variables([*pool, item] if shape.inserts else pool):
                return False
            result, tail = s.items(row[shape.result])
            expected = [*pool[:n], item, *pool[n:]] if shape.inserts else pool[:n] + pool[n + 1 :]
            if tail is not NIL or result != expected or not (shape.inserts or item is pool[n]):
                return False
        return True

    def joined(self, goal: Pending) -> tuple[int, Term] | None:
        """A pick may be written as a few goals, such as two of append/3. How many, and one call."""
        if goal.clause is None or goal.written is not goal.term or type(goal.term) is not tuple:
            return None
        if (key := (goal.clause, id(goal.term))) not in self._joined:
            self._joined[key] = self._join(goal)
        return self._joined[key]

    def _join(self, goal: Pending) -> tuple[int, Term] | None:
        clause, program = goal.clause, self.x.m.program
        assert clause is not None
        target = self.x.target(goal)
        if isinstance(target, Predicate) and not target.rules:
            return None
        if clause not in self._bodies:
            self._bodies[clause] = conjuncts(clause.body), occurrences(clause.head, clause.body)
        body, everywhere = self._bodies[clause]
        start = next((n for n, each in enumerate(body) if each is goal.term), len(body))
        for size in range(2, _MOST_JOINED + 1):
            goals = body[start : start + size]
            is_whole = isinstance(clause.owner, Run) and len(goals) == len(body)
            if len(goals) < size or is_whole or any(type(each) is not tuple for each in goals):
                return None
            here = occurrences(*goals)
            shared = [var for var in variables(("", *goals)) if everywhere[var] > here[var]]
            if len(shared) == 3 and len(here) > 4:
                name = named_run(program, goal.module, goals, shared, clause)
                run = program.lookup((name, 3), goal.module) if name else None
                if isinstance(run, Predicate) and any(
                    self._shape(run, n, _SAMPLE) for n in (1, 2, 3)
                ):
                    return size, (name, *shared)
        return None

    # Membership.

    def membership(self, predicate: Predicate, call: Term) -> Term:
        """The call of member/2 that does the same, on a list with optional elements; or None."""
        s = self.x.s
        for given, item in ((2, 1), (1, 2)) if predicate.arity == 2 else ():
            items, tail = s.optional_items(call[given])
            is_optional = any(is_there is not True for is_there, _ in items)
            if tail is NIL and is_optional and len(items) <= _LARGEST:
                sizes = [_SAMPLE, *range(len(items) + 1)]
                if all(self._takes_each(predicate, given, item, size) for size in sizes):
                    return ("member", call[item], call[given])
        return None

    def _takes_each(self, predicate: Predicate, given: int, item: int, size: int) -> bool:
        rows = self._general(predicate, given, size)
        if rows is None or len(rows) != size:
            return False
        pools = [self.x.s.items(row[given])[0] for row in rows]
        fits = all(row[item] is pool[n] for n, (row, pool) in enumerate(zip(rows, pools)))
        return fits and all(map(_are_distinct_variables, pools))

    # Counting.

    def count(self, predicate: Predicate, call: Term) -> Term:
        """The call of between/3 that does the same, or None."""
        s = self.x.s
        args = [s.walk(arg) for arg in call]
        for low, high, value in permutations((1, 2, 3)) if predicate.arity == 3 else ():
            limits = args[low], args[high]
            if type(args[value]) is not Var or any(type(n) in (tuple, Var) for n in limits):
                continue
            if any(kind_of(limit) is not Kind.INTEGER for limit in limits):
                return None
            if (key := (predicate, low, high)) not in self._counts:
                self._counts[key] = self._counts_up(predicate, low, high, value)
            if self._counts[key] is not None:
                last = ("max", *limits) if self._counts[key] else limits[1]
                return ("between", limits[0], last, args[value])
        return None

    def _counts_up(self, predicate: Predicate, *places: int) -> bool | None:
        """None if it does not. True if it gives the lower bound even where that is the greater.

        One step must give the lower bound or go on from the next, on conditions that only ask how
        far apart the bounds are. The few distances that these tell apart are then tried.
        """

        def call(*args: Term) -> Term:
            return (predicate.name, *(args[places.index(n)] for n in (1, 2, 3)))

        s = self.x.s
        low, high, value = s.symbol(Kind.INTEGER), s.symbol(Kind.INTEGER), fresh()
        goal, fuel = Pending(call(low, high, value), predicate.module), s.fuel
        mark, observations = s.mark(), s.observations
        s.fuel = 60
        try:
            branches = self.x.alternatives(goal)
            if not isinstance(branches, list):
                branches = [s.way_since(mark, branches if isinstance(branches, tuple) else ())]
                s.undo(mark)
            following = call(s.combination((1, low), (1, 1)), high, value)
            ways = self.x.to_last_calls([value], branches)
            if not all(self._is_a_step(way, low, high, value, following) for way in ways):
                return None
            found = {
                gap: [
                    row[places[2]] for row in self._solutions(predicate, call(0, gap, value), 5)[0]
                ]
                for gap in range(-_NEAR - 1, _NEAR + 2)
            }
        except _FAILURES:
            return None
        finally:
            s.undo(mark)
            s.fuel, s.observations = fuel, observations
        for gives_first in (False, True):
            if all(v == [*range(max(gap + 1, gives_first))] for gap, v in found.items()):
                return gives_first
        return None

    def _is_a_step(self, way: Way, low: Expr, high: Expr, value: Var, following: Term) -> bool:
        s = self.x.s
        for condition in way.conditions:
            test = condition.args[0] if condition.op == "not" else condition
            if test.op == "==":
                constant, terms = s.linear((1, test.args[0]), (-1, test.args[1]))
            else:
                constant, terms = as_sum(test.args[0]) if test.op in ("=0", "=<0") else (0, {})
            if terms not in ({low: 1, high: -1}, {low: -1, high: 1}) or abs(constant) > _NEAR:
                return False
        result = dict(way.bindings).get(value, value)
        if not way.goals:
            return result is low or (result is high and s.equal(low, high) in way.conditions)
        last = tuple(result if arg is value else arg for arg in following)
        return type(result) is Var and s.key(way.goals[0].term) == s.key(last)


def _are_distinct_variables(terms: Sequence[Term]) -> bool:
    return all(type(term) is Var for term in terms) and len(set(terms)) == len(terms)
