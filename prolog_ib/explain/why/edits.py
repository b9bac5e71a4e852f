"""Small changes to a draft, each the undoing of a mistake that people make.

`suspicious` gives those for which the text holds a reason. `guesses` gives the others.
"""

from __future__ import annotations

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import combinations
from typing import NamedTuple

from prolog_ib.analysis import conjunction, conjuncts
from prolog_ib.engine.clauses import index_key
from prolog_ib.engine.index import Predicate
from prolog_ib.explain.why.drafts import COMPARISONS, Draft, Part, replaced
from prolog_ib.explain.why.heads import is_sum
from prolog_ib.terms import CONS, NIL, Term, Var, fresh, is_compound, variables

_OTHER_OPERATORS = {
    **{name: [other for other in COMPARISONS if other != name] for name in COMPARISONS},
    **{"=": ["\\="], "\\=": ["="], "==": ["\\=="], "\\==": ["=="], ";": [","]},
    **{"@<": ["@=<", "@>"], "@>": ["@>=", "@<"], "@=<": ["@>="], "@>=": ["@=<"]},
}
_OTHER_FUNCTIONS = {
    **{"+": ["-", "*"], "-": ["+"], "*": ["+"], "/": ["//", "*"], "//": ["/", "mod"]},
    **{"mod": ["//"], "min": ["max"], "max": ["min"]},
}
_NEED_VALUES = frozenset(
    {"\\=", "\\+", "not", "==", "is", "number", "integer", "atom", *COMPARISONS}
)


class Edit(NamedTuple):
    draft: Draft
    part: Part  # where the mistake would be
    whole: Term  # the draft after the change
    change: str  # in words, to follow "with"
    reason: str = ""


def edit(draft: Draft, part: Part, new: Term, reason: str = "") -> Edit:
    around, show = part.within or part, draft.scribe.show
    after = replaced(around.term, part.path[len(around.path) :], new)
    change = show(after) if reason else f"{show(after)} for {show(around.term)}"
    if reason and len(change) > 40:
        change = show(new)
    return Edit(draft, part, replaced(draft.whole.term, part.path, new), change, reason)


def suspicious(draft: Draft, has_failed: bool) -> Iterator[Edit]:
    """`has_failed` is false where the query raised an error, or did not end."""
    yield from _equations(draft, has_failed)
    yield from _unevaluated(draft)
    yield from _lone_variables(draft)
    yield from _early_goals(draft, has_failed)
    yield from _commas(draft)


def _equations(draft: Draft, has_failed: bool) -> Iterator[Edit]:
    show = draft.scribe.show
    for goal in draft.having("goal"):
        if type(goal.term) is not tuple or len(goal.term) != 3:
            continue
        name, left, right = goal.term
        if name in ("=", "==") and (is_sum(left) or is_sum(right)):
            reason = f"{name} does not evaluate {show(right if is_sum(right) else left)}."
            yield edit(draft, goal, ("=:=" if is_sum(left) else "is", left, right), reason)
        elif name in ("==", "=:=") and type(left) is Var and _is_new(draft, goal, left):
            reason = f"{name} gives {show(left)} no value."
            yield edit(draft, goal, ("=" if name == "==" else "is", left, right), reason)
        elif name == "is" and is_sum(left):
            reason = "is evaluates only its right side."
            yield edit(draft, goal, ("is", right, left), reason)
            yield edit(draft, goal, ("=:=", left, right), reason)
        elif name in ("is", "=:=", "=\\=") and not has_failed and not is_sum(right):
            other = "\\=" if name == "=\\=" else "="
            yield edit(draft, goal, (other, left, right), f"{name} is for numbers.")


def _is_new(draft: Draft, goal: Part, var: Var) -> bool:
    """Whether no earlier goal of the body names the variable."""
    return not any(
        part.term is var and part.path < goal.path and part.within and part.within.role == "goal"
        for part in draft.parts
    )


