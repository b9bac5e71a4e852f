"""`listing/0,1,2`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import boolean, options
from prolog_ib.builtins.reflection import defined, modules_of, name_and_arity
from prolog_ib.builtins.streams.table import sink
from prolog_ib.builtins.streams.writing import laid_out
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import (
    SYSTEM,
    USER,
    FullKey,
    full_indicator,
    outside,
    strip_module,
    takes_module,
)
from prolog_ib.engine.registry import Builtin, builtin
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.loader.clauses import joined, one_or_many, without_modules
from prolog_ib.loader.dcg import translate_rule
from prolog_ib.syntax import write_term
from prolog_ib.terms import (
    NIL,
    Key,
    Term,
    Var,
    compare,
    copy_term,
    fresh,
    indicator,
    is_compound,
    variables,
)
from prolog_ib.terms.errors import domain_error, existence_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program


takes_module(":", "listing")
takes_module(":.", "listing")


def _source_names(program: Program, clause: Clause, term: Term) -> dict[Var, str] | None:
    """The names that the variables of a clause's term had in its source, if that is known."""
    if clause.source is None or clause.flat:
        return None
    try:
        written = clause.reread(program)
    except PrologSyntaxError:  # the operators have changed since
        return None
    source = translate_rule(written.term) if is_compound(written.term, "-->", 2) else written.term
    renaming = dict(zip(variables(source), variables(term), strict=False))
    if compare(copy_term(source, renaming), term) != 0:  # term expansion made it, say
        return None
    return {renaming[var]: name for name, var in written.names.items() if var in renaming}


def _list_predicate(m: Machine, predicate: Predicate, context: str, keeps_names: bool) -> None:
    """`context` is the module that asks: the heads of any other are shown with their prefix."""
    program, output = m.program, sink(m)
    home = USER if predicate.module in (context, SYSTEM) else predicate.module
    declared = [("dynamic", full_indicator(home, predicate.key))] * predicate.dynamic
    if meta := program.module(predicate.module).metas.get(predicate.key):
        declared.append(("meta_predicate", outside(home, meta)))
    for name, term in declared:
        output.write(f":- {name} {write_term(term, program.operators, quoted=True)}.\n")
    output.write("\n" * bool(declared))
    for clause in predicate.clauses():
        m.poll()
        head, body = without_modules(clause.head, clause.body)
        names = _source_names(program, clause, joined(head, body)) if keeps_names else None
        output.write(laid_out(m, joined(outside(home, head), body), names))
    output.write("\n")


def _matching(program: Program, spec: Term, context: str) -> list[FullKey]:
    """The predicates that `Name`, `Name/Arity` or `Name//Arity` stands for."""
    modules, spec = modules_of(program, spec, context)
    if type(spec) is Var:
        return [(module, key) for module in modules for key in _own(program, module)]
    name, arity = (spec, None) if type(spec) is str else name_and_arity(spec)
    found = [(each, key) for each in modules for key in defined(program, name, arity, each)]
    if not found and name is not None:
        own = [(each.module, each.key) for each in program.all_predicates()]
        for others in (own, [(SYSTEM, key) for key in program.known()]):
            found = found or [x for x in others if x[1][0] == name and arity in (None, x[1][1])]
        if not found:
            raise existence_error("procedure", spec)
    return sorted(found)


def _own(program: Program, module: str) -> list[Key]:
    imported = program.module(module).imports.keys() - program.module(module).predicates.keys()
    return [key for key in defined(program, None, None, module) if key not in imported]


def _keeps_names(given: Term) -> bool:
    chosen = options(given)
    names = chosen.pop("variable_names", "source")
    if names not in ("source", "generated"):
        raise domain_error("listing_option", ("variable_names", names))
    if boolean(chosen.pop("source", "false")) or chosen:
        raise domain_error("listing_option", given)
    return bool(names == "source")


@builtin("listing")
def listing(m: Machine, specs: Term = None, given: Term = NIL) -> bool:
    program, keeps_names = m.program, _keeps_names(given)
    context, specs = strip_module(fresh() if specs is None else specs)
    full_keys = [each for spec in one_or_many(specs) for each in _matching(program, spec, context)]
    for found in dict.fromkeys(program.written(key, module) for module, key in full_keys):
        if isinstance(found, Builtin):
            shown = write_term(indicator(found.name, found.arity), program.operators, quoted=True)
            sink(m).write(f"%   Built in: {shown}\n\n")
        elif found is not None:
            _list_predicate(m, found, context, keeps_names)
    return True
