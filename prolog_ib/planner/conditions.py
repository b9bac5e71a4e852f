"""Expressions that are true or false.

`A + 1 = B` is `=0` of the sum `1 + A - B`, and `A < B` is `=<0` of it. What the bounds decide is
folded away, so `X < 10` of a digit is just `True`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from math import gcd, prod
from typing import TYPE_CHECKING, Any

from prolog_ib.planner.expressions import (
    Expr,
    Expressions,
    Kind,
    Value,
    as_sum,
    bounds,
    is_plain,
    kind_of,
    values_of,
)
from prolog_ib.terms import Term, compare

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=:=": operator.eq,
    "=\\=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=<": operator.le,
    ">=": operator.ge,
}


def identical(m: Machine, left: Term, right: Term) -> bool:
    return not compare(left, right)


def parts_of(condition: Value, op: str = "and") -> Sequence[Value]:
    return condition.args if type(condition) is Expr and condition.op == op else (condition,)


def _may_be(expr: Expr, constant: Term) -> bool:
    if expr.values is not None:
        return constant in expr.values
    return expr.kind is not Kind.INTEGER or type(constant) is int


class Conditions(Expressions):
    def truth(self, op: str, *args: Value, detail: Any = None) -> Value:
        return self.known(self.node(op, args, Kind.TRUTH, detail))

    def equal(self, left: Value, right: Value) -> Value:
        """Whether two atomic or unknown values are identical."""
        left, right = self.known(left), self.known(right)
        if left is right:
            return True
        if type(left) is not Expr:
            left, right = right, left
        if type(left) is not Expr:
            return type(left) is type(right) and not compare(left, right)
        if type(right) is Expr and right.number < left.number:
            left, right = right, left
        if not is_plain(left) or not is_plain(right):
            if type(right) is float and is_plain(left):
                return False
            return self.known(self.call(identical, (left, right), Kind.TRUTH, True))
        if left.kind is Kind.INTEGER and kind_of(right) is Kind.INTEGER:
            if left.op == "sum" or (type(right) is Expr and right.op == "sum"):
                return self.is_zero(*self.linear((1, left), (-1, right)))
            low, high = bounds(right)
            if low > left.high or high < left.low:
                return False
        return self._same(left, right)

    def _same(self, left: Expr, right: Value) -> Value:
        if type(right) is Expr:
            if left.values and right.values and set(left.values).isdisjoint(right.values):
                return False
        elif not _may_be(left, right):
            return False
        elif left.op == "if" and Expr not in map(type, left.args[1:]):
            return left.args[0] if left.args[1] == right else self.negated(left.args[0])
        return self.truth("==", left, right)

    def is_zero(self, constant: int, terms: dict[Expr, int]) -> Value:
        if not terms:
            return not constant
        divisor = gcd(*terms.values())
        if constant % divisor:
            return False
        if terms[min(terms, key=lambda term: term.number)] < 0:
            divisor = -divisor
        constant, terms = constant // divisor, {t: n // divisor for t, n in terms.items()}
        if len(terms) == 1:
            return self.equal(next(iter(terms)), -constant)
        if not constant and sorted(terms.values()) == [-1, 1]:
            return self.equal(*terms)
        total = self.sum(constant, terms)
        return total.low <= 0 <= total.high and self.truth("=0", total)

    def at_most_zero(self, total: Value) -> Value:
        low, high = bounds(total)
        return high <= 0 or (low <= 0 and self.truth("=<0", total))

    def comparison(self, name: str, left: Value, right: Value) -> Value:
        """Of two numbers."""
        if type(left) is not Expr and type(right) is not Expr:
            return COMPARISONS[name](left, right)
        if kind_of(left) is not Kind.INTEGER or kind_of(right) is not Kind.INTEGER:
            return self.truth(name, left, right)
        if name in ("=:=", "=\\="):
            same = self.equal(left, right)
            return same if name == "=:=" else self.negated(same)
        if name in (">", ">="):
            left, right = right, left
        return self.at_most_zero(self.combination((1, left), (-1, right), (1, len(name) == 1)))

    def among(self, keys: Sequence[Expr], rows: dict[Any, Any]) -> Value:
        """Whether the keys, in a tuple if there are several, are those of a row."""
        values = [values_of(key) or () for key in keys]
        if prod(map(len, values)) == len(rows):
            return True
        if len(keys) == 2 and all(values) and self.equal(keys[0], keys[1]) is False:
            pairs = ((one, other) for one in values[0] for other in values[1] if one != other)
            if all(pair in rows for pair in pairs):
                return True
        return self.truth("in", *keys, detail=rows)

    def negated(self, condition: Value) -> Value:
        if type(condition) is bool:
            return not condition
        return self.known(self.negation(condition))

    def negation(self, condition: Expr) -> Expr:
        """The opposite expression, whatever is assumed."""
        if condition.negation is None:
            if condition.op in ("and", "or"):
                op = "or" if condition.op == "and" else "and"
                other = self.node(op, [*map(self.negation, condition.args)], Kind.TRUTH)
            elif condition.op == "=<0":
                constant, terms = as_sum(condition.args[0])
                terms = {term: -factor for term, factor in terms.items()}
                other = self.node("=<0", [self.sum(1 - constant, terms)], Kind.TRUTH)
            else:
                other = self.node("not", [condition], Kind.TRUTH)
            condition.negation, other.negation = other, condition
        assert condition.negation is not None
        return condition.negation

    def joined(self, op: str, conditions: Iterable[Value]) -> Value:
        """The "and" or the "or" of these, in their order."""
        neutral, parts = op == "and", dict[Expr, None]()
        for condition in conditions:
            for part in parts_of(condition, op):
                if type(part) is Expr and part.negation not in parts:
                    parts[part] = None
                elif part is not neutral:
                    return not neutral
        for part in parts:  # as in `(A and B) or not A or not B`
            if part.op in ("and", "or") and all(arg.negation in parts for arg in part.args):
                return not neutral
        if len(parts) < 2:
            return next(iter(parts), neutral)
        return self.node(op, [*parts], Kind.TRUTH)

    def any_of(self, ways: Sequence[Sequence[Expr]]) -> Value:
        """Whether all the conditions of some way hold. What the ways share is tested once."""
        if len(ways) < 2 or not all(ways):
            return bool(ways) and (not all(ways) or self.joined("and", ways[0]))
        common = set(ways[0]).intersection(*ways[1:])
        if shared := [c for c in ways[0] if c in common and (c.is_total or self._leads(c, ways))]:
            others = self.any_of([[c for c in way if c not in shared] for way in ways])
            return self.joined("and", [*shared, others])
        groups: dict[Expr, list[Sequence[Expr]]] = {}
        for way in ways:
            groups.setdefault(way[0], []).append(way[1:])
        rests = {first: self.any_of(group) for first, group in groups.items()}
        parts = [
            # `A or (not A and B)` is `A or B`.
            rest
            if rests.get(self.negation(first)) is True and (first.is_total or position)
            else self.joined("and", [first, rest])
            for position, (first, rest) in enumerate(rests.items())
        ]
        return self.joined("or", parts)

    @staticmethod
    def _leads(condition: Expr, ways: Sequence[Sequence[Expr]]) -> bool:
        return all(way[0] is condition for way in ways)
