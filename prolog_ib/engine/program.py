"""A program: its clauses, operators and flags. Any number of machines may run it at once."""

from __future__ import annotations

import sys
from _thread import RLock
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from prolog_ib.engine.clauses import ALIVE, Clause, Source, is_body, key_of, unqualified
from prolog_ib.engine.flags import DEFAULT_FLAGS
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.lookup import bound_arguments, matching, narrow
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.engine.protected import PROTECTED
from prolog_ib.engine.registry import BUILTINS, LATE, Builtin, find_builtin
from prolog_ib.syntax import Operators
from prolog_ib.terms import Key, Term, Var, indicator, is_compound
from prolog_ib.terms.errors import permission_error, representation_error, type_error
from prolog_ib.terms.walk import copy_if_acyclic

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.steps import Frame, Mode, Procedure, Step

State = TypeVar("State")


class Code(Protocol):
    """A program's compiled code for one mode."""

    mode: Mode

    def clause(self, clause: Clause) -> Procedure:
        """Matches the head and runs the body. See `m.cut_level` and `m.rejected`."""

    def call(self, m: Machine, goal: Term, extra: tuple[Term, ...], w: int, k: Frame) -> Step:
        """call/N."""

    def query(self, m: Machine, goal: Term, k: Frame) -> Step:
        """The first step of a query."""


class Compiler(Protocol):
    def code(self, mode: Mode) -> Code: ...

    def has_effect(self, goal: Term) -> bool: ...

    def changed(self, key: Key, rule: Clause | None = None) -> None:
        """The definition of `key` is new, or a dynamic predicate has gained `rule`."""

    def recompile(self, key: Key) -> None:
        """A dynamic predicate has settled, or is settled no longer."""


class Library(Protocol):
    def lookup(self, key: Key) -> Any:
        """None, or an object with `clauses` and `meta`."""

    def names(self) -> set[str]: ...


class Snapshot(NamedTuple):
    predicates: dict[Key, tuple[bool, list[Clause]]]
    operators: Operators
    flags: dict[str, Term]


