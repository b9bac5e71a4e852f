"""Loading and declarations, as goals."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom
from prolog_ib.engine.catching import in_context
from prolog_ib.engine.modules import USER
from prolog_ib.engine.registry import BUILTINS, Builtin, builtin, solutions
from prolog_ib.errors import PrologError
from prolog_ib.loader.clauses import Solver
from prolog_ib.loader.directives import GOALS
from prolog_ib.loader.expansion import Expander
from prolog_ib.loader.search import locate, our_library
from prolog_ib.loader.session import SESSION, Session
from prolog_ib.terms import CONS, Key, Term, Var, make_list, resolve
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.syntax import Operators


def _print_error(problem: PrologError) -> None:
    print(f"Error: {problem}", file=sys.stderr)


def _solver(m: Machine) -> Solver:
    return lambda goal: goal if m.solve_once(goal) else None


def _session(m: Machine) -> Session:
    """The load that this goal is a directive of, or else a new one inside this query."""
    session: Session | None = m.local.get(SESSION)
    return session or Session(m.program, _solver(m), m.poll, _print_error, runs_queries=True)


def source_module(m: Machine) -> str:
    """The module that is being loaded, or `user`."""
    session: Session | None = m.local.get(SESSION)
    return session.source_module if session else USER


def source_syntax(m: Machine) -> tuple[Operators, dict[str, Term]]:
    """What `read/1` and its like read with: the operators and flags of that module."""
    module = source_module(m)
    return m.program.operators_in(module), m.program.flags_in(module)


def _as_goal(key: Key, directive: Callable[..., None]) -> Callable[..., bool]:
    def run(m: Machine, *args: Term) -> bool:
        outer = m.local.get(SESSION)
        m.local[SESSION] = session = _session(m)
        try:
            directive(session, *args)
        except Thrown as thrown:
            raise in_context(thrown, ("consult", 1) if key[0] == CONS else key) from None
        finally:
            m.local[SESSION] = outer
        return True

    return run


for _key, _directive in GOALS.items():
    BUILTINS[_key] = Builtin(*_key, "builtin", _as_goal(_key, _directive), reads=None)


@builtin("expand_term")
def expand_term(m: Machine, term: Term, expanded: Term) -> bool:
    expander = Expander(m.program, source_module(m), _solver(m))
    return m.unify(expanded, expander.expand(resolve(term)))


@builtin("expand_goal")
def expand_goal(m: Machine, goal: Term, expanded: Term) -> bool:
    expander = Expander(m.program, source_module(m), _solver(m))
    return m.unify(expanded, expander.expand_goal(resolve(goal)))


@builtin("exists_source")
def exists_source(m: Machine, spec: Term) -> bool:
    try:
        return bool(our_library(spec) or locate(_session(m), spec))
    except Thrown:
        return False


@solutions("source_file", unsafe=True)
def source_file(m: Machine, path: Term) -> list[tuple[Term]]:
    return [(known,) for known in _session(m).sources.files]


@solutions("prolog_load_context", unsafe=True)
def prolog_load_context(m: Machine, key: Term, value: Term) -> list[tuple[Term, Term]]:
    current = _session(m).current
    if current is None:
        return []
    context: dict[str, Term] = {"module": current.module, "dialect": "swi"}
    if current.clause:
        names = [("=", name, var) for name, var in current.clause.names.items()]
        context |= {"term": current.clause.term, "variable_names": make_list(names)}
    if current.path and (file := current.reading[-1]):
        context |= {"source": current.path, "file": file, "directory": os.path.dirname(file)}
    return [item for item in context.items() if type(key) is Var or item[0] == atom(key)]


@builtin("source_location", unsafe=True)
def source_location(m: Machine, file: Term, line: Term) -> bool:
    current = _session(m).current
    if current is None or not current.reading or current.reading[-1] is None:
        return False
    return m.unify(file, current.reading[-1]) and m.unify(line, current.line)
