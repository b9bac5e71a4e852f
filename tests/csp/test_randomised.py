from itertools import islice
from random import Random

import pytest

from prolog_ib.csp import Problem, models, options
from prolog_ib.csp.in_place import InPlace
from prolog_ib.csp.meter import SearchMeter
from prolog_ib.csp.network import ConstraintNetwork
from prolog_ib.errors import LimitExceeded
from tests.csp.problems import brute_force, random_problem

both_forms = pytest.mark.parametrize("form", ["in_place", "replay"])


@pytest.mark.parametrize(
    "chosen",
    [
        {"form": "in_place"},
        {"form": "replay"},
        {"lookahead": None},
        {"lookahead": "arc"},
        {"unit_order": "degree", "label_order": "lcv"},
    ],
)
def test_it_finds_a_solution_or_gives_up_and_never_says_no(chosen):
    for seed in range(50):
        problem, checks = random_problem(seed)
        every = brute_force(problem.domains, checks)
        budget = 5000 if every else 100
        solutions = problem.solve("random", seed=seed, max_assignments=budget, **chosen)
        if every:
            [found] = solutions
            assert found in every
        else:
            with pytest.raises(LimitExceeded):
                next(solutions)


def test_with_no_limit_given_it_still_gives_up(monkeypatch):
    monkeypatch.setattr(options, "RANDOM_ASSIGNMENTS", 300)
    with pytest.raises(LimitExceeded, match="after 300 assignments"):
        next(models.distinct_representatives([range(4)] * 5).solve("random"))


@both_forms
def test_two_hundred_queens(form):
    board = next(models.queens(200).solve("random", seed=1, form=form))
    for slope in (-1, 0, 1):
        assert len({row + slope * column for column, row in board.items()}) == 200


@both_forms
def test_the_seed_and_the_noise_decide_the_search(form):
    def run(seed, noise):
        solutions = models.queens(16).solve("random", seed=seed, noise=noise, form=form)
        return next(solutions), solutions.stats.assignments

    assert run(1, 3) == run(1, 3) != run(2, 3)
    assert any(run(seed, 3) != run(seed, 9) for seed in range(5))


@both_forms
def test_a_cost_bound_tightens_with_each_solution(form):
    ring = models.clique(range(12), [(n, (n + k) % 12) for n in range(12) for k in (1, 2, 3)])
    better = ring.minimise(
        lambda _, taken: -taken, policy="random", form=form, seed=1, max_assignments=3000
    )
    sizes = []
    with pytest.raises(LimitExceeded):
        sizes.extend(sum(solution.values()) for solution in better)
    assert sizes == sorted(set(sizes))
    assert sizes[-1] == 4


def test_minimise_ends_when_every_unit_has_its_cheapest_label():
    problem = Problem(dict.fromkeys("xy", (3, 1, 2)))
    better = problem.minimise(lambda _, label: label, policy="random")
    assert list(islice(better, 9)) == [{"x": 1, "y": 1}]


def test_unassigning_in_place_keeps_the_domains_that_forward_checking_would_give():
    for seed in range(60):
        problem, _ = random_problem(seed)
        random, meter = Random(seed), SearchMeter()
        constraints = [each for each in problem.constraints if not each.gradual]
        branch = InPlace(ConstraintNetwork(problem._all, constraints, meter.poll), meter)
        for _ in range(30):
            unit = random.randrange(len(problem.domains))
            labels = range(len(branch.network.labels[unit]))
            if unit not in branch.free:
                branch.unassign(unit)
                continue
            fitting = [
                label
                for label in labels
                if all(each.fits(branch, unit, label) for each in branch.network.on[unit])
            ]
            assert [label for label in labels if branch.domains[unit] >> label & 1] == fitting
            if fitting:
                branch.assign(unit, random.choice(fitting))
