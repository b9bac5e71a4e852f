"""Which predicates there are, and what they are like."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected, natural
from prolog_ib.engine.clauses import key_of, unqualified
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER, strip_module, takes_module, under_prefixes
from prolog_ib.engine.registry import Builtin, find_builtin, solutions
from prolog_ib.loader.clauses import general_head
from prolog_ib.loader.sources import Sources
from prolog_ib.terms import Key, Term, Var, deref, fresh, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program

_HIDDEN = (
    ("$record", 2),
    ("$test", 4),
    ("$test_unit", 2),
)  # see records.pl and plunit.pl
_META_MODES = {".": "?", "^": "^", "/": "//"}


takes_module(":", "current_predicate")
takes_module(".:", "current_predicate")
takes_module(":.", "predicate_property source_file")


def modules_of(program: Program, given: Term, module: str = USER) -> tuple[list[str], Term]:
    """The modules that a term's prefixes allow, which is all for an open one; and the rest."""
    module, term = strip_module(given, module)
    if is_compound(term, ":", 2) and type(deref(term[1])) is Var:
        return list(program.modules), unqualified(term)
    return [module], term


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


def defined(program: Program, name: str | None, arity: int | None, module: str) -> list[Key]:
    """The program's own that a module sees. Others are found only by name and arity together."""
    if name is not None and arity is not None:
        key = name, arity
        return [key] if program.visible(key, module) or find_builtin(key) else []
    searched = list(program.ancestry(module))[: None if name else 1]
    keys = [key for each in searched for key in (*each.predicates, *each.imports)]
    return [
        key
        for key in dict.fromkeys([*keys, *program.registered])
        if name in (None, key[0]) and arity in (None, key[1])
        if key not in _HIDDEN and program.visible(key, module)
    ]


def _found(
    program: Program, modules: list[str], name: str | None, arity: int | None
) -> Iterator[tuple[str, Key]]:
    """Where the module is open, a predicate counts only in those that define or import it."""
    for module in modules:
        for key in defined(program, name, arity, module):
            is_ours = module == USER and not program.visible(key)
            if len(modules) == 1 or is_ours or program.defined(key, module):
                yield module, key


@solutions("current_predicate", reads="+")
def current_predicate(m: Machine, given: Term) -> Iterator[tuple[Term]]:
    modules, spec = modules_of(m.program, given)
    if type(spec) is Var:
        spec = ("/", fresh(), fresh())
    wanted = name_and_arity(spec)
    if is_compound(deref(spec[1]), ":", 2):
        modules = modules_of(m.program, spec[1])[0]
    for module, (name, arity) in _found(m.program, modules, *wanted):
        shown = arity - 2 * (spec[0] == "//")
        if shown >= 0:
            found = (spec[0], under_prefixes(spec[1], name, module), shown)
            yield (under_prefixes(given, found, module),)


@solutions("current_predicate", reads="++")
def current_head(m: Machine, name: Term, given: Term) -> Iterator[tuple[Term, Term]]:
    modules, head = modules_of(m.program, given)
    wanted = (name if type(name) is str else None, None) if type(head) is Var else key_of(head)
    for module, key in _found(m.program, modules, *wanted):
        yield key[0], under_prefixes(given, general_head(key), module)


def _properties(program: Program, key: Key, module: str) -> Iterator[Term]:
    found = program.visible(key, module) or program.ours(key)
    if found is None:
        return
    yield from ("visible", "defined")
    if isinstance(found, Builtin) or found.library:
        yield from ("built_in", "system", "static", ("imported_from", SYSTEM))
        yield ("implementation_module", SYSTEM)
        if isinstance(found, Builtin):
            yield "foreign"
        if found.meta:
            modes = (_META_MODES.get(mode) or int(mode) for mode in found.meta[: key[1]])
            yield ("meta_predicate", (key[0], *modes))
        return
    yield from _own_properties(program, found)
    if found.module != module:
        yield ("imported_from", found.module)
    if key in program.module(module).exports:
        yield "exported"


def _own_properties(program: Program, predicate: Predicate) -> Iterator[Term]:
    sources, full_key = program.state(Sources), (predicate.module, predicate.key)
    yield from ("interpreted", "dynamic" if predicate.dynamic else "static")
    yield ("number_of_clauses", predicate.bucket.size)
    yield ("number_of_rules", predicate.rules)
    if full_key in sources.discontiguous:
        yield "discontiguous"
    if full_key in sources.multifile:
        yield "multifile"
    yield ("implementation_module", predicate.module)
    if predicate.stand_ins is not None or ":" in predicate.module_arguments:
        yield "transparent"
    if predicate.tabling:
        yield "tabled"
    if declared := program.module(predicate.module).metas.get(predicate.key):
        yield ("meta_predicate", declared)
    first = next(iter(predicate.bucket), None)
    if first and first.source and first.source.file:
        yield ("file", sources.owners.get(full_key, first.source.file))
        yield ("line_count", first.source.line)


@solutions("predicate_property", reads="+?")
def predicate_property(m: Machine, given: Term, wanted: Term) -> Iterator[tuple[Term, Term]]:
    modules, head = modules_of(m.program, given)
    if type(head) not in (str, tuple, Var):
        return
    if type(head) is Var or len(modules) > 1:
        rows = _found(m.program, modules, *((None, None) if type(head) is Var else key_of(head)))
    else:
        rows = iter([(modules[0], key_of(head))])
    for module, key in rows:
        for found in _properties(m.program, key, module):
            if m.can_unify(wanted, found):  # so that a test leaves no choice
                yield under_prefixes(given, general_head(key), module), found


@solutions("source_file", unsafe=True)
def source_file(m: Machine, given: Term, file: Term) -> list[tuple[Term, Term]]:
    modules = modules_of(m.program, given)[0]
    return [
        (under_prefixes(given, general_head(key), module), path)
        for path, record in m.program.state(Sources).files.items()
        for module in modules
        for home, key in sorted(record.keys)
        if (found := m.program.defined(key, module)) and found.module == home
    ]
