"""Numbers as text. People spell a number to get at its digits, and join digits to get a number.

    number_codes(N, L)      has the ways   L = [48 + N // 10 mod 10, 48 + N mod 10]  if N >= 10
                                           L = [48 + N mod 10]                       if not

Each digit is then an expression, so that what follows unfolds as on any list.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any, TypeAlias

from prolog_ib.planner.arithmetic import applied
from prolog_ib.planner.expressions import Expr, Kind, Value, bounds, kind_of, values_of
from prolog_ib.planner.primitives.integers import integer
from prolog_ib.planner.primitives.registry import DEFINED, Outcome, defines
from prolog_ib.planner.store import Pending
from prolog_ib.terms import NIL, Term, Var, make_list

if TYPE_CHECKING:
    from prolog_ib.planner.ways import Explorer

#: Natural numbers that are written one after another, each with its count of digits.
Spelling: TypeAlias = Sequence[tuple[Value, int]]

_MOST_DIGITS = 18
_MOST_SPELLINGS = 32
_ZERO = ord("0")
_CHARS = {digit: str(digit) for digit in range(10)}
_DIGITS = {char: digit for digit, char in _CHARS.items()}


def _numeral(m: Any, *numbers: int) -> str:
    """A function of its own, so that its result can be told to hold only digits."""
    return _concatenated(m, *numbers)


def _concatenated(m: Any, *pieces: int | str) -> str:
    return "".join(map(str, pieces))


def _natural(x: Explorer, term: Term) -> Value:
    """The term if it is sure to be a natural number of few digits, or else None."""
    number = integer(x, term)
    if number is None or not 0 <= bounds(number)[0] <= bounds(number)[1] < 10**_MOST_DIGITS:
        return None
    return number


def _of_char(x: Explorer, term: Term) -> Value:
    char = x.s.shaped(term)
    if type(char) is not Expr:
        return _DIGITS.get(char) if type(char) is str else None
    values = values_of(char)
    if not values or any(type(value) is not str or value not in _DIGITS for value in values):
        return None
    return x.s.lookup([char], {value: _DIGITS[value] for value in values})


def _of_code(x: Explorer, term: Term) -> Value:
    code = integer(x, term)
    if code is None or not _ZERO <= bounds(code)[0] <= bounds(code)[1] <= _ZERO + 9:
        return None
    return x.s.combination((1, code), (-1, _ZERO))


def _of_piece(x: Explorer, term: Term) -> Value:
    number = _natural(x, term)
    return _of_char(x, term) if number is None else number


def _read(x: Explorer, items: Term, each: Callable[[Explorer, Term], Value]) -> list[Value] | None:
    """The numbers that a list stands for, if one of them is not known."""
    elements, tail = x.s.items(items)
    numbers = [each(x, element) for element in elements] if tail is NIL else []
    return numbers if Expr in map(type, numbers) and all(n is not None for n in numbers) else None


def _numbers_in(x: Explorer, term: Term, may_be_atom: bool) -> Sequence[Value] | None:
    term = x.s.shaped(term)
    if type(term) is not Expr:
        return None
    if term.detail is _numeral:
        return term.args if may_be_atom else None
    return None if _natural(x, term) is None else [term]


def _by_spelling(
    x: Explorer, numbers: Sequence[Value] | None, result: Term, made: Callable[[Spelling], Term]
) -> Outcome | None:
    """A way for each count of digits. A result that is given may be read and not compared."""
    s, ways = x.s, []
    if numbers is None or type(s.shaped(result)) is not Var:
        return None
    extremes = [[len(str(int(bound))) for bound in bounds(number)] for number in numbers]
    if prod(most - least + 1 for least, most in extremes) > _MOST_SPELLINGS:
        return None
    mark = s.mark()
    for counts in product(*(range(most, least - 1, -1) for least, most in extremes)):
        s.spend(sum(counts))
        # Each way denies all the longer ones, which shows that they exclude each other.
        holds = all(
            s.assume(reaches if longer == count else s.negated(reaches))
            for number, count, (_, most) in zip(numbers, counts, extremes)
            for longer in range(most, max(count - 1, 1), -1)
            for reaches in [s.comparison(">=", number, 10 ** (longer - 1))]
        )
        if holds and s.unify(result, made(list(zip(numbers, counts)))):
            ways.append(s.way_since(mark))
        s.undo(mark)
    return ways


def _digit(x: Explorer, number: Value, place: int) -> Value:
    if place:
        number = applied(x.m, x.s, "//", [number, 10**place])
    return number if bounds(number)[1] < 10 else applied(x.m, x.s, "mod", [number, 10])


def _text(x: Explorer, as_codes: bool, spelling: Spelling) -> Term:
    s = x.s
    digits = [_digit(x, n, place) for n, count in spelling for place in reversed(range(count))]
    if as_codes:
        return make_list([s.combination((1, digit), (1, _ZERO)) for digit in digits])
    return make_list([s.lookup([d], _CHARS) if type(d) is Expr else _CHARS[d] for d in digits])


def _value(x: Explorer, spelling: Spelling) -> Value:
    total: Value = 0
    for number, count in spelling:
        total = x.s.combination((10**count, total), (1, number))
    return total


def _word(x: Explorer, items: Term, atom: Term, fits: Callable[[Term], bool]) -> bool | None:
    """Pieces that are not all digits make an atom that is only compared or looked up."""
    pieces, tail = x.s.items(items)
    if tail is not NIL or Expr not in map(type, pieces):
        return None
    listed = [values_of(piece) if type(piece) is Expr else [piece] for piece in pieces]
    if not all(values and all(map(fits, values)) for values in listed):
        return None
    return x.s.unify(atom, x.s.call(_concatenated, pieces, Kind.PLAIN, True))


def _conversion(
    name: str, as_codes: bool, x: Explorer, goal: Pending, whole: Term, items: Term
) -> Outcome | None:
    if type(x.s.shaped(whole)) is not Var:
        numbers = _numbers_in(x, whole, name != "number")
        return _by_spelling(x, numbers, items, partial(_text, x, as_codes))
    digits = _read(x, items, _of_code if as_codes else _of_char)
    if digits is None and name == "atom" and not as_codes:
        return _word(x, items, whole, lambda char: type(char) is str and len(char) == 1)
    if digits is None or name == "string":
        return None
    if name == "atom":
        return x.s.unify(whole, x.s.call(_numeral, digits, Kind.PLAIN, True))
    return x.s.unify(whole, _value(x, [(digit, 1) for digit in digits]))


for _kind in ("number", "atom", "string"):
    DEFINED[f"{_kind}_codes", 2] = partial(_conversion, _kind, True)
    DEFINED[f"{_kind}_chars", 2] = partial(_conversion, _kind, False)
DEFINED["name", 2] = partial(_conversion, "name", True)


@defines("atomic_list_concat")
def _concatenation(x: Explorer, goal: Pending, items: Term, atom: Term) -> Outcome | None:
    if type(x.s.shaped(atom)) is not Var:
        return None
    if numbers := _read(x, items, _of_piece):
        return x.s.unify(atom, x.s.call(_numeral, numbers, Kind.PLAIN, True))
    return _word(x, items, atom, lambda piece: type(piece) in (int, str))


@defines("atomic_list_concat")
def _separated(x: Explorer, goal: Pending, items: Term, gap: Term, atom: Term) -> Outcome | None:
    gap = x.s.shaped(gap)
    return _concatenation(x, goal, items, atom) if type(gap) is str and not gap else None


@defines("atom_number")
def _atom_number(x: Explorer, goal: Pending, atom: Term, number: Term) -> Outcome | None:
    atom = x.s.shaped(atom)
    if type(atom) is not Expr or kind_of(atom) is Kind.INTEGER:
        return None
    digit = _of_char(x, atom)
    numbers = _numbers_in(x, atom, True) if digit is None else [digit]
    return _by_spelling(x, numbers, number, partial(_value, x))


@defines("atom_length", "string_length")
def _text_length(x: Explorer, goal: Pending, text: Term, length: Term) -> Outcome | None:
    return _by_spelling(x, _numbers_in(x, text, True), length, lambda s: sum(n for _, n in s))
