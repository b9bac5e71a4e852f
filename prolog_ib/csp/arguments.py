"""Checks of what a user passes when stating a problem."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from inspect import CO_VARARGS, signature
from types import FunctionType
from typing import Any

from prolog_ib.csp.constraints import UnitScope
from prolog_ib.errors import PrologError


def domain_of(unit: Hashable, labels: Iterable[Any]) -> tuple[Hashable, ...]:
    try:
        return tuple(dict.fromkeys(labels))
    except TypeError as error:
        raise PrologError(f"the domain of {unit!r} must list hashable labels: {error}") from None


def name_of(function: object, otherwise: str) -> str:
    name = str(getattr(function, "__name__", ""))
    return name if name.isidentifier() else otherwise


def check_function(function: object, arguments: int, role: str) -> None:
    if not callable(function):
        raise PrologError(f"{role} must be a function, not {function!r}")
    if not isinstance(function, FunctionType):
        return
    code = function.__code__
    if code.co_argcount == arguments or code.co_argcount == 0 < code.co_flags & CO_VARARGS:
        return  # the usual cases, without the cost of a signature
    parameters = signature(function, follow_wrapped=False)
    try:
        parameters.bind(*range(arguments))
    except TypeError:
        shown = f"{function.__name__}{parameters} on line {code.co_firstlineno}"
        given = f"{arguments} argument{'s' * (arguments != 1)}"
        raise PrologError(f"{role} is given {given}, which {shown} cannot take") from None


def check_mapping(given: object, caller: str, value: str) -> None:
    if not isinstance(given, Mapping):
        raise PrologError(f"{caller} needs {{unit: {value}}}, not a {type(given).__name__}")


def numbered_rows(
    rows: Iterable[Sequence[Any]], units: Sequence[Hashable], scope: UnitScope
) -> set[tuple[int, ...]]:
    """The rows as label numbers. A row that the domains can never match is left out."""
    if not isinstance(rows, Iterable):
        raise PrologError(f"a table must be a list of rows, not {rows!r}")
    numbers = [{label: n for n, label in enumerate(labels)} for labels in scope.labels]
    numbered = set()
    for row in rows:
        try:
            pairs = list(zip(units, row, strict=True))
            labels = dict(pairs)
            found = [known.get(label, -1) for known, label in zip(numbers, labels.values())]
        except (TypeError, ValueError):
            message = f"the row {row!r} must hold one label for each of {units!r}"
            raise PrologError(message) from None
        if -1 not in found and all(labels[unit] == label for unit, label in pairs):
            numbered.add(tuple(found))
    return numbered
