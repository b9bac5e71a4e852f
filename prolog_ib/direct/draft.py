"""The text of one routine, and what holds at the place where it is being written.

Success goes deeper into the blocks, and failure falls out of the bottom of them:

    f.test("v1 > 0"); f.loop("for v2 in r3(v1):")       if v1 > 0:
                                                            for v2 in r3(v1):
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from prolog_ib.direct.symbols import Fails, Form, Value
from prolog_ib.terms import NIL, Term, Var

if TYPE_CHECKING:
    from prolog_ib.direct.catalogue import Catalogue, Routine

#: Nothing, taking a term apart, or a test that calls only Python's own functions.
_HARMLESS = re.compile(r"|_, [\w, ]+ = \w+|if (?:(?:type|len)\(\w+\)|[\w\s=<>!\[\]])++:")
_IS_NOT = re.compile(r"(\w+|\(\w+ := .*\)) is not (NIL|None)")


class Exit(NamedTuple):
    """A success. Its text depends on what the whole routine turns out to be."""

    results: list[str | None]  # None for an output that is still unbound
    is_last: bool


class Closer(NamedTuple):
    """What ends a block: the `return` of a cut, or the undoing of a loop's bindings."""

    depth: int
    slot: int | None  # for a loop, the line that may take a trail mark
    bindings: int


class Place(NamedTuple):
    """All that is needed to come back to a point in the text."""

    line: int  # left empty, for a trail mark; so is the next, for a flag
    depth: int
    loops: int
    closers: int
    changes: int
    bindings: int
    epoch: object
    has_choice: bool
    falls: bool


