"""The entry of a predicate: which clauses a call tries."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeAlias

from prolog_ib.analysis import conjunction
from prolog_ib.compiler.clauses import Arguments, ClauseWriter, commits, parameters
from prolog_ib.compiler.commits import can_unfold
from prolog_ib.compiler.facts import is_small_table, write_table
from prolog_ib.compiler.handover import write_handover
from prolog_ib.compiler.matching import equals, following
from prolog_ib.compiler.outlining import write_trial
from prolog_ib.compiler.pinning import emit_pin, predicate_pins
from prolog_ib.compiler.scope import Scope
from prolog_ib.compiler.source import Lazy, Writer
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate, key_at
from prolog_ib.engine.registry import Builtin
from prolog_ib.engine.steps import bounce
from prolog_ib.terms import Key, Term, fresh, is_ground

Path: TypeAlias = tuple[int, ...]  # an argument, from 1, and perhaps one of its own

_MOST_CLAUSES = 16  # that are written in line
_MOST_SWITCHED = 1000  # in a predicate with a function for each key; more run one at a time
_MOST_FOR_KEY = 16
_MOST_LINES = 160  # after this, further clauses go into a function of their own
_MOST_INDEXED = 3  # places that one call looks at to choose a clause


def write_entry(out: Writer, key: Key, target: Predicate | Builtin | None) -> None:
    arguments = parameters(key[1])
    with _entry(out, key, target, is_call=True):
        if isinstance(target, Predicate):
            _defined(out, target, arguments)
        elif target is None:
            emit_pin(out)
            out.emit(f"return unknown(m, {out.constant(key)}, {out.named(out.origin.module)}, w)")
        else:
            _builtin(out, target, arguments)


@contextmanager
def _entry(
    out: Writer, key: Key, target: Predicate | Builtin | None, is_call: bool = False
) -> Iterator[None]:
    """`def predicate(m, *arguments, w, k)`, which counts an inference."""
    operands = ", ".join([*parameters(key[1]).names, "w", "k"])
    with out.block(f"def predicate(m, {operands}):"):
        out.is_entry = True
        if is_call and isinstance(target, Predicate):
            write_trial(out, target, parameters(key[1]).names)
            write_handover(out, target, parameters(key[1]).names)
        with out.block("for _ in m.fuel:"):
            yield
        call = f"({out.constant(bounce(key[1]))}, {out.itself()}, {operands})"
        named = isinstance(target, Predicate) and target is out.code.program.predicates.get(key)
        out.emit(f"return m.refuel({out.constant(key) if named else None}, {call})")


def write_negation(out: Writer, key: Key, target: Predicate | Builtin | None) -> None:
    """`\\+ Goal` as each clause with `!, fail` after it, and then a fact.

    A failure then depends on what one clause read, and not on all of the arguments.
    """
    arguments = parameters(key[1])
    goal = (key[0], *(fresh() for _ in arguments.names))
    clauses = [Clause(goal, goal)]  # a running query may call this after the predicate has changed
    if isinstance(target, Predicate) and can_unfold(target):
        clauses = target.clauses()
    refuting = [Clause(c.head, conjunction([c.body, "!", "$give_up"])) for c in clauses]
    with _entry(out, key, target):
        _Selection(out, False).select([*refuting, Clause(goal)], arguments, set())


def _as_tuple(names: tuple[str, ...]) -> str:
    return f"({''.join(name + ', ' for name in names)})"


def _builtin(out: Writer, builtin: Builtin, arguments: Arguments) -> None:
    key = builtin.name, builtin.arity
    operands = ", ".join([*arguments.names, "w", "k"])
    if not out.code.compiler.allows(builtin):
        out.emit(f"return refuse(m, {out.constant(key)})")
    elif builtin.kind == "solutions":
        out.emit(f"return {out.constant(out.code.native(builtin))}(m, {operands})")
    elif builtin.kind == "control":
        out.emit(
            f"try: return {out.constant(builtin.function)}(m, {operands})",
            f"except Exception as e: raise as_ball({out.constant(builtin)}, e)",
        )
    else:  # as if it were defined by a clause that calls it
        goal = (builtin.name, *(fresh() for _ in arguments.names)) if builtin.arity else key[0]
        ClauseWriter(out, Clause(goal, goal), arguments).last()


def _defined(out: Writer, predicate: Predicate, arguments: Arguments) -> None:
    if out.mode.reasons:
        predicate.has_effect = predicate_pins(out.origin, predicate)
    pins = predicate.has_effect or out.origin.wary
    emit_pin(out, pins)
    table = f"{out.constant(predicate)}, {_as_tuple(arguments.names)}"
    if out.mode.traced and not predicate.library:
        out.emit(f"return m.tracing.call_clauses({table}, w, k)")
    elif predicate.is_settled() and is_small_table(predicate):
        write_table(out, predicate.clauses(), arguments.names)
    elif not predicate.is_settled() or not predicate.bucket.size:
        out.emit(f"return walk(m, {table}, w, k)")
    elif predicate.bucket.size > _MOST_CLAUSES and not out.origin.wary:
        _switch(out, predicate, arguments)
        out.emit(f"return walk(m, {table}, w, k)")
    else:
        if not predicate.dynamic:  # a loop would not see that its own clauses have changed
            out.loop = list(arguments.names)
        given = ""
        if out.mode.units and predicate.bucket.size > 1 and not out.origin.wary:
            out.emit("given = w")
            given = _as_tuple(arguments.names)
        _Selection(out, pins, given).select(predicate.clauses(), arguments, set())


def _switch(out: Writer, predicate: Predicate, arguments: Arguments) -> None:
    """Go by a dictionary to the code for the first argument's key. Falls out if it has none."""
    names = arguments.names
    if not names or predicate.bucket.size > _MOST_SWITCHED:
        return
    clauses = predicate.clauses()
    if all(clause.body == "true" and is_ground(clause.head) for clause in clauses):
        return  # these need no code
    index = predicate.bucket.copy().build_index(1)
    if index is None:
        return
    pins, given = predicate.has_effect, "call" if out.mode.units else ""
    tail = ["w", "k", *(["given", given] if given else [])]

    def write(chosen: list[Clause], case: Writer) -> None:
        case.is_entry = True
        with case.block(f"def case({', '.join(['m', *names, *tail])}):"):
            _Selection(case, pins, given).select(chosen, Arguments(names, frozenset({0})), {(1,)})

    cases = {
        key: Lazy(out.origin, partial(write, list(bucket))).function
        for key, bucket in index.buckets.items()
        if bucket.size <= _MOST_FOR_KEY
    }
    out.emit(f"x = {names[0]}")
    out.reason("r = +w")
    with following(Scope(out), "x", "r"):
        pass
    key = "x if type(x) is str else (x[0], len(x)) if type(x) is tuple else index_key(x)"
    operands = ["m", "x", *names[1:], "r" if out.mode.reasons else "0", "k"]
    operands += ["w", _as_tuple(names)] if given else []
    out.emit(f"if case := {out.constant(cases)}.get({key}): return case({', '.join(operands)})")


