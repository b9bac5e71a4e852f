"""Adding, reading and removing clauses, with the logical update view."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom, expected, natural
from prolog_ib.engine.catching import in_context
from prolog_ib.engine.clauses import ALIVE, CONNECTIVES, Clause, key_of
from prolog_ib.engine.index import SMALL, Predicate
from prolog_ib.engine.lookup import bound_arguments, find, narrow
from prolog_ib.engine.modules import (
    USER,
    full_indicator,
    split,
    strip_module,
    takes_module,
    under_prefixes,
)
from prolog_ib.engine.protected import PROTECTED
from prolog_ib.engine.reasons import BELOW, everything
from prolog_ib.engine.registry import builtin, control, solutions
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.stored import bind_flat
from prolog_ib.engine.unify import match
from prolog_ib.loader.clauses import without_modules
from prolog_ib.terms import Handle, Key, Term, Var, copy_term, indicator, is_compound
from prolog_ib.terms.errors import Thrown, error, permission_error, representation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program

_MAX_ARITY = 1024
_POLL_EVERY = 1024  # clauses


takes_module(":", "assert asserta assertz retract retractall abolish")
takes_module(":.", "assert asserta assertz abolish clause")
takes_module(":..", "clause nth_clause")


def _static(key: Key, module: str = USER) -> Thrown:
    return permission_error("modify", "static_procedure", full_indicator(module, key))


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
    if clause.ground:
        return clause.head, "true"
    head, body = clause.head, clause.body
    if clause.owner.module_arguments:
        head, body = without_modules(head, body)
    if type(body) is str:
        head = copy_term(head)
        clause.ground = head is clause.head and body == "true"  # ground parts are not copied
    else:
        _, head, body = copy_term((":-", head, _with_calls(body)))
    return head, body


def _assert(m: Machine, term: Term, reference: Term, first: bool) -> bool:
    if reference is not None and type(reference) is not Var:
        raise error(("uninstantiation_error", reference))
    clause = m.program.add_clause(term, None, True, first, USER)
    return reference is None or m.unify(reference, Handle(clause, "clause"))


@builtin("assertz", "assert")
def assertz(m: Machine, term: Term, reference: Term = None) -> bool:
    if reference is None:
        m.program.add_clause(term, None, True, False, USER)
        return True
    return _assert(m, term, reference, False)


@builtin("asserta")
def asserta(m: Machine, term: Term, reference: Term = None) -> bool:
    return _assert(m, term, reference, True)


def _changeable(program: Program, key: Key, module: str) -> Predicate | None:
    """The dynamic predicate of this name, or None if a program may yet make one."""
    predicate = program.defined(key, module)
    if predicate is None:
        if key in PROTECTED or (key in program.registered and module == USER):
            raise _static(key)
    elif predicate.dynamic:
        return predicate
    elif predicate.bucket.size:
        raise _static(key, predicate.module)
    return None


def _target(program: Program, term: Term) -> tuple[Predicate | None, Term, Term]:
    """The dynamic predicate that a clause belongs to, if there is one; its head; and its body."""
    (module, head), body = split(term), "true"
    if is_compound(head, ":-", 2):
        (module, head), body = split(head[1], module), head[2]
    return _changeable(program, key_of(head), module), head, body


@control("retract")
def retract(m: Machine, head: Term, w: int, k: Frame) -> Step:
    program, body = m.program, "true"
    predicate = program.predicates.get((head[0], len(head) - 1)) if type(head) is tuple else None
    if predicate is None or not predicate.dynamic or head[0] == ":-":
        try:
            predicate, head, body = _target(program, head)
        except Thrown as thrown:
            m.pin()
            raise in_context(thrown, ("retract", 1)) from None
    if predicate is not None:
        bound = bound_arguments(head[1:], False) if type(head) is tuple else []
        generation, bucket = program.generation, predicate.bucket
        node = (
            bucket.first if bucket.size <= SMALL else narrow(program.lock, bucket, bound, False)[0]
        )
        node = find(node, generation, bound, 0)[0]
        if node is not None:
            return _take(m, (None, 0, node, generation, bound, head, body, False, k), 0)
    m.pin()
    return everything(m)


def _take(m: Machine, choice: Frame, rejection: int) -> Step:
    """Retract one clause if it matches, and leave a choice only if a later one may."""
    _, _, (clause, node), generation, bound, head, body, answered, k = choice
    if node is not None:
        node = find(node, generation, bound, 0)[0]
    mark, w = len(m.trail), BELOW[len(m.choices) + (node is not None)]
    if clause.flat and body == "true" and type(head) is tuple:
        matches = bind_flat(m, head[1:], clause.head, w, k) is k
    else:
        its_head, its_body = _renamed(clause)
        matches = match(m, head, its_head, w) < 0 and match(m, body, its_body, w) < 0
    # Of two threads, one gets a clause. A retry still sees those erased since, as ISO requires.
    taken = matches and (m.program.erase(clause) or answered)
    if node is not None:
        m.choices.append((_take, mark, node, generation, bound, head, body, answered or taken, k))
    m.pin()
    return k if taken else w


@builtin("retractall")
def retractall(m: Machine, given: Term) -> bool:
    program, (module, head) = m.program, split(given)
    key = key_of(head)
    predicate = _changeable(program, key, module)
    if predicate is None:
        declared = program.defined(key, module)
        program.declare(key, True, declared.module if declared else module)
    elif _is_most_general(head):
        if predicate.bucket.size:
            program.clear(predicate)
    else:
        for count, clause in enumerate(program.candidates(predicate, head), 1):
            if not count % _POLL_EVERY:
                m.poll()
            if m.can_unify(head, clause.head if clause.ground else copy_term(clause.head)):
                program.erase(clause)
    return True


def _is_most_general(head: Term) -> bool:
    """Whether its arguments are unbound variables, all different."""
    args = head[1:] if type(head) is tuple else ()
    for arg in args:
        if type(arg) is not Var or arg.ref is not None:
            return False
    return len(set(args)) == len(args)


@builtin("abolish")
def abolish(m: Machine, spec: Term) -> bool:
    module, spec = split(spec)
    if not is_compound(spec, "/", 2):
        raise expected("predicate_indicator", spec)
    return abolish_by_name(m, (":", module, spec[1]), spec[2])


@builtin("abolish")
def abolish_by_name(m: Machine, name: Term, arity: Term) -> bool:
    module, name = split(name)
    key = atom(name), natural(arity)
    if key[1] > _MAX_ARITY:
        raise representation_error("max_procedure_arity")
    if key in PROTECTED or key in m.program.registered:
        raise _static(key)
    m.program.remove(key, module)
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


def _readable_clauses(m: Machine, given: Term) -> Iterator[Clause]:
    """The clauses that may match a head."""
    module, head = strip_module(given)
    if is_compound(head, ":", 2):
        module, head = USER, strip_module(head[2])[1]
    key = key_of(head)
    predicate = m.program.visible(key, module) or m.program.ours(key)
    if type(predicate) is Predicate and key not in PROTECTED:
        return m.program.candidates(predicate, head)
    if predicate is not None or key in PROTECTED:
        raise permission_error("access", "private_procedure", indicator(*key))
    return iter(())


def _has_head(pattern: Term) -> bool:
    return type(strip_module(pattern)[1]) is not Var


@solutions("clause", reads="?-?")
def clause(m: Machine, head: Term, body: Term, reference: Term = None) -> Iterator[Term]:
    if reference is None or type(reference) is Var:
        clauses = _readable_clauses(m, head)
    else:
        clauses = iter([reference.value] if _referred(reference).erased == ALIVE else [])
    for each in clauses:
        its_head, its_body = _renamed(each)
        if type(reference) is Handle and each.owner.module != strip_module(head)[0]:
            its_head = its_head if _has_head(head) else (":", each.owner.module, its_head)
        parts = (under_prefixes(head, its_head, each.owner.module), its_body)
        yield parts if reference is None else (*parts, Handle(each, "clause"))
