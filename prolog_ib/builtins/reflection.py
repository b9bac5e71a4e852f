"""Which predicates there are, and what they are like."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected, natural
from prolog_ib.engine.clauses import key_of, unqualified
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.registry import BUILTINS, Builtin, solutions
from prolog_ib.loader.sources import Sources
from prolog_ib.terms import Key, Term, Var, deref, fresh, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program

_HIDDEN = (("$record", 2), ("$test", 4))  # see records.pl and plunit.pl in the library
_META_MODES = {".": "?", "^": "^", "/": "//"}


def _general_head(key: Key) -> Term:
    name, arity = key
    return (name, *(fresh() for _ in range(arity))) if arity else name


def in_module(pattern: Term, term: Term) -> Term:
    """A term under the `Module:` of a pattern, if that has one. An open module is `user`."""
    pattern = deref(pattern)
    if not is_compound(pattern, ":", 2):
        return term
    return (":", "user" if type(deref(pattern[1])) is Var else pattern[1], term)


def name_and_arity(spec: Term) -> tuple[str | None, int | None]:
    """The parts of `Name/Arity` or `Name//Arity`, with None for one that is left open."""
    if is_compound(spec, "/", 2) or is_compound(spec, "//", 2):
        name, arity = unqualified(spec[1]), deref(spec[2])
        if type(name) in (str, Var) and type(arity) in (int, Var):
            return (
                None if type(name) is Var else name,
                None if type(arity) is Var else natural(arity) + 2 * (spec[0] == "//"),
            )
    raise expected("predicate_indicator", spec)


def defined(program: Program, name: str | None, arity: int | None) -> list[Key]:
    """The program's own predicates. Others are found only by their name and arity together."""
    if name is not None and arity is not None:
        key = name, arity
        tables = (program.predicates, program.registered, BUILTINS)
        return [key] if any(key in table for table in tables) else []
    keys = [key for key in (*program.predicates, *program.registered) if key not in _HIDDEN]
    return [key for key in keys if name in (None, key[0]) and arity in (None, key[1])]


@solutions("current_predicate", reads="+")
def current_predicate(m: Machine, given: Term) -> Iterator[tuple[Term]]:
    spec = unqualified(given)
    if type(spec) is Var:
        spec = ("/", fresh(), fresh())
    for name, arity in defined(m.program, *name_and_arity(spec)):
        shown = arity - 2 * (spec[0] == "//")
        if shown >= 0:
            yield (in_module(given, (spec[0], in_module(spec[1], name), shown)),)


@solutions("current_predicate", reads="++")
def current_head(m: Machine, name: Term, given: Term) -> Iterator[tuple[Term, Term]]:
    head = unqualified(given)
    wanted = (name if type(name) is str else None, None) if type(head) is Var else key_of(head)
    for key in defined(m.program, *wanted):
        yield key[0], in_module(given, _general_head(key))


def _properties(program: Program, key: Key) -> Iterator[Term]:
    found = program.lookup(key)
    if found is None:
        return
    yield from ("visible", "defined")
    if isinstance(found, Builtin) or found.library:
        yield from ("built_in", "system", "static", ("imported_from", "system"))
        if isinstance(found, Builtin):
            yield "foreign"
        if found.meta:
            modes = (_META_MODES.get(mode) or int(mode) for mode in found.meta[: key[1]])
            yield ("meta_predicate", (key[0], *modes))
    else:
        yield from _own_properties(program, found)


def _own_properties(program: Program, predicate: Predicate) -> Iterator[Term]:
    sources = program.state(Sources)
    yield from ("interpreted", "dynamic" if predicate.dynamic else "static")
    yield ("number_of_clauses", predicate.bucket.size)
    yield ("number_of_rules", predicate.rules)
    if predicate.key in sources.discontiguous:
        yield "discontiguous"
    if predicate.key in sources.multifile:
        yield "multifile"
    first = next(iter(predicate.bucket), None)
    if first and first.source and first.source.file:
        yield ("file", sources.owners.get(predicate.key, first.source.file))
        yield ("line_count", first.source.line)


@solutions("predicate_property", reads="+?")
def predicate_property(m: Machine, given: Term, wanted: Term) -> Iterator[tuple[Term, Term]]:
    head = unqualified(given)
    if type(head) is Var:
        keys = defined(m.program, None, None)
    else:
        keys = [key_of(head)] if type(head) in (str, tuple) else []
    for key in keys:
        for found in _properties(m.program, key):
            if m.can_unify(wanted, found):  # so that a test leaves no choice
                yield in_module(given, _general_head(key)), found
