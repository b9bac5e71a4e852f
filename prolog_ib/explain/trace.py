"""A search in words. Levels are shown in brackets, and counted from 1 as in the papers."""

from __future__ import annotations

from collections.abc import Callable

from prolog_ib.events import Event

_MAX_INDENT = 20  # levels; beyond this, only the number in brackets tells the depth
_MAX_CAUSES = 4  # the newest are named, since they decide where the search goes back to
_MAX_TEXT = 120


class Tracer:
    """A `trace=` callback. It gives `write` one indented line, with its newline, for each event."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write
        self._narrator = Narrator()

    def __call__(self, event: Event) -> None:
        depth = 0 if event.kind == "answer" else min(event.level, _MAX_INDENT)
        self._write(f"{'  ' * depth}{self._narrator.tell(event)}\n")


class Narrator:
    """Follows the branch of a search, so as to name the assignments that an event refers to."""

    def __init__(self) -> None:
        self._branch: list[Event] = []  # the assignment at each level
        self._answers = 0

    def tell(self, event: Event) -> str:
        if event.kind == "answer":
            self._answers += 1
            return f"answer {self._answers}: {readable(event.label)}"
        if event.kind == "jump":
            return self._jump(event)
        if event.kind == "delete":
            text = f"delete {_assignment(event)}: it fails whatever else is chosen"
        elif event.kind == "fail":
            text = f"fail {self._failure(event)}{self._because(event.cause)}"
        else:
            self._branch[event.level :] = [event]
            goal = "" if is_finite(event) else f"{readable(event.goal)} <- "
            text = f"assign {goal}{_assignment(event)}{_which_clause(event)}"
        return f"[{event.level + 1}] {text}"

    def _jump(self, event: Event) -> str:
        target = self._name(event.level) if event.level >= 0 else "the root"
        if not event.predicate and event.level >= 0:
            target = f"a disjunction after {target}"
        first, last = event.level + 2, event.origin
        over = f", over [{first}]" if first <= last else ""
        over += f" to [{last}]" if first < last else ""
        return f"jump from [{event.origin + 1}] back to {target}{over}"

    def _failure(self, event: Event) -> str:
        goal = readable(event.goal)
        if is_finite(event):
            return _assignment(event) if event.clause else f"{goal}: no label left"
        if event.clause:
            return f"{goal}: no match with {_assignment(event)}{_which_clause(event)}"
        if event.labels:
            return f"{goal}: no clause left"
        solved = any(old.goal == event.goal for old in self._branch[event.level :][:1])
        return f"{goal}: no solution left" if solved else goal

    def _because(self, cause: tuple[int, ...]) -> str:
        if not cause:
            return ""
        names = ", ".join(map(self._name, cause[-_MAX_CAUSES:]))
        older = len(cause) - _MAX_CAUSES
        return f", because of {names}" + (f" and {older:,} older" if older > 0 else "")

    def _name(self, level: int) -> str:
        return " ".join([f"[{level + 1}]", *map(_assignment, self._branch[level : level + 1])])


def is_finite(event: Event) -> bool:
    """Whether the event's unit belongs to a finite problem: a goal never reads as Name/Arity."""
    return event.predicate == event.goal


def readable(text: str, length: int = _MAX_TEXT) -> str:
    """Text on one line, without control characters, and no longer than `length`."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[: length + 1])
    return text if len(text) <= length else f"{text[: length - 3]}..."


def _assignment(event: Event) -> str:
    label = readable(event.label)
    return f"{readable(event.goal)} = {label}" if is_finite(event) else label


def _which_clause(event: Event) -> str:
    if is_finite(event) or event.labels == 1:
        return ""
    if not event.labels:  # a library predicate, whose labels are its solutions
        return f" (solution {event.clause})"
    return f" (clause {event.clause} of {event.labels})"
