"""Symbolic terms: terms whose leaves may be values that exist only at run time.

An unbound `Var` in one is a variable that needs no object, since the compiler sees all its uses.

    [X|Xs] = List     binds X to Value("v1", GROUND) and Xs to Value("v2", LIST)
"""

from __future__ import annotations

from enum import Enum

from prolog_ib.terms import CONS, NIL, Term, Var, deref


class Form(Enum):
    """What is known of a value. Only an open one can hold a `Var`, bound or not."""

    INTEGER = "integer"
    NUMBER = "number"
    LIST = "list"  # proper and ground
    GROUND = "ground"
    OPEN = "open"
    UNBOUND = "unbound"  # of an output that a routine leaves alone

    __hash__ = object.__hash__  # an Enum's own is written in Python


INTEGER, NUMBER, LIST, GROUND, OPEN, UNBOUND = Form


class Value:
    """A Python expression that costs nothing to repeat, and what is known of it."""

    __slots__ = ("form", "name")

    def __init__(self, name: str, form: Form) -> None:
        self.name = name
        self.form = form


class Fails(Exception):
    """The path that is being written can go no further."""


def join(a: Form, b: Form) -> Form:
    """The least form that covers both."""
    if a is b:
        return a
    if a in (OPEN, UNBOUND) or b in (OPEN, UNBOUND):
        return OPEN
    return NUMBER if a in (INTEGER, NUMBER) and b in (INTEGER, NUMBER) else GROUND


def is_cell(term: Term) -> bool:
    return type(term) is tuple and len(term) == 3 and term[0] == CONS


def form_of(term: Term) -> Form:
    """`UNBOUND` if the term is or holds an unbound variable."""
    term = deref(term)
    if type(term) is Value:
        return term.form
    if type(term) is not tuple:
        return _LEAVES.get(type(term), GROUND)
    pending, met, is_open = [term], set(), False
    for compound in pending:
        for part in compound:
            if type(part) is Var and type(part := deref(part)) is Var:
                return UNBOUND
            if type(part) is Value:
                is_open = is_open or part.form is OPEN
            elif type(part) is tuple and id(part) not in met:
                met.add(id(part))
                pending.append(part)
    if is_open:
        return OPEN
    while is_cell(term):
        term = deref(term[2])
    return LIST if term is NIL or (type(term) is Value and term.form is LIST) else GROUND


_LEAVES: dict[type, Form] = {int: INTEGER, float: NUMBER, type(NIL): LIST, Var: UNBOUND}


def is_closed(term: Term) -> bool:
    """Whether the term is sure to be ground."""
    return form_of(term) not in (OPEN, UNBOUND)


def is_constant(term: Term) -> bool:
    """Whether the compiler knows the whole of the term."""
    pending, met = [term], set()
    for part in map(deref, pending):
        if type(part) is Value or type(part) is Var:
            return False
        if type(part) is tuple and id(part) not in met:
            met.add(id(part))
            pending += part
    return True


def holds(term: Term, value: Value) -> bool:
    pending, met = [term], set()
    for part in map(deref, pending):
        if type(part) is tuple and id(part) not in met:
            met.add(id(part))
            pending += part
    return any(deref(part) is value for part in pending)


def size(term: Term, most: int) -> int:
    """The number of leaves and compounds, or some number beyond `most`."""
    pending = [term]
    for part in map(deref, pending):
        if type(part) is tuple:
            pending += part[1:]
            if len(pending) > most:
                break
    return len(pending)
