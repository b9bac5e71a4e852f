"""Edits that need the whole program: a constant or a predicate that is named in two ways."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.explain.why.drafts import Draft, Part
from prolog_ib.explain.why.edits import Edit, edit
from prolog_ib.explain.why.spelling import (
    KINDS,
    Vocabulary,
    constants,
    is_other_word,
    is_slip,
    spelling,
)
from prolog_ib.explain.why.written import place_of
from prolog_ib.terms import NIL, Term, fresh

_SAMPLE = 20  # facts
_MOST_CLAUSES = 20_000  # whose constants are compared


class Words:
    """How often each constant is written in the query and in the clauses that it may reach."""

    def __init__(self, query: Term, clauses: list[Clause]) -> None:
        self.counts = Counter(constants(query))
        self.first: dict[tuple[type, Term], Clause] = {}
        for clause in clauses[:_MOST_CLAUSES]:
            for word in constants(("", clause.head, clause.body)):
                self.counts[word] += 1
                self.first.setdefault(word, clause)
        self.vocabulary = Vocabulary(self.counts)

    def others(self, constant: Term) -> list[Term]:
        """What may have been meant. Of two spellings, the commoner is taken to be right."""
        count = self.counts[type(constant), constant]
        found, word = [], spelling(constant)
        for other in self.vocabulary.like(constant):
            uses = self.counts[type(other), other]
            if spelling(other) == word:
                is_meant = count <= uses or type(other) is not type(constant)
            else:
                is_meant = count == 1 and (uses > 1 or not is_other_word(word, spelling(other)))
            found += [other] * is_meant
        return found

    def misspellings(self, draft: Draft) -> Iterator[tuple[tuple[int, ...], Edit]]:
        """Each with a rank. What fits its column, is much used or is a plain atom comes last."""
        for part in draft.having("data", "sum", "goal"):
            term = part.term
            word = term[0] if type(term) is tuple else term
            if type(word) not in KINDS or (part.role == "goal" and _is_defined(draft, part)):
                continue
            for other in self.others(word):
                if type(other) is str or (type(term) is not tuple and part.role != "goal"):
                    new = (other, *term[1:]) if type(term) is tuple else other
                    reason = self._reason(draft, word, other)
                    fits = type(other) is not type(word) and _fits_column(draft, part)
                    is_plain = type(word) is str and word.islower()
                    # Letters are dropped more often than added; but the query is what is wanted.
                    is_fuller = len(spelling(word)) > len(spelling(other))
                    uses = self.counts[type(word), word]
                    rank = fits, uses, is_plain, draft.clause is None, is_fuller
                    yield rank, edit(draft, part, new, reason)

    def _reason(self, draft: Draft, word: Term, other: Term) -> str:
        show, clause = draft.scribe.show, self.first.get((type(other), other))
        where = place_of(clause).brief if clause else "the query"
        theirs = f"{show(other)} ({where})" if where else show(other)
        if type(word) is type(other):
            return f"{show(word)} may be a misspelling of {theirs}."
        return f"{show(word)} is {KINDS[type(word)]}, and {theirs} is {KINDS[type(other)]}."


def _fits_column(draft: Draft, part: Part) -> bool:
    """Whether it is an argument of a fact, of the kind that the other facts have there."""
    if draft.clause is None or draft.clause.owner.rules or len(part.path) != 1:
        return False
    kinds = [type(each.head[part.path[0]]) for each in islice(draft.clause.owner.bucket, _SAMPLE)]
    return len(kinds) > 1 and len(set(kinds)) == 1


def _is_defined(draft: Draft, goal: Part) -> bool:
    return draft.scribe.program.lookup(draft.key_of(goal), draft.module) is not None


def may_be_stray(predicate: Predicate, home: Predicate) -> bool:
    """Whether the one clause of a predicate that nothing calls may have been meant for `home`."""
    if predicate is home or predicate.bucket.size != 1 or predicate.module != home.module:
        return False
    if predicate.name == home.name:
        return abs(predicate.arity - home.arity) == 1
    return predicate.arity == home.arity and is_slip(spelling(predicate.name), spelling(home.name))


def homecomings(draft: Draft, home: Predicate) -> Iterator[Edit]:
    """Heads that would make a stray clause one of `home`."""
    head = draft.parts[0]
    _, *args = head.term if type(head.term) is tuple else (head.term,)
    missing = home.arity - draft.key_of(head)[1]
    if missing > 0:
        values = (NIL, 0, 1, *args, fresh())
        lists = [[*args[:n], v, *args[n:]] for v in values for n in range(len(args), -1, -1)]
    else:
        lists = [args[:n] + args[n + 1 :] for n in range(len(args))] if missing else [args]
    scribe = draft.scribe
    reason = f"{scribe.show(head.term)} is no clause of {scribe.indicator(home.key)}."
    for each in lists:
        yield edit(draft, head, (home.name, *each) if each else home.name, reason)
