from operator import ne

import pytest

from prolog_ib.csp import Problem, orders
from tests.csp.problems import PLAIN, random_problem


def assignments(problem, **options):
    events = []
    list(problem.solve("backjump", trace=events.append, **PLAIN | options))
    return [f"{event.goal}={event.label}" for event in events if event.kind == "assign"]


@pytest.mark.parametrize("lookahead", [None, "forward", "arc"])
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "a=1 hub=2 b=1 c=1"),
        ({"unit_order": "mrv"}, "b=1 hub=2 c=1 a=1"),
        ({"unit_order": "degree"}, "hub=1 a=2 b=2 c=2"),
        ({"label_order": "lcv"}, "a=4 hub=3 b=1 c=1"),
    ],
)
def test_the_first_branch(lookahead, options, expected):
    problem = Problem({"a": [1, 2, 3, 4], "hub": [1, 2, 3], "b": [1, 2], "c": [1, 2]})
    for unit in "abc":
        problem.require(ne, "hub", unit)
    assert assignments(problem, lookahead=lookahead, **options)[:4] == expected.split()


@pytest.mark.parametrize("lookahead", [None, "forward", "arc"])
@pytest.mark.parametrize("unit_order", ["mrv", "degree", "weighted"])
def test_the_heap_selects_what_a_scan_would(monkeypatch, lookahead, unit_order):
    problems = [random_problem(seed)[0] for seed in range(20)]
    options = {"lookahead": lookahead, "unit_order": unit_order}
    scanned = [assignments(problem, **options) for problem in problems]
    monkeypatch.setattr(orders, "_MAX_SCANNED", 0)
    assert [assignments(problem, **options) for problem in problems] == scanned
