"""Clauses as they are stored."""

from __future__ import annotations

import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from prolog_ib.engine.modules import USER, qualified, split
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.syntax import ReadClause, read_term
from prolog_ib.syntax.writer import variable_name
from prolog_ib.terms import Key, Term, Var, deref, is_compound, variables
from prolog_ib.terms.errors import instantiation_error, representation_error, type_error
from prolog_ib.terms.walk import copy_if_acyclic

if TYPE_CHECKING:
    from prolog_ib.engine.index import Predicate
    from prolog_ib.engine.program import Program
    from prolog_ib.engine.steps import Procedure

ALIVE = sys.maxsize
CONNECTIVES = frozenset({",", ";", "|", "->", "*->"})
_NOT_ATOMIC = frozenset({tuple, Var})


class Source(NamedTuple):
    """Where a clause was written."""

    file: str | None
    line: int
    text: str


def index_key(term: Term) -> Any:
    """Equal for two terms only if their principal functors unify. None for a variable."""
    kind = type(term)
    if kind is tuple:
        return (term[0], len(term))
    if kind is float:
        return (repr(term),)
    return None if kind is Var else term


class Clause:
    """Its variables are never bound: its head and body are copied or compiled."""

    __slots__ = (
        "body", "born", "compiled", "erased", "flat", "ground", "head", "keys", "owner", "source",
    )  # fmt: skip
    owner: Predicate

    def __init__(self, head: Term, body: Term = "true", source: Source | None = None) -> None:
        self.head = head
        self.body = body
        self.source = source
        self.born = 0  # a call sees the clause if born <= its generation < erased
        self.erased = ALIVE
        self.compiled: dict[object, Procedure] | None = None
        self.keys = head  # the index key of each argument, from 1
        self.flat = body == "true"  # a fact whose arguments are all atomic
        if type(head) is tuple:
            for arg in head:
                if type(arg) is not str and type(arg) is not int:
                    self.keys = tuple(map(index_key, head))
                    self.flat = self.flat and _NOT_ATOMIC.isdisjoint(map(type, head))
                    break
        self.ground = self.flat  # a fact that is known to have no variable

    def reread(self, program: Program) -> ReadClause:
        """Its source text, read as its module reads now. May raise `PrologSyntaxError`."""
        assert self.source
        module = self.owner.module if hasattr(self, "owner") else USER
        return read_term(self.source.text, program.operators_in(module), program.flags_in(module))

    def variable_names(self, program: Program) -> dict[Var, str]:
        """The names in the source text, as far as they can be told. Slow: it reads the text."""
        own = list(variables((":-", self.head, self.body)))
        if own and self.source:
            with suppress(PrologSyntaxError):
                read = self.reread(program)
                names = {var: name for name, var in read.names.items()}
                written = list(variables(read.term))
                if len(written) == len(own):
                    return {var: names.get(same, "_") for var, same in zip(own, written)}
        return {var: variable_name(number) for number, var in enumerate(own)}


def key_of(goal: Term) -> Key:
    """The name and arity of a dereferenced goal or head."""
    if type(goal) is tuple:
        return goal[0], len(goal) - 1
    if type(goal) is str:
        return goal, 0
    raise instantiation_error() if type(goal) is Var else type_error("callable", goal)


def unqualified(term: Term) -> Term:
    """A term without its `Module:` prefixes."""
    term = deref(term)
    seen = set()
    while type(term) is tuple and term[0] == ":" and len(term) == 3 and id(term) not in seen:
        seen.add(id(term))
        term = deref(term[2])
    return term


def is_body(term: Term) -> bool:
    """Whether every goal under the connectives is callable or a variable."""
    pending, met = [term], set()
    while pending:
        term = deref(pending.pop())
        if type(term) is tuple:
            if len(term) == 3 and term[0] in CONNECTIVES and id(term) not in met:
                met.add(id(term))
                pending += term[1:]
        elif type(term) is not str and type(term) is not Var:
            return False
    return True


def flat_fact(term: Term) -> Term:
    """A copy of a fact whose arguments are atomic, as most are. None for any other clause."""
    if type(term) is not tuple or term[0] == ":-" or term[0] == ":":
        return None
    flat = []
    for arg in term:
        while type(arg) is Var:
            arg = arg.ref
        if arg is None or type(arg) is tuple:
            return None
        flat.append(arg)
    return tuple(flat)


def clause_of(term: Term, source: Source | None, module: str | None) -> tuple[str | None, Clause]:
    """The clause, and the module of its head."""
    if is_compound(term, ":", 2):
        module, term = split(term)
        if (head := flat_fact(term)) is not None:
            return module, Clause(head, "true", source)
    renaming: dict[Var, Term] = {}
    copy = copy_if_acyclic(term, renaming)
    if copy is None:
        raise representation_error("acyclic_term")
    home, head = _prefixed(copy, module)
    body: Term = "true"
    if is_compound(head, ":-", 2):
        module, body = home, head[2]
        home, head = _prefixed(head[1], module)
        if type(body) is Var:
            body = ("call", body)
        elif not is_body(body):
            raise type_error("callable", body)
        if home != module and body != "true":
            body = qualified(module or USER, body)
    clause = Clause(head, body, source)
    clause.ground = not renaming and body == "true"
    return home, clause


def _prefixed(term: Term, module: str | None) -> tuple[str | None, Term]:
    return split(term) if is_compound(term, ":", 2) else (module, term)
