"""Whether a query must run under the debugger. All else of the debugger is imported late."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.terms import Handle, Term, Var, deref

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

PORTS = frozenset({"call", "exit", "redo", "fail", "jump", "exception"})
STARTERS = frozenset({"trace", "spy"})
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


def note_body(program: Program, body: Term) -> None:
    """Take note of a rule that is being loaded."""
    if _starts_debugger(body):
        program.state(Switches).in_clauses = True


def debugged(program: Program, goal: Term, names: dict[str, Var] | None = None) -> Term:
    """The goal to run for a query: the same one, unless the debugger may have a part in it."""
    switches = program.states.get(Switches)
    if (switches and (switches.in_clauses or is_on(program))) or _starts_debugger(goal):
        return ("$debugged", goal, Handle(names or {}))
    return goal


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
