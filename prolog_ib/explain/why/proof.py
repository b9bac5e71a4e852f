"""The proof of a first answer, from private copies of the rules that record what they do."""

from __future__ import annotations

from prolog_ib.analysis import conjunction, conjuncts, extended, is_conditional, is_connective
from prolog_ib.engine.clauses import Clause, key_of, unqualified
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import USER, qualified
from prolog_ib.engine.program import Program
from prolog_ib.explain.why.lab import Lab
from prolog_ib.explain.why.matching import match, variants
from prolog_ib.explain.why.results import ProofStep
from prolog_ib.explain.why.written import Scribe, place_of
from prolog_ib.loader.clauses import without_modules
from prolog_ib.terms import (
    CONS,
    NIL,
    Handle,
    Term,
    deref,
    fresh,
    is_compound,
    list_items,
)

_STEPS = 60  # shown in all, the shallowest first
_DEPTH = 8
_NESTING = 40  # control constructs within each other; any deeper leave no record


def prove(lab: Lab, scribe: Scribe, goal: Term) -> list[ProofStep] | None:
    """The steps that prove the first solution of a goal. None if the budget does not reach."""
    recorder = _Recorder(lab)
    record = fresh()
    recording = recorder.body(goal, record, NIL)
    recorder.define_copies()
    with lab.within(USER):
        found = lab.run(recording, record).found
    return _steps(lab, scribe, found[0]) if found else None


class _Recorder:
    """A rule gains two arguments: the rule itself, and a list with a record of each goal it proved.

    A record is `step(Goal, Rule, Records)`. A fact has its predicate for a rule, and a built-in 0.
    """

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self.reached: dict[Predicate, None] = {}

    def body(self, body: Term, records: Term, end: Term, depth: int = 0) -> Term:
        """A body that also unifies `records` with its records, followed by `end`."""
        if depth > _NESTING:
            return ",", self._here(body), ("=", records, end)
        goals: list[Term] = []
        for goal in conjuncts(body):
            if type(goal) is str and goal in ("true", "!"):
                goals.append(goal)
                continue
            rest = fresh()
            if is_connective(goal):
                goals.append(self._branch(goal, records, rest, depth + 1))
            else:
                call, step = self._goal(goal)
                goals += (call, ("=", records, (CONS, step, rest)))
            records = rest
        return conjunction([*goals, ("=", records, end)])

    def _branch(self, branch: Term, records: Term, end: Term, depth: int) -> Term:
        if depth > _NESTING and not is_conditional(branch):
            return ",", self._here(branch), ("=", records, end)
        if is_conditional(branch):
            rest = fresh()
            test = self.body(branch[1], records, rest, depth)
            return branch[0], test, self.body(branch[2], rest, end, depth)
        if not is_compound(branch, ";", 2):
            return self.body(branch, records, end, depth)
        return (";", *(self._branch(side, records, end, depth + 1) for side in branch[1:]))

    def _goal(self, goal: Term) -> tuple[Term, Term]:
        predicate = self.lab.own(goal)
        if (
            not predicate
            or not predicate.rules
            or (predicate.dynamic and self.lab.has_effects)
            or self.lab.is_tabled(predicate)  # a copy would have no table
        ):
            is_table = predicate and not predicate.rules
            return self._here(goal), ("step", goal, Handle(predicate) if is_table else 0, NIL)
        self.reached[predicate] = None
        rule, records = fresh(), fresh()
        call = _renamed(predicate, self.lab.entering(goal, predicate), rule, records)
        return call, ("step", goal, rule, records)

    def _here(self, goal: Term) -> Term:
        """The copies belong to `user`, so their goals must say where they come from."""
        return goal if self.lab.module == USER else qualified(self.lab.module, goal)

    def define_copies(self) -> None:
        """Define the copies of all the rules that are reached."""
        done = 0
        while done < len(self.reached):
            for predicate in list(self.reached)[done:]:
                with self.lab.within(predicate.module):
                    _define(self.lab.program, [self._copy(each) for each in predicate.bucket])
                done += 1

    def _copy(self, clause: Clause) -> Clause:
        records = fresh()
        head, body = without_modules(clause.head, clause.body)
        head = _renamed(clause.owner, head, Handle(clause), records)
        return Clause(head, self.body(body, records, NIL))


def _define(program: Program, clauses: list[Clause]) -> None:
    """A copy that is as the last proof left it is kept, and so is all compiled code."""
    key = key_of(clauses[0].head)
    old = program.lookup(key)
    before = [(":-", c.head, c.body) for c in old.bucket] if isinstance(old, Predicate) else []
    if not variants(("", *before), ("", *((":-", c.head, c.body) for c in clauses))):
        program.hide(key, Predicate(key), clauses)


def _renamed(predicate: Predicate, goal: Term, rule: Term, records: Term) -> Term:
    name, *arguments = extended(goal, rule, records)
    return (f"$proof {predicate.module}:{name}", *arguments)


def _steps(lab: Lab, scribe: Scribe, records: Term) -> list[ProofStep]:
    root = ProofStep(place_of(None))
    room = _STEPS
    pending = [(root, records, 0)]
    for parent, records, depth in pending:
        items = list_items(records)
        shown = items if parent is root else items[: max(0, room) if depth < _DEPTH else 0]
        parent.omitted = len(items) - len(shown)
        room -= len(shown)
        for _, goal, rule, inner in shown:
            goal, rule = deref(goal), deref(rule)
            found = None if rule == 0 else rule.value
            place = place_of(_fact(lab, found, goal) if isinstance(found, Predicate) else found)
            place.text = scribe.show(goal)
            parent.steps.append(ProofStep(place))
            pending.append((parent.steps[-1], inner, depth + 1))
    return root.steps


def _fact(lab: Lab, predicate: Predicate, goal: Term) -> Clause | None:
    goal = unqualified(goal)
    facts = lab.program.candidates(predicate, goal)
    return next((fact for fact in facts if match(goal, fact.head)[0] is None), None)
