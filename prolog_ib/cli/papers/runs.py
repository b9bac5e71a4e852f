"""The papers' problems, and what is seen when they run as finite problems or as programs."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, islice
from operator import ne
from typing import Any

from prolog_ib import Prolog
from prolog_ib.cli.examples import example_files
from prolog_ib.csp import Problem, Solutions, Stats, models
from prolog_ib.events import Event
from prolog_ib.policies import POLICIES

SIX_SETS = [(2, 8), (3, 5), (4, 5), (1, 3), (6, 7), (1, 3)]
THIRTEEN_SETS = [(2, 8, 7), *[(n, 8) for n in (1, 4, 9, 5, 12, 14, 16, 19, 18)], (1,), (2,), (8,)]
BORDERS = [
    *[("SA", other) for other in ("WA", "NT", "Q", "NSW", "V")],
    *[("WA", "NT"), ("NT", "Q"), ("Q", "NSW"), ("NSW", "V")],
]


def double_queens(variables: int, values: int) -> Problem:
    """Bruynooghe's: the odd units are one board, the even another, and neighbours differ."""
    problem = Problem(dict.fromkeys(range(variables, 0, -1), range(values, 0, -1)))
    for i, j in combinations(problem.domains, 2):
        if (i - j) % 2 == 0:
            problem.require(lambda v, w, apart=(i - j) // 2: abs(v - w) not in (0, apart), i, j)
        elif i - j == 1:
            problem.require(ne, i, j)
    return problem


def one_true_literal() -> Problem:
    """The units are the formula's clauses, and a label says which literal is the true one."""
    clauses = [("x1", "x3", "x8"), ("x3", "x7", "x4"), ("x8", "x2", "x8")]

    def unifiable(chosen: dict[tuple[str, ...], int]) -> bool:
        bindings = {(x, n == true) for clause, true in chosen.items() for n, x in enumerate(clause)}
        return len(bindings) == len(dict(bindings))

    return Problem(dict.fromkeys(clauses, range(3)), unifiable)


def chain() -> Problem:
    """The six goals of Wolfram's section 2. Each has one clause, which equates two terms."""
    equated = [("X1", 0), ("X1", "X2"), ("X1", "X2"), ("X2", "X3"), ("X2", "X3"), ("X3", 1)]

    def unifiable(chosen: dict[int, tuple[object, object]]) -> bool:
        zero: set[object] = {0}
        for pair in [*chosen.values()] * len(chosen):
            if zero.intersection(pair):
                zero.update(pair)
        return 1 not in zero

    return Problem({goal: [pair] for goal, pair in enumerate(equated, 1)}, unifiable)


def australia(**given: str) -> Problem:
    problem = models.colouring(
        ["WA", "NT", "Q", "NSW", "V", "SA", "T"], BORDERS, ["red", "green", "blue"]
    )
    for region, colour in given.items():
        problem.allow([[colour]], region)
    return problem


class Run:
    """Reads a trace. `name` writes an event's label as "u2(3)", or is "" if it is no unit's."""

    def __init__(self, name: Callable[[Event], str]) -> None:
        self.name = name
        self.solutions: list[Any] = []
        self.matches = 0
        self.deleted: list[str] = []
        self.first_cause: list[int] = []  # the goals of the first cause set, from 1
        self.conflicts: list[list[str]] = []  # L, at each dead end that has no solution below it
        self.longest_jump = 0  # in units
        self._branch: list[str] = []
        self._solved = 0  # the units at levels below this have been part of a solution

    def __call__(self, event: Event) -> None:
        name = self.name(event)
        if event.kind == "assign":
            self._branch[event.level :] = [name]
            self._solved = min(self._solved, event.level + 1)
            self.matches += bool(name)
        elif event.kind == "answer":
            self._solved = len(self._branch)
        elif event.kind == "delete" and name:
            self.deleted.append(name)
        elif event.kind == "fail":
            self.first_cause = self.first_cause or [n + 1 for n in (*event.cause, event.level)]
            if name and not event.clause and event.level >= self._solved:
                self._dead_end(event)

    def _dead_end(self, event: Event) -> None:
        branch = self._branch
        blamed = [level for level in event.cause if branch[level]]
        self.conflicts.append([branch[level] for level in blamed])
        if blamed:
            units = sum(map(bool, branch[blamed[-1] : event.level]))
            self.longest_jump = max(self.longest_jump, units)


def _plain(problem: Problem, policy: str, **options: Any) -> Solutions:
    """Units and labels in the order given, with no look-ahead."""
    return problem.solve(policy, lookahead=None, unit_order="given", label_order="given", **options)


def finite(problem: Problem, policy: str) -> Run:
    run = Run(lambda event: f"{event.predicate}({event.label})")
    run.solutions = list(_plain(problem, policy, trace=run))
    return run


def assignments(problem: Problem, policy: str, limit: int | None) -> int:
    solutions = _plain(problem, policy)
    list(islice(solutions, limit))
    return solutions.stats.assignments


def rearranged(problem: Problem, filtering: str, **options: Any) -> Stats:
    """The work of forward checking with search rearrangement, for all solutions."""
    solutions = problem.solve("chronological", unit_order="mrv", filtering=filtering, **options)
    list(solutions)
    return solutions.stats


def rearranged_steps(problem: Problem, filtering: str) -> list[tuple[str, int]]:
    """Each assignment before the first dead end, and the tests that filtering then made."""
    events: list[tuple[Event, int]] = []
    solutions: Solutions = problem.solve(
        "chronological",
        unit_order="mrv",
        filtering=filtering,
        trace=lambda event: events.append((event, solutions.stats.tests)),
    )
    list(solutions)
    steps, before = [], 0
    for event, tests in events:
        if event.kind != "assign":
            break
        steps.append((f"{event.predicate}({event.label})", tests - before))
        before = tests
    return steps


def program(file: str, policy: str, goal: str, units: tuple[str, ...], picker: str) -> Run:
    """An example program. A label is a clause of one of `units`, or the first of `picker`."""

    def name(event: Event) -> str:
        counts = event.predicate in units or (event.predicate, event.clause) == (picker, 1)
        return event.label or event.goal if counts else ""

    prolog = Prolog(next(path for path in example_files() if path.stem == file))
    run = Run(name)
    run.solutions = list(prolog.query(goal or prolog.queries[0], POLICIES[policy], trace=run))
    return run
