"""A predicate of ground facts, as a dictionary on the arguments that a call gives.

edge(From, To), From given      for v1 in compress(c1.get(a1, ()), fuel):
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

from prolog_ib.direct.draft import Draft
from prolog_ib.direct.matching import followed, held, unify
from prolog_ib.direct.runtime import is_plain
from prolog_ib.direct.symbols import INTEGER, OPEN, Form, Value, form_of, is_closed, join
from prolog_ib.engine.index import Predicate
from prolog_ib.terms import Term, Var, deref, is_ground

_FEWEST = 4  # facts; fewer are quicker as tests


class Table:
    def __init__(self, rows: list[Term]) -> None:
        self.rows = rows  # the heads
        columns = list(zip(*rows))
        self.forms: list[Form] = [reduce(join, set(map(form_of, column))) for column in columns]
        #: The columns whose values Python can hash and compare as Prolog does.
        self.keyed = [all(map(is_plain, column)) for column in columns]
        self._indexes: dict[tuple[int, ...], dict[Any, list[Term]]] = {}

    def index(self, positions: tuple[int, ...]) -> dict[Any, list[Term]]:
        """The rows by their values there: one value, or else a tuple of them."""
        if positions not in self._indexes:
            index: dict[Any, list[Term]] = {}
            for row in self.rows:
                key = tuple([row[position] for position in positions])
                index.setdefault(key[0] if len(key) == 1 else key, []).append(row)
            self._indexes[positions] = index
        return self._indexes[positions]

    def select(self, positions: tuple[int, ...], *values: Term) -> Sequence[Term]:
        """The rows that may match, for values that may turn out to be unbound."""
        for position, value in zip(positions, values):
            if type(value) is str or type(value) is int:
                return self.index((position,)).get(value, ())
        return self.rows


def write_lookup(f: Draft, predicate: Predicate, args: list[Term]) -> bool:
    """False if the predicate is no table."""
    if predicate.rules or predicate.bucket.size < _FEWEST or not args:
        return False
    if (predicate, "table") not in f.catalogue.facts:
        f.catalogue.spend(predicate.bucket.size // 8)
        clauses = predicate.clauses()
        is_table = all(clause.flat or is_ground(clause.head) for clause in clauses)
        rows = [clause.head for clause in clauses]
        f.catalogue.facts[predicate, "table"] = Table(rows) if is_table else None
    table: Table | None = f.catalogue.facts[predicate, "table"]
    if table is None:
        return False
    f.catalogue.read(predicate, f.routine)
    keyed = [n for n in range(1, len(args) + 1) if table.keyed[n]]
    given = tuple(n for n in keyed if is_closed(args[n - 1]))
    maybe = tuple(n for n in keyed if form_of(args[n - 1]) is OPEN)
    row = f.local("row")
    if given:
        _by_index(f, table.index(given), [held(f, args[n - 1]) for n in given], row)
    else:
        values = "".join(", " + followed(f, args[n - 1]).name for n in maybe)
        rows_text = f"{f.constant(table)}.select({f.constant(maybe)}{values})"
        f.loop(f"for {row} in compress({rows_text if maybe else f.constant(table.rows)}, fuel):")
    others = [n for n in range(1, len(args) + 1) if n not in given]
    for n in sorted(others, key=lambda n: type(deref(args[n - 1])) is Var):
        unify(f, args[n - 1], f.assign(f"{row}[{n}]", table.forms[n]))
    return True


def _by_index(f: Draft, index: dict[Any, list[Term]], keys: list[Value], row: str) -> None:
    for key in keys:
        if key.form is not INTEGER:
            x = key.name
            f.test(f"type({x}) is str or type({x}) is int or is_plain({x})")
    text = f"({', '.join(key.name for key in keys)})"
    if (id(index), "longest") not in f.catalogue.facts:
        f.catalogue.facts[id(index), "longest"] = max(map(len, index.values()))
    if f.catalogue.facts[id(index), "longest"] == 1:
        f.test(f"({row} := {f.constant(index)}.get({text})) is not None")
        f.emit(f"{row} = {row}[0]")
    else:
        f.loop(f"for {row} in compress({f.constant(index)}.get({text}, ()), fuel):")
