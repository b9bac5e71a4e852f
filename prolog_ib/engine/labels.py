"""A choice among the labels of a unit, as the papers describe it, with label deletion.

Compiled predicates make their own, leaner choices. This one serves a goal whose labels may be
deleted, a traced goal, and a built-in with several solutions.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import filterfalse
from typing import TYPE_CHECKING, Any

from prolog_ib.engine.reasons import BIT, DEEP
from prolog_ib.engine.steps import Frame, Step, again, spent

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: A unit with more labels than this has none deleted.
MOST_LABELS = 256
_NONE: Any = object()
_UNKNOWN: Any = object()


class Unit(int):
    """The reason of a goal that may be entered again, with the labels that are dead for it.

    It goes wherever `w` goes. Adding to a reason gives a plain `int`, so it reaches a choice only
    by a path that depends on nothing but its introduction, and is the same at every entry.
    """

    dead: set[Any]
    epoch: int


def unit(m: Machine, instance: dict[int, Any], site: int, w: int) -> int:
    """The reason for the goal at a site of a clause instance, whose item 0 is its first level."""
    first = instance[0]
    # A dead label leaves no choice, which would make a cleanup run early.
    if w >> first or first >= DEEP or m.cleanups:
        return w
    epoch = m.epoch + m.program.generation
    known: Unit | None = instance.get(site)
    if known is None or known.epoch != epoch or known != w:
        known = instance[site] = Unit(w)
        known.dead, known.epoch = set(), epoch
    return known


class Labels:
    """The labels that a goal has left. `attempt(m, label, w, k)` assigns one."""

    def __init__(
        self,
        labels: Iterable[Any],
        attempt: Callable[[Machine, Any, int, Frame], Step],
        w: int,
        k: Frame,
        pins: bool = False,
        looks_ahead: bool = True,
    ) -> None:
        self.dead = w.dead if type(w) is Unit else None
        self.rest = filterfalse(self.dead.__contains__, labels) if self.dead else iter(labels)
        self.attempt = attempt
        self.introduction = self.saved = +w  # `saved` is the union of the rejection sets so far
        self.k = k
        self.pins = pins
        self.looks_ahead = looks_ahead
        self.following = _UNKNOWN

    def advance(self, m: Machine, rejection: int) -> Step:
        """Assign the next label, or fail with all that has been saved."""
        m.rejected = self.saved = self.saved | rejection
        label = next(self.rest, _NONE) if self.following is _UNKNOWN else self.following
        if label is _NONE:
            return self.exhausted(m)
        self.following = next(self.rest, _NONE) if self.looks_ahead else _UNKNOWN
        self.label: Any = label
        self.solutions = m.solutions
        level = m.cut_level = len(m.choices)
        if self.following is not _NONE:
            m.choices.append((_retry, len(m.trail), self))
        elif self.needs_rejection():
            m.choices.append((_retry_last, len(m.trail), self))
        else:
            return self.attempt(m, label, self.saved, self.k)
        if self.pins:
            m.pin()
        return self.attempt(m, label, self.introduction | BIT[level], self.k)

    def needs_rejection(self) -> bool:
        """Whether the last label keeps a choice, only to hear why it failed."""
        return self.dead is not None

    def exhausted(self, m: Machine) -> Step:
        return self.saved

    def reject(self, m: Machine, rejection: int) -> None:
        if (
            self.dead is not None
            and self.solutions == m.solutions
            and m.policy.deletes_label(rejection, self.introduction)
        ):
            self.dead.add(self.label)
            m.deleted += 1
            if m.tracing:
                m.tracing.deleted()


def _retry(m: Machine, choice: Frame, rejection: int) -> Step:
    for _ in m.fuel:  # the labels of a built-in may be endless
        choice[2].reject(m, rejection)
        return choice[2].advance(m, rejection)
    return m.refuel(None, (again, choice, rejection))


@spent
def _retry_last(m: Machine, choice: Frame, rejection: int) -> Step:
    choice[2].reject(m, rejection)
    return choice[2].advance(m, rejection)
