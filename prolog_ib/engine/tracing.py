"""Turns a search into events, with every goal a unit and every clause a label.

An event's level is the unit's depth on the current branch. The machine's own levels count open
choices, which a cut removes and a disjunction adds, so the two are mapped here.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.labels import DeadLabels, Labels, Unit
from prolog_ib.engine.lookup import Bound, bound_arguments
from prolog_ib.engine.reasons import BELOW, BIT
from prolog_ib.engine.showing import Showing, shown_key, with_one_prefix
from prolog_ib.engine.steps import SPENT, Frame, Procedure, Step, spent
from prolog_ib.engine.stored import run_clause
from prolog_ib.events import Event
from prolog_ib.terms import Term, Var, copy_term, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_NO_OWNER: tuple[Any, Any] = (None, None)


class Observer:
    """What a machine tells `m.tracing`, whether or not its code is traced."""

    def is_idle(self, choice: Frame) -> bool:
        """Whether the choice is there only for the observer's sake."""
        return False

    def jumped(self, level: int, conflict: int) -> None:
        """The choices above `level` are about to be dropped, and some have labels left."""

    def deleted(self) -> None:
        """The label that has just failed is dead."""

    def answered(self) -> None:
        """The query has a solution."""


class _Node:
    """A unit on the current branch."""

    def __init__(self, goal: Term, text: str, depth: int, level: int) -> None:
        self.goal = goal
        self.predicate = f"{goal[0]}/{len(goal) - 1}" if type(goal) is tuple else f"{goal}/0"
        self.text = text
        self.depth = depth
        self.level = level  # of its first choice
        self.labels = 0
        self.number = 0  # of its present label
        self.label = ""
        self.assigned = False
        self.numbers: Sequence[int] = ()  # of the clauses that it will try, ascending

    def untried(self) -> Sequence[int]:
        return self.numbers[bisect_right(self.numbers, self.number) :]


class _Clauses(Labels):
    """Every clause in turn, with no index."""

    node: _Node
    clauses: list[Clause]
    bound: Bound  # the arguments at the call

    def needs_rejection(self) -> bool:
        return True

    def exhausted(self, m: Machine) -> Step:
        assert isinstance(m.tracing, Tracing)
        m.tracing.report("fail", self.node, self.saved, exhausted=True)
        return self.saved

    def reject(self, m: Machine, rejection: int) -> None:
        assert isinstance(m.tracing, Tracing)
        if self.node.assigned:
            super().reject(m, rejection)
        else:
            m.tracing.report("fail", self.node, rejection)


