"""The commonest cases of some built-ins, as plain functions from their inputs to their output.

    number_codes(N, Codes)      v1 = c1(a1)
                                if v1 is None: missed(c2)

Each gives None for a case that it leaves to the built-in itself, which is then called instead.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from prolog_ib.direct.draft import Draft
from prolog_ib.direct.matching import build, unify
from prolog_ib.direct.symbols import GROUND, INTEGER, LIST, Form, is_closed
from prolog_ib.terms import CONS, NIL, Term, Var, deref, make_list

Shortcut: TypeAlias = tuple[Callable[..., Term], Form]

_LONGEST = 2000  # elements or characters; the built-ins mind the clock
_LARGEST = 10**_LONGEST


def _items(term: Term, kind: type) -> list[Any] | None:
    """The elements of a short, ground list that are all of one kind."""
    items: list[Any] = []
    for _ in range(_LONGEST):
        if type(term) is not tuple or term[0] != CONS or len(term) != 3:
            return items if term is NIL else None
        _, item, term = term
        if type(item) is not kind:
            break
        items.append(item)
    return None


def _text(term: Term) -> str | None:
    if type(term) is str:
        return term if len(term) < _LONGEST else None
    return str(term) if type(term) is int and -_LARGEST < term < _LARGEST else None


def _codes(term: Term) -> Term:
    return None if (text := _text(term)) is None else make_list([*map(ord, text)])


def _chars(term: Term) -> Term:
    return None if (text := _text(term)) is None else make_list(text)


def _length(term: Term) -> Term:
    return None if (text := _text(term)) is None else len(text)


def _joined(left: Term, right: Term) -> Term:
    front, back = _text(left), _text(right)
    return None if front is None or back is None else front + back


def _of_chars(term: Term) -> Term:
    chars = _items(term, str)
    return "".join(chars) if chars and {*map(len, chars)} == {1} else None


def _of_codes(term: Term) -> Term:
    codes = _items(term, int)
    return "".join(map(chr, codes)) if codes and min(codes) > 0 and max(codes) < 128 else None


def _natural(text: Term) -> Term:
    is_digits = type(text) is str and text.isascii() and text.isdigit() and len(text) < _LONGEST
    return int(text) if is_digits else None


def _over_integers(function: Callable[[list[int]], Term], least: int = 0) -> Callable[..., Term]:
    def apply(term: Term) -> Term:
        numbers = _items(term, int)
        return None if numbers is None or len(numbers) < least else function(numbers)

    return apply


#: By name, and by which argument is the output, from 1.
_SHORTCUTS: dict[tuple[str, int, int], Shortcut] = {
    ("atom_codes", 2, 2): (_codes, LIST),
    ("atom_chars", 2, 2): (_chars, LIST),
    ("atom_length", 2, 2): (_length, INTEGER),
    ("atom_codes", 2, 1): (_of_codes, GROUND),
    ("atom_chars", 2, 1): (_of_chars, GROUND),
    ("atom_concat", 3, 3): (_joined, GROUND),
    ("atom_number", 2, 2): (_natural, INTEGER),
    ("char_code", 2, 2): (lambda c: ord(c) if type(c) is str and len(c) == 1 else None, INTEGER),
    ("number_codes", 2, 2): (lambda n: _codes(n) if type(n) is int else None, LIST),
    ("number_chars", 2, 2): (lambda n: _chars(n) if type(n) is int else None, LIST),
    ("number_codes", 2, 1): (lambda codes: _natural(_of_codes(codes)), INTEGER),
    ("number_chars", 2, 1): (lambda chars: _natural(_of_chars(chars)), INTEGER),
    ("sum_list", 2, 2): (_over_integers(sum), INTEGER),
    ("sumlist", 2, 2): (_over_integers(sum), INTEGER),
    ("max_list", 2, 2): (_over_integers(max, 1), INTEGER),
    ("min_list", 2, 2): (_over_integers(min, 1), INTEGER),
    ("msort", 2, 2): (_over_integers(lambda ns: make_list(sorted(ns))), LIST),
    ("sort", 2, 2): (_over_integers(lambda ns: make_list(sorted({*ns}))), LIST),
}


def write_shortcut(f: Draft, name: str, args: list[Term]) -> bool:
    """False if there is none for this call."""
    outputs = [n for n, arg in enumerate(args, 1) if not is_closed(arg)]
    if len(outputs) != 1 or (key := (name, len(args), outputs[0])) not in _SHORTCUTS:
        return False
    output = deref(args[outputs[0] - 1])
    if type(output) is not Var or not (missed := f.guess("shortcut", key)):
        return False
    function, form = _SHORTCUTS[key]
    inputs = ", ".join(build(f, arg) for arg in args if is_closed(arg))
    value = f.assign(f"{f.constant(function)}({inputs})", form)
    f.emit(f"if {value.name} is None: {missed}")
    unify(f, output, value)
    return True
