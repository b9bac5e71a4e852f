"""The likeliest causes: small edits, tried on a copy of the program, that give the query an answer.

That an edit works is no evidence by itself, since a query may rightly have no answer. So an edit is
a likely cause only if the text gives a reason for it too, or its clause can never succeed. Others
are offered only where the query raises, does not end, or computes no result or another.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from prolog_ib.analysis import Trait, conjunction, conjuncts
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import qualified, strip_module
from prolog_ib.explain.why.drafts import Draft, Part
from prolog_ib.explain.why.edits import Edit, columns, guesses, suspicious, swaps
from prolog_ib.explain.why.lab import Lab, Outcome, TrialRun
from prolog_ib.explain.why.matching import variants
from prolog_ib.explain.why.names import Words, homecomings, may_be_stray
from prolog_ib.explain.why.results import Cause
from prolog_ib.explain.why.spelling import constants
from prolog_ib.explain.why.written import Scribe, Written
from prolog_ib.loader.dcg import rule_clause
from prolog_ib.terms import Term, Var, copy_term, deref, fresh, is_compound, is_cyclic, is_ground
from prolog_ib.terms.errors import Thrown

_MOST_TRIALS = 250
_MOST_DRAFTS = 200
_MOST_FACTS = 30  # of a predicate, each of which is looked at
_LEAST_WORK = 1500  # inferences that a trial may always take
_SHOWN = 2
_CHECKS = frozenset({"=", "==", "=:=", "=@="})  # of a result against the one that is expected


class Repairs:
    """`calls` are those that the explanation went through, and `lines` the places that it named."""

    def __init__(
        self,
        lab: Lab,
        scribe: Scribe,
        query: Written,
        trial: TrialRun,
        calls: list[Term],
        lines: set[tuple[str | None, int | None]],
    ) -> None:
        lab.make_private()
        self.lab = lab
        self.scribe = scribe
        self.query = query
        self.calls = calls
        self.lines = lines
        self.has_failed = trial.outcome is Outcome.FAILS
        done = 0 if trial.outcome is Outcome.GIVES_UP else trial.inferences
        self.allowance = _LEAST_WORK + 10 * done
        self.trials_left = _MOST_TRIALS
        self.goal = query.term  # what an edit of the program must make hold

    def causes(self) -> list[Cause]:
        if is_cyclic(self.query.term):
            return []
        reached, unreached = self._reached()
        words = Words(self.query.term, [c for each in reached for c in each.bucket])
        drafts = [self._draft(each) for each in self._clauses(reached, words)]
        drafts.sort(key=lambda draft: not any(map(self._is_named, draft.parts)))
        asked = Draft(self.scribe, self.query)
        if found := self._working(self._with_reasons([*drafts, asked], words, reached, unreached)):
            return [self._cause(found[0], True)]
        if found := self._swapped_columns([asked, *drafts]):
            return [self._cause(found[0], True)]
        rules = [draft for draft in drafts if draft.clause and draft.clause.owner.rules]
        if found := self._working(self._guesses(filter(self._is_dead, rules))):
            return [self._cause(found[0]._replace(reason="this clause never succeeds."), True)]
        turned = self._working(filter(self._changes_values, swaps(asked)))
        if not self.has_failed or self._expects_result(reached):
            found = self._working(self._guesses(rules), _SHOWN - len(turned))
        found += turned
        return [self._cause(each, False) for each in found]

    # What to try

    def _reached(self) -> tuple[list[Predicate], list[Predicate]]:
        """The predicates that the query names, or those do; and the others."""
        waiting: dict[Term, list[Predicate]] = {}
        for predicate in self.lab.program.all_predicates():
            waiting.setdefault(predicate.name, []).append(predicate)
        reached: list[Predicate] = []
        terms = [self.query.term]
        for term in terms:
            for _, name in constants(term):
                for predicate in waiting.pop(name, ()):
                    reached.append(predicate)
                    terms += [each.body for each in predicate.bucket] if predicate.rules else []
        return reached, [each for group in waiting.values() for each in group]

    def _clauses(self, predicates: list[Predicate], words: Words) -> list[Clause]:
        """Of a large table, only the facts with a word like one that a failing call had."""
        asked = islice(constants(("", *self.calls)), _MOST_DRAFTS)
        like = {(type(each), each) for _, word in asked for each in words.vocabulary.like(word)}
        rows = [words.first[word] for word in like if word in words.first]
        small = [each for each in predicates if each.rules or each.bucket.size <= _MOST_FACTS]
        clauses = [clause for each in small for clause in islice(each.bucket, _MOST_DRAFTS)]
        clauses += sorted((row for row in rows if row.owner not in small), key=lambda row: row.born)
        return [clause for clause in clauses if clause.source][:_MOST_DRAFTS]

    def _draft(self, clause: Clause) -> Draft:
        return Draft(self.scribe, self.scribe.whole(clause), clause)

    def _is_named(self, part: Part) -> bool:
        written = part.written
        return (written.source and written.source.file, written.line) in self.lines

    def _with_reasons(
        self, drafts: list[Draft], words: Words, reached: list[Predicate], others: list[Predicate]
    ) -> Iterator[Edit]:
        misspelt = [each for draft in drafts for each in words.misspellings(draft)]
        yield from (each for _, each in sorted(misspelt, key=lambda pair: pair[0]))
        for stray in (each for each in (*others, *reached) if each.bucket.size == 1):
            for home in reached:
                if may_be_stray(stray, home) and (clause := stray.clauses()[0]).source:
                    yield from homecomings(self._draft(clause), home)
        for draft in drafts:
            yield from suspicious(draft, self.has_failed)

    def _swapped_columns(self, drafts: list[Draft]) -> list[Edit]:
        """A goal that has a table the wrong way round; or else the query has, or one fact."""
        for found in self._working(each for draft in drafts for each in columns(draft)):
            if found.draft.clause is None or not self._run_body(found.draft).found:
                return [found]
            for turned in self._working(swaps(drafts[0])):
                change = turned.change.removeprefix("arguments swapped, ")
                return [turned._replace(reason=found.reason, change=change)]
            key = found.draft.key_of(found.part)
            facts = [each for each in drafts if each.clause and each.clause.owner.key == key]
            reason = "its arguments are swapped, to judge by the other facts."
            edits = (each for fact in facts for each in swaps(fact))
            return [
                each._replace(reason=reason, change=self.scribe.show(each.whole))
                for each in self._working(edits)
            ]
        return []

    def _guesses(self, drafts: Iterable[Draft]) -> Iterator[Edit]:
        ranked = [
            (rank + (not self._is_named(each.part)), each)
            for draft in drafts
            for rank, each in guesses(draft)
        ]
        return (each for _, each in sorted(ranked, key=lambda pair: pair[0]))

    def _changes_values(self, swap: Edit) -> bool:
        """To swap a value with a variable is to ask another question."""
        pairs = zip(swap.part.term, _at(swap.whole, swap.part.path))
        return not self.has_failed or all(
            type(old) is not Var for old, new in pairs if old is not new
        )

    def _is_dead(self, draft: Draft) -> bool:
        """Whether no call at all could succeed by this clause."""
        assert draft.clause
        body, unsure = draft.clause.body, Trait.SENSITIVE | Trait.DYNAMIC | Trait.WRITES
        traits = self.lab.program.compiler.analysis.traits(body, draft.module)
        if traits & unsure or not {"fail", "false"}.isdisjoint(w for _, w in constants(body)):
            return False
        return self._run_body(draft).outcome is Outcome.FAILS

    def _run_body(self, draft: Draft) -> TrialRun:
        assert draft.clause
        with self.lab.within(draft.module):
            return self.lab.run(copy_term(draft.clause.body), inferences=_LEAST_WORK)

    def _expects_result(self, reached: list[Predicate]) -> bool:
        """Whether a computation gives no result; or the query's gives one, and that another."""
        query = self.query.term
        if type(query) is str or all(type(arg) is Var for arg in query[1:]):
            return True  # it has no input that could be to blame
        has_data = any(not each.rules for each in reached)
        *goals, test = conjuncts(query)
        if goals and type(test) is tuple and test[0] in _CHECKS and not self.lab.own(test):
            computed = conjunction(goals)
            found = self.lab.run(computed, test, 3, self.allowance).found
            if found and all(variants(found[0], each) for each in found):
                self.goal = (",", ("once", computed), test)
                return any(type(deref(side)) is not str for side in found[0][1:]) or not has_data
        for number, named in enumerate(self.calls):
            module, call = strip_module(named)
            if type(call) is not tuple or len(call) < 3:
                continue
            kinds = {type(deref(arg)) for arg in call[1:-1]}
            if kinds <= {str, Var} or (str in kinds and has_data):
                continue  # a question about data
            result = fresh()
            opened = qualified(module, (*call[:-1], result))
            trial = self.lab.run(opened, result, 2, self.allowance)
            if trial.outcome is Outcome.FAILS:
                return True
            if not number and len(trial.found) == 1 and is_ground(trial.found[0]):
                if variants(self.goal, call):  # an edit must not merely add that result
                    self.goal = (",", ("once", opened), ("=", result, call[-1]))
                return True
        return False

    # Trying it

    def _working(self, edits: Iterable[Edit], most: int = 1) -> list[Edit]:
        """The first edits that work, on different lines. Those that give values come first."""
        whole: dict[object, Edit] = {}
        partial: list[Edit] = []
        for each in edits:
            if len(whole) == most or not self.trials_left or self.lab.spent:
                break
            if (line := (id(each.draft), each.part.written.line)) not in whole:
                self.trials_left -= 1
                for answer in self._try(each):
                    if is_ground(answer):
                        whole[line] = each
                    else:
                        partial.append(each)
        return list(whole.values()) or partial[:1]

    def _try(self, edit: Edit) -> list[Term]:
        lab, clause = self.lab, edit.draft.clause
        if clause is None:
            return lab.run(edit.whole, edit.whole, inferences=self.allowance).found
        try:
            new = rule_clause(edit.whole) if is_compound(edit.whole, "-->", 2) else edit.whole
            with lab.edited(clause, new):
                return lab.run(self.goal, self.query.term, inferences=self.allowance).found
        except Thrown:  # the edit makes no clause
            return []

    def _cause(self, edit: Edit, is_likely: bool) -> Cause:
        place = self.scribe.place((edit.part.within or edit.part).written)
        place.line = edit.part.written.line
        return Cause(place, edit.reason, edit.change, is_likely)


def _at(term: Term, path: tuple[int, ...]) -> Term:
    for position in path:
        term = deref(term[position])
    return term