class Draft:
    def __init__(self, catalogue: Catalogue, routine: Routine) -> None:
        self.catalogue = catalogue
        self.routine = routine
        self.lines: list[tuple[int, str | Exit]] = []
        self.parameters: list[Value] = []
        self.outputs: list[Var] = []
        self.results: list[Form] | None = None  # of the exits so far
        self.stacks: dict[int, Form] = {}  # outputs that a loop collects, and the elements' form
        self.repeats = False  # a call of itself has become a loop
        self.trails = False  # it may leave bindings on the trail
        self.depth = self.loops = 0
        self.has_choice = False  # a success from here might not be the last
        self.falls = False  # a failure here has somewhere to go, other than out of the routine
        self.epoch = object()  # changes wherever a variable may be bound at run time
        self.known: dict[Hashable, Any] = {}
        self._bindings = 0  # counts the bindings that a failure would have to undo
        self._changes: list[Callable[[], object]] = []  # each takes one piece of knowledge back
        self._closers: list[Closer] = []
        self._locals = 0

    # Text.

    def emit(self, *lines: str | Exit) -> None:
        self.lines += [(self.depth, line) for line in lines]

    def enter(self, header: str) -> None:
        self.emit(header)
        self.depth += 1

    def test(self, condition: str) -> None:
        """Go on only if the condition holds."""
        if self.falls:
            self.enter(f"if {condition}:")
        elif simple := _IS_NOT.fullmatch(condition):
            self.emit(f"if {simple[1]} is {simple[2]}: return")
        else:
            self.emit(f"if not ({condition}): return")

    def loop(self, header: str) -> None:
        self.enter(header)
        self.loops += 1
        self.routine.searches = True
        self.has_choice = self.falls = True
        self._closers.append(Closer(self.depth, len(self.lines), self._bindings))
        self.emit("")

    def cut(self) -> None:
        self.has_choice = self.falls = False
        self._closers.append(Closer(self.depth, None, 0))

    def give_up(self) -> Fails:
        """Leave the call to the machine, if it ever comes here."""
        self.emit("give_up()")
        return Fails()

    def local(self, prefix: str = "v") -> str:
        self._locals += 1
        return f"{prefix}{self._locals}"

    def assign(self, expression: str, form: Form) -> Value:
        value = Value(self.local(), form)
        self.emit(f"{value.name} = {expression}")
        return value

    def constant(self, value: Any) -> str:
        if type(value) is int and abs(value) < 1 << 62:
            return str(value) if value >= 0 else f"({value})"
        return "NIL" if value is NIL else self.catalogue.name_of(value)

    def guess(self, *what: Hashable) -> str | None:
        """A call that says that a guess about this routine was wrong, or None if it has been."""
        guess = (*what, self.routine.owner)
        return (
            f"missed({self.constant(guess)})"
            if self.catalogue.may_guess(guess, self.routine)
            else None
        )

    # Knowledge, which holds until the path ends.

    def bind(self, var: Var, term: Term) -> None:
        var.ref = term
        self._changes.append(partial(setattr, var, "ref", None))

    def refine(self, value: Value, form: Form) -> None:
        self._changes.append(partial(setattr, value, "form", value.form))
        value.form = form

    def replace(self, value: Value, other: Value) -> None:
        """From here on, a value is to be found in another that is equal to it."""
        self.refine(value, other.form)
        self._changes.append(partial(setattr, value, "name", value.name))
        value.name = other.name

    def remember(self, key: Hashable, fact: Any) -> None:
        self.known[key] = fact
        self._changes.append(partial(self.known.pop, key, None))

    def may_bind(self) -> None:
        """Take note that the last line may have put bindings on the trail."""
        self.trails, self.epoch = True, object()
        self._bindings += self.falls

    # Paths.

    def here(self) -> Place:
        self.emit("", "")
        counts = self.depth, self.loops, len(self._closers), len(self._changes), self._bindings
        return Place(len(self.lines) - 2, *counts, self.epoch, self.has_choice, self.falls)

    @contextmanager
    def path(self, has_next: bool = False) -> Iterator[None]:
        """Write one alternative. With `has_next`, its failure leads to the text that follows."""
        start = self.here()
        self.falls |= has_next
        with suppress(Fails):
            yield
        self.close(start)
        self.forget(start)
        if has_next and self.has_bound_since(start):
            self._undo_within_tests(start)

    def _undo_within_tests(self, start: Place) -> None:
        """Take the trail mark only once the path's first tests, which bind nothing, have passed."""
        slot = position = start.line
        for depth, line in self.lines[slot:]:
            if not isinstance(line, str) or depth != self.depth or not _HARMLESS.fullmatch(line):
                break
            if line.endswith(":"):
                if any(text and below <= depth for below, text in self.lines[position + 1 :]):
                    break
                self.depth += 1
            position += 1
        self.lines.insert(position, (self.depth, f"mark{slot} = len(trail)"))
        self.emit(f"while len(trail) > mark{slot}: trail.pop().ref = None")
        self.depth = start.depth

    def close(self, start: Place, flag: str = "") -> None:
        """End the blocks that were opened since `start`. A true `flag` leaves their loops."""
        while len(self._closers) > start.closers:
            closer = self._closers.pop()
            self.depth = closer.depth
            if closer.slot is None:
                self.emit("return")
                continue
            self._undo(closer.slot, closer.bindings)
            self.loops -= 1
            if flag and self.loops > start.loops:
                self.depth -= 1
                self.emit(f"if {flag}: break")
        self.depth, self.has_choice, self.falls = start.depth, start.has_choice, start.falls

    def forget(self, start: Place) -> None:
        while len(self._changes) > start.changes:
            self._changes.pop()()
        self.epoch = start.epoch

    def has_bound_since(self, start: Place) -> bool:
        return self._bindings != start.bindings

    def undo(self, start: Place) -> None:
        self._undo(start.line, start.bindings)

    def _undo(self, slot: int, bindings: int) -> None:
        if self._bindings != bindings:
            mark = f"mark{slot}"
            self.lines[slot] = (self.lines[slot][0], f"{mark} = len(trail)")
            self.emit(f"while len(trail) > {mark}: trail.pop().ref = None")

    def reached(self, start: Place) -> str:
        """Go back to the depth of `start`, and give the condition for having come this far."""
        written = [str(line) for _, line in self.lines[start.line :] if line]
        if len(written) == self.depth - start.depth and self.loops == start.loops:
            del self.lines[start.line + 2 :]  # nothing but tests
            self.close(start)
            return " and ".join(f"({line[3:-1]})" for line in written) or "True"
        flag = self.local("ok")
        self.lines[start.line + 1] = (start.depth, f"{flag} = False")
        self.emit(f"{flag} = True", *["break"] * (self.loops > start.loops))
        self.close(start, flag)
        return flag
