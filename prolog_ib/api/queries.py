"""From the text of a goal to a machine, and from an uncaught ball to an exception."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from prolog_ib.api.values import to_python
from prolog_ib.engine.machine import Machine
from prolog_ib.errors import PrologError, PrologSyntaxError
from prolog_ib.loader import Query, describe
from prolog_ib.spying import debugged
from prolog_ib.syntax import read_term
from prolog_ib.terms import Term, Var, copy_term, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.limits import Limits
    from prolog_ib.engine.program import Program
    from prolog_ib.events import Event
    from prolog_ib.policies import Policy
    from prolog_ib.terms.errors import Thrown

PolicyName: TypeAlias = Literal["chronological", "backjump", "adaptive"]
Lookahead: TypeAlias = Literal["auto", "forward"] | None

PYTHON_ERROR = "python_error"  # where a machine's `local` holds the newest, with its exception


def read_goal(program: Program, text: str) -> Query:
    """The goal that a text holds. A leading `?-` or `:-`, and the final dot, are optional."""
    if not isinstance(text, str):
        raise PrologError(f"a goal must be a str, not {type(text).__name__}")
    try:
        try:
            read = read_term(text, program.operators, program.flags)
        except PrologSyntaxError:  # perhaps it uses an operator that a module keeps to itself
            read = read_term(text, program.all_operators(), program.flags)
    except PrologSyntaxError as mistake:
        raise PrologSyntaxError(
            mistake.reason, mistake.line, mistake.column, "<goal>", mistake.text
        ) from None
    prefixed = is_compound(read.term, "?-", 1) or is_compound(read.term, ":-", 1)
    term = read.term[1] if prefixed else read.term
    return Query(term, read.names, read.line, read.text, None)


class GoalReader:
    """Reads goals, and remembers the latest: reading is half of what a small query costs."""

    MOST_GOALS = 256
    LONGEST = 2000  # characters

    def __init__(self, program: Program) -> None:
        self._program = program
        # The operators and flags, and the goals that were read under them.
        self._known: tuple[tuple[dict[str, Any], ...], dict[str, Query]] = ((), {})

    def read(self, text: str) -> Query:
        """As `read_goal`. The variables are fresh each time."""
        if type(text) is not str or len(text) > self.LONGEST:
            return read_goal(self._program, text)
        operators = self._program.operators
        syntax = operators.prefix, operators.infix, operators.postfix, self._program.flags
        known_syntax, goals = self._known
        if syntax != known_syntax or len(goals) >= self.MOST_GOALS:
            goals = {}
            self._known = tuple(map(dict, syntax)), goals
        query = goals.get(text) or goals.setdefault(text, read_goal(self._program, text))
        renaming: dict[Var, Term] = {}
        term = copy_term(query.term, renaming)
        names = {name: renaming[var] for name, var in query.names.items()}
        return Query(term, names, query.line, query.text, None)


def goal_text(query: Query) -> str:
    """The goal as it was written, without the `?-` or `:-` and the final dot."""
    text = query.text.strip()
    return (text[2:] if text.startswith(("?-", ":-")) else text).removesuffix(".").strip()


def shown_names(names: dict[str, Var]) -> dict[str, Var]:
    """The variables that an answer reports."""
    return {name: var for name, var in names.items() if name[0] != "_"}


def start(
    program: Program,
    query: Query,
    policy: Policy,
    limits: Limits | None = None,
    trace: Callable[[Event], object] | None = None,
    lookahead: str | None = "auto",
) -> Machine:
    """A machine that is ready to look for the first answer."""
    if trace is not None and not callable(trace):
        raise PrologError(f"trace must be a function that takes an event, not {trace!r}")
    if lookahead not in ("auto", "forward", None):
        raise PrologError(
            f"unknown lookahead {lookahead!r}: a program takes 'auto', 'forward' or None"
        )
    goal = query.term if trace else debugged(program, query.term, query.names)
    return Machine(program, goal, policy, limits, trace, query.names, lookahead)


def uncaught(program: Program, thrown: Thrown, goal: Term = None) -> PrologError:
    """The exception that a user gets for a ball. Raise it from `thrown.__cause__`."""
    problem = PrologError(describe(program, thrown.ball))
    problem.term = ball_value(thrown.ball)
    if thrown.sites:
        from prolog_ib.engine.places import calls_at

        problem.place_at(calls_at(program, thrown.sites, goal))
    return problem


def ball_value(ball: Term) -> object:
    return to_python(copy_term(ball))
