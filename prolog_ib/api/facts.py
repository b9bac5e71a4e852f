"""Rows of data as facts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from prolog_ib.api.values import to_prolog
from prolog_ib.errors import PrologError
from prolog_ib.terms import Term

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

# Facts of these names would be taken for rules, or for goals in a module.
_NOT_FACTS = {(":-", 2), (":", 2)}


def add_facts(program: Program, name: str, rows: Iterable[object], arity: int | None) -> int:
    """Add a fact for each row, or none at all if a row is wrong."""
    if not isinstance(name, str):
        raise PrologError(f"the name of a predicate must be a str, not {type(name).__name__}")
    if isinstance(rows, (str, bytes)) or not isinstance(rows, Iterable):
        raise PrologError(f"the rows of {name} must be an iterable, not {type(rows).__name__}")
    if arity is not None and (type(arity) is not int or arity < 1):
        raise PrologError(f"the arity of {name} must be 1 or more, not {arity!r}")
    name = str.__str__(name)
    facts: list[Term] = []
    for number, row in enumerate(rows, 1):
        fact = (name, *map(to_prolog, _cells(row)))
        if len(fact) == 1:  # a blank line of a CSV file
            continue
        arity = arity or len(fact) - 1
        if len(fact) != arity + 1:
            raise PrologError(f"row {number} of {name} has {len(fact) - 1} values, not {arity}")
        facts.append(fact)
    if (name, arity) in _NOT_FACTS:
        raise PrologError(f"({name})/{arity} cannot have facts")
    with program.lock:
        if arity and (name, arity) not in program.predicates:
            program.declare((name, arity), dynamic=True)
        for fact in facts:
            program.add_clause(fact)
    return len(facts)


def _cells(row: object) -> Iterable[object]:
    if type(row) is tuple or type(row) is list:
        return row
    if isinstance(row, Mapping):
        return row.values()
    # A row may be iterable only through `__getitem__`, as some database drivers' are.
    is_row = hasattr(row, "__iter__") or (hasattr(row, "__getitem__") and hasattr(row, "__len__"))
    return row if is_row and not isinstance(row, (str, bytes)) else (row,)  # type: ignore[return-value]
