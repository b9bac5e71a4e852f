"""The built-ins that direct code writes in line. One that gives `NotImplemented` is called.

between(1, N, X)        for v1 in compress(range(1, a1 + 1), fuel):
integer(X)              nothing, if X is known to be one
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from prolog_ib.direct import Refused
from prolog_ib.direct.arithmetic import COMPARISONS, integer, write_comparison, write_is
from prolog_ib.direct.draft import Draft
from prolog_ib.direct.matching import build, examined, followed, held, identical, settled, unify
from prolog_ib.direct.symbols import (
    GROUND,
    INTEGER,
    LIST,
    NUMBER,
    OPEN,
    UNBOUND,
    Fails,
    Form,
    Value,
    form_of,
    is_closed,
)
from prolog_ib.terms import (
    NIL,
    Handle,
    Key,
    Nil,
    Str,
    Term,
    Var,
    deref,
    fresh,
    make_list,
    split_list,
)

Primitive = TypeVar("Primitive", bound=Callable[..., Any])
PRIMITIVES: dict[Key, Callable[..., Any]] = {("=", 2): unify, ("is", 2): write_is}

_MOST_MADE = 20  # variables in a list or a compound that is made while compiling
_ATOMIC: tuple[type, ...] = (str, int, float, Str, Nil, Handle)
_TYPES: dict[str, tuple[type, ...]] = {
    "var": (Var,), "nonvar": (*_ATOMIC, tuple), "atom": (str,), "integer": (int,),
    "float": (float,), "number": (int, float), "atomic": _ATOMIC, "compound": (tuple,),
    "callable": (str, tuple), "string": (Str,), "$integer": (int,), "$integer_or_var": (int, Var),
}  # fmt: skip
_POSSIBLE: dict[Form, tuple[type, ...]] = {
    INTEGER: (int,), NUMBER: (int, float), LIST: (tuple, Nil), GROUND: (*_ATOMIC, tuple),
    OPEN: (*_ATOMIC, tuple, Var),
}  # fmt: skip
_ORDERS = {"@<": "<", "@>": ">", "@=<": "<=", "@>=": ">="}


def _primitive(name: str) -> Callable[[Primitive], Primitive]:
    def register(function: Primitive) -> Primitive:
        PRIMITIVES[name, function.__code__.co_argcount - 1] = function
        return function

    return register


def _require(f: Draft, condition: str, holds: bool = True) -> None:
    if condition == str(not holds):
        raise Fails
    if condition != str(holds):
        f.test(condition if holds else f"not ({condition})")


def _part_form(term: Term) -> Form:
    return GROUND if is_closed(term) else OPEN


def _type_test(types: tuple[type, ...], f: Draft, term: Term) -> None:
    term = deref(term)
    possible = _POSSIBLE[term.form] if type(term) is Value else (type(term),)
    passing = [kind.__name__ for kind in possible if kind in types]
    failing = [kind.__name__ for kind in possible if kind not in types]
    if not passing or not failing:
        return _require(f, str(bool(passing)))
    x = followed(f, term).name
    if len(passing) <= len(failing):
        f.test(" or ".join(f"type({x}) is {name}" for name in passing))
    else:
        f.test(" and ".join(f"type({x}) is not {name}" for name in failing))
    if term.form is not OPEN and set(passing) <= {"int", "float"}:
        f.refine(term, INTEGER if passing == ["int"] else NUMBER)


def _order(f: Draft, left: Term, right: Term) -> tuple[str, str]:
    """Two expressions that compare in Python as the terms do in the standard order."""
    x, y = followed(f, left), followed(f, right)
    if x.form is y.form is INTEGER:
        return x.name, y.name
    return f"{'open_' * (x.form is y.form is OPEN)}order(m, {x.name}, {y.name})", "0"


def _order_test(operator: str, f: Draft, left: Term, right: Term) -> None:
    f.test(f" {operator} ".join(_order(f, left, right)))


PRIMITIVES.update({(name, 1): partial(_type_test, types) for name, types in _TYPES.items()})
PRIMITIVES.update({(name, 2): partial(write_comparison, name) for name in COMPARISONS})
PRIMITIVES.update({(name, 2): partial(_order_test, sign) for name, sign in _ORDERS.items()})


@_primitive("compare")
def _compare(f: Draft, outcome: Term, left: Term, right: Term) -> Any:
    if type(deref(outcome)) is not Var:
        x = followed(f, outcome).name
        known = " and ".join(f"{x} != {f.constant(sign)}" for sign in "<=>")
        f.emit(f"if type({x}) is not Var and {known}: give_up()")
    x, y = _order(f, left, right)
    x = f.assign(x, INTEGER).name
    less, equal, greater = map(f.constant, "<=>")
    text = f"{less} if {x} < {y} else {greater} if {x} > {y} else {equal}"
    return unify(f, outcome, f.assign(text, GROUND))


@_primitive("==")
def _identical(f: Draft, left: Term, right: Term) -> None:
    _require(f, identical(f, left, right))


@_primitive("\\==")
def _different(f: Draft, left: Term, right: Term) -> None:
    _require(f, identical(f, left, right), False)


@_primitive("dif")
def _dif(f: Draft, left: Term, right: Term) -> None:
    if not is_closed(("", left, right)):
        raise Refused("it reaches dif/2 with a variable, which has to wait")
    _different(f, left, right)


@_primitive("between")
def _between(f: Draft, low: Term, high: Term, term: Term) -> None:
    first, high = integer(f, low).name, deref(high)
    if type(high) is str and high in ("inf", "infinite"):
        last = "inf"
    elif form_of(high) is INTEGER:
        last = held(f, high).name
    else:
        last = f.assign(f"upper_bound({followed(f, high).name})", NUMBER).name
    if is_closed(term):
        return f.test(f"{first} <= {integer(f, term).name} <= {last}")
    if type(deref(term)) is not Var:
        numbers = f"counting({first}, {last}, {followed(f, term).name})"
    elif form_of(high) is INTEGER:
        numbers = f"range({first}, {last} + 1)"
    else:
        numbers = f"counting({first}, {last})"
    value = Value(f.local(), INTEGER)
    f.loop(f"for {value.name} in compress({numbers}, fuel):")
    unify(f, term, value)


@_primitive("repeat")
def _repeat(f: Draft) -> None:
    f.loop("for _ in fuel:")


@_primitive("succ")
def _succ(f: Draft, before: Term, after: Term) -> Any:
    is_forward = type(deref(after)) is Var
    given, wanted = (before, after) if is_forward else (after, before)
    if type(deref(wanted)) is not Var or not is_closed(given):
        return NotImplemented
    x = integer(f, given).name
    f.emit(f"if {x} < 0: give_up()")
    if not is_forward:
        f.test(x)
    return unify(f, wanted, f.assign(f"{x} {'+' if is_forward else '-'} 1", INTEGER))


@_primitive("length")
def _length(f: Draft, items: Term, count: Term) -> None:
    known, end = split_list(items)
    count = deref(count)
    if type(end) is Var and type(count) is int and len(known) <= count <= _MOST_MADE:
        return unify(f, end, make_list([fresh() for _ in range(count - len(known))]))
    if is_closed(count):
        f.emit(f"if {integer(f, count).name} < 0: give_up()")
    elif type(count) is not Var:
        x = followed(f, count).name
        f.emit(f"if type({x}) is not Var and (type({x}) is not int or {x} < 0): give_up()")
    if end is NIL:
        return unify(f, count, len(known))
    if form_of(end) is LIST and is_closed(count):
        left = f"{integer(f, count).name} - {len(known)}"
        return f.test(f"has_length(m, {build(f, end)}, {left})")
    if is_closed(end):
        return unify(f, count, f.assign(f"{len(known)} + length(m, {build(f, end)})", INTEGER))
    if end is count:
        raise f.give_up()
    missed = None if type(end) is Var else f.guess("proper")
    size, cells = Value(f.local(), INTEGER), build(f, items)
    if type(end) is Var and not known:
        f.remember(("blank", deref(end)), LIST)
    wanted = "None" if type(count) is Var else followed(f, count).name
    f.may_bind()
    if is_closed(count) or missed:
        f.test(f"({size.name} := fit(m, {cells}, {wanted})) is not None")
        if not is_closed(count):
            f.emit(f"if {size.name} < 0: {missed}")
    else:
        f.loop(f"for {size.name} in compress(lengths(m, {cells}, {wanted}), fuel):")
    unify(f, count, size)


@_primitive("functor")
def _functor(f: Draft, term: Term, name: Term, arity: Term) -> Any:
    term, name, arity = deref(term), deref(name), deref(arity)
    if type(term) is Var:
        if type(name) is str and type(arity) is int and 0 < arity <= _MOST_MADE:
            return unify(f, term, (name, *[fresh() for _ in range(arity)]))
        text = f"skeleton(m, {followed(f, name).name}, {integer(f, arity).name})"
        f.remember(("blank", blank := f.assign(text, OPEN)), GROUND)
        return unify(f, term, blank)
    if type(term) is not Value:
        parts = (term[0], len(term) - 1) if type(term) is tuple else (term, 0)
        return unify(f, ("", name, arity), ("", *parts))
    x = followed(f, term).name
    if term.form is OPEN:
        if type(name) is not Var and type(arity) is not Var:
            return NotImplemented
        f.emit(f"if type({x}) is Var: give_up()")
    unify(f, name, f.assign(f"{x}[0] if type({x}) is tuple else {x}", GROUND))
    return unify(f, arity, f.assign(f"len({x}) - 1 if type({x}) is tuple else 0", INTEGER))


@_primitive("arg")
def _arg(f: Draft, position: Term, term: Term, argument: Term) -> Any:
    position, term = deref(position), deref(term)
    if type(position) is int and type(term) is tuple and 0 < position < len(term):
        return unify(f, argument, term[position])
    missed = f.guess("position") if form_of(position) is OPEN else "give_up()"
    if not missed:
        return NotImplemented
    x = examined(f, term)
    f.emit(f"if type({x}) is not tuple: give_up()")
    if type(deref(position)) is Var:
        number = Value(f.local(), INTEGER)
        f.loop(f"for {number.name} in compress(range(1, len({x})), fuel):")
        unify(f, position, number)
        n = number.name
    else:
        n = followed(f, position).name
        is_other = "" if form_of(position) is INTEGER else f"type({n}) is not int or "
        f.emit(f"if {is_other}{n} < 0: {missed}")
        f.test(f"0 < {n} < len({x})")
    f.remember(("slot", slot := f.assign(f"{x}[{n}]", _part_form(term))), True)
    return unify(f, argument, slot)


@_primitive("=..")
def _univ(f: Draft, term: Term, parts: Term) -> Any:
    term = deref(term)
    known, end = split_list(parts)
    if type(term) is Var:
        if end is NIL and len(known) > 1 and type(known[0]) is str:
            return unify(f, term, tuple(known))
        text = f"composed({build(f, parts)})"
        return unify(f, term, f.assign(text, _part_form(parts)))
    if end is not NIL and type(end) is not Var and form_of(end) is not LIST:
        return NotImplemented
    if type(term) is not Value:
        return unify(f, parts, make_list(term if type(term) is tuple else [term]))
    x = followed(f, term).name
    if term.form is OPEN:
        if type(deref(parts)) is not Var and not (missed := f.guess("compound")):
            return NotImplemented
        f.emit(f"if type({x}) is Var: {'give_up()' if type(deref(parts)) is Var else missed}")
    text = f"make_list({x} if type({x}) is tuple else ({x},))"
    return unify(f, parts, f.assign(text, OPEN if term.form is OPEN else LIST))


@_primitive("copy_term")
@_primitive("copy_term_nat")
def _copy(f: Draft, term: Term, copy: Term) -> Any:
    if is_closed(term):
        return unify(f, copy, term)
    return unify(f, copy, f.assign(f"copied(m, {build(f, term)})", OPEN))


@_primitive("ground")
def _ground(f: Draft, term: Term) -> Any:
    if form_of(term) is UNBOUND:
        raise Fails
    return None if is_closed(term) else NotImplemented


def _is_proper(term: Term) -> bool:
    return form_of(split_list(term)[1]) is LIST


@_primitive("is_list")
@_primitive("$must_be_list")
def _is_list(f: Draft, term: Term) -> Any:
    return None if _is_proper(term) else NotImplemented


@_primitive("$may_be_list")
@_primitive("$may_start_list")
def _may_be_list(f: Draft, term: Term) -> Any:
    return None if _is_proper(term) or type(split_list(term)[1]) is Var else NotImplemented


@_primitive("$list_mode")
def _list_mode(f: Draft, term: Term, mode: Term) -> Any:
    if type(split_list(term)[1]) is Var:
        return unify(f, mode, "open")
    if not _is_proper(term):
        missed = "give_up()" if is_closed(term) else f.guess("proper")
        if not missed:
            return NotImplemented
        f.emit(f"if split_list({build(f, term)})[1] is not NIL: {missed}")
        if type(value := deref(term)) is Value and value.form is GROUND:
            f.refine(value, LIST)
    return unify(f, mode, "proper")


@_primitive("$index_mode")
def _index_mode(f: Draft, index: Term, mode: Term) -> Any:
    if form_of(index) is OPEN:
        if not (missed := f.guess("position")):
            return NotImplemented
        f.emit(f"if type({followed(f, index).name}) is not int: {missed}")
    elif type(deref(index)) is not Var:
        integer(f, index)
    return unify(f, mode, "wanted" if type(deref(index)) is Var else "given")


@_primitive("$element")
def _element(f: Draft, position: Term, items: Term, item: Term) -> None:
    n, cells = integer(f, position).name, held(f, items)
    value = Value(f.local(), _part_form(cells))
    if cells.form is OPEN:
        f.may_bind()
    helper = "element" if cells.form is LIST else "any_element"
    f.test(f"({value.name} := {helper}(m, {n}, {cells.name})) is not None")
    unify(f, item, value)


@_primitive("$must_be_tree")
def _must_be_tree(f: Draft, term: Term) -> None:
    x, empty = examined(f, term), f.constant("t")
    is_node = f"type({x}) is tuple and {x}[0] == {empty} and len({x}) == 6"
    f.emit(f"if not ({is_node} or {x} == {empty}): give_up()")


def _key(f: Draft, term: Term) -> str:
    """Only a ground key is sure not to be placed by the ages of variables."""
    if not is_closed(key := settled(f, held(f, term), "key")):
        raise f.give_up()
    return key.name


@_primitive("put_assoc")
def _put_assoc(f: Draft, key: Term, tree: Term, item: Term, changed: Term) -> None:
    call = f"inserted({_key(f, key)}, {build(f, tree)}, {build(f, item)}, [])"
    unify(f, changed, f.assign(call, _part_form(("", tree, item))))


@_primitive("get_assoc")
def _get_assoc(f: Draft, key: Term, tree: Term, item: Term) -> None:
    call = f"looked_up(m, {_key(f, key)}, {build(f, tree)})"
    value = Value(f.local(), _part_form(tree))
    f.test(f"({value.name} := {call}) is not None")
    unify(f, item, value)
