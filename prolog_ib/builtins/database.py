"""Adding, reading and removing clauses, with the logical update view."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom, expected, natural
from prolog_ib.builtins.reflection import in_module
from prolog_ib.engine.catching import in_context
from prolog_ib.engine.clauses import ALIVE, CONNECTIVES, Clause, key_of, unqualified
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.protected import PROTECTED
from prolog_ib.engine.reasons import BELOW, everything
from prolog_ib.engine.registry import builtin, control, solutions
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.unify import match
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


def _renamed(clause: Clause) -> tuple[Term, Term]:
    """The head and the body, with fresh variables."""
    if clause.flat:
        return clause.head, "true"
    _, head, body = copy_term((":-", clause.head, _with_calls(clause.body)))
    return head, body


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


@control("retract")
def retract(m: Machine, term: Term, w: int, k: Frame) -> Step:
    m.pin()
    head, body = unqualified(term), "true"
    if is_compound(head, ":-", 2):
        head, body = unqualified(head[1]), head[2]
    try:
        predicate = _changeable(m.program, key_of(head))
    except Thrown as thrown:
        raise in_context(thrown, ("retract", 1)) from None
    if predicate is not None:
        clauses = m.program.candidates(predicate, head)
        if first := next(clauses, None):
            return _take(m, (None, 0, first, clauses, head, body, False, k), 0)
    return everything(m)


def _take(m: Machine, choice: Frame, rejection: int) -> Step:
    """Retract one clause if it matches, and leave a choice only if a later one may."""
    _, _, clause, clauses, head, body, answered, k = choice
    mark, following = len(m.trail), next(clauses, None)
    w = BELOW[len(m.choices) + (following is not None)]
    its_head, its_body = _renamed(clause)
    # Of two threads, one gets a clause. A retry still sees those erased since, as ISO requires.
    taken = (
        match(m, head, its_head, w) < 0
        and (body is its_body or match(m, body, its_body, w) < 0)
        and (m.program.erase(clause) or answered)
    )
    if following is not None:
        m.choices.append((_take, mark, following, clauses, head, body, answered or taken, k))
    m.pin()
    return k if taken else w


@builtin("retractall")
def retractall(m: Machine, head: Term) -> bool:
    program, head = m.program, unqualified(head)
    key = key_of(head)
    predicate = _changeable(program, key) or program.declare(key, dynamic=True)
    for count, clause in enumerate(program.candidates(predicate, head), 1):
        if not count % _POLL_EVERY:
            m.poll()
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
        raise permission_error("clause", "erase", reference)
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
        its_head, its_body = _renamed(each)
        parts = (in_module(head, its_head), its_body)
        yield parts if reference is None else (*parts, Handle(each, "clause"))
