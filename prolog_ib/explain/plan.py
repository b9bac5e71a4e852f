"""A plan for a person to read: the choices in their order, and the tests that follow each."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, redirect_stdout, suppress
from math import inf
from typing import NamedTuple

from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.places import call_of
from prolog_ib.engine.program import Program
from prolog_ib.engine.trials import Run
from prolog_ib.errors import Halt, LimitExceeded
from prolog_ib.explain.trace import readable
from prolog_ib.loader.results import place
from prolog_ib.planner.expressions import Expr, Value, as_sum
from prolog_ib.planner.model import Cases, Choice, Range, Test
from prolog_ib.planner.problems import Problem, is_endless
from prolog_ib.planner.schedule import Level, Schedule
from prolog_ib.planner.store import Pending
from prolog_ib.planner.switching import LISTENER, Verdict
from prolog_ib.planner.unfolding import Unfolded
from prolog_ib.policies import POLICIES
from prolog_ib.syntax import write_term
from prolog_ib.terms import Term, Var

TIMEOUT = 5.0  # seconds, where the caller gives none

_WIDTH = 72  # of what stands before a place
_MOST_VALUES = 12
_MOST_TESTS = 8  # after one choice
_MOST_REFUSALS = 5
_INFIX = {
    "*": "*",
    "plus": " + ",
    "minus": " - ",
    "mod": " mod ",
    "div": " div ",
    "and": ", ",
    "or": " ; ",
}
_RELATIONS = {"==": "=", "=:=": "=:=", "=\\=": "=\\=", "<": "<", ">": ">", "=<": "=<", ">=": ">="}


class Report(NamedTuple):
    has_plan: bool
    text: str
    python: str = ""


class _Found(Exception):
    """The first plan has been made."""


def explain_plan(program: Program, goal: Term, names: Mapping[str, Var], limits: Limits) -> Report:
    """Run a goal, with its output hidden, and offer the planner every call at once."""
    verdicts: list[Verdict] = []

    def listen(verdict: Verdict) -> None:
        verdicts.append(verdict)
        if verdict.unfolded and not verdict.refusal and verdict.unfolded.model.has_tests:
            raise _Found

    machine = Machine(program, goal, POLICIES["backjump"], limits, lookahead="always")
    machine.local[LISTENER] = listen
    with redirect_stdout(io.StringIO()), closing(machine), suppress(LimitExceeded, Halt):
        try:
            machine.next()
        except _Found:
            found = verdicts[-1]
            assert found.unfolded and found.plan and found.plan.loops
            told = _Telling(program, found.unfolded, names).plan(found)
            return Report(True, "\n".join(told), found.plan.loops.text)
    refusals = [_refusal(program, verdict) for verdict in verdicts]
    lines = list(dict.fromkeys(filter(None, refusals)))[:_MOST_REFUSALS]
    return Report(False, "\n".join(["No plan.", *(lines or ["  No pure goal makes a choice."])]))


def _subject(verdict: Verdict) -> str:
    predicate = verdict.trial.predicate
    if isinstance(predicate, Run):
        owner = predicate.owner
        return f"some goals of {owner.name}/{owner.arity}" if owner else "some goals of the query"
    if predicate is None:
        return "the query"
    return (
        "a goal that is passed on" if predicate.name[0] == "$" else "{}/{}".format(*predicate.key)
    )


def _refusal(program: Program, verdict: Verdict) -> str:
    model = verdict.unfolded and verdict.unfolded.model
    if model and model.rest and model.obstacle:
        text, where = _written(program, model.rest[0])
        if text.lstrip("'").startswith("$"):  # the compiler's own, which repeats what is said
            return ""
        return f"  {where + ': ' if where else ''}{text} cannot be planned: {model.obstacle}."
    reason = verdict.refusal or "no test follows its choices"
    return f"  Not for {_subject(verdict)}: {reason}."


def _written(program: Program, goal: Pending) -> tuple[str, str]:
    """The goal of the program's own that a goal comes from, and its place."""
    if goal.clause is None:
        name, *args = goal.term if type(goal.term) is tuple else (goal.term,)
        return f"{name}/{len(args)}", ""
    clauses = [goal.clause]
    if isinstance(run := goal.clause.owner, Run) and run.owner:
        clauses = [clause for clause in run.owner.bucket if _holds(clause.body, goal.written)]
    call = call_of(program, goal.written, clauses[0] if clauses else goal.clause)
    return call.goal, place(call.file, call.line) if call.line else ""


