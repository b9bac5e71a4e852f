from itertools import combinations, product
from random import Random

import pytest

from prolog_ib.csp import models
from prolog_ib.errors import PrologError
from tests.csp.problems import PLAIN, random_formula, rows, satisfies


def random_edges(seed, vertices):
    random = Random(seed)
    return [pair for pair in combinations(range(vertices), 2) if random.random() < 0.55]


@pytest.mark.parametrize("seed", range(10))
def test_satisfiability(seed):
    clauses = [*random_formula(seed, 7, 20), [1, -1], [2, 2, -3]]
    every = (dict(enumerate(row, 1)) for row in product((False, True), repeat=8))
    expected = rows(model for model in every if satisfies(model, clauses))
    assert rows(models.satisfiability(clauses, 8).solve()) == expected


@pytest.mark.parametrize("colours", range(5))
def test_breaking_symmetry_keeps_every_partition_into_colours(colours):
    def partition(row):
        return tuple(map(row.index, row))

    for seed in range(15):
        edges = random_edges(seed, 5)
        every = product(range(1, colours + 1), repeat=5)
        expected = [row for row in every if all(row[a] != row[b] for a, b in edges)]
        assert rows(models.colouring(range(5), edges, colours).solve()) == expected
        fewer = rows(models.colouring(range(5), edges, colours, break_symmetry=True).solve())
        assert set(map(partition, fewer)) == set(map(partition, expected))


@pytest.mark.parametrize("options", [{}, PLAIN, {"lookahead": "arc"}, {"learn": True}])
def test_cliques(options):
    for seed, size in product(range(8), range(6)):
        edges = random_edges(seed, 7)
        expected = [
            row
            for row in product((False, True), repeat=7)
            if sum(row) >= size
            and all(pair in edges for pair in combinations([n for n in range(7) if row[n]], 2))
        ]
        assert rows(models.clique(range(7), edges, size).solve(**options)) == expected


@pytest.mark.parametrize(
    ("marks", "shortest", "rulers"), [(2, 1, 1), (3, 3, 2), (4, 6, 2), (5, 11, 4), (6, 17, 8)]
)
def test_the_shortest_golomb_rulers(marks, shortest, rulers):
    assert models.golomb_ruler(marks, shortest - 1).count() == 0
    found = rows(models.golomb_ruler(marks, shortest).solve())
    assert len(found) == rulers
    for ruler in found:
        distances = [b - a for a, b in combinations(ruler, 2)]
        assert len(set(distances)) == len(distances)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: models.queens(-1), "size of the board must be a whole number"),
        (lambda: models.golomb_ruler(0, 3), "number of marks must be a whole number, 1 or more"),
        (lambda: models.satisfiability([[1, 0]]), "other than 0"),
        (lambda: models.colouring("ab", [("a", "c")], 2), "an end that is not a vertex"),
        (lambda: models.colouring("ab", [], 2.5), "number of colours must be a whole number"),
    ],
)
def test_mistakes(mistake, message):
    with pytest.raises(PrologError, match=message):
        mistake()
