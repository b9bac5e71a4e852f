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
    one_of,
    options,
)
from prolog_ib.cells import compound, content, renamed, with_cells
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.engine.waking import copy_with_goals
from prolog_ib.terms import (
    NIL,
    Handle,
    Term,
    Var,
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


def _build(m: Machine, name: Term, args: list[Term]) -> Term:
    if not args:
        return _atomic(name)
    return compound(m.program.mutable, "[]" if name is NIL else atom(name), args)


def _parts(m: Machine, term: Term) -> Term:
    """The name and the arguments of a compound."""
    return tuple(map(content, term)) if m.program.mutable else term


def _fresh_arguments(m: Machine, arity: Term) -> list[Term]:
    count = natural(arity)
    m.reserve(count * CELL_BYTES)
    return [fresh() for _ in range(count)]


def _build_compound(m: Machine, name: Term, args: list[Term]) -> Term:
    if not args:
        raise representation_error("compound_without_arguments")
    return _build(m, name, args)


@builtin("functor", reads="---")
def functor(m: Machine, term: Term, name: Term, arity: Term) -> bool:
    if type(term) is tuple:
        return m.unify(name, term[0]) and m.unify(arity, len(term) - 1)
    if type(term) is Var:
        return m.unify(term, _build(m, _atomic(name), _fresh_arguments(m, arity)))
    return m.unify(name, term) and m.unify(arity, 0)


@builtin("functor", reads="---+")
def functor_with_type(m: Machine, term: Term, name: Term, arity: Term, kind: Term) -> bool:
    if not functor(m, term, name, arity):
        return False
    term = deref(term)
    own = "compound" if type(term) is tuple else "atom" if type(term) is str else "atomic"
    allowed = {"compound": ("callable",), "atom": ("callable", "atomic")}.get(own, ())
    return (type(kind) is str and kind in allowed) or m.unify(kind, own)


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
        return m.unify(term, _build(m, items[0], items[1:]))
    if type(parts) is not Var:
        tail = split_list(parts)[1]
        if tail is not NIL and type(tail) is not Var:
            raise type_error("list", tail)
    return m.unify(parts, make_list(_parts(m, term) if type(term) is tuple else [term]))


@builtin("compound_name_arity", reads="---")
def compound_name_arity(m: Machine, term: Term, name: Term, arity: Term) -> bool:
    if type(term) is Var:
        return m.unify(term, _build_compound(m, name, _fresh_arguments(m, arity)))
    return functor(m, _compound(term), name, arity)


@builtin("compound_name_arguments", reads="--?")
def compound_name_arguments(m: Machine, term: Term, name: Term, args: Term) -> bool:
    if type(term) is Var:
        return m.unify(term, _build_compound(m, name, list_items(args)))
    return m.unify(name, _compound(term)[0]) and m.unify(args, make_list(_parts(m, term)[1:]))


@builtin("duplicate_term", reads="+-")
def duplicate_term(m: Machine, term: Term, copy: Term) -> bool:
    return m.unify(copy, with_cells(m.program.mutable, copy_with_goals(m, term)))


@builtin("copy_term", reads="+-")
def copy_term_(m: Machine, term: Term, copy: Term) -> bool:
    if not m.program.mutable:
        return m.unify(copy, copy_with_goals(m, term))
    old = list(variables(term))
    new = copy_with_goals(m, ("", "", *old))[2:]
    return m.unify(copy, renamed(m.program.mutable, term, dict(zip(old, new))))


@builtin("copy_term_nat", reads="+-")
def copy_term_nat(m: Machine, term: Term, copy: Term) -> bool:
    return m.unify(copy, renamed(m.program.mutable, term, {}))


@builtin("copy_term_nat", reads="++--")
def copy_some(m: Machine, some: Term, term: Term, new_some: Term, copy: Term) -> bool:
    """A copy that shares every variable but those of `some`."""
    renamed_ones = set(variables(some))
    kept: dict[Var, Term] = {var: var for var in variables(term) if var not in renamed_ones}
    _, first, second = renamed(m.program.mutable, ("", some, term), kept)
    return m.unify(new_some, first) and m.unify(copy, second)


@builtin("copy_term", reads="++--")
def copy_some_with_goals(m: Machine, some: Term, term: Term, new_some: Term, copy: Term) -> bool:
    old = make_list(list(variables(some)))
    whole = ("", new_some, copy)
    return copy_some(m, old, ("", some, term), copy_with_goals(m, old), whole)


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
    on_attributes = one_of("attvar", settings.get("attvar", "error"), "bind skip error")
    labels: dict[Var, Term] = {}
    if boolean(settings.get("singletons", "false")):
        labels = dict.fromkeys(_singletons(m, term), "_")
    numbered = [var for var in variables(term) if var not in labels]
    if on_attributes != "bind" and (waiting := {var for var in numbered if var in m.suspensions}):
        if on_attributes == "error":
            raise type_error("free_of_attvar", term)
        numbered = [var for var in numbered if var not in waiting]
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
