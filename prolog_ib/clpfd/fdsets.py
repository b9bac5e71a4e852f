"""FD sets: domains as values. A set is held as the domain term that fd_dom/2 gives."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from prolog_ib.clpfd.domains import bound_term, domain_term, in_, read_domain, reflection
from prolog_ib.clpfd.store import Posting, constraint, declare
from prolog_ib.engine.registry import builtin, control
from prolog_ib.engine.steps import Frame, Step, call_goal
from prolog_ib.propagation.intervals import (
    INF,
    Intervals,
    complement,
    contains,
    intersection,
    normalised,
    of_values,
)
from prolog_ib.terms import Term, Var, compare, deref, make_list
from prolog_ib.terms.errors import Thrown, domain_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

constraint("in_set")(in_)
reflection("fd_set", lambda _, x: domain_term(x.intervals()))


def _size(a: Intervals) -> int:
    return INF if a and INF in (-a[0][0], a[-1][1]) else sum(hi - lo + 1 for lo, hi in a)


def _function(name: str, arity: int, function: Callable[..., Term]) -> None:
    """A predicate whose last argument is a function of the domains before it. None fails."""

    def post(posting: Posting, *arguments: Term) -> None:
        result = function(*(read_domain(posting, each) for each in arguments[:-1]))
        if result is None:
            raise posting.fail()
        posting.unify(arguments[-1], result)

    declare(name, arity, post, narrows=False)


def _test(name: str, arity: int, test: Callable[..., object]) -> None:
    def post(posting: Posting, *arguments: Term) -> None:
        if not test(*(read_domain(posting, each) for each in arguments)):
            raise posting.fail()

    declare(name, arity, post, narrows=False)


_function("empty_fdset", 1, lambda: domain_term(()))
_function("range_to_fdset", 2, domain_term)
_function("fdset_to_range", 2, domain_term)
_function("fdset_min", 2, lambda a: bound_term(a[0][0]) if a else None)
_function("fdset_max", 2, lambda a: bound_term(a[-1][1]) if a else None)
_function("fdset_size", 2, lambda a: bound_term(_size(a)))
_function("fdset_complement", 2, lambda a: domain_term(complement(a)))
_function("fdset_intersection", 3, lambda a, b: domain_term(intersection(a, b)))
for _name in ("fdset_union", "fdset_add_element"):
    _function(_name, 3, lambda a, b: domain_term(normalised([*a, *b])))
for _name in ("fdset_subtract", "fdset_del_element"):
    _function(_name, 3, lambda a, b: domain_term(intersection(a, complement(b))))
_test("fdset_eq", 2, lambda a, b: a == b)
_test("fdset_subset", 2, lambda a, b: intersection(a, b) == a)
_test("fdset_intersect", 2, intersection)
_test("fdset_disjoint", 2, lambda a, b: not intersection(a, b))


@builtin("is_fdset", reads="+")
def is_fdset(m: Machine, term: Term) -> bool:
    try:
        return not compare(term, domain_term(read_domain(Posting(m, 0), term)))
    except Thrown:
        return False


@constraint("empty_interval", narrows=False)
def empty_interval(posting: Posting, lo: Term, hi: Term) -> None:
    if read_domain(posting, ("..", lo, hi)):
        raise posting.fail()


@constraint("list_to_fdset", narrows=False)
def list_to_fdset(posting: Posting, items: Term, fdset: Term) -> None:
    posting.unify(fdset, domain_term(of_values(posting.integers(items))))


@constraint("fdset_to_list", narrows=False)
def fdset_to_list(posting: Posting, fdset: Term, items: Term) -> None:
    domain = read_domain(posting, fdset)
    if _size(domain) == INF:
        raise domain_error("finite_fdset", fdset)
    posting.m.reserve(100 * _size(domain))
    posting.unify(items, make_list([value for lo, hi in domain for value in range(lo, hi + 1)]))


@constraint("fdset_union", narrows=False)
def fdset_union(posting: Posting, fdsets: Term, union: Term) -> None:
    pairs = [pair for each in posting.items(fdsets) for pair in read_domain(posting, each)]
    posting.unify(union, domain_term(normalised(pairs)))


@constraint("fdset_parts", narrows=False)
def fdset_parts(posting: Posting, fdset: Term, lo: Term, hi: Term, rest: Term) -> None:
    if type(deref(fdset)) is Var:
        first, others = read_domain(posting, ("..", lo, hi)), read_domain(posting, rest)
        if not first or (others and others[0][0] <= first[0][1] + 1):
            raise posting.fail()
        return posting.unify(fdset, domain_term(first + others))
    domain = read_domain(posting, fdset)
    if not domain:
        raise posting.fail()
    posting.unify(("", lo, hi, rest), ("", *map(bound_term, domain[0]), domain_term(domain[1:])))


@constraint("fdset_interval", narrows=False)
def fdset_interval(posting: Posting, fdset: Term, lo: Term, hi: Term) -> None:
    fdset_parts(posting, fdset, lo, hi, domain_term(()))


@constraint("fdset_singleton", narrows=False)
def fdset_singleton(posting: Posting, fdset: Term, value: Term) -> None:
    fdset_interval(posting, fdset, value, value)


@control("fdset_member", pure=True)
def fdset_member(m: Machine, value: Term, fdset: Term, w: int, k: Frame) -> Step:
    posting = Posting(m, w)
    domain = read_domain(posting, fdset)
    if type(posting.follow(value)) is not Var:
        return k if contains(domain, posting.integer(value)) else posting.why
    goal = (",", ("in", value, fdset), ("indomain", value))
    return (call_goal, (":", "system", goal), posting.why, k)
