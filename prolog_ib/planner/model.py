"""What unfolding gives: choices in the order in which Prolog makes them, and tests on them.

`digit(A), between(A, 9, B), A + B =:= 10` is a `Table` for A, a `Range` for B, and one `Test`.
Prolog's order of solutions is that of the choices' positions, compared from the first.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from prolog_ib.planner.expressions import Expr, Value
from prolog_ib.planner.store import Pending
from prolog_ib.terms import Term, Var


class Table(NamedTuple):
    """A choice among rows of constants. Its first column tells the rows apart."""

    symbols: Sequence[Expr]  # the columns that it gives values to
    keys: Sequence[Expr]  # the columns after those, which must fit what is known
    rows: Sequence[tuple[Term, ...]]
    goal: Pending


class Range(NamedTuple):
    """A choice among the integers from `low` to `high`, or to no end if that is None."""

    symbols: Sequence[Expr]
    low: Value
    high: Value
    goal: Pending


class Cases(NamedTuple):
    """A choice among computed rows, each on a condition. The first symbol numbers them."""

    symbols: Sequence[Expr]
    rows: Sequence[tuple[Value, Sequence[Value]]]
    goal: Pending


Choice: TypeAlias = Table | Range | Cases


class Test(NamedTuple):
    condition: Expr
    goal: Pending
    after: int = 0  # so many choices, where it was written


class Side(NamedTuple):
    """Choices and tests, and the symbols that are then functions of what they choose."""

    choices: list[Choice]
    tests: list[Test]
    definitions: dict[Expr, Value]


class Arrangement(NamedTuple):
    """A permutation that Prolog builds by choosing a place for each item.

    Tests read the places, so a search that may rearrange chooses an item for each place.
    """

    written: Side
    rearranged: Side


class Model(NamedTuple):
    choices: list[Choice]
    tests: list[Test]
    arrangements: list[Arrangement]  # their written choices and tests are among the model's
    renaming: dict[Var, Term]  # the value that the planned part gives each variable of the goal
    rest: list[Pending]  # what is left to the machine, for each solution
    has_tests: bool  # that are likely to reject much, and do not just keep picks apart
    obstacle: str  # why the first goal of the rest is left
    narrowed: list[Expr]  # a symbol for each test that took values from it, and so is gone


def reads(choice: Choice) -> Sequence[Value]:
    """What must be known before the choice can be made."""
    if isinstance(choice, Table):
        return choice.keys
    if isinstance(choice, Range):
        return [choice.low] if choice.high is None else [choice.low, choice.high]
    return [part for condition, values in choice.rows for part in (condition, *values)]


def expressions(model: Model) -> list[Expr]:
    """Those that its search evaluates."""
    parts = [part for choice in model.choices for part in reads(choice) if type(part) is Expr]
    return parts + [test.condition for test in model.tests]


def ranks(choice: Choice) -> dict[Term, int] | None:
    """The position of each value of the first symbol, unless that is the value itself."""
    return {row[0]: n for n, row in enumerate(choice.rows)} if isinstance(choice, Table) else None
