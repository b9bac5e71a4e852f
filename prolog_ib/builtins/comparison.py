"""Unification, comparison and type tests."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.registry import builtin, inline
from prolog_ib.terms import NIL, Term, Var, compare, is_cyclic, is_ground, split_list
from prolog_ib.terms.errors import domain_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

for _name in "var nonvar atom integer float number atomic compound callable string".split():  # noqa: SIM905
    inline(_name, 1)
# These add no reason. They only choose between two ways to compute one relation: see `modes`.
inline("$integer", 1)
inline("$integer_or_var", 1)
for _name in "= \\= == \\== @< @> @=< @>= is < > =< >= =:= =\\=".split():  # noqa: SIM905
    inline(_name, 2)


@builtin("compare", reads="-++")
def compare_terms(m: Machine, order: Term, left: Term, right: Term) -> bool:
    if type(order) is not Var and order not in ("<", "=", ">"):
        raise domain_error("order", order) if type(order) is str else type_error("atom", order)
    return m.unify(order, "=><"[compare(left, right)])


@builtin("is_list", reads="+")
def is_list(m: Machine, term: Term) -> bool:
    return split_list(term)[1] is NIL


@builtin("ground", reads="+")
def ground(m: Machine, term: Term) -> bool:
    return is_ground(term)


@builtin("unify_with_occurs_check", reads="??")
def unify_with_occurs_check(m: Machine, left: Term, right: Term) -> bool:
    was_cyclic = is_cyclic(("", left, right))
    return m.unify(left, right) and (was_cyclic or not is_cyclic(left))
