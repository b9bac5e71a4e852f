"""Randomised backtracking beside complete search: python -m benchmarks.finite_random

Each cell is the median CPU time, in seconds, to the first solution over three seeds. A seed
chooses both the instance and the random search's moves. Every instance has a solution.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import partial
from itertools import combinations
from random import Random
from statistics import median
from typing import Any

from benchmarks.finite import shown, timed
from prolog_ib.csp import Problem, models

SEEDS = (1, 2, 3)
#: Lengths that the marks can fit: the shortest for up to 8, and a quarter more beyond.
RULERS = {7: 25, 8: 34, 9: 55, 10: 68, 11: 90}
#: Sizes to find, a little under the largest that such a graph has by chance.
CLIQUES = {100: 28, 150: 34, 200: 38, 300: 43}


def formula(variables: int, random: Random) -> Problem:
    """4.25 clauses a variable. A hidden model and its opposite both hold, so neither shows."""
    hidden = [random.choice((1, -1)) for _ in range(variables + 1)]
    clauses: list[list[int]] = []
    while len(clauses) < 4.25 * variables:
        clause = [n * random.choice((1, -1)) for n in random.sample(range(1, variables + 1), 3)]
        if len({n * hidden[abs(n)] > 0 for n in clause}) == 2:
            clauses.append(clause)
    return models.satisfiability(clauses, variables)


def colouring(vertices: int, random: Random) -> Problem:
    """Five hidden colour classes, and 12 edges a vertex between them."""
    hidden = [random.randrange(5) for _ in range(vertices)]
    pairs = [(a, b) for a, b in combinations(range(vertices), 2) if hidden[a] != hidden[b]]
    return models.colouring(range(vertices), random.sample(pairs, 12 * vertices), 5)


def clique(vertices: int, random: Random) -> Problem:
    """Nine pairs in ten are joined, and a clique of the size to find is hidden among them."""
    hidden = set(random.sample(range(vertices), CLIQUES[vertices]))
    pairs = combinations(range(vertices), 2)
    edges = [pair for pair in pairs if random.random() < 0.9 or hidden.issuperset(pair)]
    return models.clique(range(vertices), edges, len(hidden))


KINDS: dict[str, tuple[Callable[[int, Random], Problem], list[int]]] = {
    "Queens": (lambda size, _: models.queens(size), [50, 100, 200, 400]),
    "3-SAT, variables": (formula, [100, 200, 250, 300]),
    "5-colouring, vertices": (colouring, [100, 200, 300, 400]),
    "Clique, vertices": (clique, [*CLIQUES]),
    "Golomb ruler, marks": (lambda size, _: models.golomb_ruler(size, RULERS[size]), [*RULERS]),
}
SEARCHES: dict[str, dict[str, Any]] = {
    "Complete": {},
    "Random, in place": {"policy": "random", "form": "in_place", "max_assignments": 10**12},
    "Random, replay": {"policy": "random", "form": "replay", "max_assignments": 10**12},
}


def median_time(problems: dict[int, Problem], options: dict[str, Any], limit: float) -> float:
    return median(
        timed(partial(next, problem.solve(seed=seed, **options)), limit)[0]
        for seed, problem in problems.items()
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=10, help="CPU seconds for each run")
    limit = parser.parse_args().limit
    print(f"| Problem | Size | {' | '.join(SEARCHES)} |\n|---|--:|{'--:|' * len(SEARCHES)}")
    for kind, (build, sizes) in KINDS.items():
        for size in sizes:
            problems = {seed: build(size, Random(seed)) for seed in SEEDS}
            times = [median_time(problems, options, limit) for options in SEARCHES.values()]
            cells = [shown(seconds, limit) for seconds in times]
            print(f"| {kind} | {size} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
