"""The table of definitions."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from prolog_ib.analysis import conjuncts, cuts
from prolog_ib.planner.expressions import (
    Unplannable,
)
from prolog_ib.planner.store import Pending, Way
from prolog_ib.terms import Key, Term

if TYPE_CHECKING:
    pass


#: Done or failed; the goals that take its place; or its ways, none of which has been followed.
Outcome: TypeAlias = bool | tuple[Pending, ...] | list[Way]
Definition: TypeAlias = Callable[..., Outcome | None]  # None leaves it to `outside`

DEFINED: dict[Key, Definition] = {}


def defines(*names: str) -> Callable[[Definition], Definition]:
    def register(definition: Definition) -> Definition:
        for name in names:
            DEFINED[name, definition.__code__.co_argcount - 2] = definition
        return definition

    return register


def goals_in(goal: Pending, *terms: Term) -> tuple[Pending, ...]:
    """Goals within a goal. Their cuts would be local to it."""
    if any(map(cuts, terms)):
        raise Unplannable("it has a cut within a goal that is called")
    parts = [part for term in terms for part in conjuncts(term)]
    return tuple(Pending(part, goal.module, None, goal.clause, goal.written) for part in parts)
