"""`dynamic`, `discontiguous` and `multifile`, which serve as directives and as goals."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.terms import (
    CONS,
    NIL,
    Key,
    Term,
    Var,
    deref,
    fresh,
    is_compound,
    is_cyclic,
    split_list,
)
from prolog_ib.terms.errors import (
    domain_error,
    instantiation_error,
    representation_error,
    type_error,
)

if TYPE_CHECKING:
    from prolog_ib.loader.session import Session

_MAX_ARITY = 1024


def dynamic(session: Session, specification: Term) -> None:
    for key in _keys(specification):
        session.program.declare(key, dynamic=True)


def discontiguous(session: Session, specification: Term) -> None:
    for key in _keys(specification):
        session.program.declare(key)
        session.sources.discontiguous.add(key)


def multifile(session: Session, specification: Term) -> None:
    for key in _keys(specification):
        session.program.declare(key)
        session.sources.multifile.add(key)


def rename(session: Session, imports: Term, from_library: bool) -> None:
    """For each `Name/Arity as Alias` of an import list, define the alias."""
    imports = deref(imports)
    for item in split_list(imports[1] if is_compound(imports, "except", 1) else imports)[0]:
        if is_compound(item, "as", 2) and type(alias := deref(item[2])) is str:
            for name, arity in _keys(item[1]):
                if alias != name and (alias, arity) not in session.program.predicates:
                    args = [fresh() for _ in range(arity)]
                    head, goal = ((each, *args) if args else each for each in (alias, name))
                    body = (":", "system", goal) if from_library else goal
                    session.program.add_clause((":-", head, body))


def _keys(specification: Term) -> Iterator[Key]:
    """The predicates in a list or a comma list of `Name/Arity` and `Name//Arity`."""
    if is_cyclic(specification):
        raise type_error("predicate_indicator", specification)
    pending = [specification]
    while pending:
        term = deref(pending.pop())
        if is_compound(term, ",", 2) or is_compound(term, CONS, 2):
            pending += (term[2], term[1])
        elif is_compound(term, ":", 2):
            pending.append(term[2])
        elif is_compound(term, "as", 2):
            pending.append(term[1])
        elif is_compound(term, "/", 2) or is_compound(term, "//", 2):
            yield _key(term)
        elif type(term) is Var:
            raise instantiation_error()
        elif term is not NIL:
            raise type_error("predicate_indicator", term)


def _key(term: Term) -> Key:
    name, arity = deref(term[1]), deref(term[2])
    if is_compound(name, ":", 2):
        name = deref(name[2])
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
    return name, arity + 2 if term[0] == "//" else arity
