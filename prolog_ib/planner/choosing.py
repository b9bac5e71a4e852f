"""Ways that do not exclude each other become a choice: a table, or rows with conditions."""

from __future__ import annotations

from collections.abc import Sequence

from prolog_ib.planner.expressions import (
    Expr,
    Kind,
    Value,
    common_kind,
    is_plain,
)
from prolog_ib.planner.merging import (
    Merger,
    holding,
    keys_of,
)
from prolog_ib.planner.model import Cases, Table
from prolog_ib.planner.pools import Pools
from prolog_ib.planner.store import Pending, Store, Way
from prolog_ib.terms import Term, Var


def choose(pools: Pools, goal: Pending, free: list[Var], ways: list[Way]) -> Way:
    """Add a choice among the ways, and give the one way that stands for them all."""
    s, numbers = pools.s, range(len(ways))
    position = s.symbol(Kind.INTEGER, numbers)
    columns: dict[Expr, Sequence[Value]] = {position: numbers}
    others = _others(s, ways)
    if others:
        ways = [way._replace(conditions=()) for way in ways]
    table, is_selected = keys_of(ways), False

    def selector() -> tuple[Expr, Sequence[Term]]:
        nonlocal is_selected
        is_selected = True
        return position, numbers

    def leaf(column: Sequence[Value]) -> Value:
        if table and not all(type(v) is not Expr and is_plain(v) for v in column):
            return s.pick(*selector(), column)
        symbol = s.symbol(common_kind(column)).take_range_of(column)
        columns[symbol] = column
        return symbol

    way = Merger(s, leaf, selector).way(free, ways, ())
    if table is None:
        holds = [s.joined("and", each.conditions) for each in ways]
        pools.choices.append(Cases([*columns], [*zip(holds, zip(*columns.values()))], goal))
        # That some row fits can often be tested long before the choice is made.
        fits = holding(s, ways)
        return way._replace(conditions=[fits] if type(fits) is Expr and fits.is_total else [])
    telling = [symbol for symbol, column in columns.items() if len(set(column)) == len(ways)]
    if len(telling) > 1 and not is_selected:
        del columns[position]
        columns = {telling[1]: columns[telling[1]]} | columns
    rows = [(*row, *keys) for row, keys in zip(zip(*columns.values()), table[1])]
    pools.choices.append(Table([*columns], table[0], rows, goal))
    for other in others:
        pools.keep_apart(way.bindings[0][1], other, goal)
    return way


def _others(s: Store, ways: list[Way]) -> list[Expr]:
    """What the ways differ from, if each gives a constant on the condition that it does."""
    found: dict[Expr, None] = {}
    values = [way.bindings[0][1] for way in ways if len(way.bindings) == 1 and not way.goals]
    if len(values) < len(ways) or any(type(value) not in (int, str) for value in values):
        return []
    for way in ways:
        for condition in way.conditions:
            if condition.op != "not" or condition.args[0].op != "==":
                return []
            found[condition.args[0].args[0]] = None
    for way, value in zip(ways, values):
        if set(way.conditions) != {s.negated(s.equal(other, value)) for other in found} - {True}:
            return []
    return list(found) if len(set(values)) > 1 else []
