"""Classes of characters.

Patterns cannot name Unicode categories, so text is matched through its *outline*, in which each
character beyond ASCII is replaced by the sample of its class.
"""

from __future__ import annotations

LOWER = "é"  # starts an atom
UPPER = "É"  # starts a variable
MARK = "·"  # only continues a name: a combining accent, a digit of another script
SYMBOL = "¬"
SOLO = "²"  # an atom by itself
ILLEGAL = "\x00"

SYMBOLS = frozenset("#$&*+-./:<=>?@\\^~" + SYMBOL)
ALPHANUMERICS = frozenset(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_" + LOWER + UPPER + MARK
)


class _Samples(dict[int, str]):
    def __missing__(self, code: int) -> str:
        from unicodedata import category

        char = chr(code)
        kind = category(char)
        if code < 128:
            sample = char
        elif char.isspace() or char == "\ufeff":
            sample = " "
        elif kind[0] == "L" or kind == "Nl":
            sample = UPPER if char.isupper() else LOWER
        elif kind in ("Mn", "Mc", "Nd", "Pc"):
            sample = MARK
        elif kind[0] in "SP":
            sample = SYMBOL
        else:
            sample = SOLO if kind in ("No", "Me") else ILLEGAL
        self[code] = sample
        return sample


_SAMPLES = _Samples()


def outline(text: str) -> str:
    return text if text.isascii() else text.translate(_SAMPLES)
