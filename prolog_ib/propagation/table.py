"""The variables are one of the rows of a table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, Conflict, Propagator
from prolog_ib.propagation.variables import Variable, reasons

_MOST_BITS = 1 << 24  # in all the sets of rows of one table


def table(net: Network, xs: Sequence[Variable], rows: Iterable[Sequence[int]], why: int) -> None:
    twins = [(place, xs.index(x)) for place, x in enumerate(xs) if xs.index(x) != place]
    kept = list(map(tuple, rows))
    for i, j in twins:
        kept = [row for row in kept if row[i] == row[j]]
    if not kept:
        raise Conflict(why)
    columns = [set(column) for column in zip(*kept)]
    for x, values in zip(xs, columns):
        net.keep_values(x, values, why)
    net.spend(len(kept) >> 4)
    kind = _Table if sum(map(len, columns)) * len(kept) <= _MOST_BITS else _LongTable
    net.post(kind(list(xs), kept), why, change=xs)


class _LongTable(Propagator):
    """Keeps a list of the rows that are left."""

    __slots__ = ("left", "rows", "xs")

    costly = True

    def __init__(self, xs: list[Variable], rows: list[tuple[int, ...]]) -> None:
        self.xs, self.rows, self.left = xs, rows, rows

    def propagate(self, net: Network) -> int:
        rows, why = self.left, reasons(self.xs, self.why)
        net.spend(len(rows) >> 4)
        for place, x in sorted(enumerate(self.xs), key=lambda column: column[1].size()):
            values = set(x.values())
            rows = [row for row in rows if row[place] in values]
        if not rows:
            raise Conflict(why)
        net.set(self, "left", rows)
        for x, column in zip(self.xs, zip(*rows)):
            net.keep_values(x, set(column), why)
        return STABLE if sum([x.bits != 1 for x in self.xs]) > 1 else ENTAILED

    def describe(self) -> tuple[Any, ...]:
        return table, self.xs, self.rows


class _Table(Propagator):
    """Sets of rows are bits, as in Compact-Table."""

    __slots__ = ("columns", "rows", "xs")

    def __init__(self, xs: list[Variable], rows: list[tuple[int, ...]]) -> None:
        self.xs, self.rows = xs, rows
        self.columns: list[tuple[Variable, dict[int, int]]] = []  # the rows that have each value
        for x, column in zip(xs, zip(*rows)):
            rows_with = dict.fromkeys(column, 0)
            for number, value in enumerate(column):
                rows_with[value] |= 1 << number
            self.columns.append((x, rows_with))

    def propagate(self, net: Network) -> int:
        live = -1
        unfixed = []
        for x, rows_with in self.columns:
            if x.bits == 1:
                live &= rows_with[x.lo]
            else:
                values = list(x.values())
                unfixed.append((x, rows_with, values))
                if len(values) < len(rows_with):
                    live &= sum([rows_with[value] for value in values])
        why = reasons(self.xs, self.why)
        if not live:
            raise Conflict(why)
        for x, rows_with, values in unfixed:
            kept = [value for value in values if rows_with[value] & live]
            if len(kept) < len(values):
                net.keep_values(x, kept, why)
        return STABLE if len(unfixed) > 1 else ENTAILED

    def describe(self) -> tuple[Any, ...]:
        return table, self.xs, self.rows