def _holds(body: Term, goal: Term) -> bool:
    pending = [body]
    for term in pending:
        if term is goal:
            return True
        pending += term[1:] if type(term) is tuple else ()
    return False


class _Telling:
    def __init__(self, program: Program, unfolded: Unfolded, names: Mapping[str, Var]) -> None:
        self.program = program
        self.model, self.s = unfolded.model, unfolded.store
        self.names: dict[Expr, str] = {}
        named = [(name, self.model.renaming.get(var)) for name, var in names.items()]
        for clause, renaming in unfolded.explorer.entered or ():
            owner = clause.owner
            for each in owner.owner.bucket if isinstance(owner, Run) and owner.owner else [clause]:
                if each.source:
                    written = each.variable_names(program)
                    named += [(written.get(var, "_"), value) for var, value in renaming.items()]
        taken: dict[str, int] = {}
        for name, value in named:
            while type(value) is Var and value.ref is not None:
                value = value.ref
            if (
                type(value) is Expr
                and value.op != "sum"
                and value not in self.names
                and name != "_"
            ):
                taken[name] = taken.get(name, 0) + 1
                self.names[value] = name if taken[name] == 1 else f"{name}_{taken[name]}"

    def plan(self, verdict: Verdict) -> Iterator[str]:
        assert verdict.plan and verdict.plan.loops
        written = verdict.plan.loops.schedule
        yield f"A plan for {_subject(verdict)}. It takes over if the search runs for long."
        yield "\nIn the written order, which gives answers as Prolog does:"
        yield from self._schedule(written)
        if not any(map(is_endless, self.model.choices)):
            other = Schedule(self.s, Problem(self.model, rearranges=True))
            if [each.symbols for each in other.levels] != [each.symbols for each in written.levels]:
                yield "\nRearranged, in a race with that. If it ends first, its answers are sorted:"
                yield from self._schedule(other)
        if self.model.rest:
            text, where = _written(self.program, self.model.rest[0])
            yield f"\nThe rest runs as written, for each solution, since {self.model.obstacle}:"
            yield _row(f"  {text}", where)

    def _schedule(self, schedule: Schedule) -> Iterator[str]:
        yield from self._tests(schedule.at_once, [])
        for number, level in enumerate(schedule.levels, 1):
            choice = f"{number:3}. {self._choice(level.choice, level)}"
            yield _row(choice, _written(self.program, level.choice.goal)[1])
            yield from self._tests(level.tests, level.symbols)

    def _choice(self, choice: Choice, level: Level) -> str:
        shown = [s for s in level.symbols if s in self.names] or level.symbols[:1]
        names = ", ".join(map(self.text, shown)) or "a row"
        if isinstance(choice, Range):
            high = "inf" if choice.high is None else self.text(choice.high)
            return f"{names} from {self.text(choice.low)}..{high}"
        if isinstance(choice, Cases) or len(choice.symbols) > 1 or choice.keys:
            return (
                f"{names} from {len(choice.rows)} ways of {_written(self.program, choice.goal)[0]}"
            )
        if any(
            choice.symbols[0] is c.symbols[0]
            for each in self.model.arrangements
            for c in each.written.choices
        ):
            return f"a place for the next item, by {_written(self.program, choice.goal)[0]}"
        return f"{names} from {self._values([row[0] for row in choice.rows])}"

    def _values(self, values: Sequence[Term]) -> str:
        are_integers = len(values) > 2 and type(values[0]) is int
        if are_integers and list(values) == list(range(values[0], values[0] + len(values))):
            return f"{values[0]}..{values[-1]}"
        more = [f"and {len(values) - _MOST_VALUES} more"] * (len(values) > _MOST_VALUES)
        return ", ".join([*map(self.text, values[:_MOST_VALUES]), *more])

    def _tests(self, tests: list[Test], symbols: list[Expr]) -> Iterator[str]:
        rows: dict[tuple[str, str], list[str]] = {}
        for condition, goal, _ in tests:
            where = _written(self.program, goal)[1]
            pair = condition.args[0] if condition.op == "not" else condition
            if pair is not condition and pair.op == "==" and symbols and symbols[0] in pair.args:
                other = pair.args[pair.args[0] is symbols[0]]
                start = f"{self.text(symbols[0])} differs from "
                rows.setdefault((start, where), []).append(self.text(other))
            else:
                rows[self.text(condition), where] = []
        for (text, where), others in list(rows.items())[:_MOST_TESTS]:
            yield _row(f"       {text}{', '.join(others)}", where)
        if len(rows) > _MOST_TESTS:
            yield f"       and {len(rows) - _MOST_TESTS} more tests"

    def text(self, value: Value, depth: int = 6) -> str:
        if type(value) is not Expr:
            return write_term(value, self.program.operators, quoted=True, max_depth=6)
        if value.op == "symbol" and value not in self.names:
            self.names[value] = f"_{sum(name[0] == '_' for name in self.names.values()) + 1}"
        if value in self.names:
            return self.names[value]
        if not depth:
            return "..."
        op, args = value.op, value.args
        if op in ("sum", "=0", "=<0") or (op == "not" and args[0].op == "=0"):
            return self._linear(value, depth - 1)
        if op == "not" and args[0].op == "==":
            return " \\= ".join([self.text(arg, depth - 1) for arg in args[0].args])
        if op == "within":
            total, low, high = args
            constant, terms = as_sum(total)
            if not constant and max(terms.values()) < 0:
                total, low, high = self.s.combination((-1, total)), -high, -low
            parts = (
                [str(low)] * (low > -inf) + [self.text(total, depth)] + [str(high)] * (high < inf)
            )
            return " =< ".join(parts)
        parts = [self._operand(arg, depth - 1) for arg in args]
        if op in _INFIX or op in _RELATIONS:
            return (_INFIX.get(op) or f" {_RELATIONS[op]} ").join(parts)
        forms = {
            "not": "\\+ {0}",
            "divisible": "{0} mod {1} = 0",
            "if": "({0} -> {1} ; {2})",
            "never": "false",
            "item": "{0}[{1}]",
            "exists": "{0} succeeds",
        }
        if op in forms:
            return forms[op].format(*parts)
        if op == "in":
            return f"some row fits {', '.join(parts)}"
        name = value.detail.__name__.lstrip("_") if op == "call" else op
        return f"{name}({', '.join([self.text(arg, depth - 1) for arg in args])})"

    def _operand(self, value: Value, depth: int) -> str:
        text = self.text(value, depth)
        is_loose = type(value) is Expr and value.op in ("sum", "and", "or") and " " in text
        return f"({text})" if is_loose else text

    def _linear(self, expr: Expr, depth: int) -> str:
        relation = {"sum": "", "=0": " = ", "=<0": " =< ", "not": " =\\= "}[expr.op]
        while expr.op in ("not", "=0", "=<0"):
            expr = expr.args[0]
        constant, terms = as_sum(expr)
        parts = [
            (factor, f"{abs(factor)}*" * (abs(factor) != 1) + self.text(term, depth))
            for term, factor in terms.items()
        ] + [(constant, str(abs(constant)))] * bool(constant)
        plus, minus = ([text for n, text in parts if (n > 0) == sign] for sign in (True, False))
        if relation:
            return relation.join([" + ".join(side) or "0" for side in (plus, minus)])
        return " - ".join([" + ".join(plus), *minus] if plus else [f"-{minus[0]}", *minus[1:]])


def _row(text: str, where: str) -> str:
    return f"{readable(text, _WIDTH):{_WIDTH}}  {where}".rstrip()
