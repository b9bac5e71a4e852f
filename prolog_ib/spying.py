"""Whether a query must run under the debugger. All else of the debugger is imported late."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from prolog_ib.engine.registry import BUILTINS
from prolog_ib.terms import Handle, Term, Var, deref

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

PORTS = frozenset({"call", "exit", "redo", "fail", "jump", "exception"})
_STARTERS = (("trace", 0), ("spy", 1))
_MOST_SUBTERMS = 400  # of a goal, that are searched for a name
_CONTROL = frozenset(
    ", ; | -> *-> \\+ : call once ignore not catch forall findall time".split()  # noqa: SIM905
)


class Switches:
    """What lasts from one query to the next: `program.state(Switches)`."""

    def __init__(self) -> None:
        self.tracing = False
        self.spied: set[tuple[str, int | None]] = set()  # an arity of None stands for each
        self.leashed = self.visible = PORTS
        self.in_clauses = False  # some clause may start the debugger
        self.reach: Reach | None = None  # until the next rule is loaded


def _names(term: Term, most: int | None = None) -> Iterator[str]:
    pending = [term]
    for term in map(deref, pending):
        if type(term) is str:
            yield term
        elif type(term) is tuple:
            yield term[0]
            if most is None or len(pending) < most:
                pending += term[1:]


class Reach:
    """Which goals may lead to `trace/0`, `spy/1` or a spy point.

    It goes by names alone, wherever they stand in a clause, and so covers goals that are passed on.
    """

    def __init__(self, program: Program, spied: Iterable[str] = ()) -> None:
        callers = defaultdict(set)
        for predicate in program.all_predicates():
            for clause in predicate.bucket if predicate.rules else ():
                for name in _names(clause.body):
                    callers[name].add(predicate.name)
        reached = [*spied, *(key[0] for key in _STARTERS if program.lookup(key) is BUILTINS[key])]
        for name in reached:
            reached += callers.pop(name, ())
        self._leading = set(reached)

    def leads_on(self, goal: Term) -> bool:
        return not self._leading.isdisjoint(_names(goal, _MOST_SUBTERMS))


def note_body(program: Program, body: Term) -> None:
    """Take note of a rule that is being loaded."""
    if _starts_debugger(body):
        program.state(Switches).in_clauses = True
    if switches := program.states.get(Switches):
        switches.reach = None


def debugged(program: Program, goal: Term, names: dict[str, Var] | None = None) -> Term:
    """The goal to run for a query: the same one, unless the debugger may have a part in it."""
    switches = program.states.get(Switches)
    if not (switches and is_on(program)):
        if not (switches and switches.in_clauses) and not _starts_debugger(goal):
            return goal
        switches = program.state(Switches)
        reach = switches.reach = switches.reach or Reach(program)
        if not reach.leads_on(goal):
            return goal
    return ("$debugged", goal, Handle(names or {}))


def is_on(program: Program) -> bool:
    switches = program.state(Switches)
    return program.flags["debug"] == "true" and bool(switches.tracing or switches.spied)


def _starts_debugger(body: Term) -> bool:
    pending, met = [body], set()
    for goal in map(deref, pending):
        if type(goal) is tuple:
            if goal[0] in _CONTROL and id(goal) not in met:
                met.add(id(goal))
                pending += goal[1:]
            elif goal[0] == "spy" and len(goal) == 2:
                return True
        elif type(goal) is str and goal == "trace":
            return True
    return False
