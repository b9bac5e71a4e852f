"""From events to a tree, folded and laid out."""

import random
from itertools import pairwise

import pytest

from prolog_ib.csp import models
from prolog_ib.explain.tree.fold import fold
from prolog_ib.explain.tree.layout import Lane, place
from prolog_ib.explain.tree.model import Node, Recording

SIX_SETS = models.distinct_representatives([[2, 8], [3, 5], [4, 5], [1, 3], [6, 7], [1, 3]])


def record(problem, policy, lookahead=None):
    recording = Recording(policy, lambda unit, number: f"{unit}#{number}")
    solutions = problem.solve(policy, lookahead=lookahead, trace=recording)
    list(solutions)
    return recording, solutions.stats


def of_kind(root, kind):
    return [node for node in root.walk() if node.kind == kind]


@pytest.mark.parametrize("policy", ["chronological", "backjump", "adaptive"])
@pytest.mark.parametrize("problem", [SIX_SETS, models.queens(4), models.queens(6)])
@pytest.mark.parametrize("lookahead", [None, "forward"])
def test_the_counts_are_those_of_the_search(problem, policy, lookahead):
    recording, stats = record(problem, policy, lookahead)
    expected = [stats.assignments, stats.jumps, stats.skipped, stats.deleted, stats.solutions]
    assert list(recording.counts.values()) == expected


def test_the_six_sets():
    recording, _ = record(SIX_SETS, "adaptive")
    root = recording.root
    assert [node.text for node in of_kind(root, "skipped")] == ["u5#2", "u3#2"]
    struck = [(node.kind, node.text) for node in root.walk() if node.deleted is not None]
    assert struck == [("taken", "3"), ("dead", "u2#1")]
    jumps = [step for step in recording.steps if step.kind == "jump"]
    assert [(step.origin.text, step.origin.cause, step.node.parent.text) for step in jumps] == [
        ("u6", (1, 3), "u4"),
        ("u4", (1,), "u2"),
    ]


@pytest.mark.parametrize("size", [1, 10, 100, 10_000])
def test_folding_accounts_for_every_node(size):
    root = record(models.queens(6), "backjump")[0].root
    before = set(root.walk())
    hidden = fold(root, size)
    shown = set(root.walk())
    folds = set(of_kind(root, "fold"))
    assert (shown - folds) | hidden.keys() == before
    assert not shown & hidden.keys()
    assert set(hidden.values()) == folds
    assert len(shown) <= 3 * size + 1
    assert bool(hidden) == (size < len(before))


def test_folding_keeps_the_way_to_the_first_answer():
    root = record(models.queens(6), "backjump")[0].root
    first = of_kind(root, "answer")[0]
    assert first not in fold(root, 60)


def test_a_long_row_of_failures_is_folded():
    problem = models.distinct_representatives([*[[n] for n in range(20)], range(21)])
    root = record(problem, "backjump")[0].root
    fold(root, 1000)
    assert [node.text for node in of_kind(root, "fold")] == ["18 fail"]


@pytest.mark.parametrize("seed", range(20))
def test_nodes_keep_their_order_and_never_overlap(seed):
    chance = random.Random(seed)
    nodes = [Node("root", "", None, 0)]
    for _ in range(80):
        parent = chance.choice(nodes)
        nodes.append(Node("taken", "x" * chance.randint(1, 90), parent, 0))
        parent.children.append(nodes[-1])
    lanes = {node: Lane(3, 20) for node in chance.sample(nodes, 5)}
    layout = place(nodes[0], lambda node: len(node.text), lanes)
    for depth in {node.depth for node in nodes}:
        row = [node for node in nodes[0].walk() if node.depth == depth]
        edges = [layout.centres[n] + side * len(n.text) / 2 for n in row for side in (-1, 1)]
        assert all(a <= b + 1e-6 for a, b in pairwise([0, *edges, layout.width]))
