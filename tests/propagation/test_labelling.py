from itertools import pairwise, product
from random import Random

import pytest

from prolog_ib.errors import PrologError
from prolog_ib.policies import POLICIES, Policy, policy_named
from prolog_ib.propagation.different import all_different
from prolog_ib.propagation.functions import function
from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.labelling import Labelling, Undetermined
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.merging import merge
from prolog_ib.propagation.network import Conflict, Network
from prolog_ib.propagation.selections import SELECTIONS
from prolog_ib.propagation.variables import Variable
from tests.propagation.brute import ROUNDS


def solutions(search, xs, refuse=lambda: None, floor=3):
    """Drives a labelling as the machine does. `refuse` may give a conflict for a solution."""
    found, stack, policy, deep = [], [], search.policy, search.deep
    outcome = search.start(floor)
    while True:
        if isinstance(outcome, list):
            stack += outcome
            if (outcome := refuse()) is None:
                found.append(tuple(x.lo for x in xs))
                outcome = -1
        newest = floor + len(stack) - 1
        conflict = outcome & (2 << min(newest, deep)) - 1
        level = policy.backtrack_point(conflict, newest)
        level = newest if level >= deep else level
        if level < floor:
            return found
        choice = stack[level - floor]
        del stack[level - floor :]
        rejection = policy.rejection_set(conflict, level) if level < deep else conflict
        outcome = search.retry(choice, level, rejection)


class Model:
    """Five variables, some differences and an inequality, and a cost."""

    def __init__(self, rng):
        self.pairs = [(*rng.sample(range(5), 2), rng.randint(-1, 1)) for _ in range(9)]
        self.weights = [rng.randint(-2, 2) for _ in range(5)]

    def rows(self):
        return [
            row
            for row in product(range(-1, 2), repeat=5)
            if all(row[i] != row[j] + d for i, j, d in self.pairs) and sum(row[2:]) <= 1
        ]

    def cost(self, row):
        return sum(a * v for a, v in zip(self.weights, row))

    def post(self):
        net, xs, cost = Network(), [Variable(-1, 1) for _ in range(5)], Variable()
        for i, j, d in self.pairs:
            net.differ(xs[i], xs[j], d, 0)
        linear(net, [(1, x) for x in xs[2:]], "<=", 1, 0)
        linear(net, [*zip(self.weights, xs), (-1, cost)], "==", 0, 0)
        net.propagate()
        return net, xs, cost


def test_every_strategy_finds_every_solution_in_one_order_under_each_policy():
    for seed in range(2 * ROUNDS):
        rng = Random(seed)
        model = Model(rng)
        options = {
            "selection": rng.choice([*SELECTIONS, "leftmost"]),
            "order": rng.choice(["up", "down"]),
            "branching": rng.choice(["step", "enum", "bisect"]),
            "deep": rng.choice([4, 1024]),
        }
        sense = rng.choice([None, "min", "max"])
        runs = []
        for policy in POLICIES.values():
            net, xs, cost = model.post()
            search = Labelling(net, xs, policy, objectives=[(cost, sense)] * bool(sense), **options)

            def refuse(x=xs[1], y=xs[3]):
                return x.why | y.why if x.lo + y.lo == 1 else None

            runs.append(solutions(search, xs, refuse))
        assert runs[0] == runs[1] == runs[2]
        expected = [row for row in model.rows() if row[1] + row[3] != 1]
        assert sorted(runs[0]) == expected
        if options["order"] == "down":
            expected.reverse()
        if sense:
            expected.sort(key=model.cost, reverse=sense == "max")
            assert list(map(model.cost, runs[0])) == list(map(model.cost, expected))
        if options["selection"] == "leftmost":
            assert runs[0] == expected


def late_conflict(policy):
    net, free, tight = Network(), [Variable(1, 3) for _ in "abcd"], [Variable(1, 3) for _ in "abcd"]
    all_different(net, tight, 0b10)
    net.propagate()
    search = Labelling(net, free + tight, policy_named(policy))
    return search.start(3), search.backtracks


def test_a_jump_passes_over_unrelated_variables_and_blames_the_constraint():
    assert late_conflict("backjump") == (0b10, 5)
    assert late_conflict("chronological")[1] == 81 * 6 - 1


def test_a_policy_that_names_no_open_level_is_an_error():
    class Wild(Policy):
        def backtrack_point(self, conflict, newest):
            return 99

    with pytest.raises(PrologError, match="not open: 99"):
        late_conflict(Wild())


def test_an_objective_must_follow_from_the_variables():
    search = Labelling(Network(), [], POLICIES["backjump"], objectives=[(Variable(1, 2), "min")])
    with pytest.raises(Undetermined):
        search.start(0)


def chase(x, y, net):
    linear(net, [(1, x), (-1, y)], ">", 0, 0)
    linear(net, [(1, y), (-1, x)], ">", 0, 0)
    net.propagate()


def test_poll_stops_a_long_propagation():
    def poll():
        raise TimeoutError

    with pytest.raises(TimeoutError):
        chase(Variable(0, 10**30), Variable(), Network(poll))


def test_bounds_stop_rising_on_infinite_domains_and_the_constraints_stay():
    net, x = Network(), Variable(0, INF)
    chase(x, Variable(), net)
    assert len(net.constraints_on(x)) == 2
    net.at_most(x, x.lo + 10, 0)
    with pytest.raises(Conflict):
        net.propagate()


def test_a_first_bound_travels_along_any_chain():
    net, xs = Network(), [Variable() for _ in range(3000)]
    for x, y in pairwise(xs):
        linear(net, [(1, x), (-1, y)], "<", 0, 0)
    for narrow, x, bound in (net.at_least, xs[0], 0), (net.at_most, xs[-1], 3000):
        net.propagate()
        narrow(x, bound, 0)
    net.propagate()
    assert [(x.lo, x.hi) for x in xs] == [(n, n + 1) for n in range(3000)]


def test_squaring_does_not_explode():
    net, x, square = Network(), Variable(), Variable()
    function(net, "*", [x, x], square, 0)
    linear(net, [(1, x), (-1, square)], ">", 0, 0)
    net.propagate()
    assert x.lo.bit_length() < 20_000


def test_merging_variables_that_differ_fails_with_both_reasons():
    net, x, y = Network(), Variable(), Variable()
    net.differ(x, y, 0, 0b01)
    with pytest.raises(Conflict) as caught:
        merge(net, x, y, 0b10)
    assert caught.value.why == 0b11


@pytest.mark.parametrize("order", [list, reversed])
def test_a_cut_adds_its_reason_to_what_was_narrowed_and_posted(order):
    net, (x, y, z, u) = Network(), [Variable(0, 3) for _ in range(4)]
    net.differ(x, u, 0, 0)
    marks = [net.mark()]
    net.differ(x, y, 0, 0)
    marks.append(net.mark())
    linear(net, [(1, x), (-1, z)], "<=", 0, 0)
    net.propagate()
    for mark in order(marks):
        net.blame(mark, 0b100)
    net.fix(x, 2, 0b1)
    net.propagate()
    assert (y.why, z.why, u.why) == (0b101, 0b101, 0b1)
