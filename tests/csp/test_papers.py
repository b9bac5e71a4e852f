"""The papers' figures, as finite problems."""

from itertools import combinations, pairwise, product
from random import Random

import pytest

from prolog_ib.cli.papers import runs
from prolog_ib.csp import Problem
from prolog_ib.csp.models import distinct_representatives, queens
from tests.csp.problems import PLAIN, random_problem


def as_black_box(sets):
    domains = distinct_representatives(sets).domains
    return Problem(domains, consistent=lambda chosen: len(set(chosen.values())) == len(chosen))


def queens_as_black_box():
    def peaceful(rows):
        pairs = combinations(rows.items(), 2)
        return all(abs(a - b) not in (0, abs(i - j)) for (i, a), (j, b) in pairs)

    return Problem(queens(8).domains, consistent=peaceful)


both_forms = pytest.mark.parametrize("build", [distinct_representatives, as_black_box])


@both_forms
@pytest.mark.parametrize(
    ("sets", "policy", "solutions", "assignments"),
    [
        (runs.SIX_SETS, "chronological", 8, 74),
        (runs.SIX_SETS, "backjump", 8, 50),
        (runs.SIX_SETS, "adaptive", 8, 43),
        (runs.THIRTEEN_SETS, "chronological", 0, 225),
        (runs.THIRTEEN_SETS, "backjump", 0, 57),
        (runs.THIRTEEN_SETS, "adaptive", 0, 37),
    ],
)
def test_distinct_representatives(build, sets, policy, solutions, assignments):
    found = build(sets).solve(policy, **PLAIN)
    assert (len(list(found)), found.stats.assignments) == (solutions, assignments)


@pytest.mark.parametrize(
    ("problem", "policy", "assignments"),
    [
        (queens(8), "chronological", 15_720),
        (queens(8), "adaptive", 13_762),
        (queens_as_black_box(), "adaptive", 13_762),
    ],
)
def test_all_of_eight_queens(problem, policy, assignments):
    found = problem.solve(policy, **PLAIN)
    assert (len(list(found)), found.stats.assignments) == (92, assignments)


@both_forms
def test_the_dead_ends_and_deletions_of_six_sets(build):
    run = runs.finite(build(runs.SIX_SETS), "adaptive")
    assert run.conflicts[:2] == [["u2(3)", "u4(1)"], ["u2(3)"]]
    assert run.deleted == ["u2(3)"]


@both_forms
def test_the_jump_and_deletions_of_thirteen_sets(build):
    run = runs.finite(build(runs.THIRTEEN_SETS), "adaptive")
    assert run.deleted == ["u2(1)", "u1(2)", "u1(8)", "u2(8)"]
    assert run.longest_jump == 11


def test_one_true_literal_a_clause():
    assert runs.one_true_literal().count() == 3


def test_the_cause_set_of_section_2():
    assert runs.finite(runs.chain(), "adaptive").first_cause == [1, 2, 4, 6]


def test_a_cause_set_is_the_lexicographically_least_inconsistent_subset():
    checked = 0
    for seed in range(30):
        random = Random(seed)
        pairs = list(product(range(6), range(2)))
        nogoods = [set(random.sample(pairs, random.randint(2, 4))) for _ in range(20)]

        def consistent(chosen, nogoods=nogoods):
            return not any(nogood <= chosen.items() for nogood in nogoods)

        events, branch = [], []
        problem = Problem(dict.fromkeys(range(6), range(2)), consistent)
        list(problem.solve("backjump", trace=events.append, **PLAIN))
        for event in events:
            if event.kind in ("assign", "fail") and event.clause:
                branch[event.level :] = [event.clause - 1]
            if event.kind == "fail" and event.clause:
                subsets = (
                    tuple(level for level in range(event.level) if bits >> level & 1)
                    for bits in range(1 << event.level)
                )
                assert event.cause == next(
                    levels
                    for levels in subsets
                    if not consistent({n: branch[n] for n in (*levels, event.level)})
                )
                checked += 1
    assert checked > 200


@pytest.mark.parametrize(("size", "ratio"), [(6, 1.24), (7, 1.41), (8, 1.33)])
def test_how_many_fewer_dead_ends_adaptive_meets_on_queens(size, ratio):
    plain, adaptive = (runs.finite(queens(size), each) for each in ("chronological", "adaptive"))
    assert round(len(plain.conflicts) / len(adaptive.conflicts), 2) == ratio


@pytest.mark.parametrize(
    ("problem", "policy", "assignments"),
    [
        (runs.double_queens(16, 8), "chronological", 32_936),
        (runs.double_queens(16, 8), "backjump", 4_015),
        (runs.double_queens(20, 10), "chronological", 75_950),
        (runs.double_queens(20, 10), "backjump", 15_813),
        (queens(8), "chronological", 876),
    ],
)
def test_bruynooghes_first_solutions(problem, policy, assignments):
    found = problem.solve(policy, **PLAIN)
    next(found)
    assert found.stats.assignments == assignments


@pytest.mark.parametrize(("filtering", "tests"), [("full", 8), ("partial", 6)])
def test_the_first_dead_end_of_rearranged_six_sets(filtering, tests):
    steps = runs.rearranged_steps(distinct_representatives(runs.SIX_SETS), filtering)
    assert [name for name, _ in steps] == ["u1(2)", "u2(3)", "u4(1)"]
    assert steps[1] == ("u2(3)", tests)


@pytest.mark.parametrize("n", range(9))
def test_the_copy_formula(n):
    pairs = distinct_representatives([(2 * k, 2 * k + 1) for k in range(n)])
    copied = 2 ** (n + 2) - 4 * n - 4
    assert runs.rearranged(pairs, "full").copied == copied
    assert runs.rearranged(pairs, "full", stacking="partial").copied == copied // 2


@pytest.mark.parametrize(
    ("options", "tests"),
    [
        ({"filtering": "full"}, 12_502),
        ({"filtering": "until_empty"}, 12_066),
        ({"filtering": "partial"}, 11_707),
        ({}, 12_066),
    ],
)
def test_the_tests_of_rearranged_queens(options, tests):
    found = queens(8).solve("chronological", lookahead="forward", unit_order="mrv", **options)
    assert (len(list(found)), found.stats.tests) == (92, tests)


@pytest.mark.parametrize("filtering", [None, "full", "partial"])
def test_lemma_2(filtering):
    """Under FC+SR, a unit with no consistent label blames the unit just before it."""
    dead_ends = 0
    for seed in range(300):
        events = []
        problem, _ = random_problem(seed, units=7)
        if not any(each.name == "bound_cost" for each in problem.constraints):
            options = {"unit_order": "mrv", "filtering": filtering, "trace": events.append}
            list(problem.solve("backjump", lookahead="forward", **options))
        for before, event in pairwise(events):
            if (before.kind, event.kind) == ("assign", "fail") and event.level > before.level:
                assert max(event.cause) == before.level == event.level - 1
                dead_ends += 1
    assert dead_ends > 50


def test_arc_consistency_refutes_australia_without_search():
    problem = runs.australia(WA="green", V="red")
    assert problem.arc_consistent() is None
    found = problem.solve(lookahead="arc")
    assert (list(found), found.stats.assignments) == ([], 0)


def test_the_number_of_queens_solutions():
    assert [queens(n).count() for n in range(4, 11)] == [2, 10, 4, 40, 92, 352, 724]
