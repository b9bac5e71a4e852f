import doctest
from itertools import islice, product
from operator import lt
from pathlib import Path

import pytest

from prolog_ib.csp import Problem, models
from prolog_ib.errors import LimitExceeded, PrologError
from prolog_ib.policies import POLICIES
from tests.csp.problems import PLAIN, brute_force, random_problem, rows


def pigeons(count):
    return models.distinct_representatives([range(count - 1)] * count)


def test_the_manuals_examples():
    manual = Path(__file__).parents[2] / "docs" / "finite-problems.md"
    text = manual.read_text(encoding="utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, manual.name, str(manual), 0)
    )
    assert result.attempted > 20
    assert not result.failed


def test_units_and_labels_may_be_any_hashable_values():
    problem = Problem({(0, 1): [None, frozenset("a")], None: iter("xxy"), 2.5: {()}})
    problem.require(lambda first, second: (first is None) == (second == "y"), (0, 1), None)
    assert list(problem.solve(**PLAIN)) == [
        {(0, 1): None, None: "y", 2.5: ()},
        {(0, 1): frozenset("a"), None: "x", 2.5: ()},
    ]


@pytest.mark.parametrize("options", [{}, PLAIN, {"lookahead": "arc"}, {"stacking": "partial"}])
@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (Problem({}), [{}]),
        (Problem({}, consistent=lambda _: False), []),
        (Problem({"x": [1], "y": []}), []),
        (models.satisfiability([[1], []]), []),
    ],
)
def test_empty_things(problem, options, expected):
    assert list(problem.solve(trace=lambda _: None, **options)) == expected
    assert problem.count(**options) == len(expected)


def test_solutions_are_lazy_and_stay_valid():
    solutions = Problem(dict.fromkeys(range(100), "ab")).solve()
    assert solutions.stats.assignments == 0
    first, second = islice(solutions, 2)
    assert first == dict.fromkeys(range(100), "a") != second
    assert (solutions.stats.assignments, solutions.stats.solutions) == (101, 2)


@pytest.mark.parametrize("size, count", [(3, 0), (4, 2)])
def test_solutions_are_true_if_there_is_one_and_none_is_used_up(size, count):
    solutions = models.queens(size).solve()
    assert bool(solutions) is bool(solutions) is (count > 0)
    assert len(list(solutions)) == count
    assert bool(solutions) is (count > 0)


def test_searches_share_nothing():
    problem = models.queens(6)
    one, other = problem.solve(), problem.solve()
    problem.forbid([[2]], 1)
    assert [first == second for first, second in zip(one, other)] == [True] * 4
    assert problem.count() == 3


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("lookahead", [None, "forward"])
@pytest.mark.parametrize("label_order", ["given", "lcv"])
def test_an_earlier_constraint_guards_a_later_one(policy, lookahead, label_order):
    problem = Problem(dict.fromkeys("xyz", range(4)))
    problem.require(lambda y: y != 0, "y")
    problem.require(lambda x, y: x % y == 0, "x", "y")
    problem.require(lambda x, z: x != z, "x", "z")
    problem.require(lambda x, y, z: y % (x - z) == 0, "x", "y", "z")
    assert rows(problem.solve(policy, lookahead=lookahead, label_order=label_order)) == [
        (x, y, z)
        for x, y, z in product(range(4), repeat=3)
        if y and x % y == 0 and x != z and y % (x - z) == 0
    ]


def test_an_error_in_a_constraint_reaches_the_caller():
    problem = Problem({"x": [0], "y": [1]})
    problem.require(lambda x, y: y / x, "x", "y")
    with pytest.raises(ZeroDivisionError):
        next(problem.solve())


def test_a_black_box_sees_the_oldest_assignment_first_and_may_keep_the_dict():
    seen = []
    next(Problem({"b": [1], "a": [2]}, lambda chosen: not seen.append(chosen)).solve())
    assert [list(each.items()) for each in seen] == [[("b", 1)], [("b", 1), ("a", 2)]]


@pytest.mark.parametrize("options", [{}, PLAIN, {"lookahead": "arc"}, {"policy": "random"}])
@pytest.mark.parametrize(("limit", "value"), [("timeout", 0.02), ("max_assignments", 50)])
def test_giving_up_never_looks_like_the_end(options, limit, value):
    solutions = pigeons(30).solve(**options, **{limit: value})
    for _ in range(2):
        with pytest.raises(LimitExceeded, match=f"gave up after {value}") as raised:
            next(solutions)
        assert raised.value.limit == limit
    with pytest.raises(LimitExceeded):
        bool(solutions)


def test_a_search_may_use_every_assignment_that_it_is_allowed():
    assert models.queens(8).count(policy="adaptive", max_assignments=13_762, **PLAIN) == 92


