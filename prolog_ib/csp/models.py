"""Ready models: the problems that the papers use."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from operator import add, lt, ne, sub
from typing import Any

from prolog_ib.csp.constraints import UnitScope
from prolog_ib.csp.costs import CostBound
from prolog_ib.csp.forward import Forward
from prolog_ib.csp.problem import Problem
from prolog_ib.errors import PrologError

__all__ = [
    "clique",
    "colouring",
    "distinct_representatives",
    "golomb_ruler",
    "queens",
    "satisfiability",
]

Edges = Iterable[tuple[Any, Any]]


def _check_size(number: object, what: str, least: int = 0) -> None:
    if not isinstance(number, int) or number < least:
        raise PrologError(f"{what} must be a whole number, {least} or more, not {number!r}")


def distinct_representatives(
    sets: Mapping[Any, Iterable[Any]] | Iterable[Iterable[Any]],
) -> Problem:
    """A different member of each set. Sets that have no names are called u1, u2, and so on."""
    if not isinstance(sets, Mapping):
        sets = {f"u{number}": labels for number, labels in enumerate(sets, 1)}
    problem = Problem(sets)
    problem.all_different()
    return problem


def queens(size: int) -> Problem:
    """A row for the queen of each column, both from 1, so that no two attack each other."""
    _check_size(size, "the size of the board")
    lines = range(1, size + 1)
    problem = Problem(dict.fromkeys(lines, lines))
    problem.all_different(name="rows")
    problem.all_different(key=add, name="falling_diagonals")
    problem.all_different(key=sub, name="rising_diagonals")
    return problem


def satisfiability(clauses: Iterable[Iterable[int]], variables: int = 0) -> Problem:
    """False or True for each variable, from 1. The clause [1, -2] means "1, or not 2"."""
    listed = [list(clause) for clause in clauses]
    for clause in listed:
        if not all(isinstance(literal, int) and literal for literal in clause):
            raise PrologError(f"the clause {clause!r} must hold whole numbers other than 0")
    count = max([variables, *(abs(literal) for clause in listed for literal in clause)])
    problem = Problem(dict.fromkeys(range(1, count + 1), (False, True)))
    for number, clause in enumerate(listed, 1):
        falsifying = [literal < 0 for literal in clause]
        problem.forbid([falsifying], *map(abs, clause), name=f"clause_{number}")
    return problem


def _adjacency(vertices: Iterable[Hashable], edges: Edges) -> dict[Any, dict[Any, None]]:
    """Each vertex's neighbours, in an order that is the same on every run."""
    adjacent: dict[Any, dict[Any, None]] = {vertex: {} for vertex in vertices}
    for one, other in edges:
        if one not in adjacent or other not in adjacent:
            raise PrologError(f"the edge {(one, other)!r} has an end that is not a vertex")
        adjacent[one][other] = adjacent[other][one] = None
    return adjacent


def colouring(
    vertices: Iterable[Hashable],
    edges: Edges,
    colours: int | Iterable[Hashable],
    break_symmetry: bool = False,
) -> Problem:
    """A colour for each vertex, so that the ends of every edge differ. A number means 1 to that.

    `break_symmetry` narrows the colours of a few vertices. That only drops solutions that rename
    the colours of another, and makes it much quicker to show that there is none.
    """
    adjacent = _adjacency(vertices, edges)
    if not isinstance(colours, Iterable):
        _check_size(colours, "the number of colours")
        colours = range(1, colours + 1)
    palette = list(dict.fromkeys(colours))
    domains = dict.fromkeys(adjacent, palette)
    if break_symmetry:
        first = dict.fromkeys(_large_clique(adjacent))
        for place, vertex in enumerate(first):
            domains[vertex] = palette[place : place + 1]
        # Each further vertex needs at most one colour that those before it could not take.
        while len(first) < min(len(palette) - 1, len(adjacent)):
            vertex = max(
                (each for each in adjacent if each not in first),
                key=lambda each: (len(first.keys() & adjacent[each]), len(adjacent[each])),
            )
            first[vertex] = None
            domains[vertex] = palette[: len(first)]
    problem = Problem(domains)
    done = set()
    for vertex, neighbours in adjacent.items():
        for other in neighbours:
            if other not in done:
                problem.require(ne, vertex, other, name="edge")
        done.add(vertex)
    return problem


