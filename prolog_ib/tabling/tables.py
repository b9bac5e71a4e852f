"""Tables, and the answers in them.

An answer is a *row*: the value of each of the call's variables, in the order of its numbering.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from prolog_ib.engine.reasons import BIT
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.tabling.variants import Nodes, Numbering, Tokens, terms_of
from prolog_ib.terms import Term, Var, copy_term
from prolog_ib.terms.errors import type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

Row: TypeAlias = tuple[Term, ...]


class OpenRow(tuple[Term, ...]):
    """A row with variables, which is copied each time that it is used."""

    __slots__ = ()

    def renamed(self) -> Row:
        return copy_term(("", *self))[1:]  # type: ignore[no-any-return]


class Space:
    """The complete tables of a program, by the tokens of their calls."""

    def __init__(self) -> None:
        self.nodes = Nodes()
        self.complete: dict[Tokens, Sequence[Row]] = {}
        self._incremental: list[Tokens] = []
        self.generation = -1  # of the clauses from which the incremental tables were made

    def publish(self, table: Table) -> None:
        table.is_complete = True
        self.complete[table.call] = table.final_rows()
        if table.is_incremental:
            self._incremental.append(table.call)

    def catch_up(self, generation: int) -> None:
        """The clauses have changed: drop the incremental tables."""
        dropped, self._incremental = self._incremental, []
        for call in dropped:
            self.complete.pop(call, None)
        self.generation = generation

    def mind_changes(self, has_changed: bool) -> None:
        """What was worked out while the clauses changed is already out of date."""
        if has_changed:
            self.generation = -1


class Tables:
    """One for each program: `program.state(Tables)`. A copy of the program starts with none."""

    def __init__(self) -> None:
        self.space = Space()

    def abolish(self, is_doomed: Callable[[Tokens], bool] | None = None) -> None:
        """An evaluation that is under way goes on, and a query keeps the rows that it reads."""
        complete = self.space.complete
        if is_doomed is None:
            self.space = Space()
            complete.clear()
        else:
            for call in filter(is_doomed, list(complete)):
                complete.pop(call, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return Tables, ()


class Table:
    """A table that is being filled."""

    __slots__ = (
        "call", "is_complete", "is_incremental", "nodes", "pending", "position", "rows", "seen",
        "waiting",
    )  # fmt: skip

    def __init__(
        self, call: Tokens, nodes: Nodes, pending: list[Any], position: int, is_incremental: bool
    ) -> None:
        self.call = call
        self.nodes = nodes
        self.pending = pending  # the evaluation's consumers that have answers to take
        self.waiting: list[Any] = []  # this table's consumers that have taken them all
        self.position = position  # on the completion stack
        self.is_incremental = is_incremental
        self.is_complete = False
        self.rows: list[Any] = []
        self.seen: dict[Tokens, Any] = {}

    def final_rows(self) -> Sequence[Row]:
        return self.rows

    def append(self, row: Row) -> None:
        self.rows.append(row)
        if self.waiting:
            self.pending += self.waiting
            self.waiting = []

    def row_for(self, m: Machine, values: Sequence[Term]) -> tuple[Tokens, Row]:
        m.glance()
        numbering: Numbering = {}
        tokens = self.nodes.tokens(values, numbering)
        if not numbering:
            return tokens, terms_of(tokens)
        if any(var in m.suspensions for var in numbering):
            raise type_error("free_of_attvar", ("answer", *values))
        return tokens, OpenRow(terms_of(tokens))


def add_answer(m: Machine, frame: Frame) -> Step:
    """The continuation of a generator: `(add_answer, table, variables)`. It always fails."""
    _, table, variables = frame
    values = []
    for term in variables:
        while type(term) is Var:
            term = term.ref
        if type(term) is not int and type(term) is not str:
            tokens, row = table.row_for(m, variables)
            break
        values.append(term)
    else:
        tokens = row = tuple(values)
    if tokens not in table.seen:
        table.seen[tokens] = None
        table.append(row)
    return 0


def give_rows(m: Machine, rows: Sequence[Row], variables: Numbering, w: int, k: Frame) -> Step:
    """The answers of a complete table, as one choice."""
    return _give_row(m, (None, 0, rows, 0, variables, w, k), 0) if rows else w


def _give_row(m: Machine, choice: Frame, rejection: int) -> Step:
    _, _, rows, number, variables, w, k = choice
    w |= rejection
    trail, row = m.trail, rows[number]
    if number + 1 < len(rows):
        m.choices.append((_give_row, len(trail), rows, number + 1, variables, w, k))
        if m.reasons:
            w |= BIT[len(m.choices) - 1]
    if type(row) is OpenRow:
        row = row.renamed()
    position = 0
    for var in variables:  # quicker than with `zip`
        var.ref = row[position]
        var.why = w
        trail.append(var)
        position += 1  # noqa: SIM113
    return k
