"""What generated code can name, besides its own constants."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic
from typing import TYPE_CHECKING, Any

from prolog_ib.arithmetic import checked, evaluate
from prolog_ib.cells import cell, content, instantiate_with_cells, with_cells
from prolog_ib.engine import labels, natives, reasons, steps, stored, trials, unify
from prolog_ib.engine.catching import in_context
from prolog_ib.engine.clauses import index_key
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.engine.reasons import BELOW
from prolog_ib.engine.steps import Step
from prolog_ib.engine.waking import copy_with_goals
from prolog_ib.terms import (
    NIL,
    SERIALS,
    Handle,
    Key,
    Str,
    Term,
    Var,
    compare,
    copy_term,
    fresh,
    indicator,
    make_list,
    same_float,
)
from prolog_ib.terms.errors import Thrown, error, permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def value(m: Machine, term: Term, caller: Key) -> int | float:
    while type(term) is Var and term.ref is not None:
        term = term.ref
    if type(term) is float or type(term) is int:
        return term
    m.evaluates = True
    try:
        return evaluate(m, term)
    except Thrown as thrown:
        raise in_context(thrown, caller) from None


def apply(m: Machine, function: Callable[..., Any], key: Key, *numbers: int | float) -> Any:
    try:
        return function(m, *numbers)
    except Thrown as thrown:
        raise in_context(thrown, key, qualified=False) from None


def boxed(term: Term, why: int) -> Term:
    """A value that is held without a variable may depend on nothing but `w`."""
    box = Var()
    box.ref, box.why = term, why
    return box


def instantiate(template: Term, names: tuple[Var, ...], *values: Term) -> Term:
    return copy_term(template, dict(zip(names, values)))


def unify_to_commit(m: Machine, a: Term, b: Term, w: int) -> int:
    """`unify_why` before a cut. Had another choice bound the variable, it might have failed."""
    mark = len(m.trail)
    outcome = unify.unify_why(m, a, b, w)
    if outcome < 0 and len(m.trail) > mark:
        return ~reasons.restamp(m.trail, mark, BELOW[len(m.choices)])
    return outcome


def order(m: Machine, a: Term, b: Term) -> int:
    """`compare` of dereferenced terms."""
    if type(a) is type(b) and (type(a) is str or type(a) is int):
        return -1 if a < b else int(a != b)
    m.glance()
    return compare(a, b)


def identical(m: Machine, a: Term, b: Term) -> bool:
    """Of dereferenced terms."""
    if type(a) is str or type(a) is int:
        return type(b) is type(a) and a == b
    return a is b or (type(a) is type(b) and type(a) is not Var and not order(m, a, b))


def copy_solution(m: Machine, template: Term) -> Term:
    while type(template) is Var and template.ref is not None:
        template = template.ref
    if type(template) is not tuple and type(template) is not Var:
        return template
    m.glance()
    return with_cells(m.program.mutable, copy_with_goals(m, template))


def unifiable(m: Machine, a: Term, b: Term) -> bool:
    """Of dereferenced terms."""
    if type(a) is type(b) and (type(a) is str or type(a) is int):
        return bool(a == b)
    return unify.can_unify(m, a, b)


def unknown(m: Machine, key: Key, module: str, w: int) -> Step:
    """A call of a predicate that does not exist."""
    if m.program.flags["unknown"] == "error":
        name = indicator(*key) if module in (USER, SYSTEM) else (":", module, indicator(*key))
        formal = ("existence_error", "procedure", name)
        raise error(formal, ("context", fresh(), fresh()))
    if m.program.flags["unknown"] == "warning":
        m.program.warn(f"unknown procedure {key[0]}/{key[1]}")
    return w


def refuse(m: Machine, key: Key) -> Step:
    raise in_context(permission_error("call", "sandboxed", indicator(*key)), key)


HELPERS: dict[str, Any] = {
    **{item.__name__: item for item in (type, len, abs, int, float, str, tuple, Exception)},
    **{
        item.__name__: item for item in (Var, Str, Handle, order, copy_solution, make_list, checked)
    },
    **{item.__name__: item for item in (value, apply, boxed, instantiate, unify_to_commit)},
    **{item.__name__: item for item in (identical, unifiable, unknown, refuse)},
    **{item.__name__: item for item in (map, cell, content, instantiate_with_cells)},
    "NIL": NIL,
    "SERIALS": SERIALS,
    "next": next,
    "same_float": same_float,
    "order_why": reasons.order_why,
    "unifiable_why": reasons.unifiable_why,
    "BIT": reasons.BIT,
    "BELOW": reasons.BELOW,
    "read": reasons.read,
    "depends": reasons.depends,
    "commit": reasons.commit,
    "cut_for": reasons.cut_for,
    "witnesses": reasons.witnesses,
    "unify": unify.unify,
    "unify_why": unify.unify_why,
    "again": steps.again,
    "barrier": steps.barrier,
    "Resume": steps.Resume,
    "Unit": labels.Unit,
    "unit": labels.unit,
    "walk": stored.walk,
    "choose_clause": stored.choose_clause,
    "choose_row": stored.choose_row,
    "begin_call": trials.begin_call,
    "index_key": index_key,
    "match": unify.match,
    "monotonic": monotonic,
    "take_rows": natives.take_rows,
    "as_ball": natives.as_ball,
}
