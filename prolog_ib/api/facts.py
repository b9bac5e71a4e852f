"""Rows of data as facts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.api.rows import cells_of
from prolog_ib.api.values import to_prolog
from prolog_ib.errors import PrologError
from prolog_ib.terms import Term

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

# Facts of these names would be taken for rules, or for goals in a module.
_NOT_FACTS = {(":-", 2), (":", 2)}


def add_facts(program: Program, name: str, rows: object, arity: int | None) -> int:
    """Add a fact for each row, or none at all if a row is wrong."""
    if not isinstance(name, str):
        raise PrologError(f"the name of a predicate must be a str, not {type(name).__name__}")
    if arity is not None and (type(arity) is not int or arity < 1):
        raise PrologError(f"the arity of {name} must be 1 or more, not {arity!r}")
    name = str.__str__(name)
    facts: list[Term] = []
    for number, cells in enumerate(cells_of(name, rows), 1):
        fact = (name, *map(to_prolog, cells))
        if len(fact) == 1:  # a blank line of a CSV file
            continue
        arity = arity or len(fact) - 1
        if len(fact) != arity + 1:
            raise PrologError(f"row {number} of {name} has {len(fact) - 1} values, not {arity}")
        facts.append(fact)
    if (name, arity) in _NOT_FACTS:
        raise PrologError(f"({name})/{arity} cannot have facts")
    with program.lock:
        if arity and not program.defined((name, arity)):
            program.declare((name, arity), dynamic=True)
        for fact in facts:
            program.add_clause(fact)
    return len(facts)


def fact_of(name: object, values: tuple[object, ...]) -> Term:
    """The fact with this name and these arguments."""
    if not isinstance(name, str):
        raise PrologError(f"values follow the name of a predicate, and not {name!r}")
    if "(" in name and name.rstrip(" .").endswith(")"):
        raise PrologError(f"{name!r} is a clause and not a name: give its values as inputs=")
    if (name, len(values)) in _NOT_FACTS:
        raise PrologError(f"({name})/{len(values)} cannot have facts")
    return (str.__str__(name), *map(to_prolog, values))
