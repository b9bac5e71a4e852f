"""Expressions as Python. A program's atoms never enter the text: they are named constants."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from typing import Any

from prolog_ib.planner.expressions import Expr, Unplannable, Value, as_sum, terms_of
from prolog_ib.terms import CONS, Term

_LONGEST = 30_000  # characters in one expression
_LITERAL = 1 << 62
_FORMS = {
    "*": "({} * {})",
    "plus": "({} + {})",
    "minus": "({} - {})",
    "mod": "({} % {})",
    "div": "({} // {})",
    "abs": "abs({})",
    "min": "min({}, {})",
    "max": "max({}, {})",
    "if": "({1} if {0} else {2})",
    "item": "{}[{}]",
    "optional": "optional({}, {}, {})",
    "exists": "({} is not None)",
    "divisible": "(not {} % {})",
    "never": "False",
    "==": "({} == {})",
    "=:=": "({} == {})",
    "=\\=": "({} != {})",
    "<": "({} < {})",
    ">": "({} > {})",
    "=<": "({} <= {})",
    ">=": "({} >= {})",
}


def _optional(is_there: bool, item: Term, tail: Term) -> Term:
    return (CONS, item, tail) if is_there else tail


class PythonText:
    """`part` gives the text of an argument: a subclass may keep one in a local."""

    def __init__(self) -> None:
        self.namespace: dict[str, Any] = {"optional": _optional}
        self._constants: dict[int, str] = {}

    def constant(self, value: Any) -> str:
        if type(value) is bool or (type(value) is int and abs(value) < _LITERAL):
            return f"({value})" if value < 0 else str(value)
        if id(value) not in self._constants:
            name = self._constants[id(value)] = f"k{len(self._constants)}"
            self.namespace[name] = value
        return self._constants[id(value)]

    def part(self, value: Value) -> str:
        return self.whole(value) if type(value) is Expr else self.constant(value)

    def guarded(self, value: Value) -> str:
        """A part that is evaluated only on some condition."""
        return self.part(value)

    def tuple_of(self, values: Sequence[Value], text: Callable[[Value], str] | None = None) -> str:
        return f"({''.join([(text or self.part)(value) + ', ' for value in values])})"

    def key(self, values: Sequence[Value]) -> str:
        return self.part(values[0]) if len(values) == 1 else self.tuple_of(values)

    def whole(self, expr: Expr) -> str:
        text = self._whole(expr, expr.op, expr.args)
        if len(text) > _LONGEST:
            raise Unplannable("its tests are too large")
        return text

    def _whole(self, expr: Expr, op: str, args: tuple[Value, ...]) -> str:
        if op == "symbol":
            return f"s{expr.number}"
        if op == "if":
            return _FORMS[op].format(self.part(args[0]), *map(self.guarded, args[1:]))
        if op in _FORMS:
            return _FORMS[op].format(*map(self.part, args))
        if op == "sum":
            return self.sum(args[0], terms_of(expr))
        if op in ("=0", "=<0"):
            return self.against_zero(args[0], "==" if op == "=0" else "<=")
        if op == "not":
            return self._negation(args[0])
        if op in ("and", "or"):
            return f"({f' {op} '.join([self.part(args[0]), *map(self.guarded, args[1:])])})"
        if op == "within":
            total, low, high = args
            parts = [self.constant(low)] * (low > -inf) + [self.part(total)]
            return f"({' <= '.join(parts + [self.constant(high)] * (high < inf))})"
        if op == "pick":
            return f"{self.tuple_of(args[1:], self.guarded)}[{self.part(args[0])}]"
        if op == "compound":
            return self.tuple_of(args)
        detail = self.constant(expr.detail)
        if op == "number":
            return f"(n_ if type(n_ := {self.part(args[0])}) is int else {detail}(m, n_))"
        if op == "in":
            return f"({self.key(args)} in {detail})"
        if op == "lookup":
            default = self.constant(next(iter(expr.detail.values())))
            return f"{detail}.get({self.key(args)}, {default})"
        return f"{detail}({', '.join(['m', *map(self.part, args)])})" if op == "call" else detail

    def _negation(self, expr: Expr) -> str:
        if expr.op == "==":
            return "({} != {})".format(*map(self.part, expr.args))
        if expr.op == "exists":
            return f"({self.part(expr.args[0])} is None)"
        if expr.op == "=0":
            return self.against_zero(expr.args[0], "!=")
        return f"(not {self.part(expr)})"

    def against_zero(self, total: Expr, operator: str) -> str:
        constant, terms = as_sum(total)
        return f"({self.sum(0, terms)} {operator} {self.constant(-constant)})"

    def sum(self, constant: int, terms: dict[Expr, int]) -> str:
        text = ""
        for term, factor in sorted(terms.items(), key=lambda item: item[1] < 0):
            times = "" if abs(factor) == 1 else f"{self.constant(abs(factor))} * "
            text += f" {'-' if factor < 0 else '+'} {times}{self.part(term)}"
        if constant:
            text += f" {'-' if constant < 0 else '+'} {self.constant(abs(constant))}"
        return f"({text.removeprefix(' +').strip()})"
