"""Which variable to label next. Ties go to the leftmost.

Each is given the variables, and the place of the first that is not fixed.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from prolog_ib.propagation.variables import Variable

Selection: TypeAlias = Callable[[list[Variable], int], Variable]


def first_fail(variables: list[Variable], first: int) -> Variable:
    """The smallest domain."""
    best = variables[first]
    fewest = best.size()
    for x in variables[first + 1 :]:
        if fewest == 2:
            break
        if x.bits != 1 and (size := x.bits.bit_count() or x.size()) < fewest:
            best, fewest = x, size
    return best


def most_constrained(variables: list[Variable], first: int) -> Variable:
    """Of the smallest domains, the one in most constraints."""
    fewest = first_fail(variables, first).size()
    smallest = [x for x in variables[first:] if x.bits != 1 and x.size() == fewest]
    return max(smallest, key=_degree)


def _degree(x: Variable) -> int:
    return sum([y.bits != 1 for y, _, _ in x.differs]) + sum([each.idle for each in x.on_fix])


def least_bound(variables: list[Variable], first: int) -> Variable:
    return min([x for x in variables[first:] if x.bits != 1], key=lambda x: x.lo)


def greatest_bound(variables: list[Variable], first: int) -> Variable:
    return max([x for x in variables[first:] if x.bits != 1], key=lambda x: x.hi)


#: By the names that `labeling/2` gives them.
SELECTIONS: dict[str, Selection] = {
    "leftmost": list.__getitem__,
    "ff": first_fail,
    "ffc": most_constrained,
    "min": least_bound,
    "max": greatest_bound,
}
