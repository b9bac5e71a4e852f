from itertools import pairwise, product
from operator import lt, ne
from random import Random

import pytest

from prolog_ib.csp import Problem, models
from prolog_ib.errors import PrologError
from tests.csp.problems import rows


def binary_problem(random, units, edges):
    every = list(product(range(4), repeat=2))
    tables = {edge: set(random.sample(every, 7)) for edge in edges}
    problem = Problem(dict.fromkeys(range(units), range(4)))
    for edge, table in tables.items():
        problem.require(lambda *row, table=table: row in table, *edge)
    return problem, tables


def fixpoint(domains, tables):
    """Arc consistency by its definition."""
    for _ in range(sum(map(len, domains.values()))):
        for (one, other), table in tables.items():
            alive = table.intersection(product(domains[one], domains[other]))
            domains[one] = sorted({first for first, _ in alive})
            domains[other] = sorted({second for _, second in alive})
    return domains if all(domains.values()) else None


def test_ac3_leaves_exactly_the_supported_labels():
    emptied = 0
    for seed in range(100):
        random = Random(seed)
        edges = {tuple(sorted(random.sample(range(6), 2))) for _ in range(12)}
        problem, tables = binary_problem(random, 6, edges)
        expected = fixpoint(problem.domains, tables)
        left = problem.arc_consistent()
        assert left == (expected and {unit: list(each) for unit, each in expected.items()})
        emptied += left is None
    assert 10 < emptied < 90


def test_ac3_reaches_wider_constraints():
    problem = Problem({"x": [1, 2, 3], "y": [1, 2, 3], "sum": [1, 2, 3]})
    problem.require(lambda x, y, total: x + y == total, "x", "y", "sum")
    assert problem.arc_consistent() == {"x": [1, 2], "y": [1, 2], "sum": [2, 3]}


def test_a_forest_is_solved_without_a_dead_end():
    solved = 0
    for seed in range(60):
        random = Random(seed)
        names = random.sample(range(7), 7)
        edges = [(names[n], random.choice(names[:n])) for n in range(1, 7) if n != 4]
        problem, _ = binary_problem(random, 7, edges)
        assert rows(problem.solve_tree()) == rows(problem.solve())
        solutions = problem.solve_tree()
        found = next(solutions, None) is not None
        assert (solutions.stats.assignments, solutions.stats.backtracks) == (7 * found, 0)
        solved += found
    assert solved > 30


def test_a_tree_takes_no_more_than_two_calls_for_each_pair_of_labels():
    calls = []
    problem = Problem(dict.fromkeys(range(20), range(20)))
    for pair in pairwise(range(20)):
        problem.require(lambda a, b: not calls.append(1) and a > b, *pair)
    assert list(next(problem.solve_tree()).values()) == list(range(19, -1, -1))
    assert len(calls) <= 2 * 19 * 20**2


def test_what_is_not_a_tree_is_refused():
    triangle = Problem(dict.fromkeys("abc", range(3)))
    triangle.require(lt, "a", "b")
    triangle.require(ne, "a", "c")
    triangle.require(lt, "b", "c")
    with pytest.raises(PrologError, match="'b' and 'c' closes a cycle"):
        triangle.solve_tree()
    with pytest.raises(PrologError, match=r"rows\(1, 2, 3, 4\) is not on one or two units"):
        models.queens(4).solve_tree()
