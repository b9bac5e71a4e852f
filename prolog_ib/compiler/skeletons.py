"""A control construct that is called at run time is compiled once for each shape.

Its *skeleton* keeps the connectives and the names of the goals. All else becomes an argument.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from prolog_ib.analysis.bodies import cuts
from prolog_ib.analysis.calls import Resolve
from prolog_ib.engine.clauses import CONNECTIVES, Clause, is_body
from prolog_ib.terms import NIL, Key, Term, Var, deref, fresh, is_compound, is_cyclic, is_ground
from prolog_ib.terms.errors import representation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: In prefix order: a name and an arity, None for an argument, or the number of a query's variable.
Shape: TypeAlias = tuple[Key | int | None, ...]

_MOST_GOALS = 200  # what comes after so many is left to a call of its own
_LONGEST_QUERY = 4000  # nodes


def skeleton(
    m: Machine, resolve: Resolve, goal: Term, module: str, w: int
) -> tuple[Shape, list[Term], int]:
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
        if goals > _MOST_GOALS and mode != "." and _can_wait(term):
            mode = "."
        if mode == "." or (type(term) is not tuple and type(term) is not str):
            if mode == "!" and type(term) is not Var:
                raise type_error("callable", goal)
            shape.append(None)
            args.append(term)
            continue
        parts = term[1:] if type(term) is tuple else ()
        key: Any = (term[0] if type(term) is tuple else term, len(parts))
        shape.append(key)
        goals += 1
        if goals % _MOST_GOALS == 0:
            m.poll()
            if is_cyclic(goal):
                raise representation_error("acyclic_term")
        is_connective = key[0] in CONNECTIVES and len(parts) == 2
        for part, inner in reversed(list(zip(parts, _modes(resolve, key, mode, module)))):
            # A goal that cannot be called stays whole: its error comes before any of it runs.
            is_faulty = inner == "0" and not is_connective and not is_body(part)
            pending.append((part, "." if is_faulty else inner))
    return tuple(shape), args, w


def _can_wait(term: Term) -> bool:
    return (is_compound(term, ",", 2) or is_compound(term, ";", 2)) and not cuts(term)


def _modes(resolve: Resolve, key: Key, mode: str, module: str) -> str:
    name, arity = key
    if arity == 2 and name in CONNECTIVES:
        return mode * 2
    if key in ((":", 2), ("^", 2)):
        return ("0" if name == ":" else ".") + mode.replace("!", "0")
    target = resolve((name, arity + (int(mode) if mode.isdigit() else 0)), module)
    return (target.meta if target else "").ljust(arity, ".")


def query_skeleton(goal: Term) -> tuple[Shape, list[Term]] | None:
    """The shape of a query as it was written, with its values and then its variables as arguments.

    Its code may rely on each variable being unbound, and seen by no other. None if that is not so.
    """
    shape: list[Any] = []
    values: list[Term] = []
    numbers: dict[Var, int] = {}
    pending = [goal]
    while pending:
        term = pending.pop()
        if type(term) is tuple and len(term) > 1:
            shape.append((term[0], len(term) - 1))
            pending += term[:0:-1]
        elif type(term) is str or type(term) is int or term is NIL:
            shape.append((term, 0))
        elif type(term) is Var and term.ref is None:
            shape.append(numbers.setdefault(term, len(numbers)))
        else:
            shape.append(None)
            values.append(deref(term))
        if len(shape) > _LONGEST_QUERY:
            return None
    return (tuple(shape), [*values, *numbers]) if is_ground(("", *values)) else None


def clause_for(shape: Shape) -> tuple[Clause, frozenset[Var]]:
    """The clause, and those of its arguments that are a query's variables."""
    parameters: list[Term] = []
    numbered = [fresh() for _ in {node for node in shape if type(node) is int}]
    built: list[Term] = []
    for node in reversed(shape):
        if node is None:
            parameters.append(fresh())
            built.append(parameters[-1])
        elif isinstance(node, int):
            built.append(numbered[node])
        else:
            built.append((node[0], *[built.pop() for _ in range(node[1])]) if node[1] else node[0])
    return Clause(("call", *reversed(parameters), *numbered), built[0]), frozenset(numbered)
