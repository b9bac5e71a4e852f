"""Each model gives ranges, how to post a constraint, what it means, and whether it prunes fully."""

from itertools import combinations, product
from random import Random

import pytest

from prolog_ib.propagation import variables
from prolog_ib.propagation.automaton import automaton
from prolog_ib.propagation.cardinality import cardinality
from prolog_ib.propagation.circuit import circuit
from prolog_ib.propagation.count import count
from prolog_ib.propagation.cumulative import cumulative
from prolog_ib.propagation.different import all_different
from prolog_ib.propagation.disjunctive import no_overlap
from prolog_ib.propagation.distinct import all_distinct
from prolog_ib.propagation.element import element
from prolog_ib.propagation.lex import lex_at_most
from prolog_ib.propagation.merging import merge
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.rectangles import disjoint
from prolog_ib.propagation.table import table
from tests.propagation.brute import ROUNDS, check


def constants(values):
    return [variables.Variable(value, value) for value in values]


def different(rng):
    return [(0, 3)] * 4, all_different, lambda *row: len(set(row)) == 4, False


def distinct(rng):
    ranges = [(lo, lo + rng.randint(1, 3)) for lo in rng.choices(range(3), k=5)]
    return ranges, all_distinct, lambda *row: len(set(row)) == 5, True


def indexed(rng):
    def post(net, xs, why):
        element(net, xs[0], [*xs[2:], *constants([1])], xs[1], 1, why)

    def holds(index, value, *rest):
        return 1 <= index <= 3 and (*rest, 1)[index - 1] == value

    return [(0, 4), (0, 3), (0, 2), (1, 4)], post, holds, True


def tabled(rng):
    rows = [row for row in product(range(4), repeat=3) if rng.random() < 0.2]
    return [(0, 3)] * 3, lambda net, xs, why: table(net, xs, rows, why), lambda *r: r in rows, True


def counted(rng):
    def post(net, xs, why):
        count(net, xs[1:], 1, xs[0], why)

    return [(0, 4), *[(0, 2)] * 3], post, lambda n, *row: row.count(1) == n, False


def keyed(rng):
    known = rng.randint(0, 2)

    def post(net, xs, why):
        cardinality(net, xs[2:], [0, 1, 2], [*xs[:2], *constants([known])], why)

    def holds(zeros, ones, *row):
        return [row.count(key) for key in range(4)] == [zeros, ones, known, 0]

    return [(0, 2), (1, 2), (0, 3), *[(0, 2)] * 3], post, holds, False


def ordered(rng):
    def post(net, xs, why):
        lex_at_most(net, xs[:3], xs[3:], why)

    return [(0, 2), (0, 1), (0, 1)] * 2, post, lambda *row: row[:3] <= row[3:], False


def toured(rng):
    size = rng.choice([1, 2, 4, 4, 5])

    def holds(*row):
        node, seen = 1, set()
        for _ in row:
            node = row[node - 1]
            seen.add(node)
        return len(seen) == size and node == 1

    return [(1, size)] * size, lambda net, xs, why: circuit(net, xs, 1, why), holds, False


def shared(rng):
    lengths, needs = rng.choices(range(1, 4), k=2), rng.choices(range(1, 3), k=2)
    limit = rng.randint(2, 3)

    def post(net, xs, why):
        cumulative(
            net, xs[:3], [xs[3], *constants(lengths)], [xs[4], *constants(needs)], limit, why
        )

    def holds(a, b, c, length, need):
        tasks = list(zip((a, b, c), (length, *lengths), (need, *needs)))
        return all(sum(n for s, d, n in tasks if s <= t < s + d) <= limit for t in range(7))

    return [(0, 3), (0, 2), (0, 3), (0, 2), (1, 3)], post, holds, False


def serial(rng):
    lengths = rng.choices([0, 1, 1, 2, 2, 3], k=3)

    def post(net, xs, why):
        no_overlap(net, xs[:4], [xs[4], *constants(lengths)], why)

    def holds(*row):
        tasks = zip(row, (row[4], *lengths))
        return all(s + d <= t or t + e <= s for (s, d), (t, e) in combinations(tasks, 2))

    return [(0, 5), (0, 3), (1, 4), (0, 4), (1, 2)], post, holds, False


def packed(rng):
    def post(net, xs, why):
        one, two = constants([1, 2])
        disjoint(net, [(xs[0], xs[4], xs[1], two), (xs[2], two, xs[3], one)], why)

    def holds(x, y, u, v, w):
        return not set(product(range(x, x + w), (y, y + 1))) & {(u, v), (u + 1, v)}

    return [*[(0, 2)] * 4, (1, 2)], post, holds, False


def spelt(rng):
    arcs = [arc for arc in product("abc", range(3), "abc") if rng.random() < 0.3]

    def holds(*word):
        states = {"a"}
        for letter in word:
            states = {to for at, label, to in arcs if at in states and label == letter}
        return bool(states & {"b", "c"})

    return [(0, 2)] * 4, lambda net, xs, why: automaton(net, xs, "a", "bc", arcs, why), holds, True


MODELS = [
    different, distinct, indexed, tabled, counted, keyed, ordered, toured, shared, serial, packed,
    spelt,
]  # fmt: skip


@pytest.mark.parametrize("model", MODELS)
def test_against_brute_force(model):
    for seed in range(ROUNDS // 4):
        rng = Random(seed)
        check(rng, *model(rng))


@pytest.mark.parametrize("model", MODELS)
def test_in_the_forms_for_large_domains_and_tables(model, monkeypatch):
    for module in "variables", "narrowing", "distinct":
        monkeypatch.setattr(f"prolog_ib.propagation.{module}.WIDE", 1)
    monkeypatch.setattr("prolog_ib.propagation.table._MOST_BITS", 0)
    for seed in range(ROUNDS // 12):
        rng = Random(seed)
        check(rng, *model(rng))


@pytest.mark.parametrize("model", MODELS)
def test_after_two_variables_are_merged(model):
    def one(rng):
        ranges, post, holds, _ = model(rng)
        i, j = rng.choices(range(len(ranges)), k=2)

        def merged(net, xs, why):
            post(net, xs, why)
            merge(net, xs[i], xs[j], why)

        check(rng, ranges, merged, lambda *row: row[i] == row[j] and holds(*row))

    for seed in range(ROUNDS // 8):
        one(Random(seed))


def test_edge_finding_puts_a_task_after_those_it_cannot_fit_among():
    net = Network()
    starts = [variables.Variable(0, 20), variables.Variable(1, 7), variables.Variable(1, 7)]
    no_overlap(net, starts, constants([5, 3, 3]), 0)
    net.propagate()
    assert starts[0].lo == 7
