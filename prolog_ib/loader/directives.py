"""The directives that the loader obeys itself. Most are built-in predicates too."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.analysis import conjuncts
from prolog_ib.engine.modules import outside, split, takes_module
from prolog_ib.loader import declarations, imports, requests, unit_tests
from prolog_ib.loader.clauses import callable_key
from prolog_ib.loader.imports import Request
from prolog_ib.loader.messages import show, show_key
from prolog_ib.loader.search import locate
from prolog_ib.terms import CONS, Key, Term, Var, copy_term, deref, is_compound
from prolog_ib.terms.errors import domain_error, instantiation_error, permission_error, type_error

if TYPE_CHECKING:
    from prolog_ib.loader.session import Session

_AFTER_LOAD = ("after_load", "program")
_SAVED_STATES = ("restore", "restore_state", "prepare_state")  # we make none, so these never run


def consult(session: Session, specs: Term) -> None:
    requests.obey(session, specs, Request())


def consult_list(session: Session, first: Term, rest: Term) -> None:
    module, first = split(first)
    consult(session, (":", module, (CONS, first, rest)))


def use_module(session: Session, specs: Term, wanted: Term = "all") -> None:
    requests.obey(session, specs, Request("not_loaded", deref(wanted)))


def reexport(session: Session, specs: Term, wanted: Term = "all") -> None:
    requests.obey(session, specs, Request("not_loaded", deref(wanted), reexport=True))


def include(session: Session, spec: Term) -> None:
    assert session.current
    session.include(session.current, locate(session, deref(spec)))


def require(session: Session, specification: Term) -> None:
    """The library is always there, so this can only tell of what it lacks."""
    for module, key in declarations.indicated(specification):
        if session.program.lookup(key, module) is None:
            session.warn(f"{show_key(session.program, key)} is required, and is in no library")


def initialization(session: Session, given: Term, when: Term = "after_load") -> None:
    (module, goal), when = split(copy_term(given)), deref(when)
    if type(goal) is Var or type(when) is Var:
        raise instantiation_error()
    if type(goal) not in (str, tuple):
        raise type_error("callable", goal)
    current, goal = session.current, outside(module, goal)
    if when == "main":
        session.loaded.main = goal
    elif when in _AFTER_LOAD and current:
        current.initializations.append((goal, current.file, current.line))
    elif when == "now" or when in _AFTER_LOAD:
        session.directive(goal)
    elif when not in _SAVED_STATES:
        raise domain_error("initialization_type", when)


def style_check(session: Session, changes: Term) -> None:
    for _, change in declarations.listed(changes):
        if not (is_compound(change, "+", 1) or is_compound(change, "-", 1)):
            raise domain_error("style_name", change)
        if session.current and type(name := deref(change[1])) is str:
            checks = session.current.checks
            name = "singleton" if name == "single_var" else name  # as Quintus calls it
            (checks.add if change[0] == "+" else checks.discard)(name)


def expects_dialect(session: Session, dialect: Term) -> None:
    if deref(dialect) != "swi":
        session.warn(f"The dialect {show(session.program, dialect)} is read as SWI-Prolog's")


def compile_aux_clauses(session: Session, clauses: Term) -> None:
    """For an expansion that needs clauses of its own."""
    if session.current is None:
        raise permission_error("compile", "clauses", clauses)
    session.current.add_aside(copy_term(clauses))


def _no_effect(session: Session, *arguments: Term) -> None:
    """For notes to other tools, and what means nothing with one heap and detected encodings."""


#: Each is called with the session and the goal's arguments. These work as goals as well.
GOALS: dict[Key, Callable[..., None]] = {
    **dict.fromkeys([("dynamic", 1), ("dynamic", 2), ("thread_local", 1)], declarations.dynamic),
    ("discontiguous", 1): declarations.discontiguous,
    ("multifile", 1): declarations.multifile,
    ("meta_predicate", 1): declarations.meta_predicate,
    ("module_transparent", 1): declarations.module_transparent,
    ("det", 1): declarations.det,
    **{(name, 1): consult for name in ("consult", "reconsult", "load_files")},
    ("load_files", 2): requests.load_files,
    (CONS, 2): consult_list,
    ("ensure_loaded", 1): use_module,
    **{(name, arity): use_module for name in ("use_module", "autoload") for arity in (1, 2)},
    **{("reexport", arity): reexport for arity in (1, 2)},
    ("export", 1): imports.export,
    ("import", 1): imports.import_one,
    ("require", 1): require,
    ("make", 0): requests.make,
    ("unload_file", 1): requests.unload_file,
    ("no_style_check", 1): lambda session, name: style_check(session, ("-", name)),
    ("expects_dialect", 1): expects_dialect,
    ("compile_predicates", 1): declarations.compile_predicates,
    ("compile_aux_clauses", 1): compile_aux_clauses,
    **{("initialization", arity): initialization for arity in (1, 2)},
    ("style_check", 1): style_check,
    **{(name, 1): _no_effect for name in ("public", "volatile", "mode")},
    **{("license", arity): _no_effect for arity in (1, 2)},
    ("predicate_options", 3): _no_effect,
    ("set_prolog_stack", 2): _no_effect,
}
DIRECTIVES: dict[Key, Callable[..., None]] = {
    **GOALS,
    ("include", 1): include,
    **{("module", arity): imports.declare_module for arity in (2, 3)},
    ("encoding", 1): _no_effect,
    **{("begin_tests", arity): unit_tests.begin_tests for arity in (1, 2)},
    ("end_tests", 1): unit_tests.end_tests,
}
_DECLARATIONS = {*DIRECTIVES, ("op", 3), ("set_prolog_flag", 2), ("table", 1)}

takes_module(":", "dynamic thread_local discontiguous multifile meta_predicate det initialization")
takes_module(":", "consult reconsult load_files ensure_loaded use_module autoload reexport")
takes_module(":", "export require compile_predicates module_transparent")
takes_module(":.", "dynamic load_files use_module autoload reexport initialization")


def is_declaration(goal: Term) -> bool:
    """Older books write `?- op(...)` for a directive. That is no question, and cannot wait."""
    return all(callable_key(part) in _DECLARATIONS for part in conjuncts(goal))
