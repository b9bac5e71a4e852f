"""What a traced search reports. The Prolog engine and finite search use the same events."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Event(NamedTuple):
    """One step of a search. Each open unit has a level, counted from 0, oldest first.

    assign  The unit at `level` took label number `clause`: in Prolog, the head matched.
    fail    That label did not fit, because of the levels in `cause`. With `clause` 0, the unit
            has no label left, or is a built-in that failed, and `cause` is its whole conflict.
    jump    The search went back from `origin` to the unit at `level`, whose label `clause` is
            given up. `skipped` holds each level between that had labels left to try, with
            their numbers; a library predicate's are not known, and none are listed.
    delete  Label `clause` of the unit at `level` is dead for as long as the unit exists.
    answer  A solution, below the units before `level`. `label` shows it.
    """

    kind: str
    predicate: str = ""  # such as "h/2"; in a finite problem, the unit's name
    clause: int = 0  # the label's number, from 1
    level: int = -1
    goal: str = ""  # the unit as text
    label: str = ""  # the label as text
    labels: int = 0  # how many labels the unit has; 0 if that is not known
    cause: tuple[int, ...] = ()
    origin: int = -1
    skipped: tuple[tuple[int, Sequence[int]], ...] = ()
