"""`char_type/2` and `code_type/2`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import character, code_character
from prolog_ib.builtins.text.conversions import recased
from prolog_ib.engine.registry import solutions
from prolog_ib.syntax.chars import ALPHANUMERICS, LOWER, SYMBOLS, UPPER, outline
from prolog_ib.terms import Str, Term, Var, deref, fresh
from prolog_ib.terms.errors import instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_END = ""  # the end of a file, whose code is -1
_DIGITS = "0123456789abcdef"
_POLL_CODES = 4096


def _category(char: str) -> str:
    from unicodedata import category

    return category(char)


def _is_alpha(char: str) -> bool:
    return char.isalpha() or (char.isdecimal() and not char.isascii())


def _is_alnum(char: str) -> bool:
    return char.isalpha() or char.isdecimal()


def _is_space(char: str) -> bool:
    return char.isspace() and char not in "\x1c\x1d\x1e\x1f\x85\xa0\u2007\u202f"


def _is_print(char: str) -> bool:
    return char.isprintable() or _category(char) in ("Zs", "Cf", "Co")


def _is_graph(char: str) -> bool:
    return _is_print(char) and not _is_space(char)


def _upper(char: str) -> str:
    return recased(char, str.upper)


def _lower(char: str) -> str:
    return recased(char, str.lower)


def _weight(char: str, base: int) -> int | None:
    return int(char, base) if char.isascii() and char.lower() in _DIGITS[:base] else None


#: Classes that have only these members.
_SMALL = {
    "ascii": "".join(map(chr, range(128))),
    "white": "\t ",
    "digit": _DIGITS[:10],
    "end_of_line": "\n\v\f\r",
    "newline": "\n",
    "period": "!.?",
    "quote": "\"'`",
    "paren": "()[]{}",
}
_CLASSES: dict[str, Callable[[str], bool]] = {
    "alnum": _is_alnum,
    "alpha": _is_alpha,
    "csym": lambda char: _is_alnum(char) or char == "_",
    "csymf": lambda char: _is_alpha(char) or char == "_",
    "prolog_var_start": lambda char: "A" <= char <= "Z" or outline(char) in ("_", UPPER),
    "prolog_atom_start": lambda char: "a" <= char <= "z" or outline(char) == LOWER,
    "prolog_identifier_continue": lambda char: outline(char) in ALPHANUMERICS,
    "prolog_symbol": lambda char: outline(char) in SYMBOLS,
    "decimal": str.isdecimal,
    "cntrl": lambda char: _category(char) in ("Cc", "Zl", "Zp"),
    "space": _is_space,
    "print": _is_print,
    "graph": _is_graph,
    "upper": str.isupper,
    "lower": str.islower,
    "punct": lambda char: _is_graph(char) and not _is_alnum(char),
    "end_of_file": lambda char: False,
    **{name: members.__contains__ for name, members in _SMALL.items()},
}
#: Classes with an argument: its value for a character, or None for one outside the class.
_VALUES: dict[str, Callable[[str], str | int | None]] = {
    "upper": lambda char: _lower(char) if char.isupper() else None,
    "lower": lambda char: _upper(char) if char.islower() else None,
    "to_lower": _upper,
    "to_upper": _lower,
    "decimal": lambda char: int(char) if char.isdecimal() else None,
    "digit": lambda char: _weight(char, 10),
    "xdigit": lambda char: _weight(char, 16),
}
#: For the classes whose argument is a character, the member that goes with it.
_PARTNERS = {"upper": _upper, "lower": _lower, "to_lower": _lower, "to_upper": _upper}


def _character(term: Term) -> str:
    """A character in any of its forms."""
    if type(term) is int:
        return _END if term == -1 else code_character(term)
    if type(term) is Str and len(term.text) == 1:
        return term.text
    return _END if type(term) is str and term == "end_of_file" else character(term)


def _every_character(m: Machine) -> Iterator[str]:
    for code in range(sys.maxunicode + 1):
        if code % _POLL_CODES == 0:
            m.poll()
        yield chr(code)


def _members(m: Machine, name: str, given: str | None) -> Iterator[str]:
    if name == "end_of_file":
        return iter([_END] if given in (None, _END) else [])
    if given is not None:
        return filter(_CLASSES[name], given)
    return filter(_CLASSES[name], _SMALL.get(name) or _every_character(m))


def _valued(
    m: Machine, name: str, argument: Term, given: str | None
) -> Iterable[tuple[str, str | int | None]]:
    """Members, each with the argument's value, or with None if that is given and right."""
    chars: Iterable[str]
    if type(argument) is not Var and name in _PARTNERS:
        other = _character(argument)
        char = _PARTNERS[name](other)
        fits = name.startswith("to_") or _VALUES[name](char) == other
        return [(char, None)] if char and fits and given in (None, char) else []
    if given is not None:
        chars = given
    elif name in ("digit", "xdigit"):
        chars = _DIGITS if type(argument) is int else _SMALL["ascii"]
    else:
        chars = _every_character(m)
    return ((char, value) for char in chars if (value := _VALUES[name](char)) is not None)


def _classify(
    m: Machine, term: Term, kind: Term, make: Callable[[str], Term]
) -> Iterator[tuple[Term, Term]]:
    given = None if type(term) is Var else _character(term)
    if type(kind) is not Var:
        kinds = [kind]
    elif given is None:
        raise instantiation_error()
    else:
        kinds = [*_CLASSES, *((name, fresh()) for name in _VALUES)]
    for kind in kinds:
        if type(kind) is str and kind in _CLASSES:
            for char in _members(m, kind, given):
                yield make(char) if given is None else None, kind
        elif type(kind) is tuple and len(kind) == 2 and kind[0] in _VALUES:
            for char, value in _valued(m, kind[0], deref(kind[1]), given):
                argument = make(value) if isinstance(value, str) else value
                found = None if value is None else (kind[0], argument)
                yield make(char) if given is None else None, found
        else:
            raise type_error("char_type", kind)


@solutions("char_type", reads="++")
def char_type(m: Machine, char: Term, kind: Term) -> Iterable[tuple[Term, Term]]:
    return _classify(m, char, kind, lambda char: char or "end_of_file")


@solutions("code_type", reads="++")
def code_type(m: Machine, code: Term, kind: Term) -> Iterable[tuple[Term, Term]]:
    return _classify(m, code, kind, lambda char: ord(char) if char else -1)
