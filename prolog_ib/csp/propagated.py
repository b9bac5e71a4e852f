"""Constraints on numbers, which the propagators of `library(clpfd)` enforce.

A constraint sees each of its units through a *view*: an integer for each label. A `Bridge` keeps
one variable for each view in step with the unit's domain, and reasons cross it in both directions.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from prolog_ib.csp.bits import mask_of, members
from prolog_ib.csp.constraints import Constraint, UnitScope
from prolog_ib.propagation.intervals import of_values
from prolog_ib.propagation.network import Conflict, Mark, Network
from prolog_ib.propagation.variables import Variable

if TYPE_CHECKING:
    from prolog_ib.csp.branch import SearchBranch
    from prolog_ib.csp.forward import Forward

View: TypeAlias = range | tuple[int, ...]


def view_of(numbers: Sequence[int]) -> View:
    """A range if they rise by ones, since a domain then crosses the bridge in one shift."""
    run = range(numbers[0], numbers[0] + len(numbers)) if numbers else range(0)
    return run if list(run) == list(numbers) else tuple(numbers)


class Propagated(Constraint):
    """`post(net, variables)` states it, on a variable for each view."""

    gradual = True
    propagated = True

    def __init__(
        self,
        name: str,
        scope: UnitScope,
        views: Sequence[View],
        post: Callable[[Network, list[Variable]], None],
    ) -> None:
        super().__init__(name, scope)
        self.views = views
        self.post = post

    def possible(self) -> bool:
        return all(self.views) and (bool(self.scope) or self._conflict([], lambda: None) is None)

    def fits(self, branch: SearchBranch, unit: int, label: int) -> bool:
        return self._conflict_of(branch, unit, label) is None

    def cause(self, branch: SearchBranch, unit: int, label: int, least: int) -> int:
        conflict = self._conflict_of(branch, unit, label)
        return least if conflict is None else min(conflict, least)

    def narrow(self, state: Forward) -> bool:
        """It runs all such constraints at once."""
        if state.bridge is None:
            state.bridge = Bridge(state)
        return state.bridge.propagate()

    def _conflict_of(self, branch: SearchBranch, unit: int, label: int) -> int | None:
        """Without look-ahead, a label is tested in a network of its own."""
        if not all(self.views):
            return 0
        variables = []
        for other, view in zip(self.scope, self.views):
            chosen = label if other == unit else branch.value[other]
            x = _spanning(view) if chosen < 0 else Variable(view[chosen], view[chosen])
            if other != unit and chosen >= 0:
                x.why = 1 << branch.level[other]
            variables.append(x)
        return self._conflict(variables, branch.meter.poll)

    def _conflict(self, variables: list[Variable], poll: Callable[[], None]) -> int | None:
        net = Network(poll)
        try:
            self.post(net, variables)
            net.propagate()
        except Conflict as conflict:
            return conflict.why
        return None


def _spanning(view: View) -> Variable:
    return Variable(view[0], view[-1]) if type(view) is range else Variable(min(view), max(view))


class Bridge:
    """The network of one branch's propagated constraints."""

    def __init__(self, state: Forward) -> None:
        self.state = state
        self.net = Network(state.meter.poll)
        self.variables: dict[int, dict[View, Variable]] = {}  # of each unit, by view
        self.read = -1  # how much of the branch's trail the network knows; -1 before it is built
        self.marks: list[tuple[int, Mark, int]] = []  # a depth, and the state before it

    def undo(self, level: int) -> None:
        while self.marks and self.marks[-1][0] > level:
            _, mark, self.read = self.marks.pop()
            self.net.undo(mark)

    def propagate(self) -> bool:
        """Draw the consequences of what the branch has lost. False at a dead end."""
        state, net, trail = self.state, self.net, self.state.trail
        if self.read == len(trail):
            return True
        self.marks.append((len(state.path), net.mark(), self.read))
        written = len(net.trail)
        try:
            if self.read < 0:
                self._build()
            while True:
                for unit in {entry[0] for entry in trail[self.read :]} & self.variables.keys():
                    self._read(unit)
                self.read = len(trail)
                net.propagate()
                for x in dict.fromkeys([entry[0] for entry in net.trail[written:]]):
                    if not self._write(x):
                        return False
                written = len(net.trail)
                if self.read == len(trail):
                    return True
        except Conflict as conflict:
            return state.refute(conflict.why)

    def _build(self) -> None:
        for constraint in self.state.network.gradual:
            if isinstance(constraint, Propagated):
                pairs = zip(constraint.scope, constraint.views)
                constraint.post(self.net, [self._variable(unit, view) for unit, view in pairs])
        for unit in self.variables:
            self._read(unit)
        self.read = 0

    def _variable(self, unit: int, view: View) -> Variable:
        known = self.variables.setdefault(unit, {})
        if view not in known:
            known[view] = _spanning(view)
            known[view].owner = unit, view
        return known[view]

    def _read(self, unit: int) -> None:
        labels, why = self.state.domains[unit], self.state.reasons[unit]
        for view, x in self.variables[unit].items():
            if not labels & labels - 1:
                self.net.fix(x, view[labels.bit_length() - 1], why)
            elif type(view) is range:
                self.net.keep(x, labels, view.start, why)
            else:
                self.net.restrict(x, of_values([view[label] for label in members(labels)]), why)

    def _write(self, x: Variable) -> bool:
        unit, view = x.owner
        labels = self.state.domains[unit]
        if type(view) is range:
            lost = labels & ~x.window(view.start, view.stop - 1)
        else:
            lost = mask_of([label for label in members(labels) if view[label] not in x])
        return not lost or self.state.remove(unit, lost, x.why)
