"""member/2 and memberchk/2 over a ground list, as loops in line.

    member(X, Xs)       v1 = a1
                        for _ in fuel:
                            if v1 is NIL: break
                            _, v2, v1 = v1

Most programs that search define their own member/2, which is known by its clauses.
"""

from __future__ import annotations

from functools import cache, reduce
from typing import TYPE_CHECKING, Literal, TypeAlias

from prolog_ib.direct.draft import Draft
from prolog_ib.direct.matching import build, held, unify
from prolog_ib.direct.symbols import (
    GROUND,
    LIST,
    Fails,
    Value,
    form_of,
    is_cell,
    is_closed,
    is_constant,
    join,
)
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.syntax import Operators, read_term
from prolog_ib.terms import NIL, Term, Var, is_compound, resolve, split_list

if TYPE_CHECKING:
    from prolog_ib.direct.catalogue import Catalogue

#: Every element that matches, the first, or the first with an error if the list is not one.
Manner: TypeAlias = Literal["each", "first", "checked"]

_DEFINITIONS = {
    "member": ["member(X, [X|_]) :- true", "member(X, [_|T]) :- member(X, T)"],
    "memberchk": [
        "memberchk(X, [X|_]) :- !",
        "memberchk(X, [_|T]) :- !, memberchk(X, T)",
        "memberchk(_, T) :- T \\== [], throw(type_error)",
    ],
}


def as_member(catalogue: Catalogue, target: Predicate | Builtin) -> Manner | None:
    if isinstance(target, Builtin):
        is_ours = target is BUILTINS.get((target.name, 2)) and target.name in _DEFINITIONS
        return None if not is_ours else "each" if target.name == "member" else "checked"
    if target.arity != 2 or target.bucket.size != 2 or target.dynamic:
        return None
    found, further = target.clauses()
    if not (is_cell(found.head[2]) and is_cell(further.head[2])):
        return None
    (_, x, (_, first, others)), (name, y, (_, passed, rest)) = found.head, further.head
    parts = x, others, y, passed, rest
    if x is not first or {*map(type, parts)} != {Var} or len(set(parts)) != len(parts):
        return None
    body = further.body
    if not (is_compound(body, name, 2) and body[1] is y and body[2] is rest):
        return None
    return "each" if found.body == "true" else "first" if found.body == "!" else None


def definition(target: Predicate | Builtin) -> Predicate:
    """Clauses for a call whose list is not ground."""
    return target if isinstance(target, Predicate) else _defined(target.name)


@cache
def _defined(name: str) -> Predicate:
    predicate = Predicate((name, 2), module=SYSTEM)
    for text in _DEFINITIONS[name]:
        clause = Clause(*read_term(text, Operators()).term[1:])
        clause.owner = predicate
        predicate.bucket.add(clause)
        predicate.rules += clause.body != "true"
    return predicate


def write_member(f: Draft, item: Term, items: Term, manner: Manner, is_once: bool) -> bool:
    """False if the list is not known to be ground."""
    if not is_closed(items):
        return False
    if is_closed(item) and (is_once or manner != "each"):
        f.test(f"holds(m, {build(f, items)}, {build(f, item)}, {manner == 'checked'})")
        return True
    start = f.here()
    known, end = split_list(items)
    if end is NIL:
        if not known:
            raise Fails
        element = Value(f.local(), reduce(join, map(form_of, known)))
        if is_constant(items):
            row = f.constant(tuple(map(resolve, known)))
        else:
            row = f"({''.join(build(f, term) + ', ' for term in known)})"
        f.loop(f"for {element.name} in compress({row}, fuel):")
    else:
        cells = held(f, items)
        element, x = Value(f.local(), GROUND), f.assign(cells.name, GROUND).name
        f.loop("for _ in fuel:")
        if cells.form is LIST:
            f.emit(f"if {x} is NIL: break")
        else:
            stop = f"end_list({x}); break" if manner == "checked" else "break"
            f.emit(f"if type({x}) is not tuple or {x}[0] != CONS or len({x}) != 3: {stop}")
        f.emit(f"_, {element.name}, {x} = {x}")
    unify(f, item, element)
    if manner != "each":
        f.test(f.reached(start))
    return True
