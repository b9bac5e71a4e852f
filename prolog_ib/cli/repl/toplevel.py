"""The state of a REPL, and how it loads files and answers a query."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial

from prolog_ib.api.budgets import default_allowance
from prolog_ib.api.queries import goal_text, read_goal, start, uncaught
from prolog_ib.cli.common import load_file
from prolog_ib.cli.repl.console import Console
from prolog_ib.cli.run import MAIN_FAILED, stats_text
from prolog_ib.cli.status import report, tell
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Stats
from prolog_ib.engine.program import Program
from prolog_ib.errors import Aborted, Halt, LimitExceeded, PrologError
from prolog_ib.explain.trace import Tracer, readable
from prolog_ib.loader import Query
from prolog_ib.policies import Policy
from prolog_ib.terms import Term, deref, is_compound
from prolog_ib.terms.errors import Thrown

_INTERRUPTED = "\rInterrupted"  # written over the ^C that the terminal has echoed


class TopLevel:
    def __init__(
        self, program: Program, policy: Policy, console: Console, lookahead: str | None
    ) -> None:
        self.program = program
        self.policy = policy
        self.console = console
        self.lookahead = lookahead
        self.allowance = default_allowance(program.sandbox)
        self.tracing = False
        self.shows_stats = False
        self.last_goal: str | None = None
        self.last_stats: Stats | None = None

    def status(self) -> str:
        parts = [self.policy.name + (", tracing" if self.tracing else "")]
        parts.append(stats_text(self.last_stats) if self.last_stats else ":help lists the commands")
        return " | ".join(parts)

    def limits(self) -> Limits:
        return Limits(*self.allowance)

    def load(self, files: Sequence[str]) -> bool:
        """Load the command line's files, and ask their queries. False if a file has an error."""
        queries: list[Query] = []
        main, clean = None, 0
        for name in files:
            limits = self.limits()
            with self.reporting(), self.console.working(limits):
                loaded = load_file(self.program, name, self.policy, limits)
                queries += loaded.queries
                main = loaded.main or main
                clean += not loaded.errors
        for query in queries:
            print(f"?- {goal_text(query)}.")
            with self.reporting():
                self._answer(query)
        if main is not None:
            with self.reporting():
                self._run_main(main)
        return clean == len(files)

    def _run_main(self, goal: Term) -> None:
        limits = self.limits()
        query = Query(goal, {}, 0, "", None)
        machine = start(self.program, query, self.policy, limits, None, self.lookahead)
        with self.console.working(limits), closing(machine):
            if not machine.next():
                tell(MAIN_FAILED)

    def ask(self, text: str) -> None:
        query = read_goal(self.program, text)
        goal = query.term
        if is_compound(goal, ":-", 2) or is_compound(goal, "-->", 2):
            raise PrologError(
                f"This is a clause, and the prompt takes queries.{_how_to_add(query)}"
            )
        self._answer(query, is_typed=True)

    def _answer(self, query: Query, is_typed: bool = False) -> None:
        limits, console = self.limits(), self.console
        self.last_goal = goal_text(query)
        trace = Tracer(partial(tell, end="")) if self.tracing else None
        machine = start(self.program, query, self.policy, limits, trace, self.lookahead)
        found = 0
        try:
            with console.working(limits), closing(machine):
                while machine.next():
                    found += 1
                    if not console.offer(machine, query.names):
                        return
                console.no_more(found)
        except Thrown as thrown:
            problem = uncaught(self.program, thrown, query.term)
            if is_typed and _is_undefined(query.term, thrown.ball):
                problem = PrologError(f"{problem}{_how_to_add(query)}")
            raise problem from None
        finally:
            self.last_stats = machine.stats
            if self.shows_stats:
                tell(stats_text(machine.stats))

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Tell of whatever stops one entry, and go on with the next."""
        try:
            yield
        except (Halt, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            if not self.console.interactive:
                raise
            tell(_INTERRUPTED)
        except Aborted as stop:
            tell(str(stop))
        except Thrown as thrown:
            report(uncaught(self.program, thrown))
        except PrologError as problem:
            if isinstance(problem, LimitExceeded) and problem.limit == "cancel":
                tell(_INTERRUPTED)
            else:
                report(problem)


def _is_undefined(goal: Term, ball: Term) -> bool:
    """Whether the goal is itself the unknown procedure, and so may have been meant as a fact."""
    if type(goal) is not tuple or not is_compound(ball := deref(ball), "error", 2):
        return False
    unknown = ("existence_error", "procedure", ("/", goal[0], len(goal) - 1))
    return bool(deref(ball[1]) == unknown)


def _how_to_add(query: Query) -> str:
    clause = readable(" ".join(goal_text(query).splitlines()))
    ways = "    To add it as a clause, type [user]. first, or load it from a file with [file]."
    if is_compound(query.term, "-->", 2):
        return f"\n{ways}"
    if is_compound(query.term, ":-", 2):
        clause = f"({clause})"
    return f"\n{ways}\n    Or ask: assertz({clause})."
