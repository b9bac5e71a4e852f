"""Domains as terms: in/2, ins/2, and the predicates that ask what is left of one."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.clpfd.store import MODULE, Posting, constraint
from prolog_ib.engine.reasons import everything
from prolog_ib.engine.registry import builtin, control
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.waking import attributes
from prolog_ib.propagation import intervals
from prolog_ib.propagation.intervals import INF, Intervals
from prolog_ib.propagation.network import Conflict, Network
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import Term, Var, is_compound, is_ground
from prolog_ib.terms.errors import domain_error, instantiation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def read_domain(posting: Posting, whole: Term) -> Intervals:
    pairs: list[tuple[int, int]] = []
    pending = [whole]
    while pending:
        posting.m.glance()
        term = posting.follow(pending.pop())
        if type(term) is int:
            pairs.append((term, term))
        elif is_compound(term, "..", 2):
            lo, hi = (posting.follow(end) for end in term[1:])
            lo = -INF if type(lo) is str and lo == "inf" else _end(lo, whole)
            hi = INF if type(hi) is str and hi == "sup" else _end(hi, whole)
            if lo <= hi:
                pairs.append((lo, hi))
        elif is_compound(term, "\\/", 2) or is_compound(term, ",", 2):
            pending += term[1:]
        elif is_compound(term, "{}", 1):
            pending.append(term[1])
        elif is_compound(term, "\\", 1):
            pairs += intervals.complement(read_domain(posting, term[1]))
        else:
            _end(term, whole)
    return intervals.normalised(pairs)


def _end(term: Term, whole: Term) -> int:
    if type(term) is not int:
        raise domain_error("clpfd_domain", whole) if is_ground(whole) else instantiation_error()
    return term


def bound_term(bound: int) -> Term:
    return "sup" if bound == INF else "inf" if bound == -INF else bound


def domain_term(domain: Intervals) -> Term:
    """`1..3 \\/ 5`. A single value is `5..5`, and no value is `1..0`."""
    if len(domain) < 2:
        return ("..", *map(bound_term, domain[0] if domain else (1, 0)))
    whole, *parts = [lo if lo == hi else domain_term(((lo, hi),)) for lo, hi in domain]
    for part in parts:
        whole = ("\\/", whole, part)
    return whole


@constraint("in")
def in_(posting: Posting, term: Term, domain: Term) -> None:
    restrict(posting, [posting.variable(term)], read_domain(posting, domain))


@constraint("ins")
def ins(posting: Posting, terms: Term, domain: Term) -> None:
    restrict(posting, posting.variables(terms), read_domain(posting, domain))


def restrict(posting: Posting, variables: list[Variable], domain: Intervals) -> None:
    for variable in variables:
        posting.net.restrict(variable, domain, posting.why)


@builtin("fd_var", reads="+")
def fd_var(m: Machine, term: Term) -> bool:
    return type(term) is Var and MODULE in attributes(m, term)


def reflection(name: str, view: Callable[[Posting, Variable], Term]) -> None:
    """Declare `name(X, View)`. Another choice might have narrowed a variable that is unbound."""

    @control(name, pure=True)
    def reflect(m: Machine, term: Term, result: Term, w: int, k: Frame) -> Step:
        posting = Posting(m, w)
        term = posting.follow(term)
        if type(term) is Var:
            posting.why |= everything(m)
        try:
            is_plain = type(term) is Var and not fd_var(m, term)
            posting.unify(result, view(posting, Variable() if is_plain else posting.variable(term)))
            return posting.finish(k)
        except Conflict as conflict:
            return conflict.why


reflection("fd_inf", lambda _, x: bound_term(x.lo))
reflection("fd_sup", lambda _, x: bound_term(x.hi))
reflection("fd_size", lambda _, x: bound_term(x.size()))
reflection("fd_dom", lambda _, x: domain_term(x.intervals()))
reflection("fd_degree", lambda posting, x: len(posting.net.constraints_on(x)))


@constraint("contracting", narrows=False)
def contracting(posting: Posting, terms: Term) -> None:
    """Remove each value whose choice would fail by propagation alone, until none is left."""
    variables, net = posting.variables(terms), posting.net
    if any(each.size() == INF for each in variables):
        raise instantiation_error()
    is_stable = False
    while not is_stable:
        is_stable = True
        for variable in variables:
            for lo, hi in variable.intervals():
                for value in range(lo, hi + 1):
                    net.spend()
                    if value in variable and (why := _refuted(net, variable, value)) is not None:
                        net.remove(variable, value, why | posting.why)
                        net.propagate()
                        is_stable = False


def _refuted(net: Network, variable: Variable, value: int) -> int | None:
    mark = net.mark()
    try:
        net.fix(variable, value, 0)
        net.propagate()
    except Conflict as conflict:
        return conflict.why
    finally:
        net.undo(mark)
    return None
