"""A program: its clauses, operators and flags. Any number of machines may run it at once."""

from __future__ import annotations

import sys
from _thread import RLock
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from prolog_ib.cells import Mutable, may_name_setter, widened
from prolog_ib.engine.clauses import ALIVE, Clause, Source, clause_of, flat_fact, key_of
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.lookup import bound_arguments, matching, narrow
from prolog_ib.engine.modules import (
    SYSTEM,
    USER,
    FullKey,
    Module,
    Names,
    full_indicator,
    module_arguments,
    on_behalf,
)
from prolog_ib.engine.protected import PROTECTED
from prolog_ib.engine.registry import BUILTINS, LATE, Builtin, find_builtin
from prolog_ib.syntax import Operators
from prolog_ib.terms import Key, Term, indicator, is_compound
from prolog_ib.terms.errors import permission_error

if TYPE_CHECKING:
    from prolog_ib.analysis import Analysis
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.steps import Frame, Mode, Procedure, Step
    from prolog_ib.engine.trials import Trial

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
    analysis: Analysis

    def code(self, mode: Mode) -> Code: ...

    def has_effect(self, goal: Term) -> bool: ...

    def changed(self, key: Key, rule: Clause | None = None) -> None:
        """The definition of `key` is new, or a dynamic predicate has gained `rule`."""

    def recompile(self, key: Key) -> None:
        """A dynamic predicate has settled, or is settled no longer."""

    def reset(self) -> None:
        """Drop all compiled code."""


class Library(Protocol):
    def lookup(self, key: Key) -> Any:
        """None, or an object with `clauses`, `meta` and `module_arguments`."""

    def names(self) -> set[str]: ...


class Saved(NamedTuple):
    """A predicate as it was."""

    dynamic: bool
    tabling: Any
    clauses: list[Clause]


class Snapshot(NamedTuple):
    predicates: dict[FullKey, Saved]
    operators: Operators
    flags: dict[str, Term]
    modules: list[Module]  # without their predicates
    mutable: Mutable | None


