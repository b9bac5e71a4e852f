"""A choice among the labels of a unit, as the papers describe it, with label deletion.

Compiled predicates make their own, leaner choices. This one serves a goal whose labels may be
deleted, a traced goal, and a built-in with several solutions.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from prolog_ib.engine.reasons import BELOW, BIT, DEEP
from prolog_ib.engine.steps import Frame, Step, again, spent

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: A unit with more labels than this has none deleted.
MOST_LABELS = 256
_MOST_SPENT = 256  # beyond this level, spent choices would use up the bits that jumps need
_NONE: Any = object()
_UNKNOWN: Any = object()


class Unit(int):
    """The reason of a goal that may be entered again, with the labels that are dead for it.

    It goes wherever `w` goes. Adding to a reason gives a plain `int`, so it reaches a choice only
    by a path that depends on nothing but its introduction, and is the same at every entry.
    """

    dead: DeadLabels


class DeadLabels(set[Any]):
    epoch = -1

    def check(self, m: Machine) -> None:
        """After an effect, or a change to the database, a label that was dead may live again."""
        if self.epoch != m.epoch + m.program.generation:
            self.epoch = m.epoch + m.program.generation
            self.clear()


def unit(instance: dict[int, Any], site: int, w: int) -> int:
    """Make the unit for a site of a clause instance, whose item 0 is its first level."""
    if w >> instance[0] or instance[0] >= DEEP:
        return w
    made = instance[site] = Unit(w)
    made.dead = DeadLabels()
    return made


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
        self.rest = iter(labels)
        self.attempt = attempt
        self.introduction = self.saved = +w  # `saved` is the union of the rejection sets so far
        self.k = k
        self.pins = pins
        self.looks_ahead = looks_ahead
        self.is_counted = type(labels) not in (list, dict)  # as inferences: they may be endless
        self.following = _UNKNOWN

    def advance(self, m: Machine, rejection: int) -> Step:
        """Assign the next label, or fail with all that has been saved."""
        choices = m.choices
        level = len(choices)
        while True:
            self.saved |= rejection
            label = self.next_label() if self.following is _UNKNOWN else self.following
            if self.dead:
                self.dead.check(m)
                while label in self.dead:
                    label = self.next_label()
            if label is _NONE:
                return self.exhausted(m)
            self.following = self.next_label() if self.looks_ahead else _UNKNOWN
            self.label: Any = label
            self.solutions, m.cut_level, m.rejected = m.solutions, level, self.saved
            if self.following is _NONE and not (self.needs_rejection() or self._keeps_last(level)):
                return self.attempt(m, label, self.saved, self.k)
            choice = (_retry_last if self.following is _NONE else _retry, len(m.trail), self)
            choices.append(choice)
            if self.pins:
                m.pin()
            step = self.attempt(m, label, self.introduction | BIT[level], self.k)
            # A clause that fails at once is no matter for the policy, as in compiled code.
            if type(step) is not int or self.is_counted or m.pinned > level:
                return step
            if len(choices) != level + 1 or choices[level] is not choice:
                return step
            m.undo(choices.pop()[1])
            rejection = step & BELOW[level]
            self.reject(m, rejection)

    def next_label(self) -> Any:
        return next(self.rest, _NONE)

    def needs_rejection(self) -> bool:
        """Whether the last label must keep a choice, only to hear why it failed."""
        return False

    def _keeps_last(self, level: int) -> bool:
        """Whether it does so in order to be deleted."""
        return self.dead is not None and level < _MOST_SPENT

    def exhausted(self, m: Machine) -> Step:
        return self.saved

    def reject(self, m: Machine, rejection: int) -> None:
        if (
            self.dead is not None
            and self.solutions == m.solutions
            and m.policy.deletes_label(rejection, self.introduction)
            and m.may_skip()
        ):
            self.dead.check(m)
            self.dead.add(self.label)
            m.deleted += 1
            if m.tracing:
                m.tracing.deleted()


class FoundLabels(Labels):
    """Labels that are looked for one at a time, each with why those passed over do not fit."""

    def __init__(
        self,
        found: Iterable[tuple[Any, int]],
        attempt: Callable[[Machine, Any, int, Frame], Step],
        w: int,
        k: Frame,
        pins: bool = False,
    ) -> None:
        super().__init__([], attempt, w, k, pins)
        self.found = iter(found)

    def next_label(self) -> Any:
        for label, passed in self.found:
            self.saved |= passed
            if label is not None:
                return label
        return _NONE


def _retry(m: Machine, choice: Frame, rejection: int) -> Step:
    labels: Labels = choice[2]
    if labels.is_counted and next(m.fuel, _NONE) is _NONE:
        return m.refuel(None, (again, choice, rejection))
    labels.reject(m, rejection)
    return labels.advance(m, rejection)


@spent
def _retry_last(m: Machine, choice: Frame, rejection: int) -> Step:
    m.backtracks -= 1  # there is no alternative here
    choice[2].reject(m, rejection)
    return choice[2].advance(m, rejection)
