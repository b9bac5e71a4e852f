"""Constants that may be one word written in two ways."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from prolog_ib.terms import Str, Term, deref

KINDS = {str: "an atom", Str: "a string", int: "an integer", float: "a float"}
_LONGEST = 40  # letters of a word that is compared
_LIKENESS = 0.8
_SHORT = 4
_MOST_COMPARED = 30


def constants(term: Term) -> Iterator[tuple[type, Term]]:
    """The atomic parts and the names of the compounds, each with its kind."""
    pending, met = [term], set()
    for term in map(deref, pending):
        if type(term) is tuple and id(term) not in met:
            met.add(id(term))
            pending += term
        elif type(term) in KINDS:
            yield type(term), term


def spelling(constant: Term) -> str:
    """The same for tom, 'Tom' and "tom", and for 1, 1.0 and '1'."""
    if type(constant) is Str:
        return constant.text.casefold()
    if type(constant) is int:
        return str(constant) if constant.bit_length() < 1000 else hex(constant)
    return str(constant).casefold().removesuffix(".0")


def is_slip(one: str, other: str) -> bool:
    """Whether two spellings differ as by a slip of the finger. `room1` and `room2` do not."""
    letters = ["".join(filter(str.isalpha, word)) for word in (one, other)]
    if min(map(len, letters)) < 3 or max(len(one), len(other)) > _LONGEST:
        return False
    if letters[0] == letters[1]:
        return one.replace("_", "") == other.replace("_", "")
    if one[0] != other[0]:  # encode and decode, cat and bat
        return one[1:] == other or other[1:] == one or one[1::-1] + one[2:] == other
    return bool(_shortenings(one) & _shortenings(other)) or (
        SequenceMatcher(None, one, other).ratio() >= _LIKENESS
    )


def is_other_word(one: str, other: str) -> bool:
    """Short words that differ in one letter, as cat and car do, are most often two words."""
    return len(one) == len(other) <= _SHORT and sorted(one) != sorted(other)


def _shortenings(word: str) -> set[str]:
    return {word, *(word[:n] + word[n + 1 :] for n in range(len(word)))}


class Vocabulary:
    """Constants, each with its kind so that 1 is not 1.0, and an index of their spellings."""

    def __init__(self, constants: Iterable[tuple[type, Term]]) -> None:
        self._index: dict[str, list[Term]] = defaultdict(list)
        self._by_initial: dict[str, list[Term]] = defaultdict(list)
        for _, constant in constants:
            if len(word := spelling(constant)) > _SHORT:
                self._by_initial[word[0]].append(constant)
            for key in self._keys(constant):
                self._index[key].append(constant)

    def _keys(self, constant: Term) -> list[str]:
        word = spelling(constant)
        if type(constant) in (int, float) or not 3 <= len(word) <= _LONGEST:
            return [word]
        return sorted(_shortenings(word))

    def like(self, constant: Term) -> list[Term]:
        """Those that differ only in case or kind, and then those that differ by a slip."""
        found = {(type(c), c): c for key in self._keys(constant) for c in self._index.get(key, ())}
        word = spelling(constant)
        near = self._by_initial.get(word[:1], ())  # the index finds only one slip in a word
        if len(word) > _SHORT and len(near) <= _MOST_COMPARED:
            found.update(((type(each), each), each) for each in near)
        found.pop((type(constant), constant), None)
        twins = [each for each in found.values() if spelling(each) == word]
        return twins or [each for each in found.values() if is_slip(word, spelling(each))]