class _Selection:
    def __init__(self, out: Writer, pins: bool, given: str = "") -> None:
        self.out = out
        self.pins = pins and out.mode.reasons
        self.given = given  # the arguments as they came, if the goal may be a `Unit`

    def select(self, clauses: list[Clause], arguments: Arguments, looked_at: set[Path]) -> None:
        """Switch on an argument or on a part of one, where that tells clauses apart."""
        path = _best_path(clauses, arguments, looked_at)
        if path is None:
            self._divert(clauses)
            return self.chain(clauses, arguments)
        out, name, looked_at = self.out, self.out.local("x"), looked_at | {path}
        position, inner = path[0] - 1, "".join(f"[{step}]" for step in path[1:])
        out.emit(f"{name} = {arguments.names[position]}{inner}")
        with following(Scope(out), name, "w"):
            self._unbound(clauses, arguments, looked_at)
        if not inner:
            names = tuple(name if n == position else old for n, old in enumerate(arguments.names))
            arguments = Arguments(names, arguments.tested | {position})
        keys = {clause: key_at(clause, path) for clause in clauses}
        patterns = {
            key: _part(clause.head, path) for clause, key in keys.items() if key is not None
        }

        def cases(tests: dict[Any, str]) -> None:
            for key, test in tests.items():
                with out.block(f"if {test}:"):
                    matching = [clause for clause in clauses if keys[clause] in (key, None)]
                    self.select(matching, arguments, looked_at)

        compounds = {
            key: f"{name}[0] == {out.constant(term[0])} and len({name}) == {len(term)}"
            for key, term in patterns.items()
            if type(term) is tuple
        }
        if compounds:
            with out.block(f"if type({name}) is tuple:"):
                cases(compounds)
        cases({k: equals(out, name, term) for k, term in patterns.items() if k not in compounds})
        self.select([clause for clause in clauses if keys[clause] is None], arguments, looked_at)

    def _divert(self, clauses: list[Clause]) -> None:
        """A unit that has a choice to make goes to code that can delete its labels."""
        if self.given and not all(map(commits, clauses[:-1])):
            operands = f"{self.out.constant(clauses)}, {self.given}, given, w, k"
            self.out.emit(f"if type(given) is Unit: return choose_clause(m, {operands})")

    def _unbound(self, clauses: list[Clause], arguments: Arguments, looked_at: set[Path]) -> None:
        """Many predicates are never called so, which is why this is a function of its own."""
        own = parameters(len(arguments.names))._replace(tested=arguments.tested)
        pins, given = self.pins, "call" if self.given else ""

        def write(out: Writer) -> None:
            out.is_entry = True
            names = ", ".join([*own.names, "w", "k", *(["given", given] if given else [])])
            with out.block(f"def unbound(m, {names}):"):
                _Selection(out, pins, given).select(clauses, own, looked_at)

        operands = [*arguments.names, "w", "k", *(["given", self.given] if given else [])]
        self.out.emit(f"return {self.out.later(write)}(m, {', '.join(operands)})")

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


def _part(term: Term, path: Path) -> Term:
    for step in path:
        term = term[step]
    return term


def _best_path(clauses: list[Clause], arguments: Arguments, looked_at: set[Path]) -> Path | None:
    """The first argument if it has a key, or the first place with two, or else with one."""
    if len(clauses) < 2 or len(looked_at) >= _MOST_INDEXED:
        return None
    if arguments.tested and all(map(commits, clauses[:-1])):
        return None  # their cuts leave no choice anyway
    paths: list[Path] = [(position + 1,) for position in range(len(arguments.names))]
    for position in sorted(arguments.tested):
        width = max(
            len(part) if type(part := c.head[position + 1]) is tuple else 0 for c in clauses
        )
        paths += [(position + 1, step) for step in range(1, width)]
    counts = {
        path: len({key_at(clause, path) for clause in clauses} - {None})
        for path in paths
        if path not in looked_at
    }
    if counts.get((1,)):
        return (1,)
    for least in (2,) if arguments.tested else (2, 1):
        for path, count in counts.items():
            if count >= least:
                return path
    return None
