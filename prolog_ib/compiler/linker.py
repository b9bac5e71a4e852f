"""A program's functions, in each mode that has been asked for, and how they find each other."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from prolog_ib.analysis import Analysis, Trait
from prolog_ib.compiler.clauses import ClauseWriter, parameters
from prolog_ib.compiler.natives import write_native
from prolog_ib.compiler.pinning import predicate_pins
from prolog_ib.compiler.predicates import write_entry, write_negation
from prolog_ib.compiler.skeletons import Shape, clause_for, query_skeleton, skeleton
from prolog_ib.compiler.source import Lazy, Origin, Writer
from prolog_ib.engine.clauses import Clause, is_body
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER, in_module, needs_module
from prolog_ib.engine.program import Program
from prolog_ib.engine.reasons import follow
from prolog_ib.engine.registry import Builtin
from prolog_ib.engine.steps import Frame, Mode, Procedure, Step, bounce
from prolog_ib.engine.tracing import Tracing
from prolog_ib.engine.unify import match
from prolog_ib.terms import Key, Term, Var, copy_term, deref, is_compound, is_ground
from prolog_ib.terms.errors import instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_TOP_RANK = 24  # bounds how deep direct calls go on the host's stack
_COPIES = 40  # calls of an asserted fact with variables, before it is compiled
_MOST_SKELETONS = 2048
_MOST_QUALIFIERS = 1000  # more `Module:` prefixes than this can only be a cycle


class Compiler:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.analysis = Analysis(self.resolve, program.lock)
        self._codes: dict[Mode, Code] = {}
        self._relied_on: dict[Key, dict[str, Predicate | Builtin | None]] = {}  # by module
        self._once_pure: set[Key] = set()  # what older code assumed, which may still be running

    def code(self, mode: Mode) -> Code:
        return self._codes.get(mode) or self._codes.setdefault(mode, Code(self, mode))

    def resolve(self, key: Key, module: str) -> Predicate | Builtin | None:
        """What a call of `key` runs. Code may rely on it until `changed`."""
        target = self.program.lookup(key, module)
        self._relied_on.setdefault(key, {})[module] = target
        return target

    def allows(self, builtin: Builtin) -> bool:
        return not (builtin.unsafe and self.program.sandbox)

    def has_effect(self, goal: Term) -> bool:
        return self.analysis.has_effect(goal)

    def is_known_pure(self, target: Predicate | Builtin | None) -> bool:
        """Whether code may have been made on the strength of its pinning nothing."""
        known = self.analysis.known()
        return isinstance(target, Predicate) and not known.get(target, Trait.ANY) & Trait.PINS

    def changed(self, key: Key, rule: Clause | None = None) -> None:
        if key not in self._relied_on and key not in self._once_pure:
            return
        olds = [rule.owner] if rule else self._relied_on.get(key, {}).values()
        was_pure = key in self._once_pure or any(map(self.is_known_pure, olds))
        if rule is not None:
            self.analysis.add_rule(rule)
            if not (was_pure and self.analysis.pins(rule.body, rule.owner.module)):
                return
        if was_pure or any(isinstance(old, Builtin) for old in olds):
            # Queries that are under way have left choices unpinned on the strength of it.
            self.program.effect_changes += 1
            self._once_pure.clear()
        else:
            self._once_pure.update(p.key for p in self.analysis.known() if self.is_known_pure(p))
        self._relied_on.clear()
        self.analysis.forget()
        self.reset()

    def reset(self) -> None:
        for code in list(self._codes.values()):
            code.reset()

    def recompile(self, key: Key) -> None:
        with self.program.lock:
            for code in list(self._codes.values()):
                code.reset_entry(key)


class Code:
    """The functions for one mode."""

    def __init__(self, compiler: Compiler, mode: Mode) -> None:
        self.compiler = compiler
        self.program = compiler.program
        self.mode = mode
        self._entries: dict[tuple[Key, str, bool, bool], Lazy] = {}
        self._frames: dict[Key, tuple[Procedure, Procedure]] = {}  # how call/N starts each
        self._module_frames: dict[tuple[str, Key], tuple[Procedure, Procedure]] = {}
        self._skeletons: dict[tuple[Shape, str], Procedure] = {}
        self._natives: dict[Builtin, Procedure] = {}
        self._names: dict[Clause, dict[Var, str]] = {}
        self._version = object()  # clauses keep their functions under this

    def reset(self) -> None:
        for entry in self._entries.values():
            entry.reset()
        self._frames, self._skeletons, self._version = {}, {}, object()
        self._module_frames = {}

    def reset_entry(self, key: Key) -> None:
        for (linked, _, negated, _), entry in list(self._entries.items()):
            if linked == key and not negated:
                entry.reset()

    def link(
        self, key: Key, module: str, caller: Origin, negated: bool = False, wary: bool = False
    ) -> Lazy:
        """The entry of a predicate. It stays the same object when the predicate changes."""
        # Modules that see the same definition share an entry. In a trace the library has its own,
        # since a trace shows only the calls that the program makes.
        if module != USER and not (module == SYSTEM and self.mode.traced):
            target = self.compiler.resolve(key, module)
            if target is not None and target is self.program.lookup(key):
                module = USER
        if (key, module, negated, wary) not in self._entries:
            origin = Origin(self, key, module, min(caller.rank + 1, _TOP_RANK), wary=wary)
            write = _write_negation if negated else _write_entry
            self._entries.setdefault((key, module, negated, wary), Lazy(origin, write))
        return self._entries[key, module, negated, wary]

    def native(self, builtin: Builtin) -> Procedure:
        if builtin not in self._natives:
            self._natives[builtin] = Lazy(Origin(self), partial(write_native, builtin)).function
        return self._natives[builtin]

    def names(self, clause: Clause) -> dict[Var, str]:
        if clause not in self._names:
            self._names[clause] = clause.variable_names(self.program) if clause.source else {}
        return self._names[clause]

    def clause(self, clause: Clause) -> Procedure:
        if clause.compiled is not None and self._version in clause.compiled:
            return clause.compiled[self._version]
        return self._link_clause(clause, is_hot=False)

    def _link_clause(self, clause: Clause, is_hot: bool) -> Procedure:
        owner = clause.owner
        is_shown = self.mode.traced and not owner.library
        is_plain = clause.body == "true" and (clause.flat or not self.program.mutable)
        if is_plain and type(clause.head) is tuple and (clause.ground or is_ground(clause.head)):
            function: Procedure = partial(_match_fact, clause.head, is_shown)
        elif (
            is_plain
            and owner.dynamic
            and not is_shown
            and not is_hot
            and type(clause.head) is tuple
        ):
            function = partial(self._match_copy, clause, iter(range(_COPIES)))
        else:
            entry = self.link(owner.key, owner.module, Origin(self)).origin
            origin = _inside(entry, owner)._replace(clause=clause if is_shown else None)
            function = Lazy(origin, partial(_write_clause, clause, True, frozenset())).function
        clause.compiled = {**(clause.compiled or {}), self._version: function}
        return function

    def _match_copy(self, fact: Clause, left: Iterator[int], m: Machine, *operands: Any) -> Step:
        """An asserted fact may not last for long enough to repay its compilation."""
        if next(left, None) is None:
            self._link_clause(fact, is_hot=True)
        return _match_fact(copy_term(fact.head), False, m, *operands)

    def call(
        self, m: Machine, goal: Term, extra: Frame, w: int, k: Frame, wary: bool | None = None
    ) -> Step:
        """The library passes on its own wariness, so that nested goals are analysed once."""
        while type(goal) is Var and goal.ref is not None:
            if m.reasons:
                w |= goal.why
            goal = goal.ref
        if type(goal) is tuple:
            name, args = goal[0], goal[1:] + extra
        else:
            name, args = goal, extra
        start = self._frames.get((name, len(args)))
        if start is None or name == ":":
            return self._call_slowly(m, goal, extra, w, k, wary)
        return (*start, *args, w, k)

    def _call_slowly(
        self, m: Machine, goal: Term, extra: Frame, w: int, k: Frame, wary: bool | None
    ) -> Step:
        module = USER
        for _ in range(_MOST_QUALIFIERS):
            if not is_compound(goal, ":", 2):
                break
            module, w = follow(m, goal[1], w)
            if type(module) is not str:
                raise instantiation_error() if type(module) is Var else type_error("module", module)
            goal, w = follow(m, goal[2], w)
        if type(goal) is Var:
            raise instantiation_error()
        if type(goal) not in (str, tuple) or is_compound(goal, ":", 2):
            raise type_error("callable", goal)
        name, *args = (*(goal if type(goal) is tuple else (goal,)), *extra)
        key = name, len(args)
        if start := self._module_frames.get((module, key)):
            return (*start, *args, w, k)
        with self.program.lock:
            target = self.compiler.resolve(key, module)
            if isinstance(target, Builtin) and target.kind == "inline" and target.meta:
                module = USER if module == SYSTEM else module
                shape, args, w = skeleton(m, self.compiler.resolve, (name, *args), module, w)
                return (bounce(len(args)), self._skeleton(shape, module), *args, w, k)
            start = bounce(len(args)), self.link(key, module, Origin(self)).function
            args = in_module(target, args, module)
            if isinstance(target, Predicate) and target.library and target.meta and name != ">>":
                if wary is None:
                    wary = m.reasons and self.compiler.analysis.pins((name, *args), module)
                if wary:
                    start = start[0], self.link(key, module, Origin(self), wary=True).function
            elif not needs_module(target, module):
                self._module_frames[module, key] = start
                if module == USER:
                    self._frames[key] = start
        return (*start, *args, w, k)

    def _skeleton(self, shape: Shape, module: str = USER) -> Procedure:
        function = self._skeletons.get((shape, module))
        if function is None:
            if len(self._skeletons) >= _MOST_SKELETONS:
                self._skeletons.clear()
            clause, untouched = clause_for(shape)
            origin = Origin(self, module=module, clause=clause if self.mode.traced else None)
            function = Lazy(origin, partial(_write_clause, clause, False, untouched)).function
            self._skeletons[shape, module] = function
        return function

    def query(self, m: Machine, goal: Term, k: Frame) -> Step:
        goal = deref(goal)
        target = type(goal) is tuple and self.program.lookup((goal[0], len(goal) - 1))
        is_construct = isinstance(target, Builtin) and bool(target.meta or self.mode.traced)
        parts = query_skeleton(goal) if is_construct and not m.suspensions else None
        if parts is None or not is_body(goal):
            return self.call(m, goal, (), 0, k)
        shape, args = parts
        return (bounce(len(args)), self._skeleton(shape), *args, 0, k)


def _inside(entry: Origin, predicate: Predicate) -> Origin:
    """The origin of a predicate's clauses. One with effects of its own trusts no goal."""
    wary = predicate.library and (entry.wary or predicate_pins(entry, predicate))
    return entry._replace(module=predicate.module, wary=wary)


