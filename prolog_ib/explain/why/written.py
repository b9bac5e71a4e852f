"""Goals and clauses with the words, names and lines that their author gave them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.engine.clauses import Clause, Source
from prolog_ib.engine.modules import USER
from prolog_ib.errors import PrologError
from prolog_ib.explain.why.matching import match, variants
from prolog_ib.explain.why.results import Place
from prolog_ib.loader.clauses import without_modules
from prolog_ib.loader.dcg import rule_clause
from prolog_ib.syntax import Span, read_spans, write_term
from prolog_ib.terms import Key, Term, Var, copy_term, deref, indicator, is_compound, variables

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program
    from prolog_ib.loader import Query

_DEPTH = 12  # how much of a term is shown
_WIDTH = 160
_RELATIONS = "= \\= == \\== is =:= =\\= < > =< >= @< @> @=< @>= =.. #= #\\= #< #> #=< #>= in ins"
_SPACED = frozenset(_RELATIONS.split())
# Quoted text and character codes, which stay as they are; or else layout and comments.
_LAYOUT = re.compile(
    r"""(\b0'(?:\\.|''|.)|(['"`])(?:\\.|(?!\2).)*\2)|(?:\s|%[^\n]*|/\*.*?\*/)+""", re.DOTALL
)


class Written(NamedTuple):
    """A term with the values that it has been given, and where it stands in the source."""

    term: Term
    pattern: Term  # the same before any values
    source: Source | None = None
    span: Span | None = None  # None where the loader made the term, as from a grammar rule

    def part(self, position: int) -> Written:
        """An argument, from 1."""
        term, pattern = deref(self.term[position]), self.pattern
        if type(pattern) is not tuple:  # a variable, whose value was written elsewhere
            return self.made(term)
        span = (
            self.span.args[position - 1] if self.span and self.span.args[position - 1 :] else None
        )
        return Written(term, deref(pattern[position]), self.source, span)

    def made(self, term: Term) -> Written:
        """A goal that this one stands for."""
        source = self.source and self.source._replace(line=self.line or 0)
        return Written(term, term, source)

    def goals(self) -> list[Written]:
        """The goals of a conjunction."""
        goals, pending = [], [self]
        while pending:
            goal = pending.pop()
            if is_compound(goal.term, ",", 2):
                pending += (goal.part(2), goal.part(1))
            else:
                goals.append(goal)
        return goals

    @property
    def line(self) -> int | None:
        if self.source is None or not self.source.line:
            return None
        start = self.span.start if self.span else 0
        return self.source.line + self.source.text.count("\n", 0, start)


class Scribe:
    """Reads clauses back from their source, and writes terms with the names found there."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.names: dict[Var, str] = {}

    def query(self, query: Query) -> Written:
        self.names.update((var, name) for name, var in query.names.items())
        goal = query.term
        source = Source(query.file, query.line if query.file else 0, query.text)
        read = self._reread(source)
        if read and (is_compound(read.term, "?-", 1) or is_compound(read.term, ":-", 1)):
            read = read.part(1)
        span = read.span if read and variants(read.term, goal) else None
        return Written(deref(goal), deref(goal), source, span)

    def clause(self, clause: Clause) -> tuple[Written, Written]:
        """The head and the body of a fresh copy."""
        stored = (":-", *without_modules(clause.head, clause.body))
        whole = self._reread(clause.source, clause.owner.module)
        if whole and is_compound(whole.term, "-->", 2):
            whole = whole.made(rule_clause(whole.term))
            self._name(whole.term, "S")
        if whole and clause.body == "true" and variants(whole.term, clause.head):
            return whole, whole.made("true")
        if not whole or not variants(whole.term, stored):
            whole = Written(term := copy_term(stored), term, clause.source)
            self._name(term, "V")
        return whole.part(1), whole.part(2)

    def whole(self, clause: Clause) -> Written:
        """A fresh copy of the clause, or of the grammar rule that it was made from."""
        stored = (":-", *without_modules(clause.head, clause.body))
        if whole := self._reread(clause.source, clause.owner.module):
            term = rule_clause(whole.term) if is_compound(whole.term, "-->", 2) else whole.term
            if variants(term, stored) or (clause.body == "true" and variants(term, clause.head)):
                return whole
        self._name(term := copy_term(stored), "V")
        return Written(term, term, clause.source)

    def body(self, clause: Clause, call: Term) -> Written | None:
        """The body with the values of a call, if the head matches."""
        head, body = self.clause(clause)
        difference, values = match(call, head.term, body.term)
        return None if difference else body._replace(term=values)

    def place(self, goal: Written) -> Place:
        """A goal as it was written."""
        if goal.source and goal.span:
            words = goal.source.text[goal.span.start : goal.span.end]
            text = _short(_LAYOUT.sub(lambda match: match[1] or " ", words))
        else:
            text = self.show(goal.pattern)
        return Place(text, goal.source.file if goal.source and goal.line else None, goal.line)

    def show(self, term: Term) -> str:
        """A term with its values. A variable that was never named is `_`."""
        names = {var: self.names.get(var, "_") for var in variables(term)}
        term = deref(term)
        if type(term) is tuple and len(term) == 3 and term[0] in _SPACED:
            left, right = (self._write(side, names, 699) for side in term[1:])
            return f"{left} {term[0]} {right}"
        if is_compound(term, "\\+", 1):
            return f"\\+ {self._write(term[1], names, 900)}"
        return self._write(term, names, 1200)

    def indicator(self, key: Key) -> str:
        return self.show(indicator(*key))

    def _write(self, term: Term, names: dict[Var, str], priority: int) -> str:
        text = write_term(
            term,
            self.program.operators,
            quoted=True,
            spacing=True,
            max_depth=_DEPTH,
            priority=priority,
            names=names,
        )
        return _short(text)

    def _reread(self, source: Source | None, module: str = USER) -> Written | None:
        if source is None:
            return None
        operators, flags = self.program.operators_in(module), self.program.flags_in(module)
        try:
            read, span = read_spans(source.text, operators, flags)
        except PrologError:  # the operators have changed since
            return None
        self.names.update((var, name) for name, var in read.names.items())
        return Written(read.term, read.term, source, span)

    def _name(self, term: Term, prefix: str) -> None:
        unnamed = [var for var in variables(term) if var not in self.names]
        self.names.update((var, f"{prefix}{number}") for number, var in enumerate(unnamed))


def place_of(clause: Clause | None) -> Place:
    """Where a clause starts. One that was asserted has no place."""
    return Place("", *clause.source[:2]) if clause and clause.source else Place("")


def _short(text: str) -> str:
    return text if len(text) <= _WIDTH else f"{text[: _WIDTH - 3]}..."
