"""The load of one file or text, clause by clause."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import Source, unqualified
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.loader import files
from prolog_ib.loader.clauses import (
    TERM_EXPANSION,
    UNIT_TEST,
    defined_key,
    expand,
    single_sided,
    unit_test,
)
from prolog_ib.loader.conditions import Conditions
from prolog_ib.loader.directives import is_declaration
from prolog_ib.loader.foresight import Foresight
from prolog_ib.loader.messages import show, show_key
from prolog_ib.loader.results import Query, place
from prolog_ib.loader.singletons import variable_warnings
from prolog_ib.loader.sources import SourceFile
from prolog_ib.syntax import ReadClause, Reader
from prolog_ib.terms import CONS, NIL, Key, Term, copy_term, is_compound, is_cyclic, list_items
from prolog_ib.terms.errors import Thrown, representation_error

if TYPE_CHECKING:
    from prolog_ib.loader.session import Session

# The functors that make a term something other than a plain fact.
_NOT_FACTS = frozenset((":-", "?-", "-->", "=>", ":", CONS, "test"))
_POLL_EVERY = 64  # clauses


class Consult:
    """A file, with those that it includes; or a text, whose `path` is None."""

    def __init__(self, session: Session, path: str | None) -> None:
        self.session = session
        self.program = session.program
        self.path = path
        self.record = SourceFile({}, set())
        self.file: str | None = None  # the file being read, as messages name it
        self.line = 0  # of the clause being handled
        self.reading: list[str | None] = []  # real paths: this file, and those being included
        self.syntax_errors = 0
        self.checks = {"singleton", "discontiguous"}  # as `style_check/1` leaves them
        self.initializations: list[tuple[Term, str | None, int]] = []
        self.test_unit: Term = None  # the name in the open `begin_tests/1`
        self._first_clause: dict[Key, str] = {}  # the place of each predicate's
        self._current: Key | None = None  # the predicate of the newest clause
        self._single_sided: set[Key] = set()
        self._met_constraints = False

    def read(self, text: str, file: str | None) -> None:
        """Handle every clause of a text."""
        outer = self.file, self.line
        self.file = file
        self.reading.append(file and os.path.realpath(file))
        if file is not None:
            self.record.parts[file] = files.stamp(file)
        try:
            self._read(Reader(text, self.program.operators, self.program.flags, file))
        finally:
            self.reading.pop()
            self.file, self.line = outer

    def finish(self) -> None:
        """Run the goals that wait for the end of the file."""
        for goal, self.file, self.line in self.initializations:  # noqa: B020
            try:
                if not self.session.solve_once(self.session.entry(goal)):
                    self.warn(f"Initialization goal failed: {show(self.program, goal)}")
            except Thrown as thrown:
                self.session.report_ball(thrown.ball)

    def warn(self, text: str) -> None:
        self.program.warn(f"{place(self.file, self.line)}: {text}")

    def _read(self, reader: Reader) -> None:
        session, program, file = self.session, self.program, self.file
        conditions = Conditions(session.solve_once)
        foresight = Foresight(program, reader, session.poll)
        count = 0
        while True:
            if count % _POLL_EVERY == 0:
                session.poll()
            count += 1
            try:
                read = reader.read()
            except PrologSyntaxError as mistake:
                if conditions.active:
                    self._report_syntax(mistake)
                continue
            if read is None or read.term == "end_of_file":
                break
            term, self.line = read.term, read.line
            if session.loaded.queries and conditions.active and term == (":-", "halt"):
                break  # to halt now would leave the queries unanswered
            try:
                if (
                    type(term) is tuple
                    and term[0] not in _NOT_FACTS
                    and not read.names
                    and conditions.active
                    and TERM_EXPANSION not in program.predicates
                ):
                    self._add((term[0], len(term) - 1), term, Source(file, read.line, read.text))
                elif not conditions.handle(term, read.line) and conditions.active:
                    self._handle(read, foresight)
                    reader.operators = program.operators  # a failed reload puts back a copy
            except Thrown as thrown:
                session.report_ball(thrown.ball)
        for self.line in conditions.open_lines():
            session.report_text("`:- if` without `:- endif`")

    def _report_syntax(self, mistake: PrologSyntaxError) -> None:
        self.syntax_errors += 1
        if "library(clpfd)" in mistake.reason:  # once is enough for a program full of constraints
            if self._met_constraints:
                return
            self._met_constraints = True
        self.session.report(mistake)

    def _handle(self, read: ReadClause, foresight: Foresight) -> None:
        term = read.term
        is_directive = is_compound(term, ":-", 1)
        asks = is_compound(term, "?-", 1) and not is_declaration(term[1])
        if asks or (is_directive and foresight.is_query(term[1])):
            query = Query(term[1], read.names, read.line, read.text, self.file)
            self.session.ask(query, wait=is_directive)
            return
        if "singleton" in self.checks:
            for warning in variable_warnings(read):
                self.warn(warning)
        expanded = expand(self.program, term, self.session.solved)
        if TERM_EXPANSION in self.program.predicates:
            if is_cyclic(expanded):
                raise representation_error("acyclic_term")
            expanded = copy_term(expanded)
        is_list = expanded is NIL or is_compound(expanded, CONS, 2)
        for clause in list_items(expanded) if is_list else [expanded]:
            self._clause(unqualified(clause), Source(self.file, read.line, read.text))

    def _clause(self, clause: Term, source: Source) -> None:
        if is_compound(clause, ":-", 1) or is_compound(clause, "?-", 1):
            self.session.directive(clause[1])
            return
        key = defined_key(clause)
        if key is None:
            self.program.add_clause(clause, source)  # raises the error for this head
        elif self.test_unit is not None and key in (("test", 1), ("test", 2)):
            self._add(UNIT_TEST, unit_test(self.test_unit, clause), source)
        elif is_compound(clause, "=>", 2):
            if key in self._single_sided:
                self.program.erase(self.program.predicates[key].clauses()[-1])
            for part in single_sided(clause):
                self._add(key, part, source)
            self._single_sided.add(key)
        else:
            self._add(key, clause, source)

    def _add(self, key: Key, clause: Term, source: Source) -> None:
        if key == self._current:
            self.program.add_clause(clause, source)
            return
        sources = self.session.sources
        first = self._first_clause.get(key)
        if first is None and key not in sources.multifile:
            self._take_over(key)
        self.program.add_clause(clause, source)
        if first is None:
            self._first_clause[key] = place(self.file, self.line)
            self.record.keys.add(key)
        elif "discontiguous" in self.checks and not sources.may_be_apart(key):
            name = show_key(self.program, key)
            self.warn(
                f"Clauses of {name} are not together in the source-file\n"
                f"    Earlier definition at {first}\n"
                f"    Use :- discontiguous {name}. to suppress this message"
            )
        self._current = key

    def _take_over(self, key: Key) -> None:
        """A file replaces a predicate that another file defined. A text only adds."""
        if self.path is None:
            return
        owners = self.session.sources.owners
        predicate = self.program.predicates.get(key)
        if predicate and owners.get(key, self.path) != self.path:
            places = [clause.source for clause in predicate.clauses() if clause.source]
            if places:
                self.warn(
                    f"Redefined static procedure {show_key(self.program, key)}\n"
                    f"    Previously defined at {place(places[0].file, places[0].line)}"
                )
                self.program.remove(key)
                self.program.declare(key, dynamic=predicate.dynamic)
        owners[key] = self.path
