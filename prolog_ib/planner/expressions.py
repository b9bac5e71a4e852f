"""Values that are not known yet: expressions over *symbols*, one for each value to be chosen.

Equal expressions are one object. A sum of integers is kept in a normal form, so that
`2*(A + 1) - A` is the sum `2 + 1*A`, and every integer has bounds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from math import inf
from typing import Any, TypeAlias

from prolog_ib.terms import Term

Value: TypeAlias = Any  # an atomic term, a truth value, or an `Expr`
Bound: TypeAlias = Any  # an integer or an infinity
Sum: TypeAlias = tuple[int, dict["Expr", int]]  # a constant, and a factor for each term

_MOST_VALUES = 64  # integers between two bounds that are worth listing
_DEEPEST = 120  # expressions are walked by host recursion
NOT_ASSUMED = 1 << 62


class Unplannable(Exception):
    """A goal will not unfold. The text says why, to a person."""


class Kind(Enum):
    INTEGER = "integer"
    NUMBER = "number"  # may be a float
    PLAIN = "plain"  # atomic and no float, so that Python's `==` is Prolog's
    TERM = "term"  # any ground term
    TRUTH = "truth"
    HELD = "held"  # a Python tuple of values, or None


class Expr:
    """`op` applied to `args`. Those of a "sum" are a constant, then each factor and its term."""

    __slots__ = (
        "args", "depth", "detail", "high", "is_total", "kind", "low", "negation", "number", "op",
        "ref", "since", "symbols", "values",
    )  # fmt: skip

    def __init__(
        self, op: str, args: Sequence[Value], kind: Kind, number: int, detail: Any, is_total: bool
    ) -> None:
        self.op = op
        self.args = tuple(args)
        self.kind = kind
        self.number = number
        self.detail = detail  # a table or a function
        self.is_total = is_total  # it cannot raise
        self.symbols: frozenset[Expr] = frozenset([self] if op == "symbol" else ())
        self.depth = 0
        for arg in args:
            if type(arg) is Expr:
                self.symbols = self.symbols | arg.symbols if self.symbols else arg.symbols
                self.is_total = self.is_total and arg.is_total
                self.depth = max(self.depth, arg.depth + 1)
        self.low: Bound = -inf
        self.high: Bound = inf
        self.values: tuple[Term, ...] | None = None  # all that it can be, if they are few and plain
        self.ref: Value = None  # what it is assumed to be, on the way that is being followed
        self.since = 0  # how many assumptions came before that one
        self.negation: Expr | None = None

    def take_values(self, values: Iterable[Term]) -> Expr:
        self.values = tuple(dict.fromkeys(values))
        if self.kind is Kind.INTEGER and self.values:
            self.low, self.high = min(self.values), max(self.values)
        return self

    def take_range_of(self, parts: Sequence[Value]) -> Expr:
        """For an expression that is one of these."""
        if self.kind is Kind.INTEGER:
            lows, highs = zip(*map(bounds, parts))
            self.low, self.high = min(lows), max(highs)
        if self.kind in (Kind.INTEGER, Kind.PLAIN):
            listed = [part.values if type(part) is Expr else (part,) for part in parts]
            if None not in listed:
                self.take_values(value for values in listed for value in values or ())
        return self


def kind_of(value: Value) -> Kind:
    if type(value) is Expr:
        return value.kind
    if type(value) is int:
        return Kind.INTEGER
    if type(value) is bool:
        return Kind.TRUTH
    return Kind.NUMBER if type(value) is float else Kind.PLAIN


def common_kind(values: Iterable[Value]) -> Kind:
    kinds = set(map(kind_of, values))
    if len(kinds) == 1:
        return kinds.pop()
    if kinds <= {Kind.INTEGER, Kind.PLAIN}:
        return Kind.PLAIN
    return Kind.NUMBER if kinds <= {Kind.INTEGER, Kind.NUMBER} else Kind.TERM


def is_plain(value: Value) -> bool:
    return kind_of(value) in (Kind.INTEGER, Kind.PLAIN)


def bounds(value: Value) -> tuple[Bound, Bound]:
    return (value.low, value.high) if type(value) is Expr else (value, value)


def scaled(factor: int, low: Bound, high: Bound) -> tuple[Bound, Bound]:
    return (factor * low, factor * high) if factor > 0 else (factor * high, factor * low)


def values_of(expr: Expr) -> Sequence[Term] | None:
    """All that it can be, or None if that is too much to list."""
    if expr.kind is Kind.TRUTH:
        return (True, False)
    if expr.values is not None:
        return expr.values
    if expr.kind is Kind.INTEGER and expr.high - expr.low < _MOST_VALUES:
        return range(expr.low, expr.high + 1)
    return None


def terms_of(total: Expr) -> dict[Expr, int]:
    """The factor of each term of a sum."""
    return dict(zip(total.args[2::2], total.args[1::2]))


def as_sum(integer: Value) -> Sum:
    if type(integer) is not Expr:
        return integer, {}
    return (integer.args[0], terms_of(integer)) if integer.op == "sum" else (0, {integer: 1})


class Expressions:
    """Makes the expressions of one plan, and folds what is assumed into them."""

    def __init__(self, allows_errors: bool) -> None:
        self.allows_errors = allows_errors
        self.oldest_used = NOT_ASSUMED  # of the assumptions that have been folded in
        self._made: dict[tuple[Any, ...], Expr] = {}
        self.count = 0

    def symbol(self, kind: Kind, values: Iterable[Term] | None = None) -> Expr:
        self.count += 1
        made = Expr("symbol", (), kind, self.count, None, True)
        return made if values is None else made.take_values(values)

    def node(
        self, op: str, args: Sequence[Value], kind: Kind, detail: Any = None, is_total: bool = True
    ) -> Expr:
        # Python takes 1, 1.0 and True for one key.
        key = (op, id(detail), *[(repr(a),) if type(a) in (float, bool) else a for a in args])
        made = self._made.get(key)
        if made is None:
            if not is_total and not self.allows_errors:
                raise Unplannable("it may raise an error that the program would catch")
            self.count += 1
            made = Expr(op, args, kind, self.count, detail, is_total)
            if made.depth > _DEEPEST:
                raise Unplannable("its values depend on each other too deeply")
            self._made[key] = made
        return made

    def known(self, value: Value) -> Value:
        """The value, with what is assumed about it."""
        if type(value) is not Expr:
            return value
        if value.ref is not None:
            if value.since < self.oldest_used:
                self.oldest_used = value.since
            return value.ref
        if value.op == "sum" and any(term.ref is not None for term in value.args[2::2]):
            return self.combination((1, value))
        if value.op == "if" and value.args[0].ref is not None:
            return self.known(value.args[1 if self.known(value.args[0]) else 2])
        return value

    def linear(self, *parts: tuple[int, Value]) -> Sum:
        """The sum of these integers, each times its factor."""
        constant, terms, pending = 0, dict[Expr, int](), list(parts)
        for factor, value in pending:
            if type(value) is Expr and value.op == "sum":
                constant += factor * value.args[0]
                pending += [(factor * n, term) for term, n in terms_of(value).items()]
            elif (simpler := self.known(value)) is not value:
                pending.append((factor, simpler))
            elif type(value) is Expr:
                terms[value] = terms.get(value, 0) + factor
            else:
                constant += factor * value
        return constant, {term: factor for term, factor in terms.items() if factor}

    def sum(self, constant: int, terms: dict[Expr, int]) -> Value:
        if not terms:
            return constant
        if not constant and list(terms.values()) == [1]:
            return next(iter(terms))
        args: list[Value] = [constant]
        low = high = constant
        for term in sorted(terms, key=lambda term: term.number):
            args += terms[term], term
            least, most = scaled(terms[term], term.low, term.high)
            low, high = low + least, high + most
        made = self.node("sum", args, Kind.INTEGER)
        made.low, made.high = low, high
        return made

    def combination(self, *parts: tuple[int, Value]) -> Value:
        return self.sum(*self.linear(*parts))

    def either(self, condition: Value, then: Value, otherwise: Value) -> Value:
        if type(condition) is bool:
            return then if condition else otherwise
        kind = common_kind((then, otherwise))
        if then is otherwise or (is_plain(then) and is_plain(otherwise) and then == otherwise):
            return then
        shared: dict[Expr, int] = {}
        if kind is Kind.INTEGER:  # what both have in common stays in sight of the bounds of a sum
            theirs = self.linear((1, otherwise))[1]
            shared = {t: n for t, n in self.linear((1, then))[1].items() if theirs.get(t) == n}
        if shared:
            common = self.sum(0, shared)
            arms = [self.combination((1, arm), (-1, common)) for arm in (then, otherwise)]
            return self.combination((1, common), (1, self.either(condition, *arms)))
        return self.node("if", (condition, then, otherwise), kind).take_range_of((then, otherwise))

    def lookup(self, keys: Sequence[Expr], table: dict[Any, Term]) -> Value:
        """The entry under these keys, in a tuple if there are several. Any entry if it has none."""
        entries = list(table.values())
        kind = common_kind(entries)
        if len(set(map(repr, entries) if kind not in _PLAIN else entries)) == 1:
            return entries[0]
        is_identity = len(keys) == 1 and kind in _PLAIN and entries == list(table)
        if is_identity and set(entries) == set(keys[0].values or ()):
            return keys[0]
        return self.node("lookup", keys, kind, table).take_range_of(entries)

    def pick(self, selector: Expr, labels: Sequence[Term], parts: Sequence[Value]) -> Value:
        """The part that goes with the selector's value."""
        if selector.kind is Kind.TRUTH:
            return self.either(selector, parts[labels.index(True)], parts[labels.index(False)])
        if Expr not in map(type, parts):
            return self.lookup([selector], dict(zip(labels, parts)))
        place = self.lookup([selector], {label: n for n, label in enumerate(labels)})
        return self.node("pick", (place, *parts), common_kind(parts)).take_range_of(parts)

    def call(
        self, function: Callable[..., Any], args: Sequence[Value], kind: Kind, is_total: bool
    ) -> Expr:
        """`function(m, *args)`."""
        return self.node("call", args, kind, function, is_total)

    def item(self, held: Expr, position: int, kind: Kind) -> Expr:
        return self.node("item", (held, position), kind)


_PLAIN = (Kind.INTEGER, Kind.PLAIN)
