"""Which modules there are, what they are like, and what they inherit from."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom
from prolog_ib.engine.clauses import key_of
from prolog_ib.engine.modules import SYSTEM, USER, Module, prefixed, strip_module, takes_module
from prolog_ib.engine.reasons import everything, follow
from prolog_ib.engine.registry import builtin, control, solutions
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.unify import match
from prolog_ib.terms import Term, Var, indicator, is_compound, make_list
from prolog_ib.terms.errors import domain_error, permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

takes_module(":", "context_module")
takes_module(":..", "strip_module")


@control("$qualified", pure=True)
def qualify(m: Machine, given: Term, wanted: Term, w: int, k: Frame) -> Step:
    """`wanted` is `given` with exactly one module: the innermost that it has, or `user`."""
    strip_module(given)  # raises for a cycle
    module = USER
    term, w = follow(m, given, w)
    while is_compound(term, ":", 2):
        name, w = follow(m, term[1], w)
        if type(name) is not str:
            break
        module = name
        term, w = follow(m, term[2], w)
    is_open = is_compound(term, ":", 2)
    if is_open or type(term) is Var:
        w = everything(m)  # another choice might have given it a module
    conflict = match(m, wanted, term if is_open else (":", module, term), w)
    return k if conflict < 0 else conflict


@builtin("context_module", reads="?")
def context_module(m: Machine, given: Term) -> bool:
    return m.unify(*strip_module(given))


@builtin("$in_context", reads="++-")
def with_context(m: Machine, given: Term, context: Term, call: Term) -> bool:
    module, goal = strip_module(given)
    if type(goal) is tuple:
        target = m.program.written(key_of(goal), module)
        goal = (goal[0], *prefixed(target, goal[1:], atom(context)))
    return m.unify(call, (":", module, goal))


@solutions("current_module", reads="?")
def current_module(m: Machine, name: Term) -> list[tuple[Term]]:
    names = [SYSTEM, *m.program.modules]
    return [(each,) for each in names if type(name) is Var or each == name]


def _properties(module: Module) -> Iterator[Term]:
    yield ("class", "test" if module.name.startswith("plunit_") else "user")
    if module.file:
        yield ("file", module.file)
    yield ("exports", make_list([indicator(*key) for key in module.exports]))
    if module.exported_operators:
        operators = [("op", *operator) for operator in module.exported_operators]
        yield ("exported_operators", make_list(operators))


@solutions("module_property", reads="??")
def module_property(m: Machine, name: Term, wanted: Term) -> list[tuple[Term, Term]]:
    modules = [each for each in m.program.modules.values() if m.can_unify(name, each.name)]
    rows = [(module.name, found) for module in modules for found in _properties(module)]
    return [row for row in rows if m.can_unify(wanted, row[1])]


@solutions("import_module", reads="??")
def import_module(m: Machine, name: Term, base: Term) -> list[tuple[None, Term]]:
    bases = [] if name == SYSTEM else next(m.program.ancestry(atom(name))).bases
    return [(None, each) for each in bases]


@solutions("default_module", reads="??")
def default_module(m: Machine, name: Term, base: Term) -> list[tuple[None, Term]]:
    return [*((None, each.name) for each in m.program.ancestry(atom(name))), (None, SYSTEM)]


@builtin("add_import_module")
def add_import_module(m: Machine, name: Term, base: Term, where: Term) -> bool:
    if atom(where) not in ("start", "end"):
        raise domain_error("start_or_end", where)
    if any(each.name == atom(name) for each in m.program.ancestry(atom(base))):
        raise permission_error("add_import", "module", base)
    others = [each for each in m.program.module(atom(name)).bases if each != base]
    m.program.inherit(name, [base, *others] if where == "start" else [*others, base])
    return True


@builtin("delete_import_module")
def delete_import_module(m: Machine, name: Term, base: Term) -> bool:
    bases, base = m.program.module(atom(name)).bases, atom(base)
    m.program.inherit(name, [each for each in bases if each != base])
    return base in bases
