"""The answers of one direct call, each given to the machine as bindings.

Pure work can be thrown away. So on anything unusual the attempt is abandoned, and the machine runs
the same call, passing over the answers that have been given.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from prolog_ib.direct import Later, Refused
from prolog_ib.direct.inputs import Given, oriented
from prolog_ib.direct.rival import Beaten
from prolog_ib.direct.running import OutOfTurn, Runner, Stopped
from prolog_ib.direct.runtime import Missed
from prolog_ib.direct.symbols import OPEN
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.memory import deep_recursion
from prolog_ib.engine.reasons import BELOW, BIT, read
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.errors import LimitExceeded
from prolog_ib.terms import Term, Var, age, copy_term

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

Bindings: TypeAlias = list[tuple[Var, Term]]


class Entry(NamedTuple):
    """The way into direct code for one pattern, and what holds for all the code behind it."""

    function: Callable[..., Any]
    withdraw: Callable[[Missed], bool]
    is_generator: bool
    returned: tuple[int, ...]  # the outputs that it gives values
    dynamic: frozenset[Predicate]  # whose clauses are built into it
    is_volatile: bool  # it reads something else that an effect can change
    prints: bool
    searches: bool
    is_relation: bool  # binding an output first could only take solutions away
    is_deep: bool = False  # it has needed more of the host's stack, and may have it


class Answers:
    __slots__ = (
        "__weakref__", "call", "count", "entry", "found", "has_more", "pins", "printed", "runner",
        "source", "stand_in", "supply", "trailed",
    )  # fmt: skip

    def __init__(self, runner: Runner, entry: Entry, call: Given) -> None:
        self.runner = runner
        self.entry = entry
        self.call = call
        self.source: Iterator[Any] | None = None  # None if further answers are the machine's
        self.stand_in: tuple[Machine, list[Var]] | None = None  # see `detach`
        self.supply = runner.supply  # a generator's loops would end early if this has died
        self.has_more = entry.is_generator
        self.found: Bindings | None = None
        self.trailed: Bindings = []  # what the generator expects to be bound when it goes on
        self.count = self.printed = 0
        self.pins = False  # the machine would skip no choice that may lead to such a call

    def find(self, allowance: float, function: Callable[..., Any], *args: Any) -> None:
        """Run direct code to an answer, and take its bindings back for now."""
        runner, counts = self.runner, True
        trail = runner.trail
        for var, value in self.trailed:
            var.ref = value
            trail.append(var)
        runner.begin(allowance)
        try:
            result = (
                deep_recursion.deeper(function, args) if self.entry.is_deep else function(*args)
            )
            self.trailed = [(var, var.ref) for var in trail] if trail else []
            returned, outputs = self.entry.returned, self.call.outputs
            values = result if len(returned) > 1 else (result,)
            self.found = None
            if result is not None:
                found = [(outputs[n], value) for n, value in zip(returned, values)]
                self.found = self.trailed + (oriented(found) if Var in map(type, values) else found)
        except BaseException as exception:
            self.source, counts = None, isinstance(exception, LimitExceeded | Stopped)
            is_own = type(exception) is Missed or isinstance(exception, ArithmeticError)
            runner.is_broken = not is_own  # nothing else is sure not to have come through the fuel
            raise _translated(exception) from None
        finally:
            self.printed += runner.printed
            runner.end(counts)

    def look_ahead(self, allowance: int) -> None:
        """Leave no choice if there is soon seen to be no other answer."""
        first, self.runner.rival = self.found, None
        try:
            self.find(allowance, next, self.source, None)
            self.has_more = self.found is not None
        except (Refused, Later, Missed):
            pass
        self.found, self.source = first, None

    def detach(self) -> None:
        """The clauses are about to change: bring a machine to the same answer while it can be."""
        subject, pattern, inputs, *_ = self.call
        args, outputs = pattern.instance(inputs)
        for copy, var in zip(outputs, self.call.outputs):
            copy.serial = age(var)
        if isinstance(subject, Predicate):
            goal = (":", subject.module, (subject.name, *args) if args else subject.name)
        else:
            goal = (":", subject, args[0])
        m = self.runner.host.child(goal, self.runner.host.policy)
        m.direct, m.is_caught_outside = "off", True  # so that it skips nothing that may raise
        counted = m.limits.inferences
        for _ in range(self.count):
            m.next()
        m.limits.inferences = counted
        self.source, self.stand_in = None, (m, outputs)

    def give(self, m: Machine, call: Frame, pins: bool, w: int, k: Frame) -> Step:
        """The step after the first answer. `call` is what makes it again, then its arguments."""
        self.pins = pins
        w, every = +w, BELOW[len(m.choices)] if m.reasons else 0
        # Another choice might have bound what is unbound, and so have led to any other outcome.
        is_exact = self.entry.is_relation or not self.call.outputs
        if m.reasons and w != every and is_exact and OPEN not in self.call.pattern.forms:
            return self._give(m, call, read(list(call[1:]), w, every, 0) & every, k)
        return self._give(m, call, every, k)

    def _give(self, m: Machine, call: Frame, w: int, k: Frame) -> Step:
        trail = m.trail
        if self.found is not None and self.has_more:
            m.choices.append((_retry, len(trail), self, call, w, k))
            w |= BIT[len(m.choices) - 1] if m.reasons else 0
        if self.pins:
            m.pin()
        if self.found is None:
            return w
        self.count += 1
        for var, value in self.found:
            var.ref, var.why = value, w
            trail.append(var)
        return k

    def again(self, m: Machine, call: Frame, w: int, k: Frame) -> Step:
        if self.stand_in:
            other, outputs = self.stand_in
            self.found = None
            if other.next():
                self.found = oriented([*zip(self.call.outputs, copy_term(("", *outputs))[1:])])
            return self._give(m, call, w, k)
        is_mended = False
        if self.source is not None and self.supply is self.runner.supply:
            m.allow_depth()
            try:
                self.find(inf, next, self.source, None)
                return self._give(m, call, w, k)
            except Missed as miss:
                is_mended = self.entry.withdraw(miss)
            except Refused:
                pass
        self.mute(m)
        return call[0](m, call[1:], w, (_pass_over, [self.count], k), is_mended)

    def mute(self, m: Machine) -> None:
        """The machine is about to run the call from its start."""
        if self.printed:
            from prolog_ib.direct.printing import mute

            mute(m, self.printed)


def _translated(exception: BaseException) -> BaseException:
    if isinstance(exception, Stopped):
        return exception.args[0]  # type: ignore[no-any-return]
    if isinstance(exception, OutOfTurn):
        return Later()
    is_unusual = isinstance(exception, Exception)
    if not is_unusual or isinstance(exception, LimitExceeded | Missed | Beaten):
        return exception
    return Refused("it met something that only the machine can do", exception.with_traceback(None))


def _retry(m: Machine, choice: Frame, rejection: int) -> Step:
    _, _, answers, call, w, k = choice
    return answers.again(m, call, w | rejection, k)


def _pass_over(m: Machine, frame: Frame) -> Step:
    _, left, k = frame
    if not left[0]:
        return k
    left[0] -= 1
    return m.after_solution()
