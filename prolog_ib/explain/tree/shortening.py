"""Shortens texts that look alike, and keeps the parts in which they differ.

in:   move([a, b, c, d, e, f], left)   move([a, b, c, d, e, f], right)
out:  move([a, b…left)                 move([a, b…right)
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

_FEW = 6  # pieces; of texts that differ in more, scraps from all over would only confuse
_PIECE = re.compile(r"\w+ = |\w{1,12}|, |.", re.DOTALL)


def shortened(texts: Iterable[str], length: int) -> dict[str, str]:
    """For each text, one of at most `length` characters."""
    ordered = sorted(set(texts))  # a text's neighbours begin most nearly as it does
    short = {}
    for number, text in enumerate(ordered):
        rivals = ordered[max(0, number - 1) : number] + ordered[number + 1 : number + 2]
        short[text] = text if len(text) <= length else _cut(text, rivals, length)
    return short


def _cut(text: str, rivals: list[str], length: int) -> str:
    pieces = _PIECE.findall(text)
    differences = [_differing(pieces, _PIECE.findall(rival)) for rival in rivals]
    first = [each[0] for each in differences if each]
    later = sorted({n for each in differences if len(each) <= _FEW for n in each})
    kept: set[int] = set()
    for number in (*first, 0, 1, len(pieces) - 1, *later):
        # A value is of no use without its variable's name.
        wanted = kept | {number} | ({number - 1} if pieces[number - 1].endswith("= ") else set())
        if len(_joined(pieces, wanted)) <= length:
            kept = wanted
    for side in (range(len(pieces)), range(len(pieces) - 1, -1, -1)):
        for number in side:
            if len(_joined(pieces, kept | {number})) > length:
                break
            kept.add(number)
    return _joined(pieces, kept)


def _differing(pieces: list[str], others: list[str]) -> list[int]:
    """The pieces that the other text does not have there; the first of them comes first."""
    same = next((n for n, pair in enumerate(zip(pieces, others)) if pair[0] != pair[1]), None)
    if not same:  # the start or the end tells them apart
        return []
    steps = SequenceMatcher(None, pieces, others, autojunk=False).get_opcodes()
    return [same, *(n for tag, i, j, _, _ in steps if tag != "equal" for n in range(i, j))]


def _joined(pieces: list[str], kept: set[int]) -> str:
    return "".join(
        piece if n in kept else "…" * (n == 0 or n - 1 in kept) for n, piece in enumerate(pieces)
    )
