"""Sums, counts and schedules: from what a user passes to constraints on integers."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from prolog_ib.csp.constraints import UnitScope
from prolog_ib.csp.costs import exact
from prolog_ib.csp.propagated import Propagated, View, view_of
from prolog_ib.errors import PrologError
from prolog_ib.propagation.cumulative import cumulative
from prolog_ib.propagation.disjunctive import no_overlap
from prolog_ib.propagation.linear import RELATIONS, linear
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.variables import Variable


def weighted_sum(
    name: str, scope: UnitScope, weights: Mapping[Any, Any], relation: str, total: object
) -> Propagated:
    views, factors = [], []
    for unit, labels in zip(scope.units, scope.labels):
        numbers, scale = _whole(labels, f"in a sum, each label of {unit!r}")
        views.append(view_of(numbers))
        factors.append(weights[unit] if scale == 1 else Fraction(weights[unit], scale))
    return _linear(name, scope, views, factors, relation, total)


def count(
    name: str,
    scope: UnitScope,
    weights: Mapping[Any, Any],
    label: Hashable,
    relation: str,
    total: object,
) -> Propagated:
    views = [view_of([int(each == label) for each in labels]) for labels in scope.labels]
    return _linear(name, scope, views, [weights[unit] for unit in scope.units], relation, total)


def _linear(
    name: str,
    scope: UnitScope,
    views: list[View],
    factors: list[Any],
    relation: str,
    total: object,
) -> Propagated:
    if relation not in RELATIONS:
        raise PrologError(f"unknown relation {relation!r}: use {', '.join(map(repr, RELATIONS))}")
    (*coefficients, constant), _ = _whole([*factors, exact(total, "the total")], "a weight")

    def post(net: Network, xs: list[Variable]) -> None:
        linear(net, zip(coefficients, xs), relation, constant, 0)

    return Propagated(name, scope, views, post)


def serial(name: str, scope: UnitScope, durations: Mapping[Any, Any]) -> Propagated:
    views, lengths = _times(scope, [durations[unit] for unit in scope.units])

    def post(net: Network, xs: list[Variable]) -> None:
        no_overlap(net, xs, _constants(lengths), 0)

    return Propagated(name, scope, views, post)


def shared(name: str, scope: UnitScope, tasks: Mapping[Any, Any], limit: object) -> Propagated:
    for unit, task in tasks.items():
        if not isinstance(task, tuple | list) or len(task) != 2:
            raise PrologError(f"the task of {unit!r} must be (duration, use), not {task!r}")
    views, lengths = _times(scope, [tasks[unit][0] for unit in scope.units])
    amounts = [_amount(tasks[unit][1], f"the use of {unit!r}") for unit in scope.units]
    (*uses, most), _ = _whole([*amounts, _amount(limit, "the limit")], "a use")

    def post(net: Network, xs: list[Variable]) -> None:
        cumulative(net, xs, _constants(lengths), _constants(uses), most, 0)

    return Propagated(name, scope, views, post)


def _times(scope: UnitScope, durations: list[Any]) -> tuple[list[View], list[int]]:
    """The starts and the durations, on one scale."""
    units = scope.units
    rows = [_whole(each, f"each start of {unit!r}") for unit, each in zip(units, scope.labels)]
    lengths = [_amount(each, f"the duration of {unit!r}") for unit, each in zip(units, durations)]
    scale = lcm(*[own for _, own in rows], *[length.denominator for length in lengths])
    views = [view_of([n * (scale // own) for n in numbers]) for numbers, own in rows]
    return views, [int(length * scale) for length in lengths]


def _whole(numbers: Sequence[Any], what: str) -> tuple[Sequence[int], int]:
    """The numbers times the least scale that makes them all whole, and that scale."""
    if set(map(type, numbers)) <= {int}:
        return numbers, 1
    fractions = [exact(number, what) for number in numbers]
    scale = lcm(*[each.denominator for each in fractions])
    return [int(each * scale) for each in fractions], scale


def _amount(number: object, what: str) -> Fraction:
    if (amount := exact(number, what)) < 0:
        raise PrologError(f"{what} must be 0 or more, not {number!r}")
    return amount


def _constants(numbers: Sequence[int]) -> list[Variable]:
    return [Variable(number, number) for number in numbers]
