"""What is known at one point of a function that is being written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Set
from contextlib import contextmanager
from typing import NamedTuple

from prolog_ib.compiler.source import Writer
from prolog_ib.terms import Var

#: The reason that holds every open choice.
EVERY = "BELOW[len(m.choices)]"
_MOST_CARRIED = 10  # variables that one frame copies from the last; more go into a shared tuple


class Number(NamedTuple):
    value: str
    why: str  # what it depends on beyond `w`; empty for nothing
    is_result: bool = False  # of is/2, and not the value of what might be an expression


class Scope:
    """The local `w` is the reason for being here.

    A term that a local holds depends on nothing beyond `w`, but for the bindings within it.
    """

    def __init__(self, out: Writer) -> None:
        self.out = out
        self.places: dict[Var, str] = {}  # the local that holds each variable that has been met,
        self.slots: dict[Var, int] = {}  # and for some, where in that tuple
        self.numbers: dict[Var, Number] = {}  # variables that have been evaluated
        self.untouched: frozenset[Var] = frozenset()  # made, but seen by no goal yet
        self.failure = "return {}"  # the statement that fails with a conflict
        self.commits = False  # a cut follows, so `q` gathers all that is read

    @property
    def w(self) -> str:
        return "w" if self.out.mode.reasons else "0"

    @property
    def is_attempt(self) -> bool:
        """Whether a failure here goes on to another clause or branch, with no choice made."""
        return self.failure.endswith("break")

    def fork(self) -> Scope:
        other = Scope(self.out)
        other.places, other.slots = dict(self.places), self.slots
        other.numbers, other.untouched = dict(self.numbers), self.untouched
        other.failure, other.commits = self.failure, self.commits
        return other

    def place(self, var: Var) -> str:
        if var in self.slots:
            return f"{self.places[var]}[{self.out.named(self.slots[var])}]"
        return self.places[var]

    def fail_if(self, condition: str, conflict: str) -> None:
        self.out.emit(f"if {condition}: {self.failing(conflict)}")

    def failing(self, conflict: str) -> str:
        if self.out.mode.reasons:
            return self.failure.format(conflict)
        return self.failure.removeprefix("w = {}; ").format(0)

    def has_read(self, why: str) -> None:
        if self.commits and why not in ("", "w"):
            self.out.reason(f"q |= {why}")

    def hold(self, expression: str, prefix: str = "x") -> str:
        """An expression that is cheap to repeat."""
        if expression.isalnum():
            return expression
        name = self.out.local(prefix)
        self.out.emit(f"{name} = {expression}")
        return name

    def assign(self, var: Var, expression: str) -> None:
        self.places[var] = self.out.name_of(var)
        self.out.emit(f"{self.places[var]} = {expression}")

    @contextmanager
    def attempt(self, commits: bool) -> Iterator[Scope]:
        """Code that fails with no choice: it leaves `ok` false, and its conflict in `w`."""
        trial = self.fork()
        trial.failure, trial.commits = "w = {}; break", commits
        if commits:
            self.out.reason("q = 0")
        self.out.emit("ok = False")
        with self.out.block("while True:"):
            yield trial
            self.out.emit("ok = True", "break")
        trial.failure, trial.commits = self.failure, False

    def capture(self, live: Set[Var]) -> tuple[str, Callable[[Writer, str], Scope]]:
        """The fields of a frame that keeps these variables, and what unpacks it again."""
        places = {var: place for var, place in self.places.items() if var in live}
        slots, untouched = self.slots, self.untouched
        loose = [var for var in places if var not in slots]
        if len(loose) > _MOST_CARRIED:
            shared = self.hold(f"({', '.join([places[var] for var in loose])})", "e")
            places.update(dict.fromkeys(loose, shared))
            slots = slots | {var: slot for slot, var in enumerate(loose)}
        fields = dict.fromkeys(places.values())

        def unpack(out: Writer, leading: str) -> Scope:
            names = {field: out.local("v") for field in fields}
            tail = ["w", "k"] if out.mode.reasons else ["k"]
            out.emit(f"{', '.join([leading, *names.values(), *tail])} = frame")
            scope = Scope(out)
            scope.places = {var: names[place] for var, place in places.items()}
            scope.slots, scope.untouched = slots, untouched
            return scope

        # `+w` is a plain reason: a `Unit` serves only the first goal that it reaches.
        why = ["+w" if self.out.mode.units else "w"] if self.out.mode.reasons else []
        return ", ".join([*fields, *why, "k"]), unpack
