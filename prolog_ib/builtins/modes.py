"""Mode tests for the library, which do not stop a jump as `var/1` does.

They are sound only where they choose between ways to compute one relation: each way must give
the same solutions in the same order, so that a failure of one is a failure of all.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected, integer
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import CONS, NIL, Term, Var, is_compound, list_items, split_list
from prolog_ib.terms.errors import domain_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


@builtin("$index_mode", reads="--")
def index_mode(m: Machine, index: Term, mode: Term) -> bool:
    if type(index) is int:
        return m.unify(mode, "given")
    if type(index) is Var:
        return m.unify(mode, "wanted")
    raise type_error("integer", index)


@builtin("$list_mode", reads="--")
def list_mode(m: Machine, term: Term, mode: Term) -> bool:
    return m.unify(mode, "proper" if split_list(term)[1] is NIL else "open")


# The checks below never fail and bind nothing, so no conflict can depend on what they read.


@builtin("$must_be_list", reads="-")
def must_be_list(m: Machine, term: Term) -> bool:
    list_items(term)
    return True


@builtin("$may_be_list", reads="-")
def may_be_list(m: Machine, term: Term) -> bool:
    tail = split_list(term)[1]
    if tail is not NIL and type(tail) is not Var:
        raise type_error("list", term)
    return True


@builtin("$may_be_index", reads="--")
def may_be_index(m: Machine, index: Term, base: Term) -> bool:
    if type(index) is not Var and (type(index) is not int or index < base):
        raise type_error("positive_integer" if base else "nonneg", index)
    return True


@builtin("$may_start_list", reads="-")
def may_start_list(m: Machine, term: Term) -> bool:
    if term is not NIL and type(term) is not Var and not is_compound(term, CONS, 2):
        raise type_error("list", term)
    return True


@builtin("$at_least", reads="--")
def at_least(m: Machine, least: Term, count: Term) -> bool:
    if integer(count) < least:
        raise domain_error("not_less_than_one" if least else "not_less_than_zero", count)
    return True


@builtin("$must_be_tree", reads="-")
def must_be_tree(m: Machine, term: Term) -> bool:
    if term != "t" and not is_compound(term, "t", 5):
        raise expected("btree", term)
    return True
