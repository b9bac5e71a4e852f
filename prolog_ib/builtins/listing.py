"""`listing/0,1`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.reflection import defined, name_and_arity
from prolog_ib.builtins.streams.table import sink
from prolog_ib.builtins.streams.writing import laid_out
from prolog_ib.engine.clauses import Clause, unqualified
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.registry import Builtin, builtin
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.loader.dcg import translate_rule
from prolog_ib.syntax import read_term, write_term
from prolog_ib.terms import (
    CONS,
    NIL,
    Key,
    Term,
    Var,
    compare,
    copy_term,
    indicator,
    is_compound,
    list_items,
    variables,
)
from prolog_ib.terms.errors import existence_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program


def _source_names(program: Program, clause: Clause, term: Term) -> dict[Var, str] | None:
    """The names that the variables of a clause's term had in its source, if that is known."""
    if clause.source is None or clause.flat:
        return None
    try:
        written = read_term(clause.source.text, program.operators, program.flags)
    except PrologSyntaxError:  # the operators have changed since
        return None
    source = translate_rule(written.term) if is_compound(written.term, "-->", 2) else written.term
    renaming = dict(zip(variables(source), variables(term), strict=False))
    if compare(copy_term(source, renaming), term) != 0:  # term expansion made it, say
        return None
    return {renaming[var]: name for name, var in written.names.items() if var in renaming}


def _list_predicate(m: Machine, predicate: Predicate) -> None:
    program, output = m.program, sink(m)
    if predicate.dynamic:
        key = indicator(predicate.name, predicate.arity)
        output.write(f":- dynamic {write_term(key, program.operators, quoted=True)}.\n\n")
    for clause in predicate.clauses():
        m.poll()
        is_fact = type(clause.body) is str and clause.body == "true"
        term = clause.head if is_fact else (":-", clause.head, clause.body)
        output.write(laid_out(m, term, _source_names(program, clause, term)))
    output.write("\n")


def _matching(program: Program, spec: Term) -> list[Key]:
    """The predicates that `Name`, `Name/Arity` or `Name//Arity` stands for."""
    spec = unqualified(spec)
    name, arity = (spec, None) if type(spec) is str else name_and_arity(spec)
    keys = defined(program, name, arity)
    if not keys and name is not None:
        keys = [key for key in program.known() if key[0] == name and arity in (None, key[1])]
        if not keys:
            raise existence_error("procedure", spec)
    return sorted(keys)


@builtin("listing")
def listing(m: Machine, specs: Term = None) -> bool:
    program = m.program
    if specs is None:
        keys = defined(program, None, None)
    else:
        several = specs is NIL or is_compound(specs, CONS, 2)
        listed = list_items(specs) if several else [specs]
        keys = [key for spec in listed for key in _matching(program, spec)]
    for key in keys:
        found = program.lookup(key)
        if isinstance(found, Builtin):
            shown = write_term(indicator(*key), program.operators, quoted=True)
            sink(m).write(f"%   Built in: {shown}\n\n")
        elif found is not None:
            _list_predicate(m, found)
    return True
