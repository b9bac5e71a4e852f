"""Where the planner may take over: at the calls of pure predicates."""

from __future__ import annotations

from prolog_ib.compiler.source import Origin, Writer
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.terms import Term


def write_trial(out: Writer, predicate: Predicate, names: tuple[str, ...]) -> None:
    """The test, at a predicate's entry, that puts its first calls on trial."""
    if not out.mode.plans or not predicate.rules or predicate.library:
        return
    itself, args = out.constant(predicate), "".join(name + ", " for name in names)
    out.emit(f"if {itself}.trials_left: k = begin_call(m, {itself}, ({args}), w, k)")


def outlined(origin: Origin, clause: Clause) -> Term:
    """The body to compile."""
    return clause.body
