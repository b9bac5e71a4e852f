"""The variables are one of the rows of a table. Sets of rows are bits, as in Compact-Table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from prolog_ib.propagation.intervals import of_values
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, Conflict, Propagator
from prolog_ib.propagation.variables import Variable, reasons


def table(net: Network, xs: Sequence[Variable], rows: Iterable[Sequence[int]], why: int) -> None:
    twins = [(place, xs.index(x)) for place, x in enumerate(xs) if xs.index(x) != place]
    kept = [tuple(row) for row in rows if all([row[i] == row[j] for i, j in twins])]
    if not kept:
        raise Conflict(why)
    propagator = _Table(list(xs), kept)
    for x, rows_with in propagator.columns:
        net.restrict(x, of_values(rows_with), why)
    net.post(propagator, why, change=xs)


class _Table(Propagator):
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