def _unevaluated(draft: Draft) -> Iterator[Edit]:
    """`p(N - 1)` for `M is N - 1, p(M)`; and the same for a result in the head."""
    for part in draft.having("data"):
        around = part.within
        if around is None or not is_sum(part.term) or around.term[0] in ("=", "==") or draft.extra:
            continue
        value = fresh()
        draft.scribe.names[value] = "Value"
        sum_, whole = ("is", value, part.term), replaced(draft.whole.term, part.path, value)
        if around.role == "goal":
            call = replaced(around.term, part.path[len(around.path) :], value)
            whole = replaced(whole, around.path, (",", sum_, call))
        elif around.path:
            whole = (":-", whole[1], (",", whole[2], sum_))
        else:
            whole = (":-", whole, sum_)
        show = draft.scribe.show
        reason = f"{show(part.term)} is not evaluated in an argument."
        yield Edit(draft, part, whole, show(sum_), reason)


def _lone_variables(draft: Draft) -> Iterator[Edit]:
    """A variable that stands alone is misspelt, or another has been written where it belongs."""
    named = {var: draft.name(var) for var in draft.counts if not draft.name(var).startswith("_")}
    lone = [var for var in named if draft.counts[var] == 1] if draft.clause else []
    found = []
    for part in draft.having("data", "sum"):
        term = part.term
        if type(term) is str:
            for var in (var for var in named if named[var].casefold() == term.casefold()):
                yield edit(draft, part, var, f"{term} is an atom, not the variable {named[var]}.")
        elif type(term) is Var and term in named:
            for other in named if term in lone else lone:
                likeness = SequenceMatcher(None, named[term].lower(), named[other].lower()).ratio()
                if other is not term and (term in lone or draft.counts[term] > 2):
                    # Of two variables that stand alone, the later is more often the slip.
                    rank = (term in lone) + (other in lone) + likeness, part.path
                    found.append((rank, part, other))
    for _, part, other in sorted(found, key=lambda each: each[0], reverse=True):
        alone = part.term if part.term in lone else other
        reason = f"{named[alone]} occurs only once."
        if part.term in lone and other in lone:
            written = next(each.written for each in draft.parts if each.term is other)
            where = f" (line {written.line})" if written.line != part.written.line else ""
            reason = f"{named[alone]} occurs only once, and so does {named[other]}{where}."
        yield edit(draft, part, other, reason)


def columns(draft: Draft) -> Iterator[Edit]:
    """Swapped arguments, where the heads have nothing in common in the two places."""
    for goal, first, second in _argument_pairs(draft):
        target = draft.scribe.program.written(draft.key_of(goal), draft.module)
        is_wanted = goal.role == "goal" and not draft.is_under(goal, "\\+", "not", "forall")
        if is_wanted and isinstance(target, Predicate) and not target.library:
            ones, others = ({each.keys[n] for each in target.bucket} for n in (first, second))
            if (
                target.bucket.size
                and not target.rules
                and None not in ones | others
                and ones.isdisjoint(others)
            ):
                reason = "the arguments are swapped, to judge by the facts."
                yield edit(draft, goal, _swapped(goal.term, first, second), reason)


def _argument_pairs(draft: Draft) -> Iterator[tuple[Part, int, int]]:
    for goal in draft.having("goal", "head"):
        if type(goal.term) is tuple and len(goal.term) <= 8 and goal.term[0][:1].isalpha():
            for first, second in combinations(range(1, len(goal.term)), 2):
                if goal.term[0] != "is" and goal.term[first] is not goal.term[second]:
                    yield goal, first, second


def _swapped(term: Term, first: int, second: int) -> Term:
    return replaced(replaced(term, (first,), term[second]), (second,), term[first])


def _early_goals(draft: Draft, has_failed: bool) -> Iterator[Edit]:
    """A test, a sum or a recursive call that comes before the goal that gives it its values."""
    own = draft.clause and draft.clause.owner.key
    by_path = {part.path: part for part in draft.parts}
    for pair in draft.having("control"):
        goal = by_path.get((*pair.path, 1))
        if pair.term[0] != "," or goal is None or goal.role != "goal":
            continue
        key = draft.key_of(goal)
        if not (key[0] in _NEED_VALUES or not has_failed) or goal.term == "!":
            continue
        later = conjuncts(pair.term[2])
        wanted = {var for var in variables(goal.term) if _is_new(draft, goal, var)}
        for number, other in enumerate(later, 1):
            if not wanted.isdisjoint(variables(other)) or (draft.extra and key == own):
                moved = conjunction([*later[:number], goal.term, *later[number:]])
                whole, show = replaced(draft.whole.term, pair.path, moved), draft.scribe.show
                reason = f"{show(goal.term)} comes too early."
                yield Edit(draft, goal, whole, f"it after {show(other)}", reason)


