"""Sums, counts, schedules and objectives."""

import operator
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, pairwise
from random import Random

import pytest

from prolog_ib.csp import Problem, learning
from prolog_ib.errors import LimitExceeded, PrologError
from tests.csp.problems import PLAIN, brute_force, rows
from tests.csp.test_search import COMBINATIONS

RELATIONS = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le,
    ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


def _sum(random, problem, units):
    weights = {unit: random.choice([1, 1, -1, 2, 0, Fraction(1, 2)]) for unit in units}
    relation, total = random.choice([*RELATIONS]), random.randint(1, 4)
    problem.require_sum(weights, relation, total)
    return lambda s: RELATIONS[relation](sum(w * s[unit] for unit, w in weights.items()), total)


def _count(random, problem, units):
    relation, label = random.choice([*RELATIONS]), problem.domains[units[0]][0]
    problem.require_count(units, label, relation, 1)
    return lambda s: RELATIONS[relation]([s[unit] for unit in units].count(label), 1)


def _no_overlap(random, problem, units):
    lengths = {unit: random.choice([0.5, 1, 1, 2]) for unit in units}
    problem.no_overlap(lengths)
    return lambda s: all(
        s[a] + lengths[a] <= s[b] or s[b] + lengths[b] <= s[a] for a, b in combinations(units, 2)
    )


def _cumulative(random, problem, units):
    tasks = {unit: (random.randint(0, 3), random.choice([1, 1.5, 2])) for unit in units}
    problem.cumulative(tasks, 3)
    return lambda s: all(
        sum(use for unit, (d, use) in tasks.items() if s[unit] <= time < s[unit] + d) <= 3
        for time in s.values()
    )


def _function(random, problem, units):
    problem.require(operator.ne, *units[:2])
    return lambda s: s[units[0]] != s[units[1]]


def numeric_problem(seed):
    random = Random(seed)
    domains = {
        unit: random.choice([range(4), range(1, 4), random.sample([0, 1, 2.5, 3, 4, 9000], 3)])
        for unit in "abcde"
    }
    problem = Problem(domains)
    kinds = random.choices([_sum, _sum, _count, _no_overlap, _cumulative, _function], k=4)
    checks = [kind(random, problem, random.sample("abcde", random.randint(2, 4))) for kind in kinds]
    return problem, brute_force(domains, checks)


def test_every_combination_of_options_matches_brute_force(monkeypatch):
    monkeypatch.setattr(learning, "_FIRST_RUN", 1)
    solvable = 0
    for seed, options in enumerate(COMBINATIONS[::2]):
        problem, expected = numeric_problem(seed)
        assert rows(problem.solve(**options)) == rows(expected), (seed, options)
        assert problem.count() == len(expected), seed
        solvable += bool(expected)
    assert solvable > 50


@pytest.mark.parametrize("form", ["in_place", "replay"])
def test_random_search_keeps_them_too(form):
    for seed in range(20):
        problem, expected = numeric_problem(seed)
        if expected:
            assert next(problem.solve("random", form=form, seed=1)) in expected


@pytest.mark.parametrize(
    ("objective", "value"),
    [
        ("b", lambda s: s["b"]),
        (["a", "c", "a"], lambda s: 2 * s["a"] + s["c"]),
        ({"a": -1, "e": 0.5}, lambda s: s["e"] / 2 - s["a"]),
        (lambda _, label: label % 2, lambda s: sum(label % 2 for label in s.values())),
    ],
)
def test_objectives(objective, value):
    for seed in range(20):
        problem, expected = numeric_problem(seed)
        for improve, better in (problem.minimise, min), (problem.maximise, max):
            found = list(improve(objective))
            assert all(each in expected for each in found)
            values = list(map(value, found))
            assert all(better(a, b) == b != a for a, b in pairwise(values))
            assert values[-1:] == ([better(map(value, expected))] if expected else [])


def test_a_long_sum_meets_no_dead_end():
    problem = Problem(dict.fromkeys(range(30), range(10)))
    problem.require_sum(range(30), "==", 200)
    solutions = problem.solve()
    assert sum(next(solutions).values()) == 200
    assert solutions.stats.assignments == 30


