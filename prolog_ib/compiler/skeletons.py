"""A control construct that is called at run time is compiled once for each shape.

Its *skeleton* keeps the connectives and the names of the goals. All else becomes an argument.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

from prolog_ib.compiler.effects import Resolve
from prolog_ib.engine.clauses import CONNECTIVES, Clause
from prolog_ib.terms import Key, Term, Var, fresh, is_cyclic
from prolog_ib.terms.errors import representation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: In prefix order: the name and arity of each goal, and None for each argument.
Shape: TypeAlias = tuple[Key | None, ...]

_LONG = 2000  # goals after which a goal is tested for cycles


def skeleton(m: Machine, resolve: Resolve, goal: Term, w: int) -> tuple[Shape, list[Term], int]:
    """The shape, the arguments, and `w` with the reasons for the shape."""
    shape: list[Key | None] = []
    args = []
    goals = 0
    pending = [(goal, "!")]  # each with its mode; "!" is a goal that must be callable
    while pending:
        term, mode = pending.pop()
        if mode != ".":
            while type(term) is Var and term.ref is not None:
                if m.reasons:
                    w |= term.why
                term = term.ref
        if mode == "." or (type(term) is not tuple and type(term) is not str):
            if mode == "!" and type(term) is not Var:
                raise type_error("callable", goal)
            shape.append(None)
            args.append(term)
            continue
        parts = term[1:] if type(term) is tuple else ()
        key = (term[0] if type(term) is tuple else term, len(parts))
        shape.append(key)
        goals += 1
        if goals % _LONG == 0:
            m.poll()
            if is_cyclic(goal):
                raise representation_error("acyclic_term")
        pending += reversed(list(zip(parts, _modes(resolve, key, mode))))
    return tuple(shape), args, w


def _modes(resolve: Resolve, key: Key, mode: str) -> str:
    name, arity = key
    if arity == 2 and name in CONNECTIVES:
        return mode * 2
    if key in ((":", 2), ("^", 2)):
        return ("0" if name == ":" else ".") + mode.replace("!", "0")
    target = resolve((name, arity + (int(mode) if mode.isdigit() else 0)), False)
    return (target.meta if target else "").ljust(arity, ".")


def clause_for(shape: Shape) -> Clause:
    parameters: list[Term] = []
    built: list[Term] = []
    for node in reversed(shape):
        if node is None:
            parameters.append(fresh())
            built.append(parameters[-1])
        else:
            built.append((node[0], *[built.pop() for _ in range(node[1])]) if node[1] else node[0])
    return Clause(("call", *reversed(parameters)), built[0])
