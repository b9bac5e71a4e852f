"""Each paper's figures, and how we measure them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from prolog_ib.cli.papers import runs
from prolog_ib.cli.papers.runs import Run, finite, program, rearranged, rearranged_steps
from prolog_ib.csp import Problem
from prolog_ib.csp.models import distinct_representatives, queens
from prolog_ib.policies import POLICIES


class Figure(NamedTuple):
    what: str
    paper: object  # None where the paper gives no value
    finite: Callable[[], object] | None
    prolog: Callable[[], object] | None = None
    long: bool = False  # the Prolog run is made only on request


class Example(NamedTuple):
    """One problem in both forms. The other fields are the arguments of `runs.program`."""

    problem: Problem | None
    file: str
    goal: str = ""
    units: tuple[str, ...] = ()
    picker: str = ""

    def figure(self, what: str, paper: object, read: Callable[[Run], object]) -> Figure:
        """Something read from the trace of adaptive backtracking."""
        problem = self.problem
        as_finite = (lambda: read(finite(problem, "adaptive"))) if problem else None
        return Figure(what, paper, as_finite, lambda: read(self._traced("adaptive")))

    def assignments(
        self, what: str, policy: str, paper: int | None = None, long: bool = False
    ) -> Figure:
        limit = 1 if self.goal.startswith("once(") else None
        as_finite = partial(runs.assignments, self.problem, policy, limit) if self.problem else None
        what = f"{what}: assignments, {policy}"
        return Figure(what, paper, as_finite, lambda: self._traced(policy).matches, long)

    def _traced(self, policy: str) -> Run:
        return program(self.file, policy, self.goal, self.units, self.picker)


_SETS = tuple(f"u{n}/1" for n in range(1, 14))


def _solutions(run: Run) -> int:
    return len(run.solutions)


def adaptive_backtracking() -> Iterator[Figure]:
    six = Example(distinct_representatives(runs.SIX_SETS), "six_sets", units=_SETS)
    yield six.figure("Six sets: solutions", None, _solutions)
    yield six.figure("Six sets: first L", "u2(3), u4(1)", lambda run: run.conflicts[0])
    yield six.figure("Six sets: second L", "u2(3)", lambda run: run.conflicts[1])
    yield six.figure("Six sets: deleted", "u2(3)", lambda run: run.deleted)
    yield from (six.assignments("Six sets", policy) for policy in POLICIES)

    thirteen = Example(distinct_representatives(runs.THIRTEEN_SETS), "thirteen_sets", units=_SETS)
    yield thirteen.figure("Thirteen sets: solutions", None, _solutions)
    yield thirteen.figure("Thirteen sets: longest jump", 11, lambda run: run.longest_jump)
    yield thirteen.figure("Thirteen sets: deleted", None, lambda run: run.deleted)
    yield from (thirteen.assignments("Thirteen sets", policy) for policy in POLICIES)

    literals = Example(runs.one_true_literal(), "one_true_literal")
    yield literals.figure("One true literal: solutions", None, _solutions)
    chain = Example(runs.chain(), "cause_set")
    yield chain.figure("Section 2: cause set", "1, 2, 4, 6", lambda run: run.first_cause)
    nine = Example(None, "section9", units=("h/2", "f1/2"))
    yield nine.figure("Section 9: first deleted", "h(b, c), f1(a, b)", lambda run: run.deleted[:2])

    eight = Example(queens(8), "queens", "queens(8, _)", picker="row/2")
    yield eight.assignments("8 queens", "chronological", long=True)
    yield eight.assignments("8 queens", "adaptive", long=True)
    yield Figure("6, 7, 8 queens: failure ratio", "1.5 to 2.3", _failure_ratios)


def _failure_ratios() -> list[float]:
    return [
        len(finite(board, "chronological").conflicts) / len(finite(board, "adaptive").conflicts)
        for board in map(queens, (6, 7, 8))
    ]


def backjumping() -> Iterator[Figure]:
    eight = Example(queens(8), "queens", "once(queens(8, _))", picker="row/2")
    yield eight.assignments("8 queens", "chronological", 876)
    for variables, values, plain, enhanced in [(16, 8, 32_936, 4_015), (20, 10, 75_950, 15_813)]:
        what = f"problem({variables}, {values}, S)"
        goal = f"once({what})"
        problem = runs.double_queens(variables, values)
        unaided = Example(problem, "double_queens", goal, picker="my_assign/2")
        yield unaided.assignments(what, "chronological", plain, long=True)
        yield unaided.assignments(what, "backjump", enhanced, long=variables > 16)
        by_hand = Example(None, "double_queens_enhanced", goal, picker="my_assign/4")
        yield by_hand.assignments(f"{what} by hand", "chronological", enhanced, long=True)


def forward_checking() -> Iterator[Figure]:
    six = distinct_representatives(runs.SIX_SETS)
    full, partly = (rearranged_steps(six, filtering) for filtering in ("full", "partial"))
    yield Figure("Six sets: first dead end", "u1(2), u2(3), u4(1)", lambda: [n for n, _ in full])
    yield Figure("Six sets: tests saved after u2(3)", 2, lambda: full[1][1] - partly[1][1])

    def copied(n: int, stacking: str) -> int:
        pairs = distinct_representatives([(2 * k + 1, 2 * k + 2) for k in range(n)])
        return rearranged(pairs, "full", stacking=stacking).copied

    for n in (3, 10):
        what = f"{n} disjoint pairs: labels copied"
        yield Figure(what, 2 ** (n + 2) - 4 * n - 4, partial(copied, n, "full"))
        yield Figure(f"{what}, partial stacking", None, partial(copied, n, "partial"))

    def tests(filtering: str) -> int:
        return rearranged(queens(8), filtering).tests

    yield Figure("8 queens: tests", 18_114, partial(tests, "full"))
    yield Figure("8 queens: tests, stopping at an empty set", None, partial(tests, "until_empty"))
    yield Figure("8 queens: tests, partial filtering", 11_139, partial(tests, "partial"))


def slides() -> Iterator[Figure]:
    def after_arc_consistency() -> str:
        left = runs.australia(WA="green", V="red").arc_consistent()
        return "a domain is empty" if left is None else str(left)

    yield Figure("AC-3 with WA = green, V = red", "a domain is empty", after_arc_consistency)
    yield Figure(
        "4 to 10 queens: solutions", None, lambda: [queens(n).count() for n in range(4, 11)]
    )


PAPERS = {
    "Wolfram 1987: adaptive backtracking": adaptive_backtracking,
    "Bruynooghe: backjumping": backjumping,
    "Wolfram 1989: forward checking": forward_checking,
    "COMP30024 slides: arc consistency": slides,
}
