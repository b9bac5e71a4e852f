"""One kind of text to another, and numbers to and from text."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import (
    atomic_text,
    char_list,
    character,
    code_character,
    code_list,
    expected,
    integer,
    list_text,
    natural,
    number,
    text,
)
from prolog_ib.engine.registry import builtin
from prolog_ib.syntax import format_number, parse_number
from prolog_ib.terms import Str, Term, Var
from prolog_ib.terms.errors import Thrown, domain_error, error, instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

    Spelling = Callable[[Machine, str], Term]


def _whole_text(letters: Term) -> str:
    value = list_text(letters)
    if value is None:
        raise instantiation_error()
    return value


def _spells(m: Machine, value: str, letters: Term, spell: Spelling) -> bool:
    """Unify `letters` with the spelling of a text, unless it is a whole text already."""
    given = None if type(letters) is Var else list_text(letters)
    return m.unify(letters, spell(m, value)) if given is None else given == value


def _number_from(value: str) -> Term:
    found = parse_number(value)
    if found is None:
        raise error(("syntax_error", "illegal_number"))
    return found


def _bare_number(value: str) -> Term:
    return None if value[:1].isspace() else parse_number(value)


def _declare_spellings(suffix: str, spell: Spelling) -> None:
    @builtin(f"atom_{suffix}", reads="++")
    def of_atom(m: Machine, term: Term, letters: Term) -> bool:
        if type(term) is Var:
            return m.unify(term, _whole_text(letters))
        return _spells(m, atomic_text(term, "atom"), letters, spell)

    @builtin(f"string_{suffix}", reads="++")
    def of_string(m: Machine, term: Term, letters: Term) -> bool:
        if type(term) is Var:
            return m.unify(term, Str(_whole_text(letters)))
        value = text(term)
        if type(letters) is not Var:
            with suppress(Thrown):  # any text is compared, and what is none may still unify
                return text(letters) == value
        return m.unify(letters, spell(m, value))

    @builtin(f"number_{suffix}", reads="-+")
    def of_number(m: Machine, term: Term, letters: Term) -> bool:
        if type(term) is Var:
            return m.unify(term, _number_from(_whole_text(letters)))
        written, given = format_number(number(term)), list_text(letters)
        if given is None:
            return m.unify(letters, spell(m, written))
        return m.unify(term, _number_from(given))


_declare_spellings("chars", char_list)
_declare_spellings("codes", code_list)


@builtin("name", reads="++")
def name(m: Machine, term: Term, codes: Term) -> bool:
    if type(term) is not Var:
        if _spells(m, atomic_text(term), codes, code_list):
            return True
        found = _bare_number(list_text(codes) or "")  # a number has many spellings
        return found is not None and m.unify(term, found)
    value = _whole_text(codes)
    found = _bare_number(value)
    return m.unify(term, value if found is None else found)


@builtin("atom_length", "string_length", reads="?-")
def text_length(m: Machine, term: Term, length: Term) -> bool:
    size = len(text(term))
    return m.unify(length, size) if type(length) is Var else integer(length) == size


@builtin("char_code", reads="--")
def char_code(m: Machine, char: Term, code: Term) -> bool:
    if type(char) is Var:
        return m.unify(char, code_character(code))
    value = character(char)
    return m.unify(code, ord(value)) if type(code) is Var else code_character(code) == value


@builtin("atom_number", reads="+-")
def atom_number(m: Machine, term: Term, value: Term) -> bool:
    if type(term) is Var:
        return m.unify(term, format_number(number(value)))
    if type(term) is not str and type(term) is not Str:
        raise type_error("atom", term)
    found = _bare_number(atomic_text(term))
    return found is not None and m.unify(value, found)


@builtin("number_string", reads="-+")
def number_string(m: Machine, value: Term, string: Term) -> bool:
    if type(string) is Var:
        return m.unify(string, Str(format_number(number(value))))
    found = parse_number(_whole_text(string))
    return found is not None and m.unify(value, found)


@builtin("atom_string", reads="++")
def atom_string(m: Machine, term: Term, string: Term) -> bool:
    if type(term) is Var:
        return m.unify(term, text(string, "string"))
    value = text(term, "atom")
    return m.unify(string, Str(value)) if type(string) is Var else text(string, "string") == value


@builtin("string_to_atom", reads="++")
def string_to_atom(m: Machine, string: Term, term: Term) -> bool:
    return atom_string(m, term, string)


@builtin("text_to_string", reads="?-")
def text_to_string(m: Machine, term: Term, string: Term) -> bool:
    return m.unify(string, Str(strict_text(term)))


def strict_text(term: Term) -> str:
    """The text of anything but a number."""
    if type(term) is int or type(term) is float:
        raise expected("text", term)
    return text(term)


@builtin("string_code", reads="-?-")
def string_code(m: Machine, index: Term, string: Term, code: Term) -> bool:
    value = text(string)
    return 0 < natural(index) <= len(value) and m.unify(code, ord(value[index - 1]))


@builtin("get_string_code", reads="-?-")
def get_string_code(m: Machine, index: Term, string: Term, code: Term) -> bool:
    size = len(text(string))
    if not 0 < integer(index) <= size:
        raise domain_error(("range", 1, size), index)
    return string_code(m, index, string, code)


def recased(value: str, change: Callable[[str], str]) -> str:
    """Change case one character for one, so that `ß` stays as it is."""
    if value.isascii():
        return change(value)
    return "".join(new if len(new := change(char)) == 1 else char for char in value)


def _declare_case(name: str, change: Callable[[str], str], make: Callable[[str], Term]) -> None:
    @builtin(name, reads="-+")
    def recase(m: Machine, term: Term, result: Term) -> bool:
        value = recased(atomic_text(term), change)
        return m.unify(result, make(value)) if type(result) is Var else text(result) == value


_declare_case("upcase_atom", str.upper, str)
_declare_case("downcase_atom", str.lower, str)
_declare_case("string_upper", str.upper, Str)
_declare_case("string_lower", str.lower, Str)