def _commas(draft: Draft) -> Iterator[Edit]:
    """`[H, T]` for `[H|T]`, where the clause hands `T` on in the place of the list."""
    own = draft.clause and draft.clause.owner.key
    calls = [goal.term for goal in draft.having("goal") if draft.key_of(goal) == own]
    for part in draft.having("data"):
        if _is_last_cell(part.term) and part.within and len(part.path) > len(part.within.path) + 1:
            position, last = part.path[len(part.within.path)], part.term[1]
            if part.within.role == "head" and any(call[position] is last for call in calls):
                reason = f"{draft.scribe.show(last)} is one element here, not the rest of the list."
                yield edit(draft, part, last, reason)


def _is_last_cell(term: Term) -> bool:
    return is_compound(term, CONS, 2) and term[2] is NIL and type(term[1]) is Var


def guesses(draft: Draft) -> Iterator[tuple[int, Edit]]:
    """Each with a rank: the lower, the more often it is the mistake."""
    for goal in draft.having("goal", "control"):
        if type(goal.term) is tuple and len(goal.term) == 3:
            for name in _OTHER_OPERATORS.get(goal.term[0], ()):
                yield 1, edit(draft, goal, (name, *goal.term[1:]))
        elif goal.term == "!":
            yield 3, edit(draft, goal, "true")._replace(change="no cut")
    yield from ((2, each) for each in swaps(draft))
    for part in draft.having("data", "sum"):
        for rank, new in _other_terms(draft, part):
            yield rank, edit(draft, part, new)


def swaps(draft: Draft) -> Iterator[Edit]:
    for goal, first, second in _argument_pairs(draft):
        new = _swapped(goal.term, first, second)
        yield edit(draft, goal, new)._replace(change=f"arguments swapped, {draft.scribe.show(new)}")


def _wrappings(draft: Draft, part: Part) -> Iterator[Term]:
    """`[X]` for `X`; or in a head, `[H|X]` or `s(X)` as it has them in another argument."""
    assert part.within
    if part.within.role == "goal":
        if draft.clause and draft.key_of(part.within) != draft.clause.owner.key:
            yield (CONS, part.term, NIL)
        return
    yield (CONS, part.term, NIL)
    for other in part.within.term[1:]:
        if is_compound(other, CONS, 2) or (type(other) is tuple and len(other) == 2):
            yield (*other[:-1], part.term)


def _other_terms(draft: Draft, part: Part) -> Iterator[tuple[int, Term]]:
    term = part.term
    is_argument = part.within is not None and len(part.path) == len(part.within.path) + 1
    in_head = part.within is not None and part.within.role == "head"
    named = [var for var in draft.counts if not draft.name(var).startswith("_")]
    if type(term) is int:
        yield from ((0 if in_head else 1, term + step) for step in (-1, 1))
    elif type(term) is tuple and part.role == "sum" and len(term) == 3:
        yield from ((1, (name, *term[1:])) for name in _OTHER_FUNCTIONS.get(term[0], ()))
        if term[0] in ("-", "/", "//", "mod"):
            yield 2, _swapped(term, 1, 2)
    elif type(term) is Var:
        if draft.counts[term] != 2:  # or its other place would be left alone
            yield from ((3, other) for other in named if other is not term)
        if is_argument and part.role == "data" and term in named:
            yield from ((2 if in_head else 4, wrapped) for wrapped in _wrappings(draft, part))
    elif is_compound(term, CONS, 2):
        if _is_last_cell(term):
            yield 2, term[1]
        if type(term[1]) is Var and type(term[2]) is Var:
            yield 3, _swapped(term, 1, 2)
    if is_argument and in_head and draft.clause and index_key(term) in (NIL, 0, 1):
        yield from ((2, other) for other in (NIL, 0, *named) if other is not term)
        if term is NIL:
            yield 2, (CONS, fresh(), NIL)
