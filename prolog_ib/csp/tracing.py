"""The steps of a finite search, as the events that the Prolog engine also reports."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from prolog_ib.csp.branch import SearchBranch
from prolog_ib.events import Event
from prolog_ib.policies import levels


class Tracer:
    """Every assignment gives one event: `assign`, or `fail` with the label's number."""

    def __init__(self, branch: SearchBranch, callback: Callable[[Event], object]) -> None:
        self.branch = branch
        self.callback = callback

    def _report(
        self, kind: str, level: int, unit: int, label: int, cause: int = 0, **more: Any
    ) -> None:
        event = Event(kind, level=level, cause=tuple(levels(cause)), **more)
        if unit >= 0:
            name, labels = str(self.branch.network.units[unit]), self.branch.network.labels[unit]
            event = event._replace(predicate=name, goal=name, labels=len(labels))
            if label >= 0:
                event = event._replace(clause=label + 1, label=str(labels[label]))
        self.callback(event)

    def misfit(self, unit: int, label: int) -> None:
        self._report("fail", len(self.branch.path), unit, label, self.branch.cause(unit, label))

    def assigned(self, unit: int, consistent: bool) -> None:
        """A unit that look-ahead empties is shown as the next one, with no label left."""
        branch = self.branch
        level, label = branch.level[unit], branch.value[unit]
        if consistent or branch.emptied in branch.free:
            self._report("assign", level, unit, label)
            if not consistent:
                self.dead_end(branch.emptied, branch.conflict)
        else:
            self._report("fail", level, unit, label, branch.conflict & ~(1 << level))

    def dead_end(self, unit: int, conflict: int) -> None:
        self._report("fail", len(self.branch.path), unit, -1, conflict)

    def jump(self, level: int, untried: list[Sequence[int]]) -> None:
        """`untried` holds the labels left at each level after `level`."""
        branch = self.branch
        unit = branch.path[level] if level >= 0 else -1
        skipped = tuple(
            (at, [label + 1 for label in rest])
            for at, rest in enumerate(untried, level + 1)
            if rest
        )
        self._report(
            "jump", level, unit, branch.value[unit], origin=len(branch.path), skipped=skipped
        )

    def deleted(self, unit: int, label: int) -> None:
        self._report("delete", len(self.branch.path), unit, label)

    def answer(self) -> None:
        solution = self.branch.network.named(self.branch.value)
        text = ", ".join(f"{unit} = {label}" for unit, label in solution.items())
        self.callback(Event("answer", level=len(self.branch.path), label=text or "true"))
