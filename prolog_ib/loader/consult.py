"""The load of one file or text, clause by clause."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import Source
from prolog_ib.engine.modules import USER, FullKey, full_indicator, outside, qualified, split
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.loader import files
from prolog_ib.loader.clauses import (
    callable_key,
    head_and_body,
    joined,
    one_or_many,
    single_sided,
    with_guards,
    with_modules,
)
from prolog_ib.loader.conditions import Conditions
from prolog_ib.loader.directives import is_declaration
from prolog_ib.loader.expansion import Expander
from prolog_ib.loader.foresight import Foresight
from prolog_ib.loader.messages import show
from prolog_ib.loader.reach import acts
from prolog_ib.loader.results import Query, place
from prolog_ib.loader.singletons import variable_warnings
from prolog_ib.loader.sources import HOOKS, SourceFile
from prolog_ib.loader.unit_tests import TEST_HEADS, TestUnit, test_fact
from prolog_ib.spying import note_body
from prolog_ib.syntax import ReadClause, Reader
from prolog_ib.terms import CONS, Term, copy_term, is_compound
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.loader.session import Session

_EXPANSIONS = ("term_expansion", "goal_expansion")
# The functors that make a term something other than a plain fact.
_NOT_FACTS = frozenset((":-", "?-", "-->", "=>", ":", CONS, "test", *_EXPANSIONS))
_HALTS = ((":-", "halt"), ("?-", "halt"))
_GUARD = r"[\s,(]\$\s*[,.;)]"  # `$` as a goal
_POLL_EVERY = 64  # clauses


class Consult:
    """A file, with those that it includes; or a text, whose `path` is None."""

    def __init__(self, session: Session, path: str | None, module: str = USER) -> None:
        self.session = session
        self.program = session.program
        self.path = path
        self.module = module  # the one that clauses go to now
        self.record = SourceFile(module)
        self.file: str | None = None  # the file being read, as messages name it
        self.line = 0  # of the clause being handled
        self.module_line = 1  # of its `module/2`
        self.clause: ReadClause | None = None  # the newest that was not a plain fact
        self.reading: list[str | None] = []  # real paths: this file, and those being included
        self.syntax_errors = 0
        self.checks = {"singleton", "discontiguous"}  # as `style_check/1` leaves them
        self.initializations: list[tuple[Term, str | None, int]] = []
        self.test_units: list[TestUnit] = []  # those that are open
        self._expander = Expander(self.program, module, session.solved)
        self._first_clause: dict[FullKey, str] = {}  # the place of each predicate's
        self._current: FullKey | None = None  # the predicate of the newest clause
        self._single_sided: set[FullKey] = set()
        self._met_constraints = False

    def read(self, text: str, file: str | None) -> None:
        """Handle every clause of a text."""
        outer = self.file, self.line
        self.file = file
        self.reading.append(file and os.path.realpath(file))
        if file is not None:
            self.record.parts[file] = files.stamp(file)
        reader = Reader(text, self.program.operators, None, file)
        try:
            self._read(reader)
        finally:
            self.reading.pop()
            self.file, self.line = outer

    def finish(self) -> None:
        """Run the goals that wait for the end of the file."""
        self.module = self.record.context
        for goal, self.file, self.line in self.initializations:  # noqa: B020
            try:
                if not self.session.solve_once(self.session.entry(goal)):
                    self.warn(f"Initialization goal failed: {show(self.program, goal)}")
            except Thrown as thrown:
                self.session.report_thrown(thrown, goal)

    def warn(self, text: str) -> None:
        self.program.warn(f"{place(self.file, self.line)}: {text}")

    def add_fact(self, module: str, fact: Term) -> None:
        """Add a fact that stands for the directive being handled."""
        self._add((module, (fact[0], len(fact) - 1)), fact, Source(self.file, self.line, ""))

    def add_aside(self, clauses: Term) -> None:
        """Add clauses that are no part of the text, and do not come between those that are."""
        current = self._current
        for item in one_or_many(clauses):
            module, clause = split(item, self.module)
            self.program.allow_changes(clause)
            if is_compound(clause, ":-", 1):
                self.session.directive(outside(module, clause[1]))
            else:
                self._clause(module, clause, Source(self.file, self.line, ""))
        self._current = current

    def _read(self, reader: Reader) -> None:
        session, file = self.session, self.file
        conditions = Conditions(lambda goal: session.solve_once(outside(self.module, goal)))
        foresight = Foresight(self.program, reader, session.poll)
        self._catch_up(reader)
        count = 0
        while True:
            if count % _POLL_EVERY == 0:
                session.poll()
            count += 1
            start = reader.offset
            try:
                read = reader.read()
            except PrologSyntaxError as mistake:
                if not conditions.active or not (read := self._reread(reader, start, mistake)):
                    continue
            if read is None or read.term == "end_of_file":
                break
            term, self.line = read.term, read.line
            if session.loaded.queries and conditions.active and term in _HALTS:
                break  # to halt now would leave the queries unanswered
            try:
                if (
                    type(term) is tuple
                    and term[0] not in _NOT_FACTS
                    and not read.names
                    and conditions.active
                    and not self._expander.term_hooks
                ):
                    key = self.module, (term[0], len(term) - 1)
                    self._add(key, term, Source(file, read.line, read.text))
                elif not conditions.handle(term, read.line) and conditions.active:
                    self._handle(read, reader, foresight)
            except Thrown as thrown:
                session.report_thrown(thrown)
        if self._expander.term_hooks and len(self.reading) == 1:
            try:
                self._expand("end_of_file", Source(file, self.line, ""), reader)
            except Thrown as thrown:
                session.report_thrown(thrown)
        for self.line in conditions.open_lines():
            session.report_text("`:- if` without `:- endif`")

    def _catch_up(self, reader: Reader) -> None:
        """A directive may have changed the module, its operators, its flags or its hooks."""
        reader.operators = self.program.operators_in(self.module)
        reader.flags = self.program.flags_in(self.module)
        self._expander = Expander(self.program, self.module, self.session.solved)

    def _reread(self, reader: Reader, start: int, mistake: PrologSyntaxError) -> ReadClause | None:
        """Try a clause with the operators that other modules keep private, or report its error."""
        if any(module.operators for module in self.program.modules.values()):
            own, after = reader.operators, reader.offset
            reader.operators, reader.offset = self.program.all_operators(), start
            try:
                return reader.read()
            except PrologSyntaxError:
                reader.offset = after
            finally:
                reader.operators = own
        self.syntax_errors += 1
        about_constraints = "library(clpfd)" in mistake.reason
        if not (about_constraints and self._met_constraints):  # once is enough for a whole program
            self.session.report(mistake)
        self._met_constraints |= about_constraints
        return None

    def _handle(self, read: ReadClause, reader: Reader, foresight: Foresight) -> None:
        term, self.clause = read.term, read
        is_directive, asks = is_compound(term, ":-", 1), is_compound(term, "?-", 1)
        if is_directive or (asks and not is_declaration(term[1])):
            is_early = foresight.is_query(term[1], self.module)
            query = Query(
                outside(self.module, term[1]), read.names, read.line, read.text, self.file
            )
            if is_early or (asks and not acts(self.program, term[1], self.module)):
                self.session.ask(query, wait=is_early)
                return
            if asks:
                self.session.loaded.obeyed.append(query)
        if "singleton" in self.checks and not asks:
            for warning in variable_warnings(read):
                self.warn(warning)
        self._expand(term, Source(self.file, read.line, read.text), reader)

    def _expand(self, term: Term, source: Source, reader: Reader) -> None:
        expanded = self._expander.expand(term)
        if self._expander.term_hooks or self._expander.goal_hooks:
            expanded = copy_term(expanded)
            self.program.allow_changes(expanded)  # the source text does not show what it calls
        for item in one_or_many(expanded):
            module, clause = split(item, self.module)
            if is_compound(clause, ":-", 1) or is_compound(clause, "?-", 1):
                try:
                    self.session.directive(outside(module, clause[1]))
                finally:
                    self._catch_up(reader)
            elif type(clause) is not str or clause != "end_of_file":
                self._clause(module, clause, source)
                if self._current and self._current[1][0] in _EXPANSIONS:
                    self._catch_up(reader)

    def _clause(self, module: str, clause: Term, source: Source) -> None:
        guard = None
        if is_compound(clause, "=>", 2):
            _, head, body = clause
            head, guard = head[1:] if is_compound(head, ",", 2) else (head, "true")
        else:
            head, body = head_and_body(clause)
        home, head = split(head, module)
        key = callable_key(head)
        if key is None:
            self.program.add_clause(head)  # raises the error for this head
            return
        note_body(self.program, body)
        if "$" in source.text and re.search(_GUARD, source.text):
            body = with_guards(body, full_indicator(home, key))
        if home != module and body != "true":
            body = qualified(module, body)
        if self.test_units and key in TEST_HEADS and home == self.module:
            self._add(("plunit", ("$test", 4)), test_fact(self.session, head, body), source)
        elif guard is None:
            self._add((home, key), joined(head, body), source)
        else:
            if (home, key) in self._single_sided:
                stored = self.session.sources.wrapped.get((home, key), key[0]), key[1]
                self.program.erase(self.program.module(home).predicates[stored].clauses()[-1])
            guard = guard if home == module else qualified(module, guard)
            for part in single_sided(head, guard, body):
                self._add((home, key), part, source)
            self._single_sided.add((home, key))

    def _add(self, full_key: FullKey, clause: Term, source: Source) -> None:
        program, sources, (module, key) = self.program, self.session.sources, full_key
        is_next = full_key == self._current
        first = None if is_next else self._first_clause.get(full_key)
        if not is_next and first is None:
            self._claim(full_key)
        if declared := program.modules[module].metas.get(key):
            clause = with_modules(clause, declared)
        if sources.wrapped and (inner := sources.wrapped.get(full_key)):
            head, body = head_and_body(clause)
            clause = joined((inner, *head[1:]) if key[1] else inner, body)
        program.add_clause(clause, source, module=module)
        if is_next:
            return
        if first is None:
            self._first_clause[full_key] = place(self.file, self.line)
            self.record.keys.add(full_key)
        elif "discontiguous" in self.checks and not sources.may_be_apart(full_key):
            name = show(program, full_indicator(*full_key))
            self.warn(
                f"Clauses of {name} are not together in the source-file\n"
                f"    Earlier definition at {first}\n"
                f"    Use :- discontiguous {name}. to suppress this message"
            )
        self._current = full_key

    def _claim(self, full_key: FullKey) -> None:
        """A file replaces a predicate that another file defined, or an import. A text only adds."""
        program, sources, (module, key) = self.program, self.session.sources, full_key
        here, predicate = program.module(module), program.defined(key, module)
        if full_key in HOOKS:
            program.declare(key, True, module)
        if predicate and predicate.module != module and self.path:
            shown = show(program, full_indicator(module, key))
            self.warn(f"Local definition of {shown} overrides the import from {predicate.module}")
            program.declare(key, False, module)
        if self.path is None or full_key in sources.multifile:
            return
        stored = sources.wrapped.get(full_key, key[0]), key[1]
        predicate = here.predicates.get(stored)
        if predicate and sources.owners.get(full_key, self.path) != self.path:
            places = [clause.source for clause in predicate.clauses() if clause.source]
            if places:
                self.warn(
                    f"Redefined static procedure {show(program, full_indicator(module, key))}\n"
                    f"    Previously defined at {place(places[0].file, places[0].line)}"
                )
                program.remove(stored, module)
                program.declare(stored, predicate.dynamic, module).tabling = predicate.tabling
        sources.owners[full_key] = self.path
