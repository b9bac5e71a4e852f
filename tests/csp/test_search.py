"""Every complete search gives exactly the solutions of brute force."""

from itertools import pairwise, product
from operator import ne

import pytest

from prolog_ib.csp import Problem, learning, models, orders
from prolog_ib.errors import PrologError
from prolog_ib.policies import POLICIES, Policy
from tests.csp.problems import (
    PLAIN,
    brute_force,
    random_formula,
    random_problem,
    rows,
    satisfies,
)

LOOKAHEADS = [
    *[{"lookahead": each} for each in (None, "forward", "pairs", "arc")],
    *[{"lookahead": each, "learn": True} for each in ("forward", "arc")],
    *[
        {"lookahead": "forward", "filtering": filtering, "stacking": stacking}
        for filtering, stacking in product(("full", "until_empty", "partial"), ("full", "partial"))
    ],
]
COMBINATIONS = [
    {"policy": policy, "unit_order": units, "label_order": labels, **lookahead}
    for policy, lookahead, units, labels in product(
        POLICIES, LOOKAHEADS, ("given", "mrv", "degree", "weighted"), ("given", "lcv")
    )
    if not (policy == "chronological" and "learn" in lookahead)
]


@pytest.fixture
def restless(monkeypatch):
    """Make small problems restart, forget nogoods and select units by heap, as large ones do."""
    monkeypatch.setattr(learning, "_FIRST_RUN", 1)
    monkeypatch.setattr(learning, "_KEPT", 2)
    monkeypatch.setattr(orders, "_MAX_SCANNED", 2)


@pytest.mark.parametrize("seed", range(16))
def test_every_combination_of_options_matches_brute_force(seed, restless):
    problem, checks = random_problem(seed, units=5)
    expected = rows(brute_force(problem.domains, checks))
    for options in [{}, *COMBINATIONS]:
        assert rows(problem.solve(**options)) == expected, options


def test_larger_problems_match_brute_force(restless):
    unsolvable = 0
    for seed in range(len(COMBINATIONS)):
        problem, checks = random_problem(seed, units=7)
        expected = rows(brute_force(problem.domains, checks))
        options = COMBINATIONS[seed]
        assert rows(problem.solve(**options)) == expected, (seed, options)
        unsolvable += not expected
    assert 0.2 < unsolvable / len(COMBINATIONS) < 0.8


@pytest.mark.parametrize("lookahead", [None, "forward", "arc"])
def test_a_better_policy_keeps_the_order_and_does_no_more_work(lookahead):
    for seed in range(60):
        problem, _ = random_problem(seed)
        runs = [problem.solve(each, **PLAIN | {"lookahead": lookahead}) for each in POLICIES]
        first, *others = map(list, runs)
        assert others == [first, first]
        chronological, backjump, adaptive = (run.stats.assignments for run in runs)
        assert max(backjump, adaptive) <= chronological


def test_learning_and_restarts_lose_no_model_and_repeat_none(restless):
    learned = restarts = 0
    for seed in range(25):
        clauses = random_formula(seed, 24, 100)
        problem = models.satisfiability(clauses, 24)
        solutions = problem.solve()
        found = list(solutions)
        assert all(satisfies(model, clauses) for model in found)
        assert rows(found) == rows(problem.solve("chronological", unit_order="mrv"))
        learned += solutions.stats.learned
        restarts += solutions.stats.restarts
    assert learned > 100
    assert restarts > 25


@pytest.mark.parametrize("lookahead", ["forward", "arc"])
def test_a_removed_label_keeps_its_reason(lookahead):
    # The gate leaves two labels to three units that must differ. The spare units are not to blame.
    spare = dict.fromkeys(range(8), "ab")
    problem = Problem({"gate": [2, 3], **spare, **dict.fromkeys("xyz", range(3))})
    problem.all_different(*"xyz")
    for unit in "xyz":
        problem.require(lambda gate, label: label < gate, "gate", unit)
    work = {}
    for policy in ("chronological", "backjump"):
        solutions = problem.solve(policy, **PLAIN | {"lookahead": lookahead})
        assert next(solutions)["gate"] == 3
        work[policy] = solutions.stats.assignments
    assert work["backjump"] < 30
    assert work["chronological"] > 1000


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"policy": "adaptive", **PLAIN},
        {"policy": "backjump", "lookahead": "arc", "unit_order": "degree"},
        {"policy": "random", "seed": 0},
    ],
)
def test_ten_thousand_units(options):
    problem = Problem(dict.fromkeys(range(10_000), "abc"))
    for pair in pairwise(range(10_000)):
        problem.require(ne, *pair)
    labels = list(next(problem.solve(**options)).values())
    assert len(labels) == 10_000
    assert all(one != other for one, other in pairwise(labels))


class Halfway(Policy):
    """Complete, since it never goes back further than the culprit."""

    def backtrack_point(self, conflict, newest):
        return (conflict.bit_length() + newest) // 2


def test_a_policy_written_by_a_user():
    for seed in range(40):
        problem, checks = random_problem(seed)
        assert list(problem.solve(Halfway(), **PLAIN)) == brute_force(problem.domains, checks)


def test_a_policy_that_names_no_open_level_is_an_error():
    class Wild(Policy):
        def backtrack_point(self, conflict, newest):
            return 99

    with pytest.raises(PrologError, match=r"Wild\(\) gave the backtrack point 99"):
        list(models.queens(4).solve(Wild()))
