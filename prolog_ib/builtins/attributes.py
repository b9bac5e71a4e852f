"""Attributes that a program puts on its variables, and the predicates that inspect any kind."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prolog_ib.engine.reasons import everything
from prolog_ib.engine.registry import builtin, control
from prolog_ib.engine.steps import Frame, Step, call_goal
from prolog_ib.engine.unify import match
from prolog_ib.engine.waking import (
    Attribute,
    Copying,
    attributed_variables,
    attributes,
    carefully,
    put,
    qualified_goals,
)
from prolog_ib.terms import (
    NIL,
    Term,
    Var,
    copy_term,
    deref,
    fresh,
    is_compound,
    list_items,
    make_list,
)
from prolog_ib.terms.errors import error, instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


class _Hooked(Attribute):
    """A value whose meaning is given by attr_unify_hook/2 and attribute_goals//1 of its module."""

    __slots__ = ("module", "value")

    def __init__(self, module: str, value: Term) -> None:
        self.module = module
        self.value = value

    def wake(self, m: Machine, var: Var, k: Frame) -> Frame:
        return (_call_hook, (":", self.module, ("attr_unify_hook", self.value, var)), k)

    def goals(self, m: Machine, var: Var, seen: set[Any]) -> list[Term]:
        goals = fresh()
        hook = (":", self.module, ("attribute_goals", var, goals, NIL))
        is_defined = ("current_predicate", (":", self.module, ("/", "attribute_goals", 3)))
        if m.solve_once((",", is_defined, hook)):
            return list_items(goals)
        return [("put_attr", var, self.module, self.value)]

    def terms(self, m: Machine, var: Var, seen: set[Any]) -> list[Term]:
        return [self.value]

    def copy(self, m: Machine, var: Var, copying: Copying) -> Attribute:
        return _Hooked(self.module, copying.term(self.value))


def _call_hook(m: Machine, frame: Frame) -> Step:
    return (call_goal, frame[1], everything(m), frame[2])


def _module(term: Term) -> str:
    term = deref(term)
    if type(term) is not str:
        raise instantiation_error() if type(term) is Var else type_error("atom", term)
    return term


def _unbound(term: Term) -> Var:
    term = deref(term)
    if type(term) is not Var:
        raise error(("uninstantiation_error", term))
    return term


def _put_hooked(m: Machine, var: Var, module: str, value: Term) -> None:
    m.timid = m.reasons  # any binding may now run a hook, and a hook may do anything
    put(m, var, module, _Hooked(module, value))


def _value(m: Machine, var: Var, attribute: Attribute) -> Term:
    """An attribute that is kept in Python shows as its goals."""
    if isinstance(attribute, _Hooked):
        return attribute.value
    return _conjunction(attribute.goals(m, var, set()))


def _conjunction(goals: list[Term]) -> Term:
    conjunction = goals.pop() if goals else "true"
    while goals:
        conjunction = (",", goals.pop(), conjunction)
    return conjunction


@control("put_attr")
def put_attr(m: Machine, var: Term, module: Term, value: Term, w: int, k: Frame) -> Step:
    _put_hooked(m, _unbound(var), _module(module), value)
    return carefully(m, k)


@control("put_attrs")
def put_attrs(m: Machine, var: Term, chain: Term, w: int, k: Frame) -> Step:
    var = _unbound(var)
    del_attrs(m, var)
    while is_compound(chain := deref(chain), "att", 3):
        m.glance()
        _put_hooked(m, var, _module(chain[1]), chain[2])
        chain = chain[3]
    if chain is not NIL:
        raise instantiation_error() if type(chain) is Var else type_error("attributes", chain)
    return carefully(m, k)


@builtin("get_attr", reads="+--")
def get_attr(m: Machine, var: Term, module: Term, value: Term) -> bool:
    if type(var) is not Var or var not in m.suspensions:
        return False
    attribute = attributes(m, var).get(_module(module))
    return attribute is not None and m.unify(value, _value(m, var, attribute))


@builtin("get_attrs", reads="+-")
def get_attrs(m: Machine, var: Term, chain: Term) -> bool:
    if not attvar(m, var):
        return False
    found: Term = NIL
    for module, attribute in reversed([*attributes(m, var).items()]):
        found = ("att", module, _value(m, var, attribute), found)
    return m.unify(chain, found)


@builtin("del_attr")
def del_attr(m: Machine, var: Term, module: Term) -> bool:
    if attvar(m, var):
        m.timid = m.reasons  # what follows no longer has the reasons of what was deleted
        put(m, var, _module(module), None)
    return True


@builtin("del_attrs")
def del_attrs(m: Machine, var: Term) -> bool:
    return not attvar(m, var) or all(del_attr(m, var, module) for module in attributes(m, var))


@builtin("attvar", reads="+")
def attvar(m: Machine, term: Term) -> bool:
    return type(term) is Var and term in m.suspensions


@builtin("term_attvars", reads="+-")
def term_attvars(m: Machine, term: Term, found: Term) -> bool:
    return m.unify(found, make_list(list(attributed_variables(m, term))))


@builtin("frozen", reads="+-")
def frozen(m: Machine, term: Term, goal: Term) -> bool:
    return m.unify(goal, _conjunction(qualified_goals(m, term)))


@builtin("copy_term", reads="+--")
def copy_and_goals(m: Machine, term: Term, copy: Term, goals: Term) -> bool:
    return m.unify(("", copy, goals), copy_term(("", term, make_list(qualified_goals(m, term)))))


@control("call_residue_vars", pure=True, meta="0.")
def call_residue_vars(m: Machine, goal: Term, found: Term, w: int, k: Frame) -> Step:
    return (call_goal, goal, w, (_residue, dict(m.suspensions), found, k))


def _residue(m: Machine, frame: Frame) -> Step:
    _, before, found, k = frame
    changed = [
        var
        for var, now in m.suspensions.items()
        if now is not before.get(var) and any(a.terms(m, var, set()) for a in now.values())
    ]
    conflict = match(m, found, make_list(changed), everything(m))
    return k if conflict < 0 else conflict
