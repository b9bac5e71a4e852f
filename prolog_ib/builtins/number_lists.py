"""Lists of numbers. These are in Python only because it is quicker."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.arithmetic import FUNCTIONS, evaluate
from prolog_ib.builtins.arguments import CELL_BYTES, integer
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import Term, list_items, make_list

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


@builtin("numlist", reads="---")
def numlist(m: Machine, low: Term, high: Term, numbers: Term) -> bool:
    if integer(low) > integer(high):
        return False
    m.reserve((high - low + 1) * CELL_BYTES)
    return m.unify(numbers, make_list(range(low, high + 1)))


def _fold(m: Machine, name: str, first: Term, rest: list[Term]) -> Term:
    function = FUNCTIONS[name, 2]
    for item in rest:
        first = function(m, evaluate(m, first), evaluate(m, item))
    return first


@builtin("sum_list", "sumlist", reads="?-")
def sum_list(m: Machine, numbers: Term, total: Term) -> bool:
    items = list_items(numbers)
    only_integers = set(map(type, items)) == {int}
    return m.unify(total, sum(items) if only_integers else _fold(m, "+", 0, items))


@builtin("max_list", reads="?-")
def max_list(m: Machine, numbers: Term, greatest: Term) -> bool:
    items = list_items(numbers)
    return bool(items) and m.unify(greatest, _fold(m, "max", items[0], items[1:]))


@builtin("min_list", reads="?-")
def min_list(m: Machine, numbers: Term, least: Term) -> bool:
    items = list_items(numbers)
    return bool(items) and m.unify(least, _fold(m, "min", items[0], items[1:]))
