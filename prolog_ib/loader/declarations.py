"""Declarations of predicates, which serve as directives and as goals."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import key_of
from prolog_ib.engine.modules import USER, FullKey, full_indicator, split
from prolog_ib.loader.clauses import general_head, joined, with_modules, without_modules
from prolog_ib.loader.sources import Sources
from prolog_ib.terms import (
    CONS,
    NIL,
    Key,
    Term,
    Var,
    copy_term,
    deref,
    is_compound,
    is_cyclic,
    list_items,
)
from prolog_ib.terms.errors import (
    domain_error,
    instantiation_error,
    representation_error,
    type_error,
)

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program
    from prolog_ib.loader.session import Session

_MAX_ARITY = 1024
_META_MODES = {*range(10), ":", "^", "//", "?", "+", "-", "*", "@", "++", "--"}
# With one thread, no saved states, and tables that watch every change, these change nothing.
_IDLE_OPTIONS = ("volatile", "thread", "abstract", "incremental")


def dynamic(session: Session, specification: Term, options: Term = NIL) -> None:
    for option in list_items(options):
        name = option[0] if type(option) is tuple and len(option) == 2 else None
        if name in ("multifile", "discontiguous"):
            if deref(option[1]) == "true":
                (multifile if name == "multifile" else discontiguous)(session, specification)
        elif name not in _IDLE_OPTIONS:
            raise domain_error("dynamic_option", option)
    for module, key in indicated(specification):
        session.program.declare(key, True, module)


def discontiguous(session: Session, specification: Term) -> None:
    for module, key in indicated(specification):
        session.program.declare(key, False, module)
        session.sources.discontiguous.add((module, key))


def multifile(session: Session, specification: Term) -> None:
    for module, key in indicated(specification):
        session.program.declare(key, False, module)
        session.sources.multifile.add((module, key))


def compile_predicates(session: Session, specification: Term) -> None:
    """Make dynamic predicates static."""
    for module, key in indicated(specification):
        if predicate := session.program.defined(key, module):
            with session.program.lock:
                predicate.dynamic = False
                session.program.compiler.changed(key)


def meta_predicate(session: Session, heads: Term) -> None:
    program = session.program
    for module, head in listed(heads):
        key, head = key_of(head), copy_term(head)
        for mode in head[1:] if key[1] else ():
            if type(mode) is Var:
                raise instantiation_error()
            if type(mode) not in (int, str) or mode not in _META_MODES:
                raise domain_error("meta_argument_specifier", mode)
        program.declare_meta(key, head, module)
        predicate = program.module(module).predicates.get(key)
        for clause in predicate.clauses() if predicate else ():
            program.erase(clause)
            bare = joined(*without_modules(clause.head, clause.body))
            program.add_clause(with_modules(bare, head), clause.source, module=module)


def module_transparent(session: Session, specification: Term) -> None:
    for module, key in indicated(specification):
        session.program.declare_transparent(key, module)


def det(session: Session, specification: Term) -> None:
    for module, key in indicated(specification):
        head, inner = general_head(key), f"{key[0]} det"
        call = (":", module, (inner, *head[1:]) if key[1] else inner)
        check = ("$det", call, full_indicator(module, key), "property")
        wrap(session.program, (module, key), inner, (":-", head, check))


def wrap(program: Program, full_key: FullKey, inner: str, wrapper: Term) -> None:
    """Define a predicate by one clause. Those written for it, before or after, define `inner`."""
    (module, key), sources = full_key, program.state(Sources)
    if sources.wrapped.get(full_key) == inner:
        return
    old = program.module(module).predicates.get(key)
    program.declare((inner, key[1]), bool(old and old.dynamic), module)
    for clause in old.clauses() if old else ():
        head = (inner, *clause.head[1:]) if key[1] else inner
        program.add_clause(joined(head, clause.body), clause.source, module=module)
    program.remove(key, module)
    program.add_clause(wrapper, module=module)
    sources.wrapped.setdefault(full_key, inner)


def listed(items: Term, module: str = USER) -> Iterator[tuple[str, Term]]:
    """The items of a list or a comma list, each with its module."""
    if is_cyclic(items):
        raise type_error("predicate_indicator", items)
    pending = [(items, module)]
    while pending:
        module, term = split(*pending.pop())
        if is_compound(term, ",", 2) or is_compound(term, CONS, 2):
            pending += ((term[2], module), (term[1], module))
        elif is_compound(term, "as", 2):
            pending.append((term[1], module))
        elif type(term) is Var:
            raise instantiation_error()
        elif term is not NIL:
            yield module, term


def indicated(specification: Term, module: str = USER) -> Iterator[FullKey]:
    """The predicates in a list or a comma list of `Name/Arity` and `Name//Arity`."""
    for home, term in listed(specification, module):
        if not (is_compound(term, "/", 2) or is_compound(term, "//", 2)):
            raise type_error("predicate_indicator", term)
        home, name = split(term[1], home)
        yield home, _key(name, deref(term[2]), 2 * (term[0] == "//"))


def _key(name: Term, arity: Term, extra: int) -> Key:
    if type(name) is Var or type(arity) is Var:
        raise instantiation_error()
    if type(name) is not str:
        raise type_error("atom", name)
    if type(arity) is not int:
        raise type_error("integer", arity)
    if arity < 0:
        raise domain_error("not_less_than_zero", arity)
    if arity > _MAX_ARITY:
        raise representation_error("max_procedure_arity")
    return name, arity + extra
