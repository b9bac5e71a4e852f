import operator
from random import Random

import pytest

from prolog_ib.propagation.functions import FUNCTIONS, evaluate, function, when_defined
from prolog_ib.propagation.intervals import INF, contains, of_values
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.reified import either, implied, reified, reified_in
from prolog_ib.propagation.variables import Variable
from tests.propagation.brute import ROUNDS, check, some_values

RELATIONS = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le,
    ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
UNARY = ("abs", "sign", "msb", "lsb", "popcount")


class Comparison:
    def __init__(self, rng, variables):
        self.terms = [
            (rng.choice([1, -1, 1, -1, 2, -2, 3, 0]), rng.randrange(variables))
            for _ in range(rng.randint(1, 4))
        ]
        self.relation, self.constant = rng.choice([*RELATIONS, "=="]), rng.randint(-3, 3)

    def on(self, xs):
        return [(a, xs[i]) for a, i in self.terms], self.relation, self.constant

    def holds(self, *row):
        return RELATIONS[self.relation](sum(a * row[i] for a, i in self.terms), self.constant)


@pytest.mark.parametrize("long", [2, 12])
def test_linear(long, monkeypatch):
    monkeypatch.setattr("prolog_ib.propagation.linear._LONG", long)

    def one(rng):
        c = Comparison(rng, 3)
        check(rng, [(-2, 2)] * 3, lambda net, xs, why: linear(net, *c.on(xs), why), c.holds)

    for seed in range(ROUNDS):
        one(Random(seed))


def test_holes_carry_over_to_a_multiple():
    net, x, y = Network(), Variable(-1, 2), Variable()
    linear(net, [(-104, x), (-1, y)], "==", 0, 0)
    net.remove(x, 0, 0)
    net.propagate()
    assert y.intervals() == ((-208, -104), (104, 104))


@pytest.mark.parametrize(("post", "agrees"), [(reified, operator.eq), (implied, operator.le)])
def test_truth_as_a_variable(post, agrees):
    def one(rng):
        c = Comparison(rng, rng.choice([2, 2, 3]))  # the third is the truth itself
        check(
            rng,
            [(-2, 2), (-2, 2), (-1, 2)],
            lambda net, xs, why: post(net, xs[2], *c.on(xs), why),
            lambda x, y, b: b in (0, 1) and agrees(b, c.holds(x, y, b)),
        )

    for seed in range(ROUNDS):
        one(Random(seed))


def test_membership_as_a_variable():
    def one(rng):
        domain = of_values(some_values(rng, -2, 3))
        check(
            rng,
            [(0, 2), (-3, 3)],
            lambda net, xs, why: reified_in(net, *xs, domain, why),
            lambda b, x: b == contains(domain, x),
            complete=True,
        )

    for seed in range(ROUNDS):
        one(Random(seed))


def test_either():
    def one(rng):
        sides = [Comparison(rng, 3) for _ in range(rng.randint(0, 3))]
        check(
            rng,
            [(-1, 2)] * 3,
            lambda net, xs, why: either(net, [side.on(xs) for side in sides], why),
            lambda *row: any(side.holds(*row) for side in sides),
        )

    for seed in range(ROUNDS):
        one(Random(seed))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_function(name):
    def one(rng):
        places = rng.choice([(0, 1, 2)] * 4 + [(0, 0, 2), (0, 1, 0), (0, 1, 1), (0, 0, 0)])
        *operands, result = places[name in UNARY :]
        starts = rng.randint(-6, 3), rng.randint(-4, 1), rng.randint(-8, 1)
        check(
            rng,
            [(lo, lo + width) for lo, width in zip(starts, (5, 4, 9))],
            lambda net, xs, why: function(net, name, [xs[i] for i in operands], xs[result], why),
            lambda *row: evaluate(name, *[row[i] for i in operands]) == row[result],
        )

    for seed in range(ROUNDS // 2):
        one(Random(seed))


@pytest.mark.parametrize("name", ["//", "mod", "^", "msb", "popcount", "*"])
def test_partial_function(name):
    def holds(x, y, z, defined):
        value = evaluate(name, *(x, y)[name in UNARY :])
        return (z, defined) == ((0, 0) if value is None else (value, 1))

    def post(net, xs, why):
        when_defined(net, name, xs[name in UNARY : 2], xs[2], xs[3], why)

    for seed in range(ROUNDS // 4):
        check(Random(seed), [(-2, 2), (-1, 2), (-1, 2), (0, 1)], post, holds)


@pytest.mark.parametrize(
    ("name", "operands", "value"),
    [
        ("//", (-7, 2), -3), ("div", (-7, 2), -4), ("mod", (-7, 2), 1), ("rem", (-7, 2), -1),
        ("mod", (1, 0), None), ("^", (2, -1), None), ("^", (-1, -3), -1), ("^", (0, 0), 1),
        (">>", (5, -1), 10), ("<<", (5, -1), 2), ("lsb", (12,), 2), ("msb", (12,), 3),
    ],
)  # fmt: skip
def test_values_are_those_of_swipl(name, operands, value):
    assert evaluate(name, *operands) == value


ANY = (-INF, INF)


@pytest.mark.parametrize(
    ("name", "given", "left"),
    [
        ("*", [ANY, ANY, (24, 24)], "<-24..-1, 1..24> <-24..-1, 1..24> <24>"),
        ("*", [(1, INF), ANY, (24, 24)], "<1..24> <1..24> <24>"),
        ("*", [(1, INF), (10**400, INF), ANY], f"<1..inf> <{10**400}..inf> <{10**400}..inf>"),
        ("^", [ANY, (2, 2), (144, 144)], "<-12, 12> <2> <144>"),
        ("^", [ANY, (3, 3), (-27, -27)], "<-3> <3> <-27>"),
        ("^", [(2, 2), ANY, (1024, 1024)], "<2> <10> <1024>"),
        ("^", [(2, INF), (2, INF), (1024, 1024)], "<2..32> <2..10> <1024>"),
        ("//", [ANY, (3, 3), (2, 2)], "<6..8> <3> <2>"),
        ("//", [(12, 12), ANY, (2, 4)], "<12> <3..6> <2..4>"),
        ("*", [(-4, 5), (-3, 9), (12, 12)], "<-4..-1, 1..4> <-3..-1, 1..6> <12>"),
        ("rem", [ANY, (3, 3), ANY], "<-inf..inf> <3> <-2..2>"),
        ("mod", [(0, 10**6), (7, 7), (3, 3)], "<3..999995> <7> <3>"),
        ("abs", [ANY, (3, 3)], "<-3, 3> <3>"),
        ("max", [ANY, ANY, (1, 3)], "<-inf..3> <-inf..3> <1..3>"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_strength_on_large_domains(name, given, left):
    net, xs = Network(), [Variable(*bounds) for bounds in given]
    function(net, name, xs[:-1], xs[-1], 0)
    net.propagate()
    assert " ".join(map(repr, xs)) == left
