"""The directives of `format/2` that write numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.arithmetic import evaluate
from prolog_ib.builtins.streams.characters import repeated
from prolog_ib.syntax import format_number
from prolog_ib.terms import Term
from prolog_ib.terms.errors import Thrown, domain_error, error, resource_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_MOST_PLACES = 10**9  # the host cannot format more


def wrong_argument(letter: str, term: Term) -> Thrown:
    return error(("format_argument_type", letter, term))


def _integer(m: Machine, letter: str, term: Term) -> tuple[str, int]:
    """The sign and the size of an integer expression's value."""
    value = evaluate(m, term)
    if type(value) is not int:
        raise wrong_argument(letter, term)
    return ("-", -value) if value < 0 else ("", value)


def _grouped(digits: str, size: int, separator: str) -> str:
    first = len(digits) % size or size
    groups = [digits[start : start + size] for start in range(first, len(digits), size)]
    return separator.join([digits[:first], *groups])


def _decimal(m: Machine, letter: str, places: int | None, term: Term) -> str:
    sign, value = _integer(m, letter, term)
    whole, fraction = format_number(value), ""
    if places:
        digits = repeated(m, "0", places + 1 - len(whole)) + whole
        whole, fraction = digits[:-places], "." + digits[-places:]
    return sign + (_grouped(whole, 3, ",") if letter == "D" else whole) + fraction


def _underscored(m: Machine, letter: str, size: int | None, term: Term) -> str:
    sign, value = _integer(m, letter, term)
    return sign + _grouped(format_number(value), size or 3, "_")


def _radix(m: Machine, letter: str, radix: int | None, term: Term) -> str:
    sign, value = _integer(m, letter, term)
    radix = 8 if radix is None else radix
    if not 2 <= radix <= len(_DIGITS):
        raise domain_error("radix", radix)
    if radix in (2, 8, 16):
        written = format(value, {2: "b", 8: "o", 16: "x"}[radix])
    else:
        digits = []
        while value:
            value, digit = divmod(value, radix)
            digits.append(_DIGITS[digit])
            if len(digits) % 64 == 0:
                m.poll()
        written = "".join(reversed(digits)) or "0"
    return sign + (written.upper() if letter == "R" else written)


def _float(m: Machine, letter: str, places: int | None, term: Term) -> str:
    value = evaluate(m, term)
    places = 6 if places is None else places
    if places > 1000:
        m.reserve(places)
        if places > _MOST_PLACES:
            raise resource_error("memory")
    if type(value) is float or value.bit_length() <= 53:  # type: ignore[union-attr]
        return format(value, f".{places}{letter}")
    if letter == "f":
        return format_number(value) + ("." + "0" * places if places else "")
    return _big_exponential(int(value), letter, places)


def _big_exponential(value: int, letter: str, places: int) -> str:
    """`~e` or `~g` for an integer that no float holds exactly."""
    from decimal import Decimal

    written = format(Decimal(format_number(value)), f".{places}{letter}")
    mantissa, mark, exponent = written.partition("e")
    if letter == "g" and "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa + mark + exponent


NUMBER_DIRECTIVES: dict[str, Callable[[Machine, str, int | None, Term], str]] = {
    "d": _decimal,
    "D": _decimal,
    "I": _underscored,
    "r": _radix,
    "R": _radix,
    "e": _float,
    "f": _float,
    "g": _float,
}