def _large_clique(adjacent: Mapping[Any, Mapping[Any, None]]) -> list[Any]:
    """The best of the cliques that grow greedily from the vertices of highest degree."""
    by_degree = sorted(adjacent, key=lambda vertex: -len(adjacent[vertex]))
    best: list[Any] = []
    for first in by_degree[:50]:
        grown = [first]
        for vertex in by_degree:
            if vertex != first and all(member in adjacent[vertex] for member in grown):
                grown.append(vertex)
        best = max(best, grown, key=len)
    return best


def clique(vertices: Iterable[Hashable], edges: Edges, size: int = 0) -> Problem:
    """True for the vertices of a clique of at least this size, and False for the rest."""
    _check_size(size, "the size of a clique")
    adjacent = _adjacency(vertices, edges)
    problem = Problem(dict.fromkeys(adjacent, (True, False)))
    for one, other in combinations(adjacent, 2):
        if other not in adjacent[one]:
            problem.forbid([(True, True)], one, other, name="no_edge")
    problem._add(_CliqueSize(problem._all, adjacent, size))
    return problem


class _CliqueSize(CostBound):
    """A cost of one for each vertex left out, with a sharper bound for look-ahead.

    A clique has at most one vertex of each colour, so a greedy colouring of the vertices that can
    still join limits how far it can grow.
    """

    _IN, _OUT = 1, 2  # the domains of a vertex that is decided

    def __init__(
        self, scope: UnitScope, adjacent: Mapping[Any, Mapping[Any, None]], size: int
    ) -> None:
        super().__init__("size", scope, lambda _, taken: not taken, len(adjacent) - size)
        self.size = size
        # Bit n stands for the n-th of these. Colouring from the highest bit wastes fewest colours.
        self.order = sorted(scope.numbers, key=lambda unit: len(adjacent[scope.units[unit]]))
        names = [scope.units[unit] for unit in self.order]
        bits = {name: 1 << n for n, name in enumerate(names)}
        self.strangers = [~sum(map(bits.__getitem__, {name, *adjacent[name]})) for name in names]

    def narrow(self, state: Forward) -> bool:
        domains = [state.domains[unit] for unit in self.order]
        wanted = self.size - domains.count(self._IN)
        if wanted <= 0:
            return True
        uncoloured = sum([1 << n for n, labels in enumerate(domains) if labels > self._OUT])
        colours = 0
        while uncoloured:
            colours += 1
            available = uncoloured
            while available:
                vertex = available.bit_length() - 1
                uncoloured ^= 1 << vertex
                available &= self.strangers[vertex]
        if colours < wanted:
            return state.refute((1 << len(state.path)) - 1)
        state.urgent.append(self.order[vertex])  # leaving it out is likeliest to save a colour
        return True


def golomb_ruler(marks: int, length: int) -> Problem:
    """Rising places from 0 to at most `length` for marks 1, 2, ..., with no distance twice."""
    _check_size(marks, "the number of marks", 1)
    _check_size(length, "the length")
    numbers = range(1, marks + 1)

    def places(mark: int) -> Sequence[int]:
        # The gaps on either side all differ, so k of them span at least 1 + 2 + ... + k.
        last = length - sum(range(marks - mark + 1))
        return range(sum(range(mark)), (min(last, 0) if mark == 1 else last) + 1)

    problem = Problem({mark: places(mark) for mark in numbers})
    for pair in combinations(numbers, 2):
        problem.require(lt, *pair, name="rising")
    for three in combinations(numbers, 3):
        problem.require(lambda a, b, c: b - a != c - b, *three, name="distances")
    # Where two equal distances overlap, the parts that do not overlap are equal too.
    for four in combinations(numbers, 4):
        problem.require(lambda a, b, c, d: b - a != d - c, *four, name="distances")
    return problem
