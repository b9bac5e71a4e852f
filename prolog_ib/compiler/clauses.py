"""Code for one clause: its head, its guards, the choice that it leaves, and its cuts."""

from __future__ import annotations

from typing import NamedTuple

from prolog_ib.analysis.bodies import conjunction, cuts, enclosed, segments
from prolog_ib.analysis.nodes import Body, Cut, Goal, before
from prolog_ib.compiler.bodies import emit_body, emit_guarded, emit_return, with_units
from prolog_ib.compiler.checks import binds, emit_check, is_guard
from prolog_ib.compiler.commits import committing
from prolog_ib.compiler.goals import flatten
from prolog_ib.compiler.matching import match, match_arguments
from prolog_ib.compiler.outlining import outlined
from prolog_ib.compiler.pinning import emit_pin
from prolog_ib.compiler.scope import Scope
from prolog_ib.compiler.source import Writer
from prolog_ib.engine.clauses import Clause
from prolog_ib.terms import Term, Var, fresh


class Arguments(NamedTuple):
    """Where a call's arguments are, and those whose principal functor the index has tested."""

    names: tuple[str, ...]
    tested: frozenset[int] = frozenset()


def parameters(arity: int) -> Arguments:
    return Arguments(tuple(f"a{position}" for position in range(arity)))


def _committed(parts: list[Term]) -> Term:
    """Once no other clause is left, `A, !, B` is `once(A), B`."""
    earlier = [("once", enclosed(part)) for part in parts[:-1] if part != "true"]
    return conjunction([*earlier, parts[-1]])


def commits(clause: Clause) -> bool:
    """Whether every solution of the clause passes a cut."""
    return len(segments(clause.body)) > 1


class ClauseWriter:
    def __init__(self, out: Writer, clause: Clause, arguments: Arguments) -> None:
        self.out = out
        self.s = Scope(out)
        self.clause = clause
        self.arguments = arguments
        self.patterns = clause.head[1:] if type(clause.head) is tuple else ()
        self.segments = segments(outlined(out.origin, clause))
        self.level = fresh()  # holds the number of choices that were open at the call

    def last(self) -> None:
        """No clause follows."""
        if self.out.mode.careful and len(self.segments) > 1 and self._head_binds():
            # The head may wake a goal, whose choices the cut must take too.
            self.s.assign(self.level, "len(m.choices)")
            self.out.reason("q = 0", "w |= BIT[len(m.choices)]")
            self.out.reason("m.choices.append((barrier, len(m.trail)))")
            return self._under_choice()
        body = _committed(self.segments)
        if cuts(body):
            self.s.assign(self.level, "len(m.choices)")
        self._head(self.s)
        self._after_head(self.s, self._body(self._flatten(body)))

    def alone(self) -> None:
        """A function of its own, whose caller has left a choice if any clause follows."""
        if cuts(self.clause.body):
            self.s.assign(self.level, "m.cut_level")
            self.out.reason(
                "q = m.rejected",
                "if len(m.choices) == m.cut_level: m.choices.append((barrier, len(m.trail)))",
                "w |= BIT[m.cut_level]",  # by which a commit tells the bindings of this clause
            )
        self._under_choice()

    def is_neck_cut(self) -> bool:
        """Whether only guards come before the first cut, so that it needs no choice."""
        if len(self.segments) == 1 or (self.out.mode.careful and self._head_binds()):
            return False
        return all(is_guard(self.s, goal) for goal in self._flatten(self.segments[0]))

    def neck_cut(self) -> None:
        """Falls out, with the conflict in `w`, if the clause does not commit."""
        guards, body = self._flatten(self.segments[0]), _committed(self.segments[1:])
        if cuts(body):
            self.s.assign(self.level, "len(m.choices)")
        undoes = self._head_binds() or any(map(binds, guards))
        emit_guarded(self.s, self._head, guards, self._body(self._flatten(body)), undoes)

    def before_others(self, retry: str, pins: bool) -> bool:
        """Leave a choice, once the head and the leading tests pass. True if it can fall out."""
        out, s = self.out, self.s
        s.assign(self.level, "len(m.choices)")
        level = s.places[self.level]
        fields = ", ".join([*self.arguments.names, "saved" if out.mode.reasons else "0", "k"])
        out.emit("t = len(m.trail)")
        out.reason("saved = w", f"w |= BIT[{level}]")
        push = f"m.choices.append(({retry}, t, {fields}))"
        goals = self._flatten(self.segments[0])
        tests = next((n for n, g in enumerate(goals) if binds(g) or not is_guard(s, g)), len(goals))
        if out.mode.careful or not (tests or self._head_binds()):
            out.emit(push)
            emit_pin(out, pins)
            out.reason(*["q = 0"] * self._cuts_exactly())
            self._under_choice()
            return False
        with s.attempt(self._cuts_exactly()) as trial:
            self._head(trial)
            for test in goals[:tests]:
                emit_check(trial, test)
        with out.block("if ok:"):
            out.emit(push)
            emit_pin(out, pins)
            emit_body(trial, self._through_cuts(trial, goals[tests:]))
        if self._head_binds():
            out.emit("while len(m.trail) > t: m.trail.pop().ref = None")
        out.reason(f"w &= BELOW[{level}]")
        return True

    def _under_choice(self) -> None:
        s = self.s
        s.commits = self._cuts_exactly()
        self._head(s)
        s.commits = False
        self._after_head(s, self._through_cuts(s, self._flatten(self.segments[0])))

    def _cuts_exactly(self) -> bool:
        """Whether the first cut is in no branch, and so can have a precise reason."""
        return len(self.segments) > 1 and not cuts(self.segments[0])

    def _through_cuts(self, s: Scope, goals: list[Goal]) -> Body:
        """The goals before the first cut, and the rest of the body."""
        if len(self.segments) == 1:
            return self._body(goals)
        cut: list[Goal] = [Cut(self.level)]
        after = self._flatten(_committed(self.segments[1:]))
        if self._cuts_exactly():
            why = fresh() if self.out.mode.reasons else None
            if why:
                s.assign(why, "q")
            cut = committing(s, self.level, goals, before(after[:1], None), why)
        return self._body([*goals, *cut, *after])

    def _flatten(self, body: Term) -> list[Goal]:
        return flatten(self.out.origin, body, self.level if cuts(body) else None)

    def _body(self, goals: list[Goal]) -> Body:
        return before(with_units(self.s, goals), None)

    def _head(self, s: Scope) -> None:
        for position, (name, pattern) in enumerate(zip(self.arguments.names, self.patterns)):
            if position not in self.arguments.tested or type(pattern) is Var:
                match(s, name, pattern)
            elif type(pattern) is tuple:
                match_arguments(s, name, pattern)

    def _head_binds(self) -> bool:
        """Whether the head has anything left to match."""
        parts: list[Term] = []
        for position, pattern in enumerate(self.patterns):
            if position not in self.arguments.tested or type(pattern) is Var:
                parts.append(pattern)
            elif type(pattern) is tuple:
                parts += pattern[1:]
        return any(type(part) is not Var for part in parts) or len(set(parts)) < len(parts)

    def _after_head(self, s: Scope, body: Body) -> None:
        if self.out.origin.clause and self.out.origin.key:
            self.out.emit("m.tracing.assigned()")
        if self.out.mode.careful and self._head_binds():
            emit_return(s, body)
        else:
            emit_body(s, body)
