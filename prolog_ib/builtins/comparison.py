"""Unification, comparison and type tests."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.reasons import everything, order_why
from prolog_ib.engine.registry import builtin, inline
from prolog_ib.terms import NIL, Term, Var, compare, is_cyclic, is_ground, split_list, variables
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


@builtin("compare", reads="---")
def compare_terms(m: Machine, order: Term, left: Term, right: Term) -> bool:
    if type(order) is not Var and order not in ("<", "=", ">"):
        raise domain_error("order", order) if type(order) is str else type_error("atom", order)
    if not m.reasons:
        return m.unify(order, "=><"[compare(left, right)])
    sign, m.why = order_why(m, left, right, m.why)
    return m.unify(order, "=><"[sign])


@builtin("is_list", reads="+")
def is_list(m: Machine, term: Term) -> bool:
    return split_list(term)[1] is NIL


@builtin("ground", reads="+")
def ground(m: Machine, term: Term) -> bool:
    return is_ground(term)


@builtin("unify_with_occurs_check", reads="??")
def unify_with_occurs_check(m: Machine, left: Term, right: Term) -> bool:
    mark = len(m.trail)
    if not m.unify(left, right):
        return False
    if is_cyclic(left) and any(_occurs(m, var) for var in m.trail[mark:]):
        m.why = everything(m)  # another choice might have made the variable that very cycle
        return False
    return True


def _occurs(m: Machine, var: Var) -> bool:
    """Whether a bound variable is a part of its own value."""
    m.glance()
    value, var.ref = var.ref, None
    try:
        return var in variables(value)
    finally:
        var.ref = value
