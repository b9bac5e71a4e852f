"""Forward checking with search rearrangement (Wolfram 1989), step by step, for a trace.

Each choice of the model is a unit, and its rows are its labels. After each assignment, every unit
that waits keeps the labels that still fit, and that pass the tests which they would complete. The
search fails as soon as a unit has none left, and takes next the unit with fewest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

from prolog_ib.engine.clauses import key_of
from prolog_ib.engine.tracing import Tracing
from prolog_ib.events import Event
from prolog_ib.planner.expressions import Expr, Value
from prolog_ib.planner.loops import Search
from prolog_ib.planner.model import Cases, Choice, Range, Table
from prolog_ib.planner.problems import Problem
from prolog_ib.planner.python_text import PythonText
from prolog_ib.planner.unfolding import Unfolded
from prolog_ib.terms import Term, fresh

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_MOST_LABELS = 1024  # a unit with more waits for its turn


class _Label(NamedTuple):
    number: int
    values: Sequence[Term]


class _Functions(PythonText):
    """Expressions as functions of the values so far, which are held by their symbols' numbers."""

    def __init__(self, m: Machine, problem: Problem) -> None:
        super().__init__()
        self.namespace["m"] = m
        self.definitions = problem.definitions
        self.values: dict[int, Term] = self.namespace.setdefault("values", {})
        self._made: dict[Expr, Callable[[], Any]] = {}

    def whole(self, expr: Expr) -> str:
        if expr in self.definitions:
            return self.part(self.definitions[expr])
        return f"values[{expr.number}]" if expr.op == "symbol" else super().whole(expr)

    def __call__(self, value: Value) -> Any:
        if type(value) is not Expr:
            return value
        if value not in self._made:
            self._made[value] = eval(f"lambda: {self.whole(value)}", self.namespace)
        return self._made[value]()


def check_forward(
    m: Machine, tracing: Tracing, unfolded: Unfolded, results: Sequence[Value], is_free: bool
) -> Search:
    """Unless it `is_free` to reorder solutions, only a unit with one label goes early."""
    search = _Forward(m, tracing, unfolded, is_free)
    level = len(tracing.branch)
    for clause, renaming in unfolded.explorer.entered or ():
        if clause.body != "true" and not clause.owner.library:
            head = unfolded.store.renamed(clause.head, renaming)
            label = tracing.show.term(clause.head, names=clause.variable_names(m.program))
            search.report("assign", level, head, frozenset(), 1, label, 1)
            level += 1
    if all(search.value(t.condition) for t in search.problem.tests if not t.condition.symbols):
        for is_solved in search.solutions(search.units, frozenset(), level):
            yield tuple(map(search.value, results)) if is_solved else []


class _Forward:
    def __init__(self, m: Machine, tracing: Tracing, unfolded: Unfolded, is_free: bool) -> None:
        self.tracing = tracing
        self.s = unfolded.store
        self.is_free = is_free
        self.problem = Problem(
            unfolded.model, rearranges=is_free and bool(unfolded.model.arrangements)
        )
        self.units = self.problem.choices
        self.value = _Functions(m, self.problem)
        self.tests = [(t.condition, self.problem.roots(t.condition)) for t in self.problem.tests]

    def solutions(
        self, waiting: list[Choice], known: frozenset[Expr], level: int
    ) -> Iterator[bool]:
        """True at each solution, and False now and then."""
        if not waiting:
            yield True
            return
        sizes: dict[int, int] = {}
        for position, unit in enumerate(waiting):
            if self.problem.needs(unit) <= known and self._is_small(unit):
                sizes[position] = sum(1 for _ in self._labels(unit, known))
                if not sizes[position]:
                    self.report("fail", level, unit.goal.term, known, 0, "", self._size(unit))
                    yield False
                    return
        fewest = min(sizes, key=sizes.__getitem__, default=0)
        position = fewest if self.is_free or sizes.get(fewest) == 1 else 0
        unit, others = waiting[position], waiting[:position] + waiting[position + 1 :]
        after = known.union(self.problem.gives(unit))
        for label in self._labels(unit, known):
            text = self._text(unit.goal.term, after)
            self.report(
                "assign", level, unit.goal.term, known, label.number, text, self._size(unit)
            )
            yield from self.solutions(others, after, level + 1)

    def _is_small(self, unit: Choice) -> bool:
        if not isinstance(unit, Range):
            return True
        return unit.high is not None and self.value(unit.high) - self.value(unit.low) < _MOST_LABELS

    def _size(self, unit: Choice) -> int:
        is_own = key_of(unit.goal.term) in self.tracing.m.program.predicates
        return len(unit.rows) if is_own and not isinstance(unit, Range) else 0

    def _rows(self, unit: Choice) -> Iterable[tuple[int, Sequence[Term]]]:
        if isinstance(unit, Table):
            return enumerate(unit.rows, 1)
        if isinstance(unit, Cases):
            rows = enumerate(unit.rows, 1)
            return [(n, [*map(self.value, row)]) for n, (holds, row) in rows if self.value(holds)]
        low = self.value(unit.low)
        numbers = count(low) if unit.high is None else range(low, self.value(unit.high) + 1)
        return enumerate(zip(numbers), 1)

    def _labels(self, unit: Choice, known: frozenset[Expr]) -> Iterator[_Label]:
        """Those that are left. Each is assigned while it is the current one."""
        columns = [*unit.symbols, *(unit.keys if isinstance(unit, Table) else ())]
        new = set(self.problem.gives(unit)) - known
        after = known | new
        due = [test for test, roots in self.tests if roots <= after and not roots.isdisjoint(new)]
        for number, row in self._rows(unit):
            self.tracing.m.glance()
            self.value.values.update({c.number: v for c, v in zip(columns, row) if c in new})
            fits = all(self.value(c) == v for c, v in zip(columns, row) if c not in new)
            if fits and all(map(self.value, due)):
                yield _Label(number, row)

    def _text(self, goal: Term, known: frozenset[Expr]) -> str:
        def leaf(part: Any) -> Term:
            if type(part) is Expr and self.problem.roots(part) <= known:
                return self.value(part)
            return unknown

        unknown = fresh()
        shown = self.s.mapped(goal, leaf, has_forks=False)
        return self.tracing.show.term(shown, names={unknown: "_"})

    def report(
        self, kind: str, level: int, goal: Term, known: frozenset[Expr], *label: Any
    ) -> None:
        """`label` is its number, its text, and how many the unit has."""
        number, text, labels = label
        name = "{}/{}".format(*key_of(goal))
        self.tracing.listener(
            Event(kind, name, number, level, self._text(goal, known), text, labels)
        )
