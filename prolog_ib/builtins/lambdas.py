"""Goals that are made at run time: lambda expressions and `apply/2`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected
from prolog_ib.cells import renamed
from prolog_ib.engine.modules import outside, strip_module
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import Term, Var, deref, is_compound, list_items, variables
from prolog_ib.terms.errors import domain_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


# A copy is no less general for being made before a variable is bound, so this reads as a relation.
@builtin("$lambda", reads="??--")
def bind_lambda(m: Machine, parameters: Term, body: Term, arguments: Term, goal: Term) -> bool:
    """Copy `Parameters>>Body`, and match the arguments. The body gets those that are left over."""
    lambda_ = (">>", parameters, body)
    shared: dict[Var, Term] = {}
    if is_compound(parameters, "/", 2):
        free, parameters = deref(parameters[1]), parameters[2]
        if not is_compound(free, "{}", 1) and free != "{}":
            raise expected("lambda_free", free)
        shared = {var: var for var in variables(free)}
    _, parameters, body = renamed(m.program.mutable, (">>", parameters, body), shared)
    names = list_items(parameters)
    values = arguments[1:] if type(arguments) is tuple else ()  # as they are, with their reasons
    if len(names) > len(values):
        raise domain_error("lambda_parameters", lambda_)
    if len(names) < len(values):
        body = ("call", body, *values[len(names) :])
    return all(map(m.unify, names, values)) and m.unify(goal, body)


@builtin("$applied")
def applied(m: Machine, goal: Term, arguments: Term, call: Term) -> bool:
    """An effect, since no declaration can say how many arguments `apply/2` adds to its goal."""
    module, goal = strip_module(goal)
    if type(goal) not in (str, tuple):
        raise expected("callable", goal)
    extended = (*(goal if type(goal) is tuple else (goal,)), *list_items(arguments))
    return m.unify(call, outside(module, extended if len(extended) > 1 else goal))