def _write_entry(out: Writer) -> None:
    origin = out.origin
    assert origin.key is not None
    target = origin.code.compiler.resolve(origin.key, origin.module)
    if isinstance(target, Builtin):
        is_ours = target is not origin.code.program.registered.get(origin.key)
    else:
        is_ours = target is not None and target.library
    if out.mode.traced and is_ours and not origin.library and not (target and target.meta):
        return _write_traced_library_call(out, origin.key)
    if isinstance(target, Predicate):
        out.origin = _inside(origin, target)
    elif is_ours:
        out.origin = origin._replace(module=SYSTEM)
    write_entry(out, origin.key, target)


def _write_negation(out: Writer) -> None:
    key = out.origin.key
    assert key is not None
    target = out.code.compiler.resolve(key, out.origin.module)
    if isinstance(target, Predicate):
        out.origin = out.origin._replace(module=target.module)
    write_negation(out, key, target)


def _write_traced_library_call(out: Writer, key: Key) -> None:
    names = parameters(key[1]).names
    goal = f"({', '.join([out.constant(key[0]), *names])})"
    hidden = out.constant(out.code.link(key, SYSTEM, out.origin).function)
    with out.block(f"def predicate({', '.join(['m', *names])}, w, k):"):
        out.emit(f"return m.tracing.call_library({goal}, {hidden}, w, k)")


def _write_clause(clause: Clause, has_others: bool, untouched: frozenset[Var], out: Writer) -> None:
    arguments = parameters(len(clause.head) - 1 if type(clause.head) is tuple else 0)
    with out.block(f"def clause({', '.join(['m', *arguments.names])}, w, k):"):
        out.is_entry = has_others
        writer = ClauseWriter(out, clause, arguments)
        writer.s.untouched = untouched
        if has_others:
            writer.alone()
        else:
            writer.last()


def _match_fact(head: Term, is_shown: bool, m: Machine, *operands: Any) -> Step:
    """A ground fact needs no code."""
    *args, w, k = operands
    conflict = match(m, (head[0], *args), head, w)
    if conflict >= 0:
        return conflict
    if is_shown and isinstance(m.tracing, Tracing):
        m.tracing.assigned()
    return k
