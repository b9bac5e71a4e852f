"""Remembers the calls of a search that have failed, for as long as that pays.

A pure call with ground inputs that has failed will fail again. This is label deletion across a
whole search: iterative deepening meets the same state, with the same depth left, by many paths.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from prolog_ib.terms import Term

if TYPE_CHECKING:
    from prolog_ib.direct.catalogue import Routine
    from prolog_ib.direct.running import Runner

# Credit is counted in parts of a term looked at, each of which takes about half an inference.
_TRIAL = 20_000
_MOST_CREDIT = 2_000_000
_PER_CALL = 15
_INCOME = 1 / 25  # for each inference, so that it is tried again now and then
_MOST_PARTS = 600  # of the inputs of one call
_MOST_KEPT = 4_000_000  # parts, of all the calls
_CHEAP = 12  # inferences of a failure that is quicker to repeat


def remembering(routine: Routine) -> str:
    """The name by which a routine is called where its failures may be remembered."""
    return f"{routine.name}_remembering"


class Failures:
    def __init__(
        self, runner: Runner, routine: Routine, load: Callable[[], Callable[..., Any]]
    ) -> None:
        self.predicate = routine.subject
        self.costs: dict[tuple[Term, ...], int] = {}  # in inferences, by the call's inputs
        self._runner = runner
        self._namespace, self._name = runner.namespace, remembering(routine)
        self._load = load
        self._watch = self._all if routine.is_generator else self._first
        self._namespace[self._name] = self._watch
        self._credit = float(_TRIAL)
        self._trial = _TRIAL  # the credit with which it is next tried
        self._kept = 0

    def earn(self, inferences: int) -> None:
        self._credit = min(self._credit + inferences * _INCOME, _MOST_CREDIT)
        if self._credit > self._trial:
            self._namespace[self._name] = self._watch

    def _first(self, *inputs: Term) -> Any:
        parts = self._parts(inputs)
        if parts and self._has_failed(inputs):
            return None
        before = self._runner.work()
        result = self._load()(*inputs)
        if parts and result is None:
            self._keep(inputs, parts, before)
        return result

    def _all(self, *inputs: Term) -> Iterator[Any]:
        parts = self._parts(inputs)
        if parts and self._has_failed(inputs):
            return
        before = self._runner.work()
        for result in self._load()(*inputs):
            parts = 0
            yield result
        if parts:
            self._keep(inputs, parts, before)

    def _parts(self, inputs: tuple[Term, ...]) -> int:
        """The size of the inputs, or 0 if Python's `hash` and `==` are not fit for them."""
        parts, is_plain = list(inputs), True
        for part in parts:
            if type(part) is tuple and len(parts) < _MOST_PARTS:
                parts += part
            elif type(part) is tuple or type(part) is float:
                is_plain = False
                break
        self._credit -= len(parts) + _PER_CALL
        if self._credit < 0 and self._namespace[self._name] is self._watch:
            self._namespace[self._name] = self._load()
            self._trial = min(2 * self._trial, _MOST_CREDIT // 2)
            self.costs.clear()
        return len(parts) * is_plain

    def _has_failed(self, inputs: tuple[Term, ...]) -> bool:
        cost = self.costs.get(inputs, 0)
        self._credit += 2 * cost
        self._runner.spared += cost
        return cost > 0

    def _keep(self, inputs: tuple[Term, ...], parts: int, before: int) -> None:
        if (cost := self._runner.work() - before) > _CHEAP:
            self._kept = self._kept + parts + _PER_CALL if self.costs else 0
            if self._kept > _MOST_KEPT:
                self.costs.clear()
            self.costs[inputs] = min(cost, _MOST_CREDIT)
