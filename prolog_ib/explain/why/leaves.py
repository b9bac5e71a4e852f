"""Why a built-in or a library predicate fails."""

from __future__ import annotations

from collections.abc import Iterator

from prolog_ib.analysis import Trait, extended
from prolog_ib.engine.clauses import key_of
from prolog_ib.explain.why.heads import compared
from prolog_ib.explain.why.lab import SMALL, Lab, Outcome
from prolog_ib.explain.why.matching import match
from prolog_ib.explain.why.proof import prove
from prolog_ib.explain.why.results import Failure, Place, ProofStep
from prolog_ib.explain.why.written import Scribe, Written
from prolog_ib.loader.dcg import translate_body
from prolog_ib.terms import NIL, Term, Var, deref, fresh, is_ground, split_list, variables

_COMPARISONS = frozenset({"=:=", "=\\=", "<", ">", "=<", ">="})
_TYPE_TESTS = frozenset({"atom", "number", "integer", "atomic", "nonvar", "is_list", "ground"})
_NO_RESULT = frozenset({"\\==", "@<", "@>", "@=<", "@>=", "dif"})


def unwrapped(lab: Lab, scribe: Scribe, goal: Written) -> tuple[str, Written] | None:
    """The goal within a call such as `forall/2` whose failure makes it fail, and a sentence."""
    term = goal.term
    name, arity = key_of(term)
    if (name, arity) in (("once", 1), ("call", 1), ("catch", 3), ("time", 1)):
        inner, words = goal.part(1), ""
    elif name == "call" and arity:
        inner, words = goal.made(extended(*term[1:])), ""
    elif name == "phrase" and arity in (2, 3):
        inner, words = goal.made(translate_body(*(*term[1:], NIL)[:3])), ""
    elif name in ("bagof", "setof") and arity == 3:
        inner, words = goal.part(2), f"Unlike findall/3, {name}/3 fails if its goal does."
        while type(inner.term) is tuple and key_of(inner.term) == ("^", 2):
            inner = inner.part(2)
    elif (name, arity) == ("forall", 2):
        found = lab.run((",", term[1], ("\\+", term[2])), term).found
        if not found:
            return None
        inner = goal._replace(term=found[0]).part(2)
        words = f"The counterexample is {scribe.show(found[0][1])}."
    elif name == ">>" and arity > 1:
        called = ("$lambda", term[1], term[2], extended("args", *term[3:]), body := fresh())
        inner, words = goal.made(next(iter(lab.run(called, body).found), "true")), ""
    elif name == "maplist" and arity > 1:
        return _element(lab, goal)
    else:
        return None
    return (words, inner) if lab.run(inner.term).outcome is Outcome.FAILS else None


def _element(lab: Lab, goal: Written) -> tuple[str, Written] | None:
    """The first element of the lists of `maplist/N` that fails by itself."""
    _, closure, *lists = goal.term
    columns = [split_list(each)[0] for each in lists]
    for index in range(max(map(len, columns))):
        row = [column[index] if index < len(column) else fresh() for column in columns]
        call = extended(closure, *row)
        trial = lab.run(call, inferences=SMALL)
        if trial.message:
            break
        if not trial.found:
            return f"It stops at element {index + 1}.", goal.made(call)
    return None


class Leaves:
    def __init__(self, lab: Lab, scribe: Scribe) -> None:
        self.lab = lab
        self.scribe = scribe

    def explain(self, failure: Failure, goal: Term, later: set[Var]) -> None:
        """`later` holds the variables of the goals that follow this one."""
        name, arity = key_of(goal)
        args = [deref(arg) for arg in goal[1:]] if arity else []
        if (name, arity) in (("\\+", 1), ("not", 1)):
            self._negation(failure, args[0], later)
        elif name in _COMPARISONS and arity == 2:
            self._comparison(failure, name, args)
        elif name in ("=", "==") and arity == 2:
            self._equation(failure, args)
        elif (name, arity) == ("\\=", 2):
            if not is_ground(goal):
                failure.reason = "The two sides can still be made equal."
                failure.hints += self._too_early(goal, None, ", or use dif/2")
        elif (name, arity) == ("is", 2):
            for value in self._results(("is", result := fresh(), args[1]), result):
                failure.reason = f"The right side is {self.scribe.show(value)}."
                failure.hints += compared(self.scribe, args[0], [value])
        elif name in ("member", "memberchk") and arity == 2:
            failure.hints += compared(self.scribe, args[0], split_list(args[1])[0])
        elif name in _TYPE_TESTS and arity == 1:
            failure.hints += self._too_early(goal, later)
        elif name not in _NO_RESULT and not name.startswith("#"):
            self.other_result(failure, goal)

    def other_result(self, failure: Failure, call: Term) -> None:
        """Tell what a call gives for its last argument, if that is one value and another."""
        if type(call) is not tuple or len(call) < 3 or type(deref(call[-1])) is Var:
            return
        opened = (*call[:-1], fresh())
        trial = self.lab.run(opened, opened, most=2, inferences=SMALL)
        if len(trial.found) == 1 and is_ground((value := trial.found[0])[-1]):
            failure.hints += compared(self.scribe, deref(call[-1]), [value[-1]])
            if self.lab.own(call) and Trait.RECURSIVE in self.lab.traits(call):
                failure.instead = prove(self.lab, self.scribe, opened) or []
            else:
                failure.instead = [ProofStep(Place(self.scribe.show(value)))]

    def _results(self, goal: Term, template: Term) -> list[Term]:
        return self.lab.run(goal, template, inferences=SMALL).found

    def _negation(self, failure: Failure, goal: Term, later: set[Var]) -> None:
        failure.reason = "The goal that it denies holds."
        failure.proof = prove(self.lab, self.scribe, goal) or []
        failure.hints += self._too_early(goal, later)

    def _comparison(self, failure: Failure, name: str, sides: list[Term]) -> None:
        if any(type(side) not in (int, float) for side in sides):
            left, right = fresh(), fresh()
            both = (",", ("is", left, sides[0]), ("is", right, sides[1]))
            for value in self._results(both, (name, left, right)):
                failure.reason = f"That is {self.scribe.show(value)}."

    def _equation(self, failure: Failure, sides: list[Term]) -> None:
        difference = match(("", sides[0]), ("", sides[1]))[0]
        if difference is None:
            failure.reason = "The sides would unify, but == binds no variable."
            return
        _, left, right = difference
        if type(sides[0]) is type(sides[1]) is tuple and key_of(sides[0]) == key_of(sides[1]):
            failure.reason = f"{self.scribe.show(left)} is not {self.scribe.show(right)}."
        failure.hints += compared(self.scribe, left, [right])

    def _too_early(self, goal: Term, later: set[Var] | None, otherwise: str = "") -> Iterator[str]:
        """A test of variables that have no value yet; with `later`, only of those."""
        names = [
            self.scribe.names[var]
            for var in variables(goal)
            if var in self.scribe.names and (later is None or var in later)
        ]
        if names:
            verb, them = ("has", "it") if len(names) == 1 else ("have", "them")
            yield (
                f"{' and '.join(names)} {verb} no value yet. "
                f"Put this test after the goals that bind {them}{otherwise}."
            )
