"""A weighted sum in relation to a constant. Equations and inequalities narrow bounds."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd
from typing import Any, TypeAlias

from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.pairs import Mirror, Offset, Precedes, Scaled
from prolog_ib.propagation.propagator import ENTAILED, STABLE, UNSURE, Conflict, Propagator
from prolog_ib.propagation.variables import Variable

Terms: TypeAlias = list[tuple[int, Variable]]

RELATIONS = ("==", "!=", "<", "<=", ">", ">=")
_MINUS = -INF
_LONG = 12  # terms, from which it pays to drop the fixed ones once they are half


def linear(
    net: Network, terms: Iterable[tuple[int, Variable]], relation: str, constant: int, why: int
) -> None:
    """The sum of each coefficient times its variable is in this relation to the constant."""
    terms, relation, constant, why = simplified(terms, relation, constant, why)
    if not terms:
        if not holds(0, relation, constant):
            raise Conflict(why)
    elif len(terms) == 1:
        _post_one(net, *terms[0], relation, constant, why)
    elif len(terms) > 2 or not _post_pair(net, terms, relation, constant, why):
        variables = [x for _, x in terms]
        if relation == "!=":
            net.post(_NotEqual(terms, constant), why, fixing=variables)
        else:
            kind = _Equal if relation == "==" else _AtMost
            net.post(kind(terms, constant), why, bounds=variables)


def simplified(
    terms: Iterable[tuple[int, Variable]], relation: str, constant: int, why: int
) -> tuple[Terms, str, int, int]:
    """With `==`, `!=` or `<=`, each variable once, none fixed, and no common factor."""
    sign = 1
    if relation == "<":
        relation, constant = "<=", constant - 1
    elif relation[0] == ">":
        sign, relation, constant = -1, "<=", -constant - (relation == ">")
    weights: dict[Variable, int] = {}
    for a, x in terms:
        if x.lo == x.hi:
            constant -= sign * a * x.lo
            why |= x.why
        else:
            weights[x] = weights.get(x, 0) + sign * a
    factor = gcd(*weights.values()) or 1
    if constant % factor and relation != "<=":
        return [], relation, 1, why
    return [(a // factor, x) for x, a in weights.items() if a], relation, constant // factor, why


def holds(total: int, relation: str, constant: int) -> bool:
    """For a relation that `simplified` gives."""
    return total <= constant if relation == "<=" else (total == constant) == (relation == "==")


def _post_one(net: Network, sign: int, x: Variable, relation: str, constant: int, why: int) -> None:
    if relation == "<=":
        (net.at_most if sign > 0 else net.at_least)(x, sign * constant, why)
    else:
        (net.fix if relation == "==" else net.remove)(x, sign * constant, why)


def _post_pair(net: Network, terms: Terms, relation: str, constant: int, why: int) -> bool:
    """Whether there is a special form for these two terms."""
    (a, x), (b, y) = terms
    if a == b and relation == "==":
        net.post(Mirror(x, y, a * constant), why, change=(x, y))
        return True
    if a != -b:
        if abs(a) != 1:
            (b, y), (a, x) = terms
        if abs(a) != 1 or relation != "==":
            return False
        net.post(Scaled(x, -a * b, y, a * constant), why, change=(x, y))
        return True
    if a < 0:
        x, y = y, x
    if relation == "!=":
        net.differ(x, y, constant, why)
    elif relation == "==":
        net.post(Offset(x, y, constant), why, change=(x, y))
    else:
        net.post(Precedes(x, y, constant), why, bounds=(x, y))
    return True


def extent(terms: Terms, why: int) -> tuple[int, int, int]:
    """The least and the greatest value of the sum, and the reason for them."""
    least = most = 0
    for a, x in terms:
        why |= x.why
        if a > 0:
            least += a * x.lo
            most += a * x.hi
        else:
            least += a * x.hi
            most += a * x.lo
    return least, most, why


def _cap_unbounded(net: Network, terms: Terms, sign: int, constant: int, why: int) -> None:
    """`sign * sum <= sign * constant`, where some term may have no least value."""
    room = sign * constant
    lows = [sign * a * (x.lo if sign * a > 0 else x.hi) for a, x in terms]
    endless = lows.count(_MINUS)
    if endless < 2:
        room -= sum([low for low in lows if low != _MINUS])
        for (a, x), low in zip(terms, lows):
            if not endless or low == _MINUS:
                share = room if endless else room + low
                if sign * a > 0:
                    net.at_most(x, share // (sign * a), why)
                else:
                    net.at_least(x, -(share // -(sign * a)), why)


class _Sum(Propagator):
    __slots__ = ("constant", "terms")

    relation: str

    def __init__(self, terms: Terms, constant: int) -> None:
        self.terms, self.constant = terms, constant

    def _survey(self) -> tuple[int, int, int, Terms, int]:
        """How far the sum may rise above its least value, and how far it can; how far any one term
        can; the terms that are not fixed; and the reason for all this.
        """
        why = self.why
        up = self.constant
        span = widest = 0
        unfixed = []
        for term in self.terms:
            a, x = term
            why |= x.why
            lo, hi = x.lo, x.hi
            if lo == hi:
                up -= a * lo
                continue
            unfixed.append(term)
            if a > 0:
                up -= a * lo
                width = a * (hi - lo)
            else:
                up -= a * hi
                width = a * (lo - hi)
            span += width
            if width > widest:
                widest = width
        return up, span, widest, unfixed, why

    def _hand_over(self, net: Network) -> int:
        """To the same without its fixed variables, which is shorter or has a special form."""
        linear(net, self.terms, self.relation, self.constant, self.why)
        return ENTAILED

    def describe(self) -> tuple[Any, ...]:
        return linear, self.terms, self.relation, self.constant


class _AtMost(_Sum):
    __slots__ = ()

    relation = "<="

    def propagate(self, net: Network) -> int:
        room, span, widest, unfixed, why = self._survey()
        if room == INF:
            _cap_unbounded(net, self.terms, 1, self.constant, why)
            return ENTAILED if extent(self.terms, 0)[1] <= self.constant else STABLE
        if span <= room:
            return ENTAILED
        if room < 0:
            raise Conflict(why)
        if widest <= room:
            return self._hand_over(net) if _LONG <= len(self.terms) >= 2 * len(unfixed) else STABLE
        for a, x in unfixed:
            if a > 0:
                if a * (x.hi - x.lo) > room:
                    net.at_most(x, x.lo + room // a, why)
            elif a * (x.lo - x.hi) > room:
                net.at_least(x, x.hi - room // -a, why)
        return STABLE


class _Equal(_Sum):
    __slots__ = ()

    relation = "=="

    def propagate(self, net: Network) -> int:
        up, span, widest, unfixed, why = self._survey()
        if len(unfixed) == 1:
            a, x = unfixed[0]
            if span == INF or up % a:
                return self._hand_over(net)
            net.fix(x, (x.lo if a > 0 else x.hi) + up // a, why)
            return ENTAILED
        if span == INF:
            if len(unfixed) == 2 and abs(unfixed[0][0]) == abs(unfixed[1][0]):
                return self._hand_over(net)
            _cap_unbounded(net, self.terms, 1, self.constant, why)
            _cap_unbounded(net, self.terms, -1, self.constant, why)
            return UNSURE
        down = span - up  # how far it may sink below its greatest
        if up < 0 or down < 0:
            raise Conflict(why)
        if len(unfixed) == 2 and abs(unfixed[0][0]) == abs(unfixed[1][0]):
            return self._hand_over(net)
        if widest <= up and widest <= down:
            if _LONG <= len(self.terms) >= 2 * len(unfixed):
                return self._hand_over(net)
            return STABLE if unfixed else ENTAILED
        for a, x in unfixed:
            lo, hi = x.lo, x.hi
            if a > 0:
                width = a * (hi - lo)
                if width > up:
                    net.at_most(x, lo + up // a, why)
                if width > down:
                    net.at_least(x, hi - down // a, why)
            else:
                width = a * (lo - hi)
                if width > up:
                    net.at_least(x, hi - up // -a, why)
                if width > down:
                    net.at_most(x, lo + down // -a, why)
        return UNSURE


class _NotEqual(_Sum):
    __slots__ = ()

    relation = "!="

    def propagate(self, net: Network) -> int:
        if sum([x.lo != x.hi for _, x in self.terms]) > 1:
            return STABLE
        return self._hand_over(net)
