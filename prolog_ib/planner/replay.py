"""Going on after the program has changed, between two answers of a plan.

A plan knows the clauses as they were. Ordinary Prolog would go on with the choices that it has
open, and see the change in its later calls. So the goal is run again, on the old clauses until it
has passed the answers that it gave, and on the present ones from there.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.analysis import conjunction, extended, is_connective
from prolog_ib.engine.clauses import Clause, key_of
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER, strip_module
from prolog_ib.engine.reasons import everything
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.engine.steps import Step, call_goal
from prolog_ib.engine.trials import Trial
from prolog_ib.loader.dcg import translate_body
from prolog_ib.terms import Handle, Term, copy_term, deref, fresh, is_compound, make_list
from prolog_ib.terms.errors import type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program

_AS_IT_WAS = "$as_it_was"


class Past:
    """The program's own predicates that a goal may call, as they were when it was planned."""

    def __init__(self, program: Program, predicates: Iterable[Predicate]) -> None:
        self.program = program
        self.generation = program.generation
        self.clauses = {(p.key, p.module): p.clauses() for p in predicates if not p.library}
        self._signs = self._signs_of_change()

    def _signs_of_change(self) -> list[object]:
        found = [self.program.lookup(*name) for name in self.clauses]
        buckets = [each.bucket for each in found if isinstance(each, Predicate)]
        return [(b.size, id(b.first), id(b.last), _Held(b.first, b.last)) for b in buckets]

    def has_changed(self) -> bool:
        generation = self.program.generation
        if self.generation != generation and self._signs == self._signs_of_change():
            self.generation = generation
        return self.generation != generation

    def goal(self, trial: Trial) -> Term:
        return (_AS_IT_WAS, Handle(_Replay(self, trial), "past"), (":", trial.module, trial.goal))


class _Replay(NamedTuple):
    past: Past
    trial: Trial


class _Held:
    """Keeps objects alive, so that their `id`s stay theirs, and is equal to any other."""

    def __init__(self, *objects: object) -> None:
        self.objects = objects

    def __eq__(self, other: object) -> bool:
        return True


def _as_it_was(m: Machine, handle: Term, closure: Term, *operands: Term) -> Step:
    *extra, _, k = operands
    replay = getattr(handle := deref(handle), "value", None)
    if not isinstance(replay, _Replay):
        raise type_error("past", handle)
    goal = extended(closure, *extra)
    if replay.trial.to_skip:
        module, plain = strip_module(goal)
        goal = _one_step(m, replay.past, handle, plain, module)
    return (call_goal, goal, everything(m), k)


def _one_step(m: Machine, past: Past, handle: Handle, goal: Term, module: str) -> Term:
    """A goal that does what this one did, and makes each call within it as it was too."""
    if type(goal) not in (str, tuple) or is_connective(goal):
        return _wrapped(handle, goal, module)
    target = m.program.lookup(key := key_of(goal), module)
    for home in (target.module if isinstance(target, Predicate) else module, module, USER):
        if (clauses := past.clauses.get((key, home))) is not None:
            return _alternatives(m, handle, goal, clauses, home)
    if target is None or not target.meta:
        return (":", module, goal)
    if key[0] == "phrase":
        before, after = fresh(), fresh()
        ends = ("=", ("", before, after), ("", *goal[2:], *[make_list([])] * (len(goal) == 3)))
        return (",", ends, _wrapped(handle, translate_body(goal[1], before, after), module))
    modes = target.meta.ljust(key[1], ".")
    args = [_passed(handle, arg, mode, module) for arg, mode in zip(goal[1:], modes)]
    return (":", module, (goal[0], *args))


def _passed(handle: Handle, arg: Term, mode: str, module: str) -> Term:
    if mode == "^" and is_compound(arg := deref(arg), "^", 2):
        return ("^", arg[1], _passed(handle, arg[2], mode, module))
    return (_AS_IT_WAS, handle, (":", module, arg)) if mode.isdigit() or mode == "^" else arg


def _alternatives(m: Machine, handle: Handle, goal: Term, clauses: list[Clause], home: str) -> Term:
    """The clauses as one disjunction, which their cuts then cut."""
    copies = [copy_term((":-", clause.head, clause.body)) for clause in clauses]
    copies = [copy for copy in copies if m.can_unify(copy[1], goal)]
    if all(body == "true" for _, _, body in copies):
        return (":", SYSTEM, ("member", goal, make_list([head for _, head, _ in copies])))
    whole: Term = "fail"
    for _, head, body in reversed(copies):
        whole = (";", conjunction([("=", goal, head), _wrapped(handle, body, home)]), whole)
    return whole


def _wrapped(handle: Handle, body: Term, module: str) -> Term:
    if is_connective(body := deref(body)):
        return (body[0], _wrapped(handle, body[1], module), _wrapped(handle, body[2], module))
    return body if body == "!" else (_AS_IT_WAS, handle, (":", module, body))


for _arity in range(2, 10):
    BUILTINS[_AS_IT_WAS, _arity] = Builtin(_AS_IT_WAS, _arity, "control", _as_it_was, "-" * _arity)
