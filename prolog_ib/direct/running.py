"""One machine's copy of the routines, with its own trail and its count of inferences."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import chain, repeat
from math import inf
from operator import length_hint
from types import CodeType, FunctionType
from typing import TYPE_CHECKING, Any

from prolog_ib.direct import Refused
from prolog_ib.direct.catalogue import Catalogue, Routine
from prolog_ib.direct.failures import Failures, remembering
from prolog_ib.direct.names import HELPERS
from prolog_ib.direct.runtime import GaveUp
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.machine import Machine
from prolog_ib.policies import Chronological
from prolog_ib.terms import Term, Var
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.direct.rival import Rival

_SLICE = 2039  # inferences between two looks at the limits
_MOST_BINDINGS = 2_000_000  # only the machine can tidy a trail


class Stopped(Exception):
    """Carries the ball of a limit, which unlike an error would not come again on the machine."""


class OutOfTurn(GaveUp):
    """The attempt has used the inferences that it was allowed."""


class Runner(Machine):
    """What direct code and built-ins know as `m`. It keeps no reasons, and allows no effect."""

    __slots__ = (
        "allowance", "host", "is_broken", "last", "memories", "namespace", "pace", "printed",
        "rival", "spared", "supply", "taken", "ticks",
    )  # fmt: skip

    def __init__(self, host: Machine) -> None:
        super().__init__(host.program, "true", Chronological(), host.limits, lookahead=None)
        self.host = host
        self.local = host.local
        self.spared = 0  # inferences, by failures that were remembered
        self.last = 0  # inferences of the last attempt
        self.printed = 0  # calls of built-ins that write, in this attempt
        self.rival: Rival | None = None
        self.allowance = inf  # inferences that the attempt may take
        self.taken = 0  # inferences of the attempt, with those of the slice that is in use
        self.namespace: dict[str, Any] = {}
        self.ticks: Iterator[bool] = iter(())
        self.renew()
        self.reset()

    def reset(self) -> None:
        """Start with new globals. Generators that are under way keep the old ones."""
        self.namespace = {"__builtins__": HELPERS, "m": self, "trail": self.trail}
        self.namespace.update(fuel=self.supply, forget=self.forget)
        self.memories: dict[str, Failures] = {}

    def renew(self) -> None:
        """Make the endless iterators anew: an exception that passes through one ends it."""
        self.pace = chain.from_iterable(iter(self._look_up, None))  # for loops that do not count
        self.namespace["fuel"] = self.supply = chain.from_iterable(iter(self._refill, None))
        self.is_broken = False
        self._drain()

    def function(self, catalogue: Catalogue, entry: Routine) -> Callable[..., Any]:
        """Python compiles each routine only when it is first called."""
        namespace = self.namespace
        namespace.update(catalogue.constants)
        for routine in entry.reach():
            stub = partial(_first_call, namespace, routine.name, routine.text)
            namespace.setdefault(routine.name, stub)
            for callee in routine.remembers:
                load = partial(_installed, namespace, callee.name)
                if any(each.prints for each in callee.reach()):
                    name = remembering(callee)
                    namespace.setdefault(name, partial(_first_call, namespace, name, callee.text))
                elif callee.name not in self.memories:
                    self.memories[callee.name] = Failures(self, callee, load)
        try:
            return _installed(namespace, entry.name)
        except (SyntaxError, MemoryError, RecursionError) as exception:
            raise Refused("it is more than Python can compile", exception) from None

    def forget(self, predicate: Predicate | None = None) -> None:
        """A search begins. An earlier one, which may be a timed round, spares it nothing."""
        for memory in self.memories.values():
            if memory.costs and predicate in (None, memory.predicate):
                memory.costs.clear()

    def used(self) -> int:
        """The inferences of this attempt."""
        return self.taken - length_hint(self.ticks)

    def work(self) -> int:
        """`used`, with the inferences that remembered failures have spared."""
        return self.taken - length_hint(self.ticks) + self.spared

    def begin(self, allowance: float) -> None:
        self.allowance, self.taken, self.printed = allowance, length_hint(self.ticks), 0
        if allowance < _SLICE or self.limits.max_inferences is not None:
            self._drain()
        self.limits.inferences += self.taken

    def end(self, counts: bool) -> None:
        """Undo its bindings. The inferences of an attempt that was abandoned do not count."""
        self.last = used = self.used() * counts
        self.limits.inferences -= self.taken - used
        self.host.granted += used
        self.host.direct_inferences += used
        self.taken = 0
        if self.trail:
            self.undo(0)
        if self.is_broken:
            self.renew()

    def print(self, function: Callable[..., bool], *args: Term) -> bool:
        self.glance()
        self.printed += 1
        return function(self, *args)

    def _drain(self) -> None:
        for _ in self.ticks:
            pass
        self.taken = 0

    def _refill(self) -> Iterator[bool]:
        if self.taken >= self.allowance:
            raise OutOfTurn
        if len(self.trail) > _MOST_BINDINGS:
            raise GaveUp
        self.poll()
        for memory in self.memories.values():
            memory.earn(_SLICE)
        if self.rival and self.taken:
            self.rival.keep_up(_SLICE, self.trail)
        amount = self.limits.grant(int(min(_SLICE, self.allowance - self.taken)))
        self.limits.inferences += amount
        self.taken += amount
        self.ticks = repeat(True, amount)
        return self.ticks

    def _look_up(self) -> Iterator[bool]:
        self.poll()
        return repeat(True, 8 * _SLICE)

    def bind(self, var: Var, value: Term) -> bool:
        var.ref = value
        self.trail.append(var)
        return True

    def pin(self) -> None:
        raise GaveUp  # an expression that was built at run time has reached random/1 or a clock

    def poll(self) -> None:
        try:
            self.host.poll()
        except Thrown as ball:
            raise Stopped(ball) from None
        self.poll_at = self.host.poll_at

    def reserve(self, size: int) -> None:
        try:
            self.host.reserve(size)
        except Thrown as ball:
            raise Stopped(ball) from None


@lru_cache(maxsize=2048)
def _compiled(text: str) -> CodeType:
    module = compile(text, "<direct>", "exec")
    return next(item for item in module.co_consts if isinstance(item, CodeType))


def _installed(namespace: dict[str, Any], name: str) -> Callable[..., Any]:
    if type(stub := namespace[name]) is partial:
        # A copy, because CPython specialises code to the globals that it runs with.
        namespace[name] = FunctionType(_compiled(stub.args[2]).replace(), namespace)
    return namespace[name]  # type: ignore[no-any-return]


def _first_call(namespace: dict[str, Any], name: str, text: str, *args: Term) -> Any:
    return _installed(namespace, name)(*args)