#: Fisher and Thompson (1963): each job's machines and durations. The optimum is 55.
FT06 = [
    [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
    [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
    [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
    [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
    [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
    [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
]


@pytest.mark.parametrize("by_functions", [False, True])
def test_default_options_prove_a_job_shop(by_functions):
    lengths = {(job, machine): d for job, steps in enumerate(FT06) for machine, d in steps}
    problem = Problem(dict.fromkeys([*lengths, "end"], range(62)))
    for job, steps in enumerate(FT06):
        for one, other in pairwise([*[(job, machine) for machine, _ in steps], "end"]):
            if by_functions:
                problem.require(lambda a, b, d=lengths[one]: a + d <= b, one, other)
            else:
                problem.require_sum({other: 1, one: -1}, ">=", lengths[one])
    for machine in range(6):
        own = {unit: d for unit, d in lengths.items() if unit[1] == machine}
        if not by_functions:
            problem.no_overlap(own)
            continue
        for (one, d), (other, e) in combinations(own.items(), 2):
            problem.require(lambda a, b, d=d, e=e: a + d <= b or b + e <= a, one, other)
    assert list(problem.minimise("end", max_assignments=5000))[-1]["end"] == 55


def test_a_guard_still_protects_a_later_function_under_minimise():
    problem = Problem(dict.fromkeys("xyz", range(3)))
    problem.require(operator.ne, "x", "y")
    problem.require(lambda x, y, z: z // (x - y) == 2, "x", "y", "z")
    assert list(problem.minimise("x"))[-1] == {"x": 1, "y": 0, "z": 2}


@pytest.mark.parametrize("lookahead", [None, "forward"])
def test_a_sum_blames_only_its_own_units(lookahead):
    spare = dict.fromkeys(range(8), "ab")
    problem = Problem({"x": [0, 1], **spare, "y": [0, 2, 4], "z": [0, 2, 4]})
    problem.require_sum("xyz", "==", 5)
    problem.all_different("y", "z")
    problem.require_sum({"y": 1, "z": -1}, "!=", 4)
    solutions = problem.solve("backjump", **PLAIN | {"lookahead": lookahead})
    assert next(solutions)["x"] == 1
    assert solutions.stats.assignments < 60


def test_decimal_amounts_add_up_exactly():
    problem = Problem({"a": [0.1, 0.7], "b": [Decimal("0.2"), 1]})
    problem.require_sum(["a", "b"], "==", 0.3)
    assert list(problem.solve()) == [{"a": 0.1, "b": Decimal("0.2")}]


@pytest.mark.parametrize("options", [{}, PLAIN])
def test_empty_sums_and_domains(options):
    for total, solutions in (0, 2), (1, 0):
        problem = Problem({"a": [1, 2]})
        problem.require_sum([], "==", total)
        assert problem.count(**options) == solutions
    problem = Problem({"a": [1], "b": []})
    problem.require_sum("ab", ">", 0)
    assert problem.count(**options) == 0


def test_a_minimal_conflict_names_them():
    problem = Problem(dict.fromkeys("abc", range(4)))
    serial = problem.no_overlap(dict.fromkeys("ab", 2))
    problem.require_count("abc", 3, "<=", 1)
    early = problem.require_sum("ab", "<", 2)
    assert problem.minimal_conflict() == [serial, early]


def test_a_limit_stops_a_hard_sum():
    problem = Problem(dict.fromkeys(range(60), (0, 1)))
    problem.require_sum({unit: Random(unit).getrandbits(90) for unit in range(60)}, "==", 2**94)
    with pytest.raises(LimitExceeded):
        next(problem.solve(timeout=0.05))


@pytest.mark.parametrize(
    ("state", "message"),
    [
        (lambda p: p.require_sum(["start"], "=", 1), "unknown relation '='"),
        (lambda p: p.require_sum(["stat"], "==", 1), "unknown unit 'stat' .did you mean 'start'"),
        (lambda p: p.require_sum(["day"], "==", 1), "each label of 'day' must be a finite number"),
        (lambda p: p.require_sum({"start": "2"}, "==", 1), "the weight of 'start' must be"),
        (lambda p: p.require_sum(["start"], "==", "day"), "the total must be a finite number"),
        (lambda p: p.require_count(["day"], "mondy", "==", 1), "did you mean 'monday'"),
        (lambda p: p.no_overlap(["start"]), "needs {unit: duration}, not a list"),
        (lambda p: p.no_overlap({"start": -1}), "the duration of 'start' must be 0 or more"),
        (lambda p: p.cumulative({"start": 2}, 1), r"must be \(duration, use\), not 2"),
        (lambda p: p.maximise("stat"), "maximise needs a unit.*did you mean 'start'"),
        (lambda p: p.minimise("day"), "each label of 'day' must be a finite number"),
    ],
)
def test_mistakes(state, message):
    with pytest.raises(PrologError, match=message):
        state(Problem({"start": [1, 2], "day": ["monday"]}))
