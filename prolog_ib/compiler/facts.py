"""A small static table of atomic values. A set of its rows is the bits of an `int`."""

from __future__ import annotations

from typing import Any

from prolog_ib.compiler.source import Writer
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate

_MOST_ROWS = 128  # a larger table gets hash indexes


def is_small_table(predicate: Predicate) -> bool:
    size = predicate.bucket.size
    return predicate.arity > 0 and 1 < size <= _MOST_ROWS and all(c.flat for c in predicate.bucket)


def write_table(out: Writer, clauses: list[Clause], names: tuple[str, ...]) -> None:
    """Intersect the rows that each bound argument allows, and take them in order."""
    rows = {1 << number: clause.head for number, clause in enumerate(clauses)}
    out.emit(f"rows = {out.constant((1 << len(clauses)) - 1)}", *["given = w"] * out.mode.units)
    for position, name in enumerate(names, 1):
        column: dict[Any, int] = {}
        for row, clause in zip(rows, clauses):
            column[clause.keys[position]] = column.get(clause.keys[position], 0) | row
        x = f"x{position}"
        out.emit(f"{x} = {name}")
        out.reason("r = 0")
        with out.block(f"while type({x}) is Var:"):
            out.emit(f"if {x}.ref is None: {x} = {name}; break")
            out.reason(f"r |= {x}.why")
            out.emit(f"{x} = {x}.ref")
        with out.block("else:"):
            key = f"{x} if type({x}) is str or type({x}) is int else index_key({x})"
            out.emit(f"left = rows & {out.constant(column)}.get({key}, 0)")
            out.reason("if left != rows: w |= r")
            out.emit("if not left: return w", "rows = left")
    values = [f"x{position}" for position in range(1, len(names) + 1)]
    if out.mode.units:
        operands = f"{out.constant(rows)}, rows, ({', '.join(values)},), given, w, k"
        out.emit(f"if type(given) is Unit and rows & rows - 1: return choose_row(m, {operands})")

    def write_retry(retry: Writer) -> None:
        with retry.block("def retry(m, choice, rejection):"):
            retry.emit(f"_, _, rows, {', '.join(values)}, w, k = choice")
            retry.reason("w |= rejection")
            _take_row(retry, rows, values, retry.itself())

    _take_row(out, rows, values, out.later(write_retry))


def _take_row(out: Writer, rows: dict[int, Any], values: list[str], retry: str) -> None:
    out.emit("row = rows & -rows", f"head = {out.constant(rows)}[row]")
    with out.block("if rows != row:"):
        out.emit(
            f"m.choices.append(({retry}, len(m.trail), rows ^ row, {', '.join(values)}, w, k))"
        )
        out.reason("w |= BIT[len(m.choices) - 1]")
    for position, x in enumerate(values, 1):
        with out.block(f"if type({x}) is Var:"):
            with out.block(f"if {x}.ref is None:"):
                out.emit(f"{x}.ref = head[{position}]", f"m.trail.append({x})")
                out.reason(f"{x}.why = w")
            out.emit(f"elif (r := match(m, {x}, head[{position}], w)) >= 0: return r")
    out.emit("return k")
