"""Numbers as text, whatever their length and Python's limit on printing integers."""

from __future__ import annotations

import math

from prolog_ib.syntax.brackets import tokenize
from prolog_ib.syntax.chars import outline
from prolog_ib.syntax.mistake import Mistake
from prolog_ib.syntax.quoting import unescape

_SAFE_DIGITS = 600  # Python's limit cannot be set below 640
_SAFE_BITS = 1990
_BASES = {"0x": 16, "0o": 8, "0b": 2}


def _integer(digits: str, base: int = 10) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits, base)
    half = len(digits) // 2
    scale: int = base**half
    return _integer(digits[:-half], base) * scale + _integer(digits[-half:], base)


def _float(text: str, offset: int) -> float:
    if text.endswith("NaN") and text.startswith("1.") and float(text[:-3]) > 1:
        return math.nan
    if text == "1.0Inf":
        return math.inf
    if text.endswith(("Inf", "NaN")):
        raise Mistake("infinity is written `1.0Inf`, and not-a-number `1.5NaN`", offset)
    value = float(text)
    if value == math.inf:
        raise Mistake("this number is too large for a float", offset)
    return value


def number_value(text: str, offset: int = 0) -> int | float:
    """The value of a NUMBER token."""
    if text.isdigit():
        return _integer(text)
    if text[0] == "-":
        return -number_value(text[1:], offset + 1)
    if text.startswith("0'"):
        char = unescape(text[2:], "'", offset + 2)
        if len(char) != 1:
            raise Mistake("expected one character after `0'`", offset)
        return ord(char)
    text = "".join(outline(text).replace("_", "").split())
    if text[:2] in _BASES:
        return int(text, 0)
    if "'" in text:
        base, digits = text.split("'")
        if int(max(digits.lower()), 36) >= int(base):
            raise Mistake(f"this number has a digit that base {base} lacks", offset)
        return _integer(digits, int(base))
    if "r" in text:
        raise Mistake("rational numbers are not supported", offset)
    return _integer(text) if text.isdigit() else _float(text, offset)


def parse_number(text: str) -> int | float | None:
    """The number that is all of the text, after any white space and sign."""
    text = text.lstrip()
    unsigned = text[1:] if text.startswith(("+", "-")) else text
    if not "0" <= unsigned[:1] <= "9":
        return None
    try:
        simple = unsigned.isascii() and unsigned.replace(".", "", 1).isdigit() and text[-1] != "."
        if not simple and next(tokenize(unsigned)).end != len(unsigned):
            return None
        value = number_value(unsigned)
    except Mistake:
        return None
    return -value if text[0] == "-" else value


def _long_digits(number: int) -> str:
    """Decimal multiplication is fast on huge numbers, where integer division is quadratic."""
    import decimal

    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)
    powers: dict[int, decimal.Decimal] = {}

    def convert(part: int, bits: int) -> decimal.Decimal:
        if bits <= _SAFE_BITS:
            return decimal.Decimal(part)
        half = bits // 2
        if half not in powers:
            powers[half] = exact.power(2, half)
        high = part >> half
        low = part - (high << half)
        return exact.fma(convert(high, bits - half), powers[half], convert(low, half))

    return str(convert(number, number.bit_length()))


def format_number(number: int | float) -> str:
    if isinstance(number, int):
        return str(number) if number.bit_length() <= _SAFE_BITS else _long_digits(number)
    if not math.isfinite(number):
        return "1.5NaN" if math.isnan(number) else "1.0Inf" if number > 0 else "-1.0Inf"
    text = repr(number)
    if "e" in text:
        mantissa, exponent = text.split("e")
        return f"{mantissa}{'' if '.' in mantissa else '.0'}e{int(exponent):+}"
    if abs(number) >= 1e15 and number.is_integer():
        sign, digits = "-" * (number < 0), text.lstrip("-")[:-2]
        return f"{sign}{digits[0]}.{digits[1:].rstrip('0') or '0'}e+15"
    return text
