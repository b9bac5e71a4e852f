"""The entry of a predicate: which clauses a call tries."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from prolog_ib.compiler.clauses import Arguments, ClauseWriter, commits, parameters
from prolog_ib.compiler.matching import differs, following
from prolog_ib.compiler.scope import Scope
from prolog_ib.compiler.source import Writer
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.registry import Builtin
from prolog_ib.engine.steps import bounce
from prolog_ib.terms import Key, Term, fresh

_MOST_CLAUSES = 16  # a larger predicate runs from its table, a clause at a time
_MOST_LINES = 160  # after this, further clauses go into a function of their own
_MOST_INDEXED = 3  # arguments that one call looks at to choose a clause


def write_entry(out: Writer, key: Key, target: Predicate | Builtin | None) -> None:
    """`def predicate(m, *arguments, w, k)`."""
    arguments = parameters(key[1])
    operands = ", ".join([*arguments.names, "w", "k"])
    with out.block(f"def predicate(m, {operands}):"):
        out.is_entry = True
        with out.block("for _ in m.fuel:"):
            if isinstance(target, Predicate):
                _defined(out, target, arguments)
            elif target is None:
                out.reason("m.pin()")
                out.emit(f"return unknown(m, {out.constant(key)}, w)")
            else:
                _builtin(out, target, arguments)
        itself = out.constant(out.namespace["lazy"].function)
        call = f"({out.constant(bounce(key[1]))}, {itself}, {operands})"
        named = isinstance(target, Predicate) and not target.library
        out.emit(f"return m.refuel({out.constant(key) if named else None}, {call})")


def _as_tuple(names: tuple[str, ...]) -> str:
    return f"({''.join(name + ', ' for name in names)})"


def _builtin(out: Writer, builtin: Builtin, arguments: Arguments) -> None:
    key = builtin.name, builtin.arity
    if not out.code.compiler.allows(builtin):
        out.emit(f"return refuse(m, {out.constant(key)})")
    elif builtin.kind == "solutions":
        out.emit(
            f"return run_solutions(m, {out.constant(builtin)}, {_as_tuple(arguments.names)}, w, k)"
        )
    elif builtin.kind == "control":
        operands = ", ".join([*arguments.names, "w", "k"])
        out.emit(
            f"try: return {out.constant(builtin.function)}(m, {operands})",
            f"except Exception as e: raise as_ball({out.constant(builtin)}, e)",
        )
    else:  # as if it were defined by a clause that calls it
        goal = (builtin.name, *(fresh() for _ in arguments.names)) if builtin.arity else key[0]
        ClauseWriter(out, Clause(goal, goal), arguments).last()


def _defined(out: Writer, predicate: Predicate, arguments: Arguments) -> None:
    effects = out.code.compiler.effects
    if out.mode.reasons:
        predicate.has_effect = effects.of_predicate(predicate.key, predicate.library)
        out.emit(*["m.pinned = len(m.choices)"] * predicate.has_effect)
    table = f"{out.constant(predicate)}, {_as_tuple(arguments.names)}"
    if out.mode.traced and not predicate.library:
        out.emit(f"return m.tracing.call_clauses({table}, w, k)")
    elif (
        predicate.dynamic or not 0 < predicate.bucket.size <= _MOST_CLAUSES or _is_table(predicate)
    ):
        out.emit(f"return walk(m, {table}, w, k)")
    else:
        out.loop = list(arguments.names)
        divert = ""
        if out.mode.units and predicate.bucket.size > 1:
            out.emit("given = w")
            divert = f"if type(given) is Unit: return walk(m, {table}, given, k)"
        _Selection(out, predicate.has_effect, divert).select(predicate.clauses(), arguments, set())


def _is_table(predicate: Predicate) -> bool:
    return predicate.bucket.size > 1 and all(clause.flat for clause in predicate.bucket)


class _Selection:
    def __init__(self, out: Writer, pins: bool, divert: str = "") -> None:
        self.out = out
        self.pins = pins and out.mode.reasons
        self.divert = divert  # hands a unit that has a choice to make to code that deletes labels

    def select(self, clauses: list[Clause], arguments: Arguments, looked_at: set[int]) -> None:
        """Switch on an argument, where that tells clauses apart."""
        position = _best_position(clauses, looked_at)
        if position is None:
            if self.divert and not all(map(commits, clauses[:-1])):
                self.out.emit(self.divert)
            return self.chain(clauses, arguments)
        out, name, looked_at = self.out, self.out.local("x"), looked_at | {position}
        out.emit(f"{name} = {arguments.names[position]}")
        names = tuple(name if n == position else old for n, old in enumerate(arguments.names))
        with following(Scope(out), name, "w"):
            self._unbound(clauses, Arguments(names, arguments.tested), looked_at)
        tested = Arguments(names, arguments.tested | {position})
        patterns = {clause.keys[position + 1]: clause.head[position + 1] for clause in clauses}
        for key, pattern in patterns.items():
            if key is not None:
                with self._case(name, pattern):
                    self.select(_with_key(clauses, position, key), tested, looked_at)
        self.select(_with_key(clauses, position, None), tested, looked_at)

    @contextmanager
    def _case(self, name: str, pattern: Term) -> Iterator[None]:
        if type(pattern) is tuple:
            functor = f"{name}[0] == {self.out.constant(pattern[0])}"
            test = f"type({name}) is tuple and {functor} and len({name}) == {len(pattern)}"
        else:
            test = f"not ({differs(pattern, name, self.out.constant(pattern))})"
        with self.out.block(f"if {test}:"):
            yield

    def _unbound(self, clauses: list[Clause], arguments: Arguments, looked_at: set[int]) -> None:
        """Many predicates are never called so, which is why this is a function of its own."""
        own = parameters(len(arguments.names))._replace(tested=arguments.tested)
        pins = self.pins

        def write(out: Writer) -> None:
            out.is_entry = True
            with out.block(f"def unbound(m, {', '.join(own.names)}, w, k):"):
                _Selection(out, pins).select(clauses, own, looked_at)

        self.out.emit(*[self.divert] * bool(self.divert))
        self.out.emit(f"return {self.out.later(write)}(m, {', '.join(arguments.names)}, w, k)")

    def chain(self, clauses: list[Clause], arguments: Arguments) -> None:
        """Try the clauses in order. `w` gathers why the earlier ones failed."""
        out = self.out
        if not clauses:
            return out.emit("return w" if out.mode.reasons else "return 0")
        for number, clause in enumerate(clauses[:-1], 1):
            writer, rest = ClauseWriter(out, clause, arguments), clauses[number:]
            if writer.is_neck_cut():
                writer.neck_cut()
                retry, goes_on = None, len(out.lines) < _MOST_LINES
            else:
                retry = self._retry(rest, arguments)
                if not writer.before_others(retry, self.pins):
                    return
                goes_on = len(rest) == 1 and len(out.lines) < _MOST_LINES
            if not goes_on:
                fields = ", ".join([*arguments.names, Scope(out).w, "k"])
                return out.emit(
                    f"return (again, ({retry or self._retry(rest, arguments)}, 0, {fields}), 0)"
                )
        ClauseWriter(out, clauses[-1], arguments).last()

    def _retry(self, clauses: list[Clause], arguments: Arguments) -> str:
        own = parameters(len(arguments.names))._replace(tested=arguments.tested)
        pins = self.pins

        def write(out: Writer) -> None:
            with out.block("def retry(m, choice, rejection):"):
                out.emit(f"{', '.join(['_', '_', *own.names, 'w', 'k'])} = choice")
                out.reason("w |= rejection")
                _Selection(out, pins).chain(clauses, own)

        return self.out.later(write)


def _with_key(clauses: list[Clause], position: int, key: Any) -> list[Clause]:
    return [clause for clause in clauses if clause.keys[position + 1] in (key, None)]


def _best_position(clauses: list[Clause], looked_at: set[int]) -> int | None:
    """The first argument that has two keys, or else, for a first switch, the first that has one."""
    if len(clauses) < 2 or len(looked_at) >= _MOST_INDEXED or type(clauses[0].head) is str:
        return None
    for least in (2,) if looked_at else (2, 1):
        for position in range(len(clauses[0].head) - 1):
            keys = {clause.keys[position + 1] for clause in clauses} - {None}
            if position not in looked_at and len(keys) >= least:
                return position
    return None
