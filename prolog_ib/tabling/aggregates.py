"""Tables with modes. For each value of its other arguments, such a table keeps one answer.

The call's first variables are its moded arguments. A better answer is appended, so that consumers
see it, and the one that it replaces is struck out.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.engine.steps import Frame, Step, call_goal
from prolog_ib.tabling.tables import OpenRow, Row, Table
from prolog_ib.tabling.variants import Tokens
from prolog_ib.terms import Term, compare, fresh

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


class Aggregate(NamedTuple):
    """The mode of one argument."""

    position: int  # from 1
    name: str  # first, last, min, max, sum, lattice or po
    closure: Term = None  # for the last two

    def goal(self, old: Term, new: Term, joined: Term) -> Term:
        """What joins two values, for a mode that needs the machine."""
        if self.name == "sum":
            return ("is", joined, ("+", old, new))
        if self.name == "lattice":
            return ("once", ("call", self.closure, old, new, joined))
        keeps_old = ("->", ("call", self.closure, old, new), ("=", joined, old))
        return (";", keeps_old, ("=", joined, new))


class ModedTable(Table):
    """`seen` holds the number and the tokens of the best row, by the tokens of its other values."""

    __slots__ = ()

    def final_rows(self) -> Sequence[Row]:
        return [self.rows[number] for number, _ in self.seen.values()]

    def keep(self, m: Machine, group: Tokens, values: Sequence[Term]) -> None:
        tokens, row = self.row_for(m, values)
        if best := self.seen.get(group):
            if best[1] == tokens:
                return
            self.rows[best[0]] = None
        self.seen[group] = len(self.rows), tokens
        self.append(row)


def add_moded_answer(m: Machine, frame: Frame) -> Step:
    """The continuation of a generator: `(add_moded_answer, table, variables, aggregates)`."""
    _, table, variables, aggregates = frame
    others = variables[len(aggregates) :]
    group = table.nodes.tokens(others, {})
    best = table.seen.get(group)
    if best is None:
        table.keep(m, group, variables)
        return 0
    row = table.rows[best[0]]
    row = row.renamed() if type(row) is OpenRow else row
    values, goal, is_new = [], None, False
    for aggregate, old, new in zip(aggregates, row, variables):
        name = aggregate.name
        if name in ("min", "max"):
            value = new if compare(new, old) == (-1 if name == "min" else 1) else old
        elif name in ("first", "last"):
            value = old if name == "first" else new
        else:
            value = fresh()
            join = aggregate.goal(old, new, value)
            goal = (",", goal, join) if goal else join
        values.append(value)
        is_new = is_new or value is not old
    if not is_new:
        return 0
    keep = (_keep, table, group, values + others)
    return (call_goal, goal, 0, keep) if goal else keep


def _keep(m: Machine, frame: Frame) -> Step:
    _, table, group, values = frame
    table.keep(m, group, values)
    return 0
