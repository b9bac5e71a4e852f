"""member/2, memberchk/2 and permutation/2 over a ground list, as loops in line.

    member(X, Xs)       v1 = a1
                        for _ in fuel:
                            if v1 is NIL: break
                            _, v2, v1 = v1

Most programs that search define their own member/2, which is known by its clauses.
"""

from __future__ import annotations

from functools import cache, reduce
from typing import Literal, NamedTuple, TypeAlias

from prolog_ib.direct.draft import Draft
from prolog_ib.direct.matching import build, held, unify
from prolog_ib.direct.symbols import (
    GROUND,
    LIST,
    OPEN,
    UNBOUND,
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
from prolog_ib.terms import NIL, Term, Var, deref, is_compound, resolve, split_list

#: Every element that matches, the first, or the first with an error if the list is not one.
Manner: TypeAlias = Literal["each", "first", "checked"]

_MOST_ORDERED = 1000  # elements; each permutation counts as one inference
_MANNERS: dict[str, Manner] = {"true": "each", "!": "first"}  # by the body of the first clause
_DEFINITIONS = {
    "member": ["member(X, [X|_]) :- true", "member(X, [_|T]) :- member(X, T)"],
    "memberchk": [
        "memberchk(X, [X|_]) :- !",
        "memberchk(X, [_|T]) :- !, memberchk(X, T)",
        "memberchk(_, T) :- T \\== [], throw(type_error)",
    ],
}


class Member(NamedTuple):
    manner: Manner
    item: int = 0  # which of the two arguments is the element, from 0


def as_member(target: Predicate | Builtin) -> Member | None:
    if isinstance(target, Builtin):
        is_ours = target is BUILTINS.get((target.name, 2)) and target.name in _DEFINITIONS
        return Member("each" if target.name == "member" else "checked") if is_ours else None
    if target.arity != 2 or target.bucket.size != 2 or target.dynamic:
        return None
    found, further = target.clauses()
    item, items = (1, 2) if is_cell(found.head[2]) else (2, 1)
    body, y = further.body, further.head[item]
    if not (is_cell(found.head[items]) and is_cell(further.head[items])):
        return None
    (_, first, others), (_, passed, rest) = found.head[items], further.head[items]
    parts = first, others, y, passed, rest
    if found.head[item] is not first or {*map(type, parts)} != {Var} or len({*parts}) != len(parts):
        return None
    if not (is_compound(body, target.name, 2) and body[item] is y and body[items] is rest):
        return None
    manner = _MANNERS.get(found.body) if type(found.body) is str else None
    return Member(manner, item - 1) if manner else None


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
    """False if the call is better left to the clauses."""
    if not is_closed(items):
        return _open_member(f, item, items, manner)
    if is_closed(item) and (is_once or manner != "each"):
        operands = f"m, {build(f, items)}, {build(f, item)}"
        is_proper = form_of(items) is LIST
        f.test(f"is_in({operands})" if is_proper else f"holds({operands}, {manner == 'checked'})")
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


def _open_member(f: Draft, item: Term, items: Term, manner: Manner) -> bool:
    """Over a list with variables in it, on the guess that it is a proper one."""
    is_unrolled = form_of(items) is UNBOUND and type(deref(item)) is not tuple
    if is_unrolled or type(split_list(items)[1]) is Var or not (missed := f.guess("proper")):
        return False
    cells, start = held(f, items), f.here()
    element, x = Value(f.local(), OPEN), f.assign(cells.name, OPEN).name
    f.loop("for _ in fuel:")
    f.emit(
        f"while type({x}) is Var: {x} = {x}.ref",
        f"if {x} is NIL: break",
        f"if type({x}) is not tuple or {x}[0] != CONS or len({x}) != 3: {missed}",
        f"_, {element.name}, {x} = {x}",
    )
    unify(f, item, element)
    if manner != "each":
        f.test(f.reached(start))
    return True


def write_orders(f: Draft, items: Term, order: Term) -> bool:
    """permutation/2, unless something is known of the order. Python's come in the same sequence."""
    places, end = split_list(order)
    is_blank = all(type(place) is Var for place in places) and len({*places}) == len(places)
    if not is_closed(items) or not is_blank or (end is not NIL if places else type(end) is not Var):
        return False
    elements, row = f.assign(f"list_items({build(f, items)})", GROUND).name, f.local()
    if places:
        f.test(f"len({elements}) == {len(places)}")
    f.emit(f"if len({elements}) > {_MOST_ORDERED}: give_up()")
    f.loop(f"for {row} in compress(permutations({elements}), fuel):")
    if not places:
        unify(f, order, f.assign(f"make_list({row})", LIST))
    for number, place in enumerate(places):
        unify(f, place, f.assign(f"{row}[{number}]", GROUND))
    return True
