"""Propagators written in Prolog, as clauses of clpfd:run_propagator/2.

The network cannot call Prolog. So when a domain changes, it binds a hidden variable, a *bell*,
and the machine wakes the clauses as it wakes any attribute.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prolog_ib.clpfd.store import MODULE, Posting, constraint
from prolog_ib.engine.reasons import everything
from prolog_ib.engine.registry import builtin, control
from prolog_ib.engine.steps import Frame, Step, call_goal
from prolog_ib.engine.waking import Attribute, Copying, put
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, Propagator
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import Handle, Term, Var, deref, fresh, is_compound, variables
from prolog_ib.terms.errors import instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def watch(net: Network, x: Variable, bell: Variable, held: Handle, why: int) -> None:
    """Posted again for a variable that `x` is unified with, which counts as a change."""
    net.fix(bell, 1, why)


class _Watch(Propagator):
    __slots__ = ("bell", "held", "seen", "x")

    def __init__(self, x: Variable, bell: Variable, propagator: Term) -> None:
        self.x, self.bell, self.held = x, bell, Handle(propagator)
        self.seen = x.intervals()

    def propagate(self, net: Network) -> int:
        if self.x.intervals() == self.seen:
            return STABLE
        net.fix(self.bell, 1, self.why | self.x.why)
        return ENTAILED

    def describe(self) -> tuple[Any, ...]:
        return watch, self.x, self.bell, self.held


class _Bell(Attribute):
    __slots__ = ("propagator", "watched")

    def __init__(self, watched: Term, propagator: Term) -> None:
        self.watched = watched
        self.propagator = propagator

    def wake(self, m: Machine, var: Var, k: Frame) -> Frame:
        return (_ring, self, k)

    def goals(self, m: Machine, var: Var, seen: set[Any]) -> list[Term]:
        return []

    def copy(self, m: Machine, var: Var, copying: Copying) -> None:
        return None


def _ring(m: Machine, frame: Frame) -> Step:
    _, bell, k = frame
    if type(deref(bell.propagator[2])) is not Var:
        return k
    posting = Posting(m, everything(m))
    init_propagator(posting, bell.watched, bell.propagator)
    return posting.finish(trigger_once(m, bell.propagator, posting.w, k))


def _propagator(term: Term) -> Term:
    term = deref(term)
    if not is_compound(term, "propagator", 2):
        raise instantiation_error() if type(term) is Var else type_error("propagator", term)
    return term


@builtin("make_propagator")
def make_propagator(m: Machine, goal: Term, propagator: Term) -> bool:
    return m.unify(propagator, ("propagator", goal, fresh()))


@constraint("init_propagator", narrows=False)
def init_propagator(posting: Posting, term: Term, propagator: Term) -> None:
    m, propagator = posting.m, _propagator(propagator)
    m.timid = m.reasons  # the clauses may do anything
    if type(deref(term)) is Var:
        x, var = posting.variable(term), fresh()
        bell = posting.variable(var)
        put(m, var, "clpfd bell", _Bell(term, propagator))
        posting.net.post(_Watch(x, bell, propagator), posting.why, change=[x])


def attach(posting: Posting, goal: Term) -> None:
    """Give a copy of a propagator's term a propagator of its own."""
    propagator = ("propagator", goal, fresh())
    for var in variables(goal):
        init_propagator(posting, var, propagator)


@control("trigger_once")
def trigger_once(m: Machine, propagator: Term, w: int, k: Frame) -> Step:
    m.pin()
    return (call_goal, (":", MODULE, ("run_propagator", *_propagator(propagator)[1:])), w, k)


@builtin("kill")
def kill(m: Machine, state: Term) -> bool:
    return m.unify(state, "dead")