class Tracing(Observer):
    def __init__(
        self, m: Machine, listener: Callable[[Event], object], goal: Term, names: Mapping[str, Var]
    ) -> None:
        self.m = m
        self.listener = listener
        self.query = goal
        self.query_names = {name: var for name, var in names.items() if name[0] != "_"}
        self.show = Showing(m, names)
        self.branch: list[_Node] = []
        self.owners: dict[int, tuple[Frame, _Node]] = {}  # by level, if that choice is still open
        self.origin = 0  # the depth of the newest failure
        self._heads: dict[Clause, str] = {}

    # Called by traced code.

    def call_clauses(self, predicate: Predicate, args: Sequence[Term], w: int, k: Frame) -> Step:
        """A call of the program's own."""
        goal = (predicate.name, *args) if args else predicate.name
        if predicate.rules == 1 and is_compound(next(iter(predicate.bucket)).body, "$tabled", 2):
            return self.call_library(goal, partial(_ask_table, predicate.clauses()[0]), w, k)
        node = self._enter(with_one_prefix(goal))
        node.predicate = shown_key(predicate)
        clauses = {clause: number for number, clause in enumerate(predicate.clauses(), 1)}
        node.labels = len(clauses)
        node.numbers = range(1, len(clauses) + 1)
        attempt = partial(self._attempt, node, clauses, args)
        labels = _Clauses(clauses, attempt, w, k, pins=predicate.has_effect)
        labels.node, labels.clauses, labels.bound = node, [*clauses], bound_arguments(args, False)
        if type(w) is not Unit and self.m.code.mode.units:
            labels.dead = DeadLabels()
        return labels.advance(self.m, 0)

    def call_library(self, goal: Term, procedure: Procedure, w: int, k: Frame) -> Step:
        """A call whose workings are not shown. Its solutions are its labels."""
        if is_compound(goal, "$qualified", 2):  # the loader has put it into a meta-predicate
            return procedure(self.m, *goal[1:], w, k)
        m, node = self.m, self._enter(goal)
        m.choices.append((_library_failed, len(m.trail), node))
        self.own(node)
        reason = w | BIT[node.level]
        if type(w) is Unit:
            reason = Unit(reason)
            reason.dead = w.dead
        args = goal[1:] if type(goal) is tuple else ()
        return procedure(m, *args, reason, (_library_succeeded, node, k))

    def assigned(self) -> None:
        """The head of the newest unit's clause has matched."""
        self.branch[-1].assigned = True
        self.report("assign", self.branch[-1])

    def solved(self, node: _Node) -> None:
        """A library call has a solution, unless that has been reported already."""
        if not node.assigned:
            node.number, node.label, node.assigned = (
                node.number + 1,
                self.show.call(node.goal),
                True,
            )
            self.m.on_backtrack(partial(setattr, node, "assigned", False))
            self.own(node)
            self.report("assign", node)

    def failed(self, goal: Term, conflict: int) -> int:
        """A test has failed."""
        node = self._below(goal, self.show.test(goal))
        self.report("fail", node, conflict, exhausted=True)
        return conflict

    def name(self, var: Var, name: str) -> None:
        self.show.names.add(var, name)

    # Called by the machine.

    def is_idle(self, choice: Frame) -> bool:
        """Whether an index would have left no choice here. A cleanup must not wait for one."""
        labels = choice[-1]
        return isinstance(labels, _Clauses) and not any(
            all(clause.keys[position] in (key, None) for position, key, _, _ in labels.bound)
            for clause in labels.clauses[labels.node.number :]
        )

    def jumped(self, level: int, conflict: int) -> None:
        choices = self.m.choices
        passed = [n for n in range(level + 1, len(choices)) if choices[n][0] not in SPENT]
        skipped = {node.depth: node.untried() for node in map(self._owner, passed) if node}
        if node := self._owner(level):
            event = self._event("jump", node)
        else:  # a disjunction, or the end of the search
            above = [node.depth for node in self.branch if self._is_open_above(node, level)]
            depth = min(above, default=len(self.branch)) - 1 if level >= 0 else -1
            event = Event("jump", level=depth)
        cause = self._cause(conflict)
        self.listener(event._replace(cause=cause, origin=self.origin, skipped=(*skipped.items(),)))

    def deleted(self) -> None:
        if self.branch:
            self.report("delete", self.branch[-1])

    def answered(self) -> None:
        pairs = [(name, self.show.term(var, 699)) for name, var in self.query_names.items()]
        text = ", ".join(f"{name} = {value}" for name, value in pairs if name != value)
        self.origin = len(self.branch)
        goal = self.show.term(self.query)
        self.listener(Event("answer", level=self.origin, goal=goal, label=text or "true"))

    def report(self, kind: str, node: _Node, conflict: int = 0, exhausted: bool = False) -> None:
        if kind == "fail":
            self.origin = node.depth
        self.listener(self._event(kind, node, conflict, exhausted))

    def _event(self, kind: str, node: _Node, conflict: int = 0, exhausted: bool = False) -> Event:
        number, label = (0, "") if exhausted else (node.number, node.label)
        cause = self._cause(conflict) if conflict else ()
        return Event(kind, node.predicate, number, node.depth, node.text, label, node.labels, cause)

    def _below(self, goal: Term, text: str) -> _Node:
        if self.branch and not self.branch[-1].labels:
            self.solved(self.branch[-1])  # its bindings may have woken the goal before its exit
        return _Node(goal, text, len(self.branch), len(self.m.choices))

    def _enter(self, goal: Term) -> _Node:
        node = self._below(goal, self.show.call(goal))
        self.branch.append(node)
        self.m.on_backtrack(self.branch.pop)
        return node

    def _attempt(
        self,
        node: _Node,
        numbers: dict[Clause, int],
        args: Sequence[Term],
        m: Machine,
        clause: Clause,
        w: int,
        k: Frame,
    ) -> Step:
        if clause not in self._heads:
            names = clause.variable_names(m.program)
            self._heads[clause] = self.show.term(clause.head, names=names)
        node.number, node.label, node.assigned = numbers[clause], self._heads[clause], False
        self.own(node)
        return run_clause(args, m, clause, w, k)

    def own(self, node: _Node) -> None:
        for level in range(node.level, len(self.m.choices)):
            self.owners[level] = self.m.choices[level], node

    def _owner(self, level: int) -> _Node | None:
        choice, node = self.owners.get(level, _NO_OWNER)
        is_open = 0 <= level < len(self.m.choices) and self.m.choices[level] is choice
        return node if is_open else None

    def _is_open_above(self, node: _Node, level: int) -> bool:
        return node.level > level and self._owner(node.level) is node

    def _cause(self, conflict: int) -> tuple[int, ...]:
        if not self.m.reasons:
            return ()
        depths: dict[int, None] = {}
        choices = self.m.choices
        conflict &= BELOW[len(choices)]
        while conflict:
            level = conflict.bit_length() - 1
            conflict ^= 1 << level
            choice, node = self.owners.get(level, _NO_OWNER)
            if choices[level] is choice:
                depths[node.depth] = None
        return tuple(reversed(depths))


def _ask_table(clause: Clause, m: Machine, *operands: Any) -> Step:
    """Run the one clause that stands in for a tabled predicate."""
    *args, w, k = operands
    return m.code.call(m, copy_term(clause.body, dict(zip(clause.head[1:], args))), (), w, k)


def _library_succeeded(m: Machine, frame: Frame) -> Step:
    _, node, k = frame
    assert isinstance(m.tracing, Tracing)
    m.tracing.solved(node)
    return k


@spent
def _library_failed(m: Machine, choice: Frame, rejection: int) -> Step:
    assert isinstance(m.tracing, Tracing)
    m.tracing.report("fail", choice[2], rejection, exhausted=True)
    return rejection