class Program(Names):
    def __init__(
        self, library: Library, compiler: Callable[[Program], Compiler], sandbox: bool = False
    ) -> None:
        super().__init__()
        self.sandbox = sandbox
        self.states: dict[type, Any] = {}
        self.lock = RLock()  # held to change the database and to compile
        self.generation = 0  # counts changes to the clauses
        self.effect_changes = 0  # counts predicates, once compiled as pure, that gained an effect
        self.mutable: Mutable | None = None  # the compounds that setarg/3 may change
        self._library = library
        self._borrowed: dict[Key, Predicate] = {}
        self.compiler = compiler(self)
        self.planner: Callable[[Machine, Trial, bool], Step] | None = None  # see trials.py

    def state(self, kind: type[State]) -> State:
        """This program's one instance of a class."""
        if kind not in self.states:
            with self.lock:
                self.states.setdefault(kind, kind())
        return self.states[kind]  # type: ignore[no-any-return]

    def warn(self, text: str) -> None:
        print(f"Warning: {text}", file=sys.stderr)

    def lookup(self, key: Key, module: str = USER) -> Predicate | Builtin | None:
        """What a call of `key` from a module runs.

        That is what the module sees, or else ours, or else what only one module defines. The
        library prefers its own definitions.
        """
        found = self.written(key, module)
        if type(found) is Predicate:
            if found.tabling:
                return found.tabling.stand_in(self, found)  # type: ignore[no-any-return]
            if found.stand_ins is not None and not found.dynamic and not found.module_arguments:
                return _stand_in(found, on_behalf(found.module, module))
        return found

    def written(self, key: Key, module: str = USER) -> Predicate | Builtin | None:
        """As `lookup`, but for a tabled predicate gives the clauses that the program wrote."""
        here = self.modules.get(module)
        if here and key in here.predicates:
            return here.predicates[key]
        if module == USER and len(self.modules) == 1:
            return self.registered.get(key) or self.ours(key)
        return self.visible(key, module) or self.ours(key) or self.visible(key) or self.only(key)

    def ours(self, key: Key) -> Predicate | Builtin | None:
        """The built-in or library predicate, whatever the program defines."""
        return find_builtin(key) or self._borrowed.get(key) or self._borrow(key)

    def _borrow(self, key: Key) -> Predicate | None:
        entry = self._library.lookup(key)
        if entry is None:
            return None
        predicate = Predicate(key, module=SYSTEM)
        predicate.meta, predicate.module_arguments = entry.meta, entry.module_arguments
        for term in entry.clauses:
            _attach(predicate, Clause(*(term[1:] if is_compound(term, ":-", 2) else (term,))))
        return self._borrowed.setdefault(key, predicate)

    def known(self) -> set[Key]:
        """Every predicate that can be called. Slow: it reads the whole library."""
        for name in list(LATE):
            find_builtin((name, -1))
        keys = {*(each.key for each in self.all_predicates()), *self.registered, *BUILTINS}
        named = [(name, arity) for name in self._library.names() for arity in range(10)]
        return keys | {key for key in named if self._library.lookup(key) is not None}

    def declare(self, key: Key, dynamic: bool = False, module: str | None = None) -> Predicate:
        """A module's own predicate of this name, which is made if it is new.

        With no module, it is the one that a call from `user` would run, if that is the program's.
        """
        with self.lock:
            here = self.module(module or self._home(key))
            predicate = here.predicates.get(key)
            if predicate is None:
                if key in PROTECTED or (key in self.registered and here.name == USER):
                    raise permission_error("modify", "static_procedure", indicator(*key))
                predicate = here.predicates[key] = Predicate(key, dynamic, here.name)
                predicate.module_arguments = module_arguments(here.metas.get(key))
                predicate.stand_ins = {} if key in here.transparent else None
            elif dynamic and not predicate.dynamic:
                predicate.dynamic = True
            else:
                return predicate
            self.compiler.changed(key)
            return predicate

    def _home(self, key: Key) -> str:
        found = self.lookup(key) if len(self.modules) > 1 else None
        return found.module if isinstance(found, Predicate) and not found.library else USER

    def declare_meta(self, key: Key, head: Term, module: str) -> None:
        with self.lock:
            here = self.module(module)
            here.metas[key] = head
            if key in here.predicates:
                here.predicates[key].module_arguments = module_arguments(head)
                self.compiler.changed(key)

    def declare_transparent(self, key: Key, module: str) -> None:
        with self.lock:
            here = self.module(module)
            here.transparent[key] = None
            if key in here.predicates:
                self._changed(here.predicates[key], is_transparent=True)

    def _changed(self, predicate: Predicate, is_transparent: bool = False) -> None:
        """A static predicate has changed."""
        if is_transparent or predicate.stand_ins:
            predicate.stand_ins = {}
        self.compiler.changed(predicate.key)

    def import_predicate(self, key: Key, home: str, into: str) -> None:
        with self.lock:
            imports = self.module(into).imports
            if imports.get(key) != home:
                before, imports[key] = self.lookup(key, into), home
                if self.lookup(key, into) is not before:
                    self.compiler.changed(key)

    def inherit(self, module: str, bases: list[str]) -> None:
        """Say where the names that a module lacks are looked up."""
        with self.lock:
            if self.module(module).bases != bases:
                self.module(module).bases = bases
                self._names_changed()

    def _names_changed(self) -> None:
        self._operator_tables = {}
        for predicate in self.all_predicates():
            self.compiler.changed(predicate.key)

    def register(self, builtin: Builtin) -> None:
        key = builtin.name, builtin.arity
        if key in PROTECTED or self.defined(key):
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
        self,
        term: Term,
        source: Source | None = None,
        dynamic: bool = False,
        first: bool = False,
        module: str | None = None,
    ) -> Clause:
        """Add a copy of a clause. With `dynamic`, as assert/1 does, a static predicate refuses.

        `module` is for a clause without a prefix, and is as in `declare`.
        """
        head = flat_fact(term)
        if head is not None:
            clause, key = Clause(head, "true", source), (head[0], len(head) - 1)
        else:
            module, clause = clause_of(term, source, module)
            key = key_of(clause.head)
            if source and may_name_setter(source.text):
                self.allow_changes(term)
        with self.lock:
            here = self.modules.get(module or USER)
            predicate = here.predicates.get(key) if here else None
            if predicate is None or (dynamic and not predicate.dynamic):
                predicate = self._opened(key, dynamic, module or self._home(key))
            if predicate.before_change:
                predicate.announce_change()
            clause.owner = predicate
            clause.born = self.generation + 1
            predicate.bucket.add(clause, first)
            self.generation += 1
            is_rule = not clause.ground and clause.body != "true"
            predicate.rules += is_rule
            if not predicate.dynamic:
                self._changed(predicate)
                return clause
            if predicate.calls_to_settle != predicate.patience and predicate.unsettle():
                self.compiler.recompile(key)
            if is_rule:
                self.compiler.changed(key, clause)
        return clause

    def _opened(self, key: Key, dynamic: bool, module: str) -> Predicate:
        """The predicate that a clause for this module goes to."""
        predicate = self.defined(key, module) or self.declare(key, dynamic, module)
        if dynamic and not predicate.dynamic:
            if predicate.bucket.size:
                culprit = full_indicator(predicate.module, key)
                raise permission_error("modify", "static_procedure", culprit)
            self.declare(key, dynamic, predicate.module)
        return predicate

    def allow_changes(self, term: Term) -> None:
        """From now on, build with cells the compounds that a clause or a query may change."""
        with self.lock:
            if (mutable := widened(self.mutable, term)) != self.mutable:
                self.mutable = mutable
                self.compiler.reset()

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
            predicate = clause.owner
            if predicate.before_change:
                predicate.announce_change()
            self.generation += 1
            clause.erased = self.generation
            predicate.bucket.remove(clause)
            if not clause.ground:
                predicate.rules -= clause.body != "true"
            if not predicate.dynamic:
                self._changed(predicate)
            elif predicate.calls_to_settle != predicate.patience and predicate.unsettle():
                self.compiler.recompile(predicate.key)
            return True

    def clear(self, predicate: Predicate) -> None:
        """Erase every clause of a dynamic predicate."""
        with self.lock:
            predicate.announce_change()
            self.generation += 1
            predicate.bucket.clear(self.generation)
            predicate.rules = 0
            if predicate.unsettle():
                self.compiler.recompile(predicate.key)

    def remove(self, key: Key, module: str = USER) -> None:
        """Make a module's own predicate unknown again."""
        with self.lock:
            predicates = self.module(module).predicates
            if key in predicates:
                predicates[key].announce_change()
                del predicates[key]
                self.compiler.changed(key)

    def snapshot(self) -> Snapshot:
        with self.lock:
            predicates = {(each.module, each.key): _saved(each) for each in self.all_predicates()}
            modules = [module.declarations() for module in self.modules.values()]
            return Snapshot(
                predicates, self.operators.copy(), dict(self.flags), modules, self.mutable
            )

    def restore(self, saved: Snapshot) -> None:
        with self.lock:
            for predicate in self.all_predicates():
                if saved.predicates.get((predicate.module, predicate.key)) != _saved(predicate):
                    self.remove(predicate.key, predicate.module)
            if len(self.modules) > 1:
                self._names_changed()
            for name in self.modules.keys() - {module.name for module in saved.modules}:
                del self.modules[name]
            for module in saved.modules:
                self.module(module.name).adopt(module)
            for (name, key), (dynamic, tabling, clauses) in saved.predicates.items():
                if key not in self.modules[name].predicates:
                    predicate = self.declare(key, dynamic, name)
                    predicate.tabling = tabling
                    for clause in clauses:
                        _attach(predicate, Clause(clause.head, clause.body, clause.source))
            self.operators = saved.operators.copy()
            self.flags.clear()
            self.flags.update(saved.flags)
            self.mutable = self.mutable or saved.mutable


def _stand_in(predicate: Predicate, module: str) -> Predicate:
    """A transparent predicate's clauses, as those of another module."""
    assert predicate.stand_ins is not None
    if module == predicate.module:
        return predicate
    if module not in predicate.stand_ins:
        copy = Predicate(predicate.key, module=module)
        for clause in predicate.bucket:
            _attach(copy, Clause(clause.head, clause.body, clause.source))
        predicate.stand_ins.setdefault(module, copy)
    return predicate.stand_ins[module]


def _saved(predicate: Predicate) -> Saved:
    return Saved(predicate.dynamic, predicate.tabling, predicate.clauses())


def _attach(predicate: Predicate, clause: Clause, first: bool = False) -> None:
    clause.owner = predicate
    predicate.bucket.add(clause, first)
    if clause.body != "true":
        predicate.rules += 1
