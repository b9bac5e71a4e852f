"""Joining text, splitting it, and finding one text in another."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TypeAlias

from prolog_ib.builtins.arguments import (
    CELL_BYTES,
    atomic_text,
    char_list,
    code_list,
    natural,
    text,
)
from prolog_ib.builtins.text.conversions import recased, strict_text
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.terms import NIL, Str, Term, Var, deref, list_items, make_list, split_list
from prolog_ib.terms.errors import domain_error, instantiation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_Make: TypeAlias = Callable[[str], Term]
_Solutions: TypeAlias = Iterable[tuple[Term, ...]]


def _join(m: Machine, parts: list[str], separator: str = "") -> str:
    m.reserve(sum(map(len, parts)) + len(separator) * len(parts))
    return separator.join(parts)


def _list_of(m: Machine, parts: list[str], make: _Make) -> Term:
    m.reserve(CELL_BYTES * len(parts))
    return make_list(list(map(make, parts)))


def _concat(
    m: Machine, terms: tuple[Term, ...], read: Callable[[Term], str], make: _Make
) -> _Solutions:
    left, right, whole = [None if type(term) is Var else read(term) for term in terms]
    if left is not None and right is not None:
        if whole is None:
            return [(None, None, make(_join(m, [left, right])))]
        return [(None, None, None)] if left + right == whole else []
    if whole is None:
        raise instantiation_error()
    if left is not None:
        return [(None, make(whole.removeprefix(left)), None)] if whole.startswith(left) else []
    if right is not None:
        return [(make(whole.removesuffix(right)), None, None)] if whole.endswith(right) else []
    return ((make(whole[:cut]), make(whole[cut:]), None) for cut in range(len(whole) + 1))


@solutions("atom_concat", reads="+++")
def atom_concat(m: Machine, left: Term, right: Term, whole: Term) -> _Solutions:
    return _concat(m, (left, right, whole), atomic_text, str)


@solutions("string_concat", reads="+++")
def string_concat(m: Machine, left: Term, right: Term, whole: Term) -> _Solutions:
    return _concat(m, (left, right, whole), atomic_text, Str)


@solutions("text_concat", reads="+++")
def text_concat(m: Machine, left: Term, right: Term, whole: Term) -> _Solutions:
    """What it makes is a string if one is given, else a list if one is given, else an atom."""
    terms = (left, right, whole)
    if Str in map(type, terms):
        return _concat(m, terms, text, Str)
    for term in terms:
        if type(term) is tuple:
            spell = char_list if type(deref(term[1])) is str else code_list
            return _concat(m, terms, text, lambda value: spell(m, value))  # noqa: B023
    return _concat(m, terms, text, str)


@builtin("atomic_concat", reads="---")
def atomic_concat(m: Machine, left: Term, right: Term, whole: Term) -> bool:
    return m.unify(whole, _join(m, [atomic_text(left), atomic_text(right)]))


def _occurrences(whole: str, part: str) -> Iterator[int]:
    start = whole.find(part)
    while start >= 0:
        yield start
        start = whole.find(part, start + 1)


def _spans(
    size: int, before: int | None, length: int | None, after: int | None
) -> Iterable[tuple[int, int]]:
    """Each start and end in a text that may fit what is known, in order."""
    if before is not None:
        if length is None and after is None:
            return ((before, end) for end in range(before, size + 1))
        end = size - (after or 0) if length is None else before + length
        return [(before, end)] if before <= end <= size else []
    if after is not None:
        end = size - after
        if length is None:
            return ((start, end) for start in range(end + 1))
        return [(end - length, end)] if length <= end else []
    if length is not None:
        return ((start, start + length) for start in range(size - length + 1))
    return ((start, end) for start in range(size + 1) for end in range(start, size + 1))


def _sub_text(
    term: Term, places: tuple[Term, ...], sub: Term, kind: str, make: _Make
) -> _Solutions:
    whole = atomic_text(term, kind)
    size = len(whole)
    before, length, after = [None if type(place) is Var else natural(place) for place in places]
    if type(sub) is Var:
        return (
            (None, start, end - start, size - end, make(whole[start:end]))
            for start, end in _spans(size, before, length, after)
        )
    part = atomic_text(sub, kind)
    if before is None and after is None:
        starts = _occurrences(whole, part)
    else:
        spans = _spans(size, before, len(part), after)
        starts = (start for start, _ in spans if whole.startswith(part, start))
    return ((None, start, len(part), size - start - len(part), None) for start in starts)


@solutions("sub_atom", reads="----+")
def sub_atom(
    m: Machine, whole: Term, before: Term, length: Term, after: Term, sub: Term
) -> _Solutions:
    return _sub_text(whole, (before, length, after), sub, "atom", str)


@solutions("sub_string", reads="----+")
def sub_string(
    m: Machine, whole: Term, before: Term, length: Term, after: Term, sub: Term
) -> _Solutions:
    return _sub_text(whole, (before, length, after), sub, "string", Str)


@builtin("sub_atom_icasechk", reads="?+?")
def sub_atom_icasechk(m: Machine, whole: Term, start: Term, sub: Term) -> bool:
    haystack, needle = (recased(text(term), str.lower) for term in (whole, sub))
    if type(start) is not Var:
        return haystack.startswith(needle, natural(start))
    return needle in haystack and m.unify(start, haystack.find(needle))


@builtin("atom_prefix", reads="--")
def atom_prefix(m: Machine, whole: Term, prefix: Term) -> bool:
    return atomic_text(whole).startswith(atomic_text(prefix))


def _texts(parts: Term) -> list[str]:
    return [atomic_text(part, "text") for part in list_items(parts)]


@builtin("atomic_list_concat", "concat_atom", reads="?-")
def join_atoms(m: Machine, parts: Term, whole: Term) -> bool:
    return m.unify(whole, _join(m, _texts(parts)))


@builtin("atomics_to_string", reads="?-")
def atomics_to_string(m: Machine, parts: Term, whole: Term) -> bool:
    return m.unify(whole, Str(_join(m, _texts(parts))))


@builtin("atomic_list_concat", "concat_atom", reads="+--")
def join_or_split(m: Machine, parts: Term, separator: Term, whole: Term) -> bool:
    between = atomic_text(separator, "text")
    items, tail = split_list(parts)
    if type(tail) is not Var and Var not in map(type, items):
        return m.unify(whole, _join(m, _texts(parts), between))
    value = atomic_text(whole)
    if not between:
        raise domain_error("non_empty_atom", separator)
    return m.unify(parts, _list_of(m, value.split(between), str))


def _separator_pattern(cuts: str, pad: str) -> str:
    """Padding that is, or directly follows, a separator swallows separators that are padding."""
    cut, blank = f"[{re.escape(cuts)}]", f"[{re.escape(pad)}]"
    return f"{cut}(?:(?:(?<={blank})|(?!{cut})){blank}*)?" if pad else cut


@builtin("split_string", reads="???-")
def split_string(m: Machine, string: Term, separators: Term, padding: Term, parts: Term) -> bool:
    value, cuts, pad = strict_text(string), strict_text(separators), strict_text(padding)
    value = value.strip(pad)
    fields = re.split(_separator_pattern(cuts, pad), value) if cuts else [value]
    return m.unify(parts, _list_of(m, [field.strip(pad) for field in fields], Str))


@builtin("string_lines", reads="++")
def string_lines(m: Machine, string: Term, lines: Term) -> bool:
    if type(string) is Var:
        return m.unify(string, Str(_join(m, [*_texts(lines), ""], "\n")))
    value = text(string)
    found = _list_of(m, value.removesuffix("\n").split("\n"), Str) if value else NIL
    return m.unify(lines, found)
