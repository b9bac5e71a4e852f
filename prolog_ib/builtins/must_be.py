"""The type checks of `library(error)`."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import (
    NIL,
    Str,
    Term,
    Var,
    deref,
    is_compound,
    is_cyclic,
    is_ground,
    list_items,
    split_list,
)
from prolog_ib.terms.errors import (
    Thrown,
    domain_error,
    error,
    existence_error,
    instantiation_error,
    type_error,
)

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _is_char(term: Term) -> bool:
    return type(term) is str and len(term) == 1


def _is_code(term: Term) -> bool:
    return type(term) is int and 0 <= term <= sys.maxunicode


def _is_list_of(test: Callable[[Term], bool], term: Term) -> bool:
    items, tail = split_list(term)
    return tail is NIL and all(map(test, items))


_TYPES: dict[str, Callable[[Term], bool]] = {
    "any": lambda term: True,
    "var": lambda term: type(term) is Var,
    "nonvar": lambda term: type(term) is not Var,
    "ground": is_ground,
    "cyclic": is_cyclic,
    "acyclic": lambda term: not is_cyclic(term),
    **dict.fromkeys(("atom", "symbol"), lambda term: type(term) is str),
    **dict.fromkeys(("atomic", "constant"), lambda term: type(term) not in (Var, tuple)),
    **dict.fromkeys(("integer", "rational"), lambda term: type(term) is int),
    **dict.fromkeys(("list", "proper_list"), lambda term: split_list(term)[1] is NIL),
    "list_or_partial_list": lambda term: (tail := split_list(term)[1]) is NIL or type(tail) is Var,
    "callable": lambda term: type(term) in (str, tuple),
    "compound": lambda term: type(term) is tuple,
    "pair": lambda term: is_compound(term, "-", 2),
    "boolean": lambda term: term in ("true", "false"),
    "number": lambda term: type(term) in (int, float),
    "float": lambda term: type(term) is float,
    "nonneg": lambda term: type(term) is int and term >= 0,
    "positive_integer": lambda term: type(term) is int and term > 0,
    "negative_integer": lambda term: type(term) is int and term < 0,
    "string": lambda term: type(term) is Str,
    "char": _is_char,
    "code": _is_code,
    "chars": lambda term: _is_list_of(_is_char, term),
    "codes": lambda term: _is_list_of(_is_code, term),
    "text": lambda term: type(term) in (str, Str) or _TYPES["chars"](term) or _TYPES["codes"](term),
}
# A term with a variable inside might yet come to have one of these types.
_OPEN_TYPES = ("ground", "text", "oneof")


def _element_type(kind: Term) -> Term | None:
    if is_compound(kind, "list", 1) or is_compound(kind, "list_of", 1):
        return deref(kind[1])
    return {"chars": "char", "codes": "code"}.get(kind) if type(kind) is str else None


def _bound(term: Term) -> int | float:
    term = deref(term)
    if term in ("inf", "infinite"):
        return math.inf
    if type(term) is int or type(term) is float:
        return term
    raise expected("number", term)


def _complaint(m: Machine, kind: Term, term: Term) -> Thrown | None:
    """Why a term, which is not a list of some type, does not have a type. None if it has."""
    if type(kind) is str and kind in _TYPES:
        if _TYPES[kind](term):
            return None
    elif is_compound(kind, "between", 2):
        low, high = _bound(kind[1]), _bound(kind[2])
        floats = float in (type(deref(kind[1])), type(deref(kind[2])))
        if type(term) in ((int, float) if floats else (int,)) and low <= term <= high:
            return None
    elif is_compound(kind, "oneof", 1):
        if type(term) is not Var and any(m.can_unify(term, one) for one in list_items(kind[1])):
            return None
    else:
        raise instantiation_error() if type(kind) is Var else existence_error("type", kind)
    name = kind if type(kind) is str else kind[0]
    if name == "var":
        return error(("uninstantiation_error", term))
    if name in ("cyclic", "acyclic"):
        return domain_error(f"{name}_term", term)
    is_open = name == "list" and type(split_list(term)[1]) is Var
    if is_open or (name in _OPEN_TYPES and not is_ground(term)):
        return instantiation_error()
    return expected("list" if name == "list_or_partial_list" else kind, term)


def _first_complaint(m: Machine, kind: Term, term: Term) -> Thrown | None:
    if type(kind) is tuple and is_cyclic(kind):
        raise type_error("acyclic_term", kind)
    pending = [(kind, term)]
    while pending:
        kind, term = pending.pop()
        element = _element_type(kind)
        if element is None:
            if complaint := _complaint(m, kind, term):
                return complaint
            continue
        items, tail = split_list(term)
        if tail is not NIL:
            if type(tail) is Var:
                return instantiation_error()
            return error(("type_error", ("list", element), term))
        pending += [(element, item) for item in reversed(items)]
    return None


@builtin("is_of_type", reads="++")
def is_of_type(m: Machine, kind: Term, term: Term) -> bool:
    return _first_complaint(m, kind, term) is None


@builtin("must_be", reads="--")  # it never fails and binds nothing
def must_be(m: Machine, kind: Term, term: Term) -> bool:
    if complaint := _first_complaint(m, kind, term):
        raise complaint
    return True


@builtin("$raise", reads="-")
def raise_error(m: Machine, formal: Term) -> bool:
    """A library predicate's error. Like a built-in's, and unlike `throw/1`, it is no effect."""
    raise error(formal)
