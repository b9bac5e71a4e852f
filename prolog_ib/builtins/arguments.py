"""Checks and unwraps the arguments of built-ins, raising the errors that SWI-Prolog raises.

Each function takes a term as it comes, and dereferences it.
"""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from prolog_ib.errors import PrologSyntaxError
from prolog_ib.syntax import format_number
from prolog_ib.terms import NIL, Str, Term, Var, deref, fresh, list_items, make_list, split_list
from prolog_ib.terms.errors import Thrown, domain_error, error, instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

CELL_BYTES = 100  # a list cell with a small element


def expected(kind: str, term: Term) -> Thrown:
    """The error for a dereferenced term that is not of this type."""
    return instantiation_error() if type(term) is Var else type_error(kind, term)


def integer(term: Term) -> int:
    term = deref(term)
    if type(term) is int:
        return term
    raise expected("integer", term)


def natural(term: Term) -> int:
    value = integer(term)
    if value < 0:
        raise domain_error("not_less_than_zero", value)
    return value


def number(term: Term) -> int | float:
    term = deref(term)
    if type(term) is int or type(term) is float:
        return term
    raise expected("number", term)


def atom(term: Term) -> str:
    term = deref(term)
    if type(term) is str:
        return term
    raise expected("atom", term)


def boolean(term: Term) -> bool:
    term = deref(term)
    if type(term) is str and term in ("true", "false", "on", "off"):
        return term in ("true", "on")
    raise expected("bool", term)


def character(term: Term) -> str:
    """An atom of one character."""
    term = deref(term)
    if type(term) is str and len(term) == 1:
        return term
    raise expected("character", term)


def code_character(term: Term) -> str:
    """The character that has this code."""
    code = integer(term)
    if 0 <= code <= sys.maxunicode:
        return chr(code)
    raise type_error("character_code", code)


def one_of(domain: str, term: Term, allowed: str) -> str:
    """One of some atoms, which are set apart by spaces."""
    if atom(term) not in allowed.split():
        raise domain_error(domain, term)
    return atom(term)


def refusal(name: str, value: Term) -> Thrown:
    """The error for an option that SWI-Prolog documents, and that we cannot honour."""
    reason = Str("this option is not supported")
    return error(("domain_error", "supported_option", (name, value)), ("context", fresh(), reason))


def options(term: Term, refused: str = "") -> dict[str, Term]:
    """A list of `name(Value)` or `name = Value`, with dereferenced values. The last one counts.

    `refused` names the documented options that the caller does not honour. Others that it does
    not know are passed over, as in SWI-Prolog, since programs hand one list to several predicates.
    """
    found = {}
    for option in list_items(term):
        if type(option) is Var:
            raise instantiation_error()
        if type(option) is str:
            found[option] = "true"
        elif type(option) is tuple and len(option) == 2:
            found[option[0]] = deref(option[1])
        elif type(option) is tuple and len(option) == 3 and option[0] == "=":
            found[atom(option[1])] = deref(option[2])
        else:
            raise domain_error("option", option)
    for name in refused.split():
        if name in found:
            raise refusal(name, found[name])
    return found


def atomic_text(term: Term, kind: str = "atomic") -> str:
    """The text of an atom, a string or a number. `kind` is the type that an error names."""
    term = deref(term)
    if type(term) is str:
        return term
    if type(term) is Str:
        return term.text
    if type(term) is int or type(term) is float:
        return format_number(term)
    raise expected("atom" if term is NIL and kind == "atomic" else kind, term)


def list_text(term: Term) -> str | None:
    """The text of a string, or of a list of characters or of codes. None if it is still open."""
    term = deref(term)
    if type(term) is Str:
        return term.text
    items, tail = split_list(term)
    if tail is not NIL and type(tail) is not Var:
        raise type_error("list", term)
    kinds = set(map(type, items))
    if kinds == {str} and set(map(len, items)) == {1}:
        return "".join(items) if tail is NIL else None
    if kinds == {int} and min(items) >= 0 and max(items) <= sys.maxunicode:
        return "".join(map(chr, items)) if tail is NIL else None
    are_characters = bool(items) and type(items[0]) is str and len(items[0]) == 1
    for item in items:
        if type(item) is Var:
            return None
        if are_characters:
            character(item)
        elif type(item) is not int or not 0 <= item <= sys.maxunicode:
            raise type_error("character_code", item)
    return "" if tail is NIL else None


def text(term: Term, kind: str = "text") -> str:
    """The text of an atom, a string, a number, or a list of characters or of codes."""
    term = deref(term)
    if type(term) is not tuple and term is not NIL:
        return atomic_text(term, kind)
    try:
        value = list_text(term)
    except Thrown:
        raise type_error(kind, term) from None
    if value is None:
        raise instantiation_error()
    return value


def char_list(m: Machine, value: str) -> Term:
    m.reserve(CELL_BYTES * len(value))
    return make_list(value)


def code_list(m: Machine, value: str) -> Term:
    m.reserve(CELL_BYTES * len(value))
    return make_list(list(map(ord, value)))


def syntax_error(mistake: PrologSyntaxError) -> Thrown:
    """The reader's error as a ball that a program can catch."""
    if mistake.file is None:
        place: Term = ("string", Str(mistake.text), mistake.column - 1)
    else:
        place = ("file", mistake.file, mistake.line, mistake.column - 1, 0)
    return error(("syntax_error", mistake.reason), place)
