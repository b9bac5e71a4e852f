"""Constraints that a planted solution meets, on infinite domains and integers beyond any float."""

from random import Random

from prolog_ib.propagation.functions import FUNCTIONS, evaluate, function
from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.reified import reified
from prolog_ib.propagation.variables import Variable
from tests.propagation.brute import ROUNDS
from tests.propagation.test_arithmetic import RELATIONS, UNARY


class Planted:
    def __init__(self, rng):
        self.rng, self.values, self.polls = rng, {}, 0
        self.net = Network(self.poll)
        for _ in range(3):
            self.variable(rng.randint(-9, 9) * rng.choice([1, 1, 1, 1000, 10**400]))

    def poll(self):
        self.polls += 1
        if self.polls > 20:  # bounds may creep for long on a large finite domain
            raise TimeoutError

    def variable(self, value):
        below, above = self.rng.choices([0, 1, 7, 5000, 10**500, INF, INF], k=2)
        x = Variable(value - below, value + above)
        self.values[x] = value
        return x

    def constrain(self):
        rng, values = self.rng, self.values
        x, y = rng.choices(list(values), k=2)
        if rng.random() < 0.3:
            terms = [(rng.randint(-3, 3), each) for each in rng.choices(list(values), k=3)]
            total, relation = sum(a * values[each] for a, each in terms), rng.choice([*RELATIONS])
            if RELATIONS[relation](total, total):
                linear(self.net, terms, relation, total, 0)
            else:
                reified(self.net, self.variable(0), terms, relation, total, 0)
            return
        name = rng.choice([*FUNCTIONS])
        operands = [x] if name in UNARY else [x, y]
        if name not in ("^", "<<", ">>") or abs(values[y]) < 10:
            result = evaluate(name, *[values[each] for each in operands])
            if result is not None:
                function(self.net, name, operands, self.variable(result), 0)


def test_a_planted_solution_is_never_lost():
    finished = 0
    for seed in range(12 * ROUNDS):
        model = Planted(Random(seed))
        try:
            for _ in range(4):
                model.constrain()
                model.net.propagate()
            for x, value in model.rng.sample(list(model.values.items()), len(model.values)):
                assert all(type(b) is int or abs(b) is INF for b in (x.lo, x.hi)), seed
                assert all(planted in y for y, planted in model.values.items()), seed
                model.net.fix(x, value, 0)
                model.net.propagate()
            finished += 1
        except TimeoutError:
            pass
    assert finished > 11 * ROUNDS