def test_progress_is_reported_and_may_stop_the_search():
    def stop(stats):
        raise InterruptedError(stats.seconds)

    with pytest.raises(InterruptedError):
        pigeons(30).count(progress=stop, timeout=60)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda _: Problem([1, 2]), "domains must be a mapping"),
        (lambda _: Problem({"x": 3}), "the domain of 'x' must list hashable labels"),
        (lambda _: Problem({"x": [[1]]}), "the domain of 'x' must list hashable labels"),
        (lambda _: Problem({}, consistent=lambda a, b: True), "consistent is given 1 argument"),
        (lambda p: p.require(lt, "left", "rigt"), r"unknown unit 'rigt' \(did you mean 'right'"),
        (lambda p: p.require(lt, ["left", "right"]), "each unit as an argument of its own"),
        (lambda p: p.require(lt, ("left", "right")), "each unit as an argument of its own"),
        (lambda p: p.require(lt), "needs the units"),
        (lambda p: p.require("left < right", "left"), "must be a function"),
        (lambda p: p.require(lambda x: x, "left", "right"), "is given 2 arguments"),
        (lambda p: p.allow([(1,)], "left", "right"), r"the row \(1,\) must hold one label"),
        (lambda p: p.forbid(1, "left"), "list of rows"),
        (lambda p: p.all_different("left", "left"), "'left' twice"),
        (lambda p: p.bound_cost(lambda *_: "1", 2), "the cost of 'left' = 1 must be a finite"),
        (lambda p: p.solve("fastest"), "unknown policy 'fastest': use 'chronological'"),
        (lambda p: p.solve(lookahead="back"), "unknown lookahead 'back'"),
        (lambda p: p.solve(unit_ordr="mrv"), "did you mean 'unit_order'"),
        (lambda p: p.solve(timeout=-1), "timeout must be a number of seconds"),
        (lambda p: p.solve(max_assignments=1.5), "must be a whole number"),
        (lambda p: p.solve(executor=4), "executor must be"),
        (lambda p: p.solve(noise=1), "policy='random' only"),
        (lambda p: p.solve(lookahead="arc", filtering="full"), "needs lookahead='forward'"),
        (lambda p: p.solve("chronological", learn=True), "a policy with reasons"),
        (lambda p: p.solve("random", trace=print), "trace needs a complete policy"),
        (lambda p: p.solve("random", form="in_place", lookahead=None), "use form='replay'"),
        (lambda p: p.count(policy="random"), "count needs a complete policy"),
    ],
)
def test_mistakes(mistake, message):
    with pytest.raises(PrologError, match=message):
        mistake(Problem({"left": [1, 2], "right": [1, 2]}))


def test_a_minimal_conflict_is_impossible_and_needs_every_member():
    sizes = []
    for seed in range(100):
        problem, checks = random_problem(seed, units=5)
        conflict = problem.minimal_conflict()
        assert (conflict is None) == bool(brute_force(problem.domains, checks))
        if conflict is not None:
            kept = [checks[problem.constraints.index(each)] for each in conflict]
            assert not brute_force(problem.domains, kept)
            for left_out in kept:
                assert brute_force(problem.domains, [each for each in kept if each is not left_out])
            sizes.append(len(conflict))
    assert max(sizes) >= 3


def test_the_minimal_conflict_of_a_graph_is_its_odd_cycle():
    edges = [(5, 6), (0, 1), (1, 5), (1, 2), (2, 3), (6, 7), (3, 4), (4, 0), (7, 8)]
    conflict = models.colouring(range(9), edges, 2).minimal_conflict()
    assert sorted(each.units for each in conflict) == [(0, 1), (0, 4), (1, 2), (2, 3), (3, 4)]


@pytest.mark.parametrize("options", [{}, PLAIN, {"lookahead": "arc", "label_order": "lcv"}])
def test_minimise_improves_until_it_reaches_the_best(options):
    def cost(unit, label):
        return (label - int(unit[1])) ** 2 / 4

    def total(solution):
        return sum(map(cost, solution, solution.values()))

    for seed in range(40):
        problem, checks = random_problem(seed)
        every = brute_force(problem.domains, checks)
        found = list(problem.minimise(cost, **options))
        assert all(solution in every for solution in found)
        totals = list(map(total, found))
        assert totals == sorted(set(totals), reverse=True)
        assert totals[-1:] == sorted(map(total, every))[:1]


def test_decimal_costs_add_up_exactly():
    problem = Problem({"x": [0.1], "y": [0.2]})
    problem.bound_cost(lambda _, label: label, 0.3)
    assert problem.count() == 1
