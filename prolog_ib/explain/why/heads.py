"""What the heads that a call does not match suggest about it."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import islice

from prolog_ib.engine.clauses import Clause, index_key
from prolog_ib.explain.why.matching import match
from prolog_ib.explain.why.spelling import KINDS, constants, is_other_word, is_slip, spelling
from prolog_ib.explain.why.written import Scribe, place_of
from prolog_ib.terms import Str, Term, Var, copy_term, deref, is_ground

_ARITHMETIC = frozenset({"+", "-", "*", "/", "//", "mod", "**", "^"})
_LIKENESS = 0.6
_SHOWN = 5  # values of a table's column
_MOST_COMPARED = 20_000  # constants that are searched for a near miss


def _missing_values(call: Term, clauses: list[Clause]) -> list[int]:
    """A minimal set of arguments whose principal functors no head has together; perhaps none."""
    wanted = {n: key for n in range(1, len(call)) if (key := index_key(deref(call[n]))) is not None}

    def met(arguments: list[int]) -> bool:
        rows = clauses
        for n in arguments:
            rows = [row for row in rows if row.keys[n] is None or row.keys[n] == wanted[n]]
        return bool(rows)

    needed = list(wanted)
    if met(needed):
        return []
    for argument in reversed(wanted):
        others = [n for n in needed if n != argument]
        if not met(others):
            needed = others
    return needed


def summary(scribe: Scribe, call: Term, clauses: list[Clause]) -> str:
    """In a sentence, why none of many heads matches."""
    predicate, first = clauses[0].owner, place_of(clauses[0]).brief
    kind = "clauses" if predicate.rules else "facts"
    subject = f"None of the {len(clauses):,} {kind} of {scribe.indicator(predicate.key)}"
    subject += f" (from {first})" if first else ""
    missing = _missing_values(call, clauses)
    wanted = [f"{scribe.show(call[n])} as argument {n}" for n in missing]
    if not wanted:
        return f"{subject} matches."
    sentence = f"{subject} has {' together with '.join(wanted)}."
    if len(missing) == 1:
        values = {clause.keys[missing[0]]: clause.head[missing[0]] for clause in clauses}
        shown = ", ".join(map(scribe.show, islice(values.values(), _SHOWN)))
        sentence += f" They have {shown}{', ...' if len(values) > _SHOWN else '.'}"
    return sentence


def near_misses(scribe: Scribe, call: Term, clauses: list[Clause]) -> Iterator[str]:
    """Hints for a call that matches none of these heads, or none but those of rules that fail."""
    heads = [clause.head for clause in clauses]
    for argument in range(1, len(call)):
        ours = deref(call[argument])
        column = [head[argument] for head in heads]
        if is_sum(ours) and not any(type(each) is tuple for each in column):
            yield from compared(scribe, ours, column)
        elif type(ours) is tuple:
            pairs = (_difference(ours, theirs) for theirs in column[:_MOST_COMPARED])
            differences = [pair for pair in pairs if pair]
            if differences and len(differences) == len(column):
                ours = differences[0][0]
                yield from compared(scribe, ours, [b for a, b in differences if a is ours])
        elif type(ours) is not Var:
            yield from compared(scribe, ours, column)


def turned_round(scribe: Scribe, call: Term, clauses: list[Clause]) -> Iterator[str]:
    if len(call) == 3 and is_ground(call):
        swapped = (call[0], call[2], call[1])
        if any(each.flat and match(swapped, each.head)[0] is None for each in clauses):
            yield f"{scribe.show(swapped)} holds. Are the arguments the wrong way round?"


def _difference(ours: Term, theirs: Term) -> tuple[Term, Term] | None:
    difference = match(("", ours), ("", copy_term(theirs)))[0]
    return difference and (difference.call, difference.head)


def compared(scribe: Scribe, ours: Term, theirs: list[Term]) -> Iterator[str]:
    """Hints for a term that was meant to unify with one of some others."""
    if is_sum(ours) and any(type(each) in (int, float) for each in theirs):
        yield unevaluated(scribe, ours)
    if type(ours) not in KINDS:
        return
    distinct = dict.fromkeys((type(each), each) for each in theirs if type(each) in KINDS)
    if (type(ours), ours) in distinct:
        return
    if type(ours) in (int, float) and (sums := [each for each in theirs if is_sum(each)]):
        yield unevaluated(scribe, sums[0])
    spellings = {spelling(each): each for _, each in distinct}
    word = spelling(ours)
    if word in spellings:
        twin = spellings[word]
        kinds = f" That is {KINDS[type(twin)]}, and {scribe.show(ours)} is {KINDS[type(ours)]}."
        yield f"Did you mean {scribe.show(twin)}?{kinds if type(twin) is not type(ours) else ''}"
    elif type(ours) in (str, Str) and len(word) > 2 and not _is_in_use(scribe, ours):
        words = [each for each, term in spellings.items() if type(term) in (str, Str)]
        if len(words) > _MOST_COMPARED:
            words = [each for each in words if each[:1] == word[:1]][:_MOST_COMPARED]
        for close in get_close_matches(word, words, 1, _LIKENESS):
            if (is_slip(word, close) and not is_other_word(word, close)) or _abbreviates(
                word, close
            ):
                yield f"Did you mean {scribe.show(spellings[close])}, not {scribe.show(ours)}?"


def _abbreviates(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    letters = iter(long)
    return short.isalpha() and short[0] == long[0] and all(letter in letters for letter in short)


def _is_in_use(scribe: Scribe, constant: Term) -> bool:
    """A word that the program has in two places is no slip, nor is one that a table lists."""
    uses = 0
    for predicate in scribe.program.all_predicates():
        for clause in islice(predicate.bucket, _MOST_COMPARED):
            words = constants(("", clause.head, clause.body))
            uses += ((type(constant), constant) in words) * (1 + clause.flat)
    return uses > 1


def unevaluated(scribe: Scribe, term: Term) -> str:
    return f"{scribe.show(term)} is a term, not a number: only is/2 and comparisons evaluate it."


def is_sum(term: Term) -> bool:
    return type(term) is tuple and len(term) == 3 and term[0] in _ARITHMETIC
