"""Constraints whose truth is a variable of 0 or 1, and disjunctions.

Each waits until one side is known, and then posts what is left as a plain constraint.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

from prolog_ib.propagation.intervals import Intervals, complement, intersection, shifted
from prolog_ib.propagation.linear import Terms, extent, linear, simplified
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, Conflict, Propagator
from prolog_ib.propagation.variables import Variable

Comparison: TypeAlias = tuple[Terms, str, int]

_OPPOSITE = {"==": "!=", "!=": "==", "<=": ">"}


def reified(
    net: Network, b: Variable, terms: Terms, relation: str, constant: int, why: int
) -> None:
    """`b` is 1 if the linear constraint holds, and 0 if not."""
    _post(net, _Reified, b, *simplified(terms, relation, constant, why))


def implied(
    net: Network, b: Variable, terms: Terms, relation: str, constant: int, why: int
) -> None:
    """The linear constraint holds if `b` is 1."""
    _post(net, _Implied, b, *simplified(terms, relation, constant, why))


def reified_in(net: Network, b: Variable, x: Variable, domain: Intervals, why: int) -> None:
    """`b` is 1 if `x` is in the domain, and 0 if not."""
    net.within(b, 0, 1, why)
    net.post(_ReifiedIn(b, x, domain), why, fixing=(b,), change=(x,))


def either(net: Network, comparisons: Iterable[Comparison], why: int) -> None:
    """At least one of these linear constraints holds."""
    sides = []
    bounds, change = set[Variable](), set[Variable]()
    for comparison in comparisons:
        terms, relation, constant, why = simplified(*comparison, why)
        sides.append((terms, relation, constant))
        (bounds if relation == "<=" else change).update([x for _, x in terms])
    net.post(_Either(sides), why, bounds=bounds - change, change=change)


def _post(
    net: Network,
    kind: type[_Reified],
    b: Variable,
    terms: Terms,
    relation: str,
    constant: int,
    why: int,
) -> None:
    net.within(b, 0, 1, why)
    variables = [x for _, x in terms]
    if relation != "<=" and len(terms) == 1 and kind is _Reified:
        propagator: Propagator = _ReifiedValue(b, terms, relation, constant)
    else:
        propagator = kind(b, terms, relation, constant)
    if relation == "<=":
        net.post(propagator, why, fixing=(b,), bounds=variables)
    else:
        net.post(propagator, why, fixing=(b,), change=variables)


def truth(terms: Terms, relation: str, constant: int) -> tuple[bool | None, int]:
    """Whether a simplified comparison holds, if the domains tell, and the reason."""
    least, most, why = extent(terms, 0)
    if relation == "<=":
        return (True if most <= constant else False if least > constant else None), why
    if not least <= constant <= most or (least != most and _misses(terms, constant)):
        return relation == "!=", why
    return (relation == "==" if least == most else None), why


def _misses(terms: Terms, constant: int) -> bool:
    """Whether holes in the domains keep the sum from being the constant."""
    unfixed = []
    for a, x in terms:
        if x.lo == x.hi:
            constant -= a * x.lo
        else:
            unfixed.append((a, x))
    if len(unfixed) == 1:
        ((a, x),) = unfixed
        return constant % a != 0 or constant // a not in x
    if len(unfixed) == 2 and unfixed[0][0] == -unfixed[1][0]:
        (a, x), (_, y) = unfixed
        if constant % a:
            return True
        if x.bits and y.bits:
            shift = y.lo + constant // a - x.lo
            return not (x.bits >> shift & y.bits if shift >= 0 else y.bits >> -shift & x.bits)
        return not intersection(x.intervals(), shifted(y.intervals(), constant // a))
    return False


class _Reified(Propagator):
    __slots__ = ("b", "constant", "relation", "terms")

    def __init__(self, b: Variable, terms: Terms, relation: str, constant: int) -> None:
        self.b, self.terms, self.relation, self.constant = b, terms, relation, constant

    def propagate(self, net: Network) -> int:
        b = self.b
        if b.lo == b.hi:
            relation = self.relation if b.lo else _OPPOSITE[self.relation]
            linear(net, self.terms, relation, self.constant, self.why | b.why)
            return ENTAILED
        known, why = truth(self.terms, self.relation, self.constant)
        if known is None:
            return STABLE
        net.fix(b, int(known), self.why | why)
        return ENTAILED

    def describe(self) -> tuple[Any, ...]:
        return reified, self.b, self.terms, self.relation, self.constant


class _ReifiedValue(_Reified):
    """The commonest: whether a variable has one value."""

    __slots__ = ("value", "x")

    def __init__(self, b: Variable, terms: Terms, relation: str, constant: int) -> None:
        super().__init__(b, terms, relation, constant)
        self.x, self.value = terms[0][1], terms[0][0] * constant

    def propagate(self, net: Network) -> int:
        b, x, value = self.b, self.x, self.value
        if b.bits == 3 and x.bits > 1 and value >= x.lo and x.bits >> value - x.lo & 1:
            return STABLE  # as most runs end
        if b.lo == b.hi:
            (net.fix if b.lo == (self.relation == "==") else net.remove)(x, value, self.why | b.why)
        elif value not in x:
            net.fix(b, int(self.relation == "!="), self.why | x.why)
        elif x.lo == x.hi:
            net.fix(b, int(self.relation == "=="), self.why | x.why)
        else:
            return STABLE
        return ENTAILED


class _Implied(_Reified):
    __slots__ = ()

    def propagate(self, net: Network) -> int:
        b = self.b
        if b.lo:
            linear(net, self.terms, self.relation, self.constant, self.why | b.why)
        elif b.hi:
            known, why = truth(self.terms, self.relation, self.constant)
            if known is None:
                return STABLE
            if not known:
                net.fix(b, 0, self.why | why)
        return ENTAILED

    def describe(self) -> tuple[Any, ...]:
        return implied, self.b, self.terms, self.relation, self.constant


class _ReifiedIn(Propagator):
    __slots__ = ("b", "domain", "x")

    def __init__(self, b: Variable, x: Variable, domain: Intervals) -> None:
        self.b, self.x, self.domain = b, x, domain

    def propagate(self, net: Network) -> int:
        b, x = self.b, self.x
        if b.lo == b.hi:
            net.restrict(x, self.domain if b.lo else complement(self.domain), self.why | b.why)
            return ENTAILED
        parts = x.intervals()
        inside = intersection(parts, self.domain)
        if inside and inside != parts:
            return STABLE
        net.fix(b, int(bool(inside)), self.why | x.why)
        return ENTAILED

    def describe(self) -> tuple[Any, ...]:
        return reified_in, self.b, self.x, self.domain


class _Either(Propagator):
    __slots__ = ("sides",)

    def __init__(self, sides: list[Comparison]) -> None:
        self.sides = sides

    def propagate(self, net: Network) -> int:
        why = self.why
        possible = []
        for side in self.sides:
            known, cause = truth(*side)
            if known:
                return ENTAILED
            if known is None:
                possible.append(side)
            else:
                why |= cause
        if len(possible) > 1:
            return STABLE
        if not possible:
            raise Conflict(why)
        linear(net, *possible[0], why)
        return ENTAILED

    def describe(self) -> tuple[Any, ...]:
        return either, self.sides
