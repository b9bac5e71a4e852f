"""Holds a constraint against brute force on small domains, its reasons included."""

import os
from itertools import product

from prolog_ib.propagation.intervals import INF, of_values
from prolog_ib.propagation.network import Conflict, Network
from prolog_ib.propagation.variables import Variable

ROUNDS = int(os.environ.get("PROPAGATION_ROUNDS", "25"))
POSTED = 1  # the constraint's own reason


def some_values(rng, lo, hi):
    if rng.random() < 0.4:
        a, b = sorted((rng.randint(lo, hi), rng.randint(lo, hi)))
        return list(range(a, b + 1))
    return [v for v in range(lo, hi + 1) if rng.random() < 0.75] or [rng.randint(lo, hi)]


def narrowing(rng, values):
    """A set of values to keep, as intervals that may be infinite."""
    v = rng.choice(values)
    return rng.choice([((v, v),), ((v, INF),), ((-INF, v),), ((-INF, v - 1), (v + 1, INF))])


def check(rng, ranges, post, holds, complete=False):
    """`post(net, variables, why)` must mean `holds(*values)`.

    Each domain and each later narrowing is a choice with a bit of its own. Whatever is removed must
    be in no solution of just the choices that it blames. With `complete`, all that is left must be
    in a solution.
    """
    universe = [range(lo, hi + 1) for lo, hi in ranges]
    rows = [row for row in product(*universe) if holds(*row)]
    for _ in range(4):
        net, xs, choices = Network(), [Variable() for _ in ranges], []
        if rng.random() < 0.7:  # otherwise the domains are infinite at first
            for x, (lo, hi) in zip(xs, ranges):
                net.within(x, lo, hi, 0)
        steps = [(i, of_values(some_values(rng, *ranges[i]))) for i in range(len(xs))]
        steps += [(i, narrowing(rng, universe[i])) for i in rng.choices(range(len(xs)), k=2)]
        rng.shuffle(steps)
        steps.insert(0 if rng.random() < 0.6 else rng.randrange(len(steps)), None)
        trial = _Trial(net, xs, universe, rows, choices, post, complete)
        if all(trial.take(step) for step in steps):
            assert trial.solutions() == trial.allowed(-1)


class _Trial:
    def __init__(self, net, xs, universe, rows, choices, post, complete):
        self.net, self.xs, self.universe, self.rows = net, xs, universe, rows
        self.choices, self.post, self.complete = choices, post, complete
        self.posted = False

    def allowed(self, why):
        rows = self.rows if why & POSTED else product(*self.universe)
        for n, (i, domain) in enumerate(self.choices):
            if why & 2 << n:
                kept = {v for v in self.universe[i] if any(a <= v <= b for a, b in domain)}
                rows = [row for row in rows if row[i] in kept]
        return list(rows)

    def take(self, step):
        try:
            if step is None:
                self.posted = True
                self.post(self.net, self.xs, POSTED)
            else:
                self.choices.append(step)
                self.net.restrict(self.xs[step[0]], step[1], 1 << len(self.choices))
            self.net.propagate()
        except Conflict as conflict:
            assert not self.allowed(conflict.why), (self.choices, bin(conflict.why))
            return False
        if self.posted:
            for i, x in enumerate(self.xs):
                assert type(x.lo) is int or x.lo is -INF
                assert type(x.hi) is int or x.hi is INF
                lost = {row[i] for row in self.allowed(x.why) if row[i] not in x}
                assert not lost, (self.xs, i, lost, self.choices, bin(x.why))
            pairs = list(zip(self.xs, self.universe))
            if self.complete and all(x.lo in values and x.hi in values for x, values in pairs):
                left = self.allowed(-1)
                for i, x in enumerate(self.xs):
                    assert set(x.values()) == {row[i] for row in left}, (self.xs, self.choices)
        return True

    def solutions(self, place=0):
        if place == len(self.xs):
            return [tuple(x.lo for x in self.xs)]
        found = []
        before = [(x.intervals(), x.why) for x in self.xs]
        for value in self.xs[place].values():
            mark = self.net.mark()
            if self.take((place, ((value, value),))):
                found += self.solutions(place + 1)
            self.choices.pop()
            self.net.undo(mark)
        assert before == [(x.intervals(), x.why) for x in self.xs]
        return found
