"""One call of `load` or of `consult/1`, with every file that it leads to."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.engine.machine import Machine
from prolog_ib.engine.memory import rare_collection
from prolog_ib.engine.modules import USER, in_module, outside, strip_module
from prolog_ib.errors import Caller, PrologError, PrologSyntaxError, calls_text
from prolog_ib.loader import files
from prolog_ib.loader.clauses import Solver, callable_key
from prolog_ib.loader.consult import Consult
from prolog_ib.loader.directives import DIRECTIVES
from prolog_ib.loader.imports import Request, check_exports, import_file
from prolog_ib.loader.messages import describe, show
from prolog_ib.loader.results import Loaded, LoadError, Query
from prolog_ib.loader.sources import Sources
from prolog_ib.spying import debugged
from prolog_ib.terms import Term, copy_term, fresh, is_compound, resolve
from prolog_ib.terms.errors import Thrown, error

if TYPE_CHECKING:
    from prolog_ib.engine.limits import Limits
    from prolog_ib.engine.program import Program
    from prolog_ib.policies import Policy

SESSION = "load"  # where a machine's `local` holds the session that it runs in
_CONSULT = Request()
_MAX_NESTING = 32  # files that load or include each other; each takes room on the host's stack


def load(
    program: Program,
    source: str | os.PathLike[str],
    *,
    policy: Policy,
    limits: Limits | None = None,
    on_error: Callable[[PrologError], None] | None = None,
    file: str | None = None,
) -> Loaded:
    """Add a text (a `str`, which `file` may name) or a file (a path) to a program.

    Without `on_error`, the first error is raised and the program is left as it was. With it, every
    error is passed to it and the load goes on, but a reload with syntax errors changes nothing.
    A text with a name replaces the earlier text of that name.
    """

    def poll() -> None:
        if limits:
            limits.check()
            if limits.max_memory is not None:
                limits.growth()

    def solved(goal: Term) -> Term | None:
        machine = Machine(program, debugged(program, goal), policy, limits)
        machine.local[SESSION] = session
        try:
            return resolve(goal) if machine.next() else None
        finally:
            machine.close()

    session = Session(program, solved, poll, on_error)
    try:
        if isinstance(source, str):
            session.load_text(source, file, path=file)
        else:
            session.load_file(files.find(os.fspath(source)))
    except Thrown as thrown:
        session.report_thrown(thrown)
    session.loaded.main = session.entry(session.loaded.main)
    return session.loaded


class Session:
    def __init__(
        self,
        program: Program,
        solved: Solver,
        poll: Callable[[], None],
        on_error: Callable[[PrologError], None] | None,
        runs_queries: bool = False,
    ) -> None:
        self.program = program
        self.sources = program.state(Sources)
        self.solved = solved
        self.poll = poll
        self.loaded = Loaded()
        self._on_error = on_error
        self._runs_queries = runs_queries
        self._consults: list[Consult] = []  # the innermost is last

    @property
    def current(self) -> Consult | None:
        return self._consults[-1] if self._consults else None

    @property
    def source_module(self) -> str:
        """The module that is being loaded, or `user`."""
        return self.current.module if self.current else USER

    def solve_once(self, goal: Term) -> bool:
        return self.solved(goal) is not None

    def warn(self, text: str) -> None:
        (self.current or self.program).warn(text)

    def load_file(self, name: str, module: str = USER, request: Request = _CONSULT) -> None:
        if self._may_open(name) and (text := self._text_of(name, request.encoding)) is not None:
            self.load_text(text, name, module, request, os.path.realpath(name))

    def include(self, consult: Consult, name: str) -> None:
        if self._may_open(name) and (text := self._text_of(name)) is not None:
            consult.read(text, name)

    def load_input(self, module: str) -> None:
        """`[user]`: the clauses on standard input."""
        lines = []
        while (line := sys.stdin.readline()) and line.strip() != "end_of_file.":
            lines.append(line)
        self.sources.typed += 1
        name = f"user://{self.sources.typed}"
        self.load_text("".join(lines), name, module, path=name)

    def load_text(
        self,
        text: str,
        name: str | None,
        module: str = USER,
        request: Request = _CONSULT,
        path: str | None = None,
    ) -> None:
        """`name` is for messages. `path` is what the source is known by, if it may come again."""
        program, sources = self.program, self.sources
        again = path in sources.files
        all_or_nothing = again or (self._on_error is None and not self._consults)
        saved = (program.snapshot(), sources.copy()) if all_or_nothing else None
        queries, main = len(self.loaded.queries), self.loaded.main
        consult = Consult(self, path, program.module(module).name)
        if self.current:
            consult.checks = set(self.current.checks)
        self._consults.append(consult)
        try:
            if path:
                if again:
                    consult.record.importers += sources.files[path].importers
                    sources.unload(program, path)
                sources.files[path] = consult.record
            with rare_collection:
                consult.read(text, name)
            if again and consult.syntax_errors:
                program.warn(f"{name} was not reloaded: the program is as it was")
                del self.loaded.queries[queries:]
                self.loaded.main = main
            else:
                consult.file, consult.line = name, consult.module_line
                if consult.record.module:
                    check_exports(self, consult.record.module)
                import_file(self, consult.record, module, request)
                consult.finish()
                saved = None
        finally:
            self._consults.pop()
            if saved:
                program.restore(saved[0])
                sources.restore(saved[1])

    def is_reading(self, name: str) -> bool:
        return any(os.path.realpath(name) in consult.reading for consult in self._consults)

    def _may_open(self, name: str) -> bool:
        """False for a file that is being read already: a cycle ends there."""
        if sum(len(consult.reading) for consult in self._consults) >= _MAX_NESTING:
            detail = f"files load each other more than {_MAX_NESTING} deep"
            raise error(("resource_error", "load_depth"), ("context", fresh(), detail))
        return not self.is_reading(name)

    def _text_of(self, name: str, encoding: str = "default") -> str | None:
        try:
            text, warning = files.read(name, encoding)
        except PrologSyntaxError as mistake:
            self.report(PrologSyntaxError(mistake.reason, mistake.line, mistake.column, name))
            return None
        if warning:
            self.program.warn(f"{name}: {warning}")
        return text

    def directive(self, goal: Term) -> None:
        """Run a directive of the file being read. Declarations need no machine."""
        (module, bare), key = strip_module(goal), callable_key(goal)
        if key not in DIRECTIVES or is_compound(bare, ":", 2) or self.program.visible(key, module):
            if not self.solve_once(goal):
                self.warn(f"Goal (directive) failed: {show(self.program, goal)}")
        else:
            args = in_module(self.program.ours(key), bare[1:] if key[1] else (), module)
            DIRECTIVES[key](self, *args)

    def entry(self, goal: Term) -> Term:
        """As in `library(main)`: without a `main/0`, `main` passes the arguments to `main/1`."""
        (module, bare), visible = strip_module(goal), self.program.visible
        if bare != "main" or visible(("main", 0), module) or not visible(("main", 1), module):
            return goal
        return outside(module, ("main", self.program.flags["argv"]))

    def ask(self, query: Query, wait: bool) -> None:
        """Keep a query for the caller; or, inside a query, run it now or after the file."""
        if not self._runs_queries:
            self.loaded.queries.append(query)
        elif wait:
            self._consults[-1].initializations.append((query.term, query.file, query.line))
        else:
            self.directive(query.term)

    def report(self, problem: PrologError) -> None:
        if self._on_error is None:
            raise problem from None
        self.loaded.errors += 1
        self._on_error(problem)

    def report_thrown(self, thrown: Thrown, goal: Term = None) -> None:
        reason, calls = describe(self.program, thrown.ball), []
        if thrown.sites:
            from prolog_ib.engine.places import calls_at

            calls = calls_at(self.program, thrown.sites, goal)
        self.report_text(reason + calls_text(calls), copy_term(thrown.ball), tuple(calls))

    def report_text(self, reason: str, ball: Term = None, callers: tuple[Caller, ...] = ()) -> None:
        """Report an error at the clause being handled."""
        consult = self.current
        file, line = (consult.file, consult.line) if consult else (None, None)
        problem = LoadError(reason, file, line, ball)
        problem.callers = callers
        self.report(problem)
