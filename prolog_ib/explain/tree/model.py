"""The tree of one search, grown from its events."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from prolog_ib.errors import LimitExceeded, PrologError
from prolog_ib.events import Event
from prolog_ib.explain.trace import Narrator, is_finite, readable

MAX_STEPS = 100_000
_MAX_CAUSES = 32  # the newest; in a deep recursion, whole cause sets would fill the memory
_MAX_TEXT = 400
_MAX_SKIPPED = 8  # more skipped labels of one unit are drawn as one

#: The text of a label that the search never tried, from its unit's `predicate` and its number.
LabelText = Callable[[str, int], str]


class Node:
    """Units and their labels alternate on the way down from the root.

    unit     a goal, or a unit of a finite problem
    taken    a label that fitted
    failed   a label that did not, or a goal that has no labels to try
    skipped  a label that a jump passed over
    dead     a label that was not tried, having been deleted earlier
    answer   a solution
    fold     stands for subtrees that are not drawn
    """

    __slots__ = ("cause", "children", "deleted", "depth", "kind", "parent", "step", "text")

    def __init__(self, kind: str, text: str, parent: Node | None, step: int) -> None:
        self.kind = kind
        self.text = text
        self.parent = parent
        self.step = step  # the step at which it appears
        self.depth: int = parent.depth + 1 if parent else 0
        self.children: list[Node] = []
        self.cause: tuple[int, ...] = ()
        self.deleted: int | None = None  # the step at which it is struck out

    def walk(self) -> Iterator[Node]:
        """This node and all below it, parents first, from left to right."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting.extend(reversed(node.children))


class Move(NamedTuple):
    kind: str
    node: Node  # where the search is after the step
    text: str
    cause: tuple[int, ...]
    origin: Node | None  # where a jump began


class _Unit:
    """A unit on the present branch."""

    def __init__(self, node: Node, first: Event) -> None:
        self.node = node
        self.first = first
        self.shown: set[int] = set()  # the numbers of the labels that have a node
        self.label = node  # the newest label's node

    def owns(self, event: Event) -> bool:
        """Whether an event at this unit's level is about it, and not about its successor."""
        same = (event.predicate, event.goal) == (self.first.predicate, self.first.goal)
        return same and event.clause not in self.shown


class Recording:
    """A `trace=` callback that grows the tree. It stops the search after `MAX_STEPS` events."""

    def __init__(self, title: str, label_text: LabelText) -> None:
        self.title = title
        self.root = Node("root", "", None, 0)
        self.steps: list[Move] = []
        self.finite = False
        self.counts = dict.fromkeys(["assignments", "jumps", "skipped", "deleted", "answers"], 0)
        self.stopped: PrologError | None = None  # what kept the search from its end
        self._label_text = label_text
        self._narrator = Narrator()
        self._branch: list[_Unit] = []
        self._deleted: defaultdict[str, set[int]] = defaultdict(set)  # labels, by predicate
        self._failure = self.root  # the newest

    def __call__(self, event: Event) -> None:
        if len(self.steps) >= MAX_STEPS:
            raise LimitExceeded(f"gave up after {MAX_STEPS:,} steps", "steps")
        cause, origin = event.cause[-_MAX_CAUSES:], None
        if event.kind == "answer":
            node = self._add("answer", event.label, self._label_above(event.level), "answers")
        elif event.kind == "jump":
            node, origin = self._jump(event), self._failure
        elif event.kind == "delete":
            node = self._delete(event)
        else:
            self.finite = is_finite(event)
            node = self._try_label(event) if event.clause else self._dead_end(event)
            if event.kind == "fail":
                node.cause, self._failure = cause, node
        self.steps.append(Move(event.kind, node, self._narrator.tell(event), cause, origin))

    def _add(self, kind: str, text: str, parent: Node, count: str = "") -> Node:
        node = Node(kind, readable(text, _MAX_TEXT), parent, len(self.steps))
        parent.children.append(node)
        if count:
            self.counts[count] += 1
        return node

    def _label_above(self, level: int) -> Node:
        """The label that a unit at `level` hangs from."""
        depth = min(level, len(self._branch))
        return self._branch[depth - 1].label if depth > 0 else self.root

    def _unit(self, event: Event) -> _Unit:
        """The event's unit, which becomes the last of the branch."""
        branch = self._branch
        del branch[event.level + 1 :]
        if len(branch) <= event.level or not branch[-1].owns(event):
            node = self._add("unit", event.goal, self._label_above(event.level))
            branch[event.level :] = [_Unit(node, event)]
        return branch[-1]

    def _try_label(self, event: Event) -> Node:
        unit = self._unit(event)
        self._show_dead(unit, event.clause)
        unit.shown.add(event.clause)
        kind = "taken" if event.kind == "assign" else "failed"
        unit.label = self._add(kind, event.label, unit.node, "assignments")
        return unit.label

    def _dead_end(self, event: Event) -> Node:
        unit = self._unit(event)
        self._show_dead(unit, event.labels + 1)
        self._branch.pop()
        if not unit.node.children:
            unit.node.kind = "failed"
        return unit.node

    def _show_dead(self, unit: _Unit, before: int) -> None:
        """Show the deleted labels that the unit has passed without trying them."""
        for number in sorted(self._deleted[unit.first.predicate] - unit.shown):
            if number < before:
                self._untried("dead", unit, number).deleted = len(self.steps)

    def _untried(self, kind: str, unit: _Unit, number: int) -> Node:
        unit.shown.add(number)
        return self._add(kind, self._label_text(unit.first.predicate, number), unit.node)

    def _jump(self, event: Event) -> Node:
        self.counts["jumps"] += 1
        for level, numbers in event.skipped:
            unit = self._branch[level]
            self.counts["skipped"] += len(numbers) or 1
            if 0 < len(numbers) <= _MAX_SKIPPED:
                for number in numbers:
                    self._untried("skipped", unit, number)
            else:
                self._add("skipped", f"{len(numbers):,} more" if numbers else "…", unit.node)
        del self._branch[event.level + 1 :]
        return self._label_above(event.level + 1)

    def _delete(self, event: Event) -> Node:
        self.counts["deleted"] += 1
        self._deleted[event.predicate].add(event.clause)
        node = self._label_above(event.level + 1)
        node.deleted = len(self.steps)
        return node
