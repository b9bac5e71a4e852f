"""Taking terms apart, building them, and copying them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import (
    CELL_BYTES,
    atom,
    boolean,
    expected,
    integer,
    natural,
    options,
)
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.engine.waking import copy_with_goals
from prolog_ib.terms import (
    NIL,
    Handle,
    Term,
    Var,
    copy_term,
    deref,
    fresh,
    is_compound,
    is_cyclic,
    list_items,
    make_list,
    split_list,
    variables,
)
from prolog_ib.terms.errors import domain_error, representation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _atomic(term: Term) -> Term:
    if type(term) is Var or type(term) is tuple:
        raise expected("atomic", term)
    return term


def _compound(term: Term) -> Term:
    if type(term) is not tuple:
        raise expected("compound", term)
    return term


def _build(name: Term, args: list[Term]) -> Term:
    if not args:
        return _atomic(name)
    return ("[]" if name is NIL else atom(name), *args)


def _fresh_arguments(m: Machine, arity: Term) -> list[Term]:
    count = natural(arity)
    m.reserve(count * CELL_BYTES)
    return [fresh() for _ in range(count)]


def _build_compound(name: Term, args: list[Term]) -> Term:
    if not args:
        raise representation_error("compound_without_arguments")
    return _build(name, args)


@builtin("functor", reads="---")
def functor(m: Machine, term: Term, name: Term, arity: Term) -> bool:
    if type(term) is tuple:
        return m.unify(name, term[0]) and m.unify(arity, len(term) - 1)
    if type(term) is Var:
        return m.unify(term, _build(_atomic(name), _fresh_arguments(m, arity)))
    return m.unify(name, term) and m.unify(arity, 0)


@solutions("arg", reads="---")
def arg(m: Machine, position: Term, term: Term, argument: Term) -> Iterable[tuple[Term, ...]]:
    size = len(_compound(term))
    if type(position) is Var:
        return ((index, None, term[index]) for index in range(1, size))
    return [(None, None, term[position])] if 0 < natural(position) < size else []


@builtin("=..", reads="-?")
def univ(m: Machine, term: Term, parts: Term) -> bool:
    if type(term) is Var:
        items = list_items(parts)
        if not items:
            raise domain_error("non_empty_list", NIL)
        return m.unify(term, _build(items[0], items[1:]))
    if type(parts) is not Var:
        tail = split_list(parts)[1]
        if tail is not NIL and type(tail) is not Var:
            raise type_error("list", tail)
    return m.unify(parts, make_list(term if type(term) is tuple else [term]))


@builtin("compound_name_arity", reads="---")
def compound_name_arity(m: Machine, term: Term, name: Term, arity: Term) -> bool:
    if type(term) is Var:
        return m.unify(term, _build_compound(name, _fresh_arguments(m, arity)))
    return functor(m, _compound(term), name, arity)


@builtin("compound_name_arguments", reads="--?")
def compound_name_arguments(m: Machine, term: Term, name: Term, args: Term) -> bool:
    if type(term) is Var:
        return m.unify(term, _build_compound(name, list_items(args)))
    return m.unify(name, _compound(term)[0]) and m.unify(args, make_list(term[1:]))


@builtin("copy_term", "duplicate_term", reads="+-")
def copy_term_(m: Machine, term: Term, copy: Term) -> bool:
    return m.unify(copy, copy_with_goals(m, term))


@builtin("copy_term_nat", reads="+-")
def copy_term_nat(m: Machine, term: Term, copy: Term) -> bool:
    return m.unify(copy, copy_term(term))


@builtin("term_variables", reads="+--")
def term_variables(m: Machine, term: Term, found: Term, tail: Term = NIL) -> bool:
    return m.unify(found, make_list(list(variables(term)), tail))


@builtin("nonground", reads="+-")
def nonground(m: Machine, term: Term, var: Term) -> bool:
    first = next(variables(term), None)
    return first is not None and m.unify(var, first)


def _singletons(m: Machine, term: Term) -> list[Var]:
    if is_cyclic(term):
        raise type_error("acyclic_term", term)
    uses: Counter[Var] = Counter()
    visits: Counter[int] = Counter()
    pending = [term]
    while pending:
        term = deref(pending.pop())
        if type(term) is Var:
            uses[term] += 1
        elif type(term) is tuple and visits[id(term)] < 2:  # a third visit would show nothing new
            visits[id(term)] += 1
            pending += term[:0:-1]
    m.poll()
    return [var for var, count in uses.items() if count == 1]


@builtin("term_singletons", reads="+-")
def term_singletons(m: Machine, term: Term, found: Term) -> bool:
    return m.unify(found, make_list(_singletons(m, term)))


@builtin("numbervars", reads="+")
def numbervars_from_zero(m: Machine, term: Term) -> bool:
    return numbervars(m, term, 0, fresh())


@builtin("numbervars", reads="+--+")
def numbervars(m: Machine, term: Term, start: Term, end: Term, wanted: Term = NIL) -> bool:
    first, settings = integer(start), options(wanted)
    name = atom(settings.get("functor_name", "$VAR"))
    labels: dict[Var, Term] = {}
    if boolean(settings.get("singletons", "false")):
        labels = dict.fromkeys(_singletons(m, term), "_")
    numbered = [var for var in variables(term) if var not in labels]
    labels |= {var: number for number, var in enumerate(numbered, first)}
    bound = all(m.unify(var, (name, label)) for var, label in labels.items())
    return bound and m.unify(end, first + len(numbered))


@builtin("var_number", reads="+-")
def var_number(m: Machine, term: Term, number: Term) -> bool:
    return is_compound(term, "$VAR", 1) and m.unify(number, term[1])


@builtin("cyclic_term", reads="+")
def cyclic_term(m: Machine, term: Term) -> bool:
    return is_cyclic(term)


@builtin("acyclic_term", reads="?")
def acyclic_term(m: Machine, term: Term) -> bool:
    return not is_cyclic(term)


@builtin("blob", reads="+-")
def blob(m: Machine, term: Term, kind: Term) -> bool:
    if type(term) is Handle:
        return m.unify(kind, term.kind)
    if term is NIL:
        return m.unify(kind, "reserved_symbol")
    return type(term) is str and m.unify(kind, "text")
