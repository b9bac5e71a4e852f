"""Adding, reading and removing clauses, with the logical update view."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom, expected, natural
from prolog_ib.engine.clauses import ALIVE, CONNECTIVES, Clause, key_of, unqualified
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.protected import PROTECTED
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.terms import Handle, Key, Term, Var, copy_term, indicator, is_compound
from prolog_ib.terms.errors import Thrown, error, permission_error, representation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program

_MAX_ARITY = 1024
_POLL_EVERY = 1024  # clauses


def _static(key: Key) -> Thrown:
    return permission_error("modify", "static_procedure", indicator(*key))


def _is_control(goal: Term) -> bool:
    if type(goal) is not tuple:
        return False
    return goal[0] in CONNECTIVES if len(goal) == 3 else len(goal) == 2 and goal[0] == "\\+"


def _with_calls(body: Term) -> Term:
    """A stored body as ISO shows it: a variable in the place of a goal is `call(Variable)`."""
    goals = [body]
    for goal in goals:  # parents come before their children
        if _is_control(goal):
            goals += goal[1:]
    if Var not in map(type, goals):
        return body
    shown: dict[int, Term] = {}
    for goal in reversed(goals):
        if _is_control(goal):
            shown[id(goal)] = (goal[0], *(shown[id(part)] for part in goal[1:]))
        else:
            shown[id(goal)] = ("call", goal) if type(goal) is Var else goal
    return shown[id(body)]


def renamed(clause: Clause) -> Term:
    """`Head :- Body`, with fresh variables."""
    if clause.flat:
        return (":-", clause.head, "true")
    return copy_term((":-", clause.head, _with_calls(clause.body)))


def _assert(m: Machine, term: Term, reference: Term, first: bool) -> bool:
    if reference is not None and type(reference) is not Var:
        raise error(("uninstantiation_error", reference))
    clause = m.program.add_clause(term, None, True, first)
    return reference is None or m.unify(reference, Handle(clause, "clause"))


@builtin("assertz", "assert")
def assertz(m: Machine, term: Term, reference: Term = None) -> bool:
    return _assert(m, term, reference, False)


@builtin("asserta")
def asserta(m: Machine, term: Term, reference: Term = None) -> bool:
    return _assert(m, term, reference, True)


def _changeable(program: Program, key: Key) -> Predicate | None:
    """The dynamic predicate of this name, or None if a program may yet make one."""
    predicate = program.predicates.get(key)
    if predicate is None:
        if key in PROTECTED or key in program.registered:
            raise _static(key)
    elif predicate.dynamic:
        return predicate
    elif predicate.bucket.size:
        raise _static(key)
    return None


def _polled(m: Machine, clauses: Iterable[Clause]) -> Iterator[Clause]:
    for count, clause in enumerate(clauses, 1):
        if not count % _POLL_EVERY:
            m.poll()
        yield clause


@solutions("retract")
def retract(m: Machine, term: Term) -> Iterable[tuple[Term]]:
    wanted = unqualified(term)
    head, body = wanted[1:] if is_compound(wanted, ":-", 2) else (wanted, "true")
    head = unqualified(head)
    predicate = _changeable(m.program, key_of(head))
    if predicate is None:
        return ()
    clauses = m.program.candidates(predicate, head)
    first, second = next(clauses, None), next(clauses, None)
    if first is None:
        return ()

    def erased(clauses: Iterable[Clause]) -> Iterator[tuple[Term]]:
        for clause in clauses:
            found = renamed(clause)
            if m.can_unify((":-", head, body), found) and m.program.erase(clause):
                yield (_requalified(term, found),)

    if second is None:
        return list(erased((first,)))  # a list leaves no choice
    return erased(_polled(m, chain((first, second), clauses)))


def _requalified(pattern: Term, found: Term) -> Term:
    """`Head :- Body` in the shape of the pattern that it matches."""
    if is_compound(pattern, ":", 2):
        return (":", pattern[1], _requalified(unqualified(pattern), found))
    if is_compound(pattern, ":-", 2):
        return (":-", _requalified(pattern[1], found), found[2])
    return found[1]


@builtin("retractall")
def retractall(m: Machine, head: Term) -> bool:
    program, head = m.program, unqualified(head)
    key = key_of(head)
    predicate = _changeable(program, key) or program.declare(key, dynamic=True)
    for clause in _polled(m, program.candidates(predicate, head)):
        if m.can_unify(head, clause.head if clause.flat else copy_term(clause.head)):
            program.erase(clause)
    return True


@builtin("abolish")
def abolish(m: Machine, spec: Term) -> bool:
    spec = unqualified(spec)
    if not is_compound(spec, "/", 2):
        raise expected("predicate_indicator", spec)
    return abolish_by_name(m, spec[1], spec[2])


@builtin("abolish")
def abolish_by_name(m: Machine, name: Term, arity: Term) -> bool:
    key = atom(unqualified(name)), natural(arity)
    if key[1] > _MAX_ARITY:
        raise representation_error("max_procedure_arity")
    if key in PROTECTED or key in m.program.registered:
        raise _static(key)
    m.program.remove(key)
    return True


def _referred(reference: Term) -> Clause:
    if type(reference) is Handle and type(reference.value) is Clause:
        return reference.value
    raise expected("db_reference", reference)


@builtin("erase")
def erase(m: Machine, reference: Term) -> bool:
    clause = _referred(reference)
    if not clause.owner.dynamic:
        raise permission_error("clause", "static_procedure", indicator(*clause.owner.key))
    return m.program.erase(clause)


def _readable_clauses(m: Machine, head: Term) -> Iterator[Clause]:
    """The clauses that may match a head."""
    key = key_of(head)
    predicate = m.program.lookup(key)
    if type(predicate) is Predicate and key not in PROTECTED:
        return m.program.candidates(predicate, head)
    if predicate is not None or key in PROTECTED:
        raise permission_error("access", "private_procedure", indicator(*key))
    return iter(())


@solutions("clause", reads="?-?")
def clause(m: Machine, head: Term, body: Term, reference: Term = None) -> Iterator[Term]:
    if reference is None or type(reference) is Var:
        clauses = _readable_clauses(m, unqualified(head))
    else:
        clauses = iter([reference.value] if _referred(reference).erased == ALIVE else [])
    for each in clauses:
        found = renamed(each)
        parts = (_requalified(head, found), found[2])
        yield parts if reference is None else (*parts, Handle(each, "clause"))