class Program:
    def __init__(
        self, library: Library, compiler: Callable[[Program], Compiler], sandbox: bool = False
    ) -> None:
        self.sandbox = sandbox
        self.operators = Operators()
        self.flags = dict(DEFAULT_FLAGS)
        self.predicates: dict[Key, Predicate] = {}
        self.registered: dict[Key, Builtin] = {}  # Python predicates of this program alone
        self.states: dict[type, Any] = {}
        self.lock = RLock()  # held to change the database and to compile
        self.generation = 0  # counts changes to the clauses
        self.effect_changes = 0  # counts predicates, once compiled as pure, that gained an effect
        self._library = library
        self._borrowed: dict[Key, Predicate] = {}
        self.compiler = compiler(self)
        self.planner: Callable[[Machine, Step], Step] | None = None  # see trials.py

    def state(self, kind: type[State]) -> State:
        """This program's one instance of a class."""
        if kind not in self.states:
            with self.lock:
                self.states.setdefault(kind, kind())
        return self.states[kind]  # type: ignore[no-any-return]

    def warn(self, text: str) -> None:
        print(f"Warning: {text}", file=sys.stderr)

    def lookup(self, key: Key, module: str = USER) -> Predicate | Builtin | None:
        """What a call of `key` from a module runs. The library prefers its own definitions."""
        own = self.predicates.get(key) or self.registered.get(key)
        if own is not None and module != SYSTEM:
            return own
        return find_builtin(key) or self._borrowed.get(key) or self._borrow(key) or own

    def _borrow(self, key: Key) -> Predicate | None:
        entry = self._library.lookup(key)
        if entry is None:
            return None
        predicate = Predicate(key, module=SYSTEM)
        predicate.meta = entry.meta
        for term in entry.clauses:
            _attach(predicate, Clause(*(term[1:] if is_compound(term, ":-", 2) else (term,))))
        return self._borrowed.setdefault(key, predicate)

    def known(self) -> set[Key]:
        """Every predicate that can be called. Slow: it reads the whole library."""
        for name in list(LATE):
            find_builtin((name, -1))
        keys = {*self.predicates, *self.registered, *BUILTINS}
        named = [(name, arity) for name in self._library.names() for arity in range(10)]
        return keys | {key for key in named if self._library.lookup(key) is not None}

    def declare(self, key: Key, dynamic: bool = False) -> Predicate:
        """The user's predicate of this name, which is made if it is new."""
        with self.lock:
            predicate = self.predicates.get(key)
            if predicate is None:
                if key in PROTECTED or key in self.registered:
                    raise permission_error("modify", "static_procedure", indicator(*key))
                predicate = self.predicates[key] = Predicate(key, dynamic)
            elif dynamic and not predicate.dynamic:
                predicate.dynamic = True
            else:
                return predicate
            self.compiler.changed(key)
            return predicate

    def register(self, builtin: Builtin) -> None:
        key = builtin.name, builtin.arity
        if key in PROTECTED or key in self.predicates:
            raise permission_error("modify", "static_procedure", indicator(*key))
        with self.lock:
            self.registered[key] = builtin
            self.compiler.changed(key)

    def private_name(self, stem: str) -> str:
        """A name for `hide` that is not yet in use."""
        return f"${stem} {len(self._borrowed)}"

    def hide(self, key: Key, predicate: Predicate, clauses: list[Clause]) -> None:
        """Make calls of `key` run a predicate that is no part of the user's program."""
        with self.lock:
            for clause in clauses:
                _attach(predicate, clause)
            self._borrowed[key] = predicate
            self.compiler.changed(key)

    def add_clause(
        self, term: Term, source: Source | None = None, dynamic: bool = False, first: bool = False
    ) -> Clause:
        """Add a copy of a clause. With `dynamic`, as assert/1 does, a static predicate refuses."""
        clause = _clause_of(term, source)
        key = key_of(clause.head)
        with self.lock:
            predicate = self.predicates.get(key) or self.declare(key, dynamic)
            if dynamic and not predicate.dynamic:
                if predicate.bucket.size:
                    raise permission_error("modify", "static_procedure", indicator(*key))
                self.declare(key, dynamic)
            clause.born = self.generation + 1
            _attach(predicate, clause, first)
            self.generation += 1
            if not predicate.dynamic:
                self.compiler.changed(key)
                return clause
            if predicate.unsettle():
                self.compiler.recompile(key)
            if clause.body != "true":
                self.compiler.changed(key, clause)
        return clause

    def candidates(self, predicate: Predicate, head: Term) -> Iterator[Clause]:
        """The clauses, as they are now, whose heads may match."""
        bound = bound_arguments(head[1:] if type(head) is tuple else (), False)
        generation = self.generation
        return matching(narrow(self.lock, predicate.bucket, bound, False)[0], generation, bound)

    def erase(self, clause: Clause) -> bool:
        """False if it was erased already."""
        with self.lock:
            if clause.erased != ALIVE:
                return False
            self.generation += 1
            clause.erased = self.generation
            predicate = clause.owner
            predicate.bucket.remove(clause)
            predicate.rules -= clause.body != "true"
            if not predicate.dynamic:
                self.compiler.changed(predicate.key)
            elif predicate.unsettle():
                self.compiler.recompile(predicate.key)
            return True

    def remove(self, key: Key) -> None:
        """Make a predicate of the user's unknown again."""
        with self.lock:
            if self.predicates.pop(key, None) is not None:
                self.compiler.changed(key)

    def snapshot(self) -> Snapshot:
        with self.lock:
            predicates = {key: (p.dynamic, p.clauses()) for key, p in self.predicates.items()}
            return Snapshot(predicates, self.operators.copy(), dict(self.flags))

    def restore(self, saved: Snapshot) -> None:
        with self.lock:
            for key, predicate in list(self.predicates.items()):
                if saved.predicates.get(key) != (predicate.dynamic, predicate.clauses()):
                    self.remove(key)
            for key, (dynamic, clauses) in saved.predicates.items():
                if key not in self.predicates:
                    predicate = self.declare(key, dynamic)
                    for clause in clauses:
                        _attach(predicate, Clause(clause.head, clause.body, clause.source))
            self.operators = saved.operators.copy()
            self.flags.clear()
            self.flags.update(saved.flags)


def _attach(predicate: Predicate, clause: Clause, first: bool = False) -> None:
    clause.owner = predicate
    predicate.bucket.add(clause, first)
    if clause.body != "true":
        predicate.rules += 1


def _clause_of(term: Term, source: Source | None) -> Clause:
    if type(term) is tuple and term[0] != ":-" and term[0] != ":":
        flat = []
        for arg in term:  # most clauses are flat facts, which need no general copy
            while type(arg) is Var:
                arg = arg.ref
            if arg is None or type(arg) is tuple:
                break
            flat.append(arg)
        else:
            return Clause(tuple(flat), "true", source)
    copy = copy_if_acyclic(term)
    if copy is None:
        raise representation_error("acyclic_term")
    head = unqualified(copy)
    body: Term = "true"
    if is_compound(head, ":-", 2):
        head, body = unqualified(head[1]), head[2]
        if type(body) is Var:
            body = ("call", body)
        elif not is_body(body):
            raise type_error("callable", body)
    return Clause(head, body, source)
