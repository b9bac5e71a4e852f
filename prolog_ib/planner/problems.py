"""The second stage: a model as one search sees it, and the order in which that search chooses.

in   choices A, B, C;  tests  A < C,  B + C = 3
out  as written: A, B, C     rearranged: B, C, A, since the equation leaves the fewest pairs
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import inf, log, prod

from prolog_ib.planner.expressions import Expr, Value, bounds, terms_of
from prolog_ib.planner.model import Cases, Choice, Model, Range, Table, Test, reads
from prolog_ib.terms import Term

_UNKNOWN_SIZE = 30


class Problem:
    def __init__(self, model: Model, rearranges: bool) -> None:
        self.choices = list(model.choices)
        self.tests: list[Test] = list(model.tests)
        self.definitions: dict[Expr, Value] = {}
        for written, rearranged in model.arrangements:
            self.definitions |= (rearranged if rearranges else written).definitions
            if rearranges:
                gone = {id(each) for each in (*written.choices, *written.tests)}
                self.choices = [c for c in self.choices if id(c) not in gone] + rearranged.choices
                self.tests = [t for t in self.tests if id(t) not in gone] + rearranged.tests
        self.choices = [_narrowed(c) if isinstance(c, Table) else c for c in self.choices]
        self._roots: dict[frozenset[Expr], frozenset[Expr]] = {}
        self._tabled = {s for c in self.choices if isinstance(c, Table) for s in c.symbols}
        if rearranges:
            self.choices = _rearranged(self)

    def roots(self, value: Value) -> frozenset[Expr]:
        """The chosen symbols that a value is a function of."""
        if type(value) is not Expr:
            return frozenset()
        symbols = value.symbols
        if not self.definitions or self.definitions.keys().isdisjoint(symbols):
            return symbols
        if symbols not in self._roots:
            parts = [self.roots(self.definitions[s]) for s in symbols if s in self.definitions]
            self._roots[symbols] = symbols.difference(self.definitions).union(*parts)
        return self._roots[symbols]

    def gives(self, choice: Choice) -> list[Expr]:
        """The symbols that get their values from a choice, unless an earlier one gave them."""
        shared = [k for k in choice.keys if k in self._tabled] if isinstance(choice, Table) else []
        return [*choice.symbols, *shared]

    def needs(self, choice: Choice) -> frozenset[Expr]:
        given = self.gives(choice)
        return frozenset().union(*(self.roots(x) for x in reads(choice) if x not in given))


def _narrowed(table: Table) -> Table:
    """Without the rows that a test of a single symbol rules out."""
    rows = table.rows
    for column, symbol in enumerate(table.symbols):
        allowed = set(symbol.values or ())
        rows = [row for row in rows if row[column] in allowed]
    return table._replace(rows=rows)


def size_of(value: Value) -> float:
    """How many values it may have, or a guess."""
    if type(value) is not Expr:
        return 1
    if value.values is not None:
        return len(value.values)
    return _UNKNOWN_SIZE if value.high - value.low == inf else min(value.high - value.low + 1, 1e9)


def is_endless(choice: Choice) -> bool:
    return isinstance(choice, Range) and choice.high is None and choice.symbols[0].high == inf


def projection(table: Table, columns: Sequence[int]) -> dict[Term, None]:
    """The values that these columns have together: in a tuple, if there are several."""
    if len(columns) == 1:
        return dict.fromkeys([row[columns[0]] for row in table.rows])
    return dict.fromkeys([tuple([row[n] for n in columns]) for row in table.rows])


def share(test: Expr) -> float:
    """The share of all assignments that a test lets through: a guess."""
    if test.op == "==":
        return 1 / max(2, *map(size_of, test.args))
    if test.op == "=0":
        return 1 / max(2, size_of(test.args[0]) / 3)
    if test.op == "not":
        return 1 - share(test.args[0])
    if test.op == "and":
        return max(1e-9, prod(map(share, test.args)))
    if test.op == "or":
        return min(0.9, sum(map(share, test.args)))
    if test.op == "in":
        return min(0.95, max(1e-6, len(test.detail) / prod(map(size_of, test.args))))
    if test.op == "=<0" and (span := size_of(test.args[0])) != _UNKNOWN_SIZE:
        return float(min(0.9, max(0.02, -max(test.args[0].low, -1e9) / span)))
    return {"=:=": 0.1, "exists": 0.95, "never": 1e-9}.get(test.op, 0.5)


class _Pull:
    """A test, or a table that has not been chosen from, as a reason to choose its symbols soon."""

    def __init__(
        self, problem: Problem, roots: Iterable[Expr], passing: float, test: Value
    ) -> None:
        self.open = set(roots)
        self.strength = -log(min(max(passing, 1e-9), 0.999))
        self.is_test = test is not None
        # In an equation, the bounds on the rest narrow as the terms with large factors get values.
        self.spans: dict[Expr, float] = {}
        if test is not None and test.op == "=0" and test.args[0].op == "sum":
            for term, factor in terms_of(test.args[0]).items():
                for root in (roots := problem.roots(term)):
                    span = min(abs(factor), 1e30) * size_of(term) / len(roots)
                    self.spans[root] = self.spans.get(root, 0) + span

    def gain(self, given: set[Expr]) -> float:
        left = len(self.open - given)
        if not left:
            return self.strength if self.is_test else self.strength / 2
        gain = self.strength / (1 + left) ** 2
        if self.spans:
            before = sum([self.spans.get(root, 0) for root in self.open])
            after = sum([self.spans.get(root, 0) for root in self.open - given])
            gain += min(log((before + 1) / (after + 1)), 3)
        return gain


def _rearranged(problem: Problem) -> list[Choice]:
    """Greedily, the choice that is likely to leave the fewest assignments."""
    choices = problem.choices
    gives, needs = [set(problem.gives(c)) for c in choices], [problem.needs(c) for c in choices]
    pulls = [
        _Pull(problem, problem.roots(t.condition), share(t.condition), t.condition)
        for t in problem.tests
    ]
    for choice, given, needed in zip(choices, gives, needs):
        if isinstance(choice, Table) and choice.keys:
            space = prod(map(size_of, [*choice.symbols[1:], *choice.keys]))
            pulls.append(_Pull(problem, given | needed, len(choice.rows) / space, None))
        elif needed:
            pulls.append(_Pull(problem, needed, 0.5, None))
    pulling: dict[Expr, list[_Pull]] = {}
    for pull in pulls:
        for symbol in pull.open:
            pulling.setdefault(symbol, []).append(pull)

    known: set[Expr] = set()
    costs: dict[int, float] = {}

    def cost(n: int) -> float:
        if n not in costs:
            new = gives[n] - known
            touched = {pull for symbol in new for pull in pulling.get(symbol, ())}
            size = _branching(choices[n], known)
            costs[n] = log(size + 1e-9) - sum([pull.gain(new) for pull in touched])
            costs[n] -= 100 * (size <= 1)  # it is a test, or follows from what is known
        return costs[n]

    left, order = list(range(len(choices))), []
    while left:
        best = min((n for n in left if needs[n] <= known), key=cost)
        left.remove(best)
        order.append(choices[best])
        new = gives[best] - known
        known |= new
        affected = set(new)
        for pull in {pull for symbol in new for pull in pulling.get(symbol, ())}:
            pull.open -= new
            affected |= pull.open
        for n in [n for n in costs if not affected.isdisjoint(gives[n])]:
            del costs[n]
    return order


def _branching(choice: Choice, known: set[Expr]) -> float:
    if isinstance(choice, Cases):
        shares = [share(holds) if type(holds) is Expr else holds for holds, _ in choice.rows]
        return max(0.1, sum(shares))
    if isinstance(choice, Range):
        is_count = choice.low == 1 and bounds(choice.symbols[0])[0] == -inf
        return 1 if is_count else size_of(choice.symbols[0])
    columns = [*choice.symbols, *choice.keys]
    fixed = [n for n, column in enumerate(columns) if column in known or column.op != "symbol"]
    return len(choice.rows) / max(1, len(projection(choice, fixed)))
