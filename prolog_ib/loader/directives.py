"""The directives that the loader obeys itself. Most are built-in predicates too."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from prolog_ib.loader import declarations, files
from prolog_ib.loader.clauses import callable_key, conjuncts
from prolog_ib.loader.libraries import AVAILABLE
from prolog_ib.terms import (
    CONS,
    NIL,
    Key,
    Term,
    Var,
    copy_term,
    deref,
    fresh,
    is_compound,
    list_items,
)
from prolog_ib.terms.errors import (
    domain_error,
    error,
    existence_error,
    instantiation_error,
    type_error,
)

if TYPE_CHECKING:
    from prolog_ib.loader.session import Session

_AFTER_LOAD = ("after_load", "program")
_SAVED_STATES = ("restore", "restore_state", "prepare_state")  # we make none, so these never run


def consult(session: Session, specs: Term) -> None:
    for spec in _each(specs):
        if spec == "user":
            _refuse_in_sandbox(session, spec)
            session.load_input()
        elif name := locate(session, spec):
            session.load_file(name)


def ensure_loaded(session: Session, specs: Term, imports: Term = NIL) -> None:
    for spec in _each(specs):
        name = locate(session, spec)
        if name and os.path.realpath(name) not in session.sources.files:
            session.load_file(name)
        declarations.rename(session, imports, from_library=not name)


def make(session: Session) -> None:
    """Reload each file that has changed, or that includes one that has."""
    _refuse_in_sandbox(session, "make")
    for path, record in list(session.sources.files.items()):
        if os.path.isfile(path) and any(map(files.has_changed, record.parts.values())):
            name = next(iter(record.parts))
            session.load_file(name if os.path.realpath(name) == path else path)


def include(session: Session, spec: Term) -> None:
    assert session.current
    if name := locate(session, deref(spec)):
        session.include(session.current, name)


def initialization(session: Session, goal: Term, when: Term = "after_load") -> None:
    goal, when = copy_term(goal), deref(when)
    if type(goal) is Var or type(when) is Var:
        raise instantiation_error()
    if type(goal) not in (str, tuple):
        raise type_error("callable", goal)
    current = session.current
    if when == "main":
        session.loaded.main = goal
    elif when in _AFTER_LOAD and current:
        current.initializations.append((goal, current.file, current.line))
    elif when == "now" or when in _AFTER_LOAD:
        session.directive(goal)
    elif when not in _SAVED_STATES:
        raise domain_error("initialization_type", when)


def module(session: Session, name: Term, exports: Term) -> None:
    """There is one name space, so only the exported operators matter."""
    for export in list_items(exports):
        if is_compound(export, "op", 3):
            session.directive(export)


def style_check(session: Session, changes: Term) -> None:
    for change in _each(changes):
        if not (is_compound(change, "+", 1) or is_compound(change, "-", 1)):
            raise domain_error("style_name", change)
        if session.current and type(name := deref(change[1])) is str:
            checks = session.current.checks
            (checks.add if change[0] == "+" else checks.discard)(name)


def begin_tests(session: Session, unit: Term, options: Term = NIL) -> None:
    assert session.current
    session.current.test_unit = copy_term(unit)


def end_tests(session: Session, unit: Term) -> None:
    assert session.current
    session.current.test_unit = None


def _no_effect(session: Session, *arguments: Term) -> None:
    """For what means nothing with one name space, one heap, and encodings that are detected."""


def locate(session: Session, spec: Term) -> str | None:
    """The file that a dereferenced term names. None for a library: those are always there."""
    if is_compound(spec, "library", 1):
        if files.path_text(spec[1]) not in AVAILABLE:
            raise existence_error("source_sink", spec)
        return None
    _refuse_in_sandbox(session, spec)
    return files.find(files.path_text(spec), session.current.file if session.current else None)


def _each(specs: Term) -> Iterator[Term]:
    specs = deref(specs)
    for spec in list_items(specs) if specs is NIL or is_compound(specs, CONS, 2) else [specs]:
        if type(spec) is Var:
            raise instantiation_error()
        yield deref(spec[2]) if is_compound(spec, ":", 2) else spec


def _refuse_in_sandbox(session: Session, spec: Term) -> None:
    if session.program.sandbox:
        formal = ("permission_error", "load", "file", spec)
        raise error(formal, ("context", fresh(), "a sandbox has no files and no standard input"))


#: Each is called with the session and the goal's arguments. These work as goals as well.
GOALS: dict[Key, Callable[..., None]] = {
    ("dynamic", 1): declarations.dynamic,
    ("thread_local", 1): declarations.dynamic,
    ("discontiguous", 1): declarations.discontiguous,
    ("multifile", 1): declarations.multifile,
    ("consult", 1): consult,
    ("reconsult", 1): consult,
    ("load_files", 1): consult,
    ("load_files", 2): lambda session, specs, options: consult(session, specs),
    (CONS, 2): lambda session, first, rest: consult(session, (CONS, first, rest)),
    ("ensure_loaded", 1): ensure_loaded,
    **{(name, n): ensure_loaded for name in ("use_module", "reexport", "autoload") for n in (1, 2)},
    ("make", 0): make,
    ("initialization", 1): initialization,
    ("initialization", 2): initialization,
    ("style_check", 1): style_check,
    **{(name, 1): _no_effect for name in ("meta_predicate", "module_transparent", "public")},
    **{(name, 1): _no_effect for name in ("volatile", "det", "export", "mode", "license")},
    ("set_prolog_stack", 2): _no_effect,
}
DIRECTIVES: dict[Key, Callable[..., None]] = {
    **GOALS,
    ("include", 1): include,
    ("module", 2): module,
    ("encoding", 1): _no_effect,
    ("begin_tests", 1): begin_tests,
    ("begin_tests", 2): begin_tests,
    ("end_tests", 1): end_tests,
}
_DECLARATIONS = {*DIRECTIVES, ("op", 3), ("set_prolog_flag", 2), ("table", 1)}


def is_declaration(goal: Term) -> bool:
    """Older books write `?- op(...)` for a directive. That is no question, and cannot wait."""
    return all(callable_key(part) in _DECLARATIONS for part in conjuncts(goal))
