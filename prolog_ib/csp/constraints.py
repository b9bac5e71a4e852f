"""The kinds of constraint.

Inside the solver, units and labels are numbers, and `value[unit]` is a unit's label or -1.
A constraint keeps no state of a search, so that many searches can share it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

from prolog_ib.csp.bits import mask_of, members

if TYPE_CHECKING:
    from prolog_ib.csp.branch import SearchBranch
    from prolog_ib.csp.forward import Forward

Values = Sequence[int] | Mapping[int, int]

#: Arc consistency leaves a wide constraint alone while it has more combinations than this.
MAX_COMBINATIONS = 4096


class UnitScope(NamedTuple):
    """The units that a constraint is about, each once."""

    numbers: tuple[int, ...]
    units: tuple[Hashable, ...]
    labels: tuple[tuple[Hashable, ...], ...]


class Constraint:
    """A condition on some units. `name` and `units` are public; the methods serve the search."""

    #: It only ever rules out pairs of assignments, which `excludes` lists.
    pairwise = False
    #: It judges partial assignments, and not only those that label all of its units.
    gradual = False
    #: Its `narrow` need not run again until some domain changes.
    reads_domains = False
    #: A propagator enforces it, in one network with all others of which this is true.
    propagated = False

    def __init__(self, name: str, scope: UnitScope) -> None:
        self.name = name
        self.units = scope.units
        self.scope = scope.numbers
        self.labels = scope.labels

    def __repr__(self) -> str:
        shown = [repr(unit) for unit in self.units[:12]] + ["..."] * (len(self.units) > 12)
        return f"{self.name}({', '.join(shown)})"

    def possible(self) -> bool:
        """Whether it holds before any unit has a label."""
        return True

    def fits(self, branch: SearchBranch, unit: int, label: int) -> bool:
        """Whether a free unit can take this label beside the branch's assignments."""
        raise NotImplementedError

    def cause(self, branch: SearchBranch, unit: int, label: int, least: int) -> int:
        """The levels to blame if the label breaks it and they come before `least`; else `least`."""
        raise NotImplementedError

    def neighbours(self, unit: int) -> Iterable[int]:
        """The units whose labels may matter to this one's. It may be among them."""
        return self.scope

    def excludes(self, unit: int, label: int, open_to: Callable[[int], int]) -> dict[int, int]:
        """If pairwise: the labels of other units, among `open_to(other)`, that this rules out."""
        raise NotImplementedError

    def narrow(self, state: Forward) -> bool:
        """Forward checking: remove labels that no longer fit. False at a dead end."""
        raise NotImplementedError

    def revise(self, state: Forward) -> bool:
        """Arc consistency: remove labels that have no support. False at a dead end."""
        return self.narrow(state)


class Relation(Constraint):
    """A constraint that is decided once all of its units have labels."""

    def __init__(self, name: str, scope: UnitScope) -> None:
        super().__init__(name, scope)
        self.pairwise = len(self.scope) == 2

    def rejects(self, value: Values, unit: int, labels: int) -> int:
        """Those of the unit's `labels` that break it, when every other unit has its `value`."""
        raise NotImplementedError

    def fits(self, branch: SearchBranch, unit: int, label: int) -> bool:
        value = branch.value
        for other in self.scope:
            if value[other] < 0 and other != unit:
                return True
        return not self.rejects(value, unit, 1 << label)

    def cause(self, branch: SearchBranch, unit: int, label: int, least: int) -> int:
        # Levels first: a function is not asked about labels that one on fewer units has refused.
        levels = branch.levels_of(self.scope)
        return levels if levels < least and not self.fits(branch, unit, label) else least

    def excludes(self, unit: int, label: int, open_to: Callable[[int], int]) -> dict[int, int]:
        other = self.scope[self.scope[0] == unit]
        return {other: self.rejects({unit: label}, other, open_to(other))}

    def narrow(self, state: Forward) -> bool:
        value = state.value
        last = -1
        for unit in self.scope:
            if value[unit] < 0:
                if last >= 0:
                    return True
                last = unit
        if last < 0:
            return True
        labels = state.domains[last]
        state.stats.tests += labels.bit_count()
        lost = self.rejects(value, last, labels)
        return not lost or state.remove(last, lost, state.reasons_of(self.scope))

    def revise(self, state: Forward) -> bool:
        domains = state.domains
        for unit in self.scope:
            if state.value[unit] < 0:
                lost = self.unsupported(domains, unit)
                if lost and not state.remove(unit, lost, state.reasons_of(self.scope)):
                    return False
        return True

    def unsupported(self, domains: Sequence[int], unit: int) -> int:
        """The unit's labels that no combination of the other units' labels allows."""
        others = [other for other in self.scope if other != unit]
        if prod(domains[other].bit_count() for other in others) > MAX_COMBINATIONS:
            return 0
        lost = domains[unit]
        for labels in product(*[members(domains[other]) for other in others]):
            lost = self.rejects(dict(zip(others, labels, strict=True)), unit, lost)
            if not lost:
                break
        return lost


class Function(Relation):
    """A Python function of its units' labels."""

    def __init__(self, name: str, scope: UnitScope, function: Callable[..., object]) -> None:
        super().__init__(name, scope)
        self.function = function

    def rejects(self, value: Values, unit: int, labels: int) -> int:
        if not labels:
            return 0
        function, scope = self.function, self.scope
        place = scope.index(unit)
        own = self.labels[place]
        # The unit's own value may be -1 or missing; its argument is replaced below.
        arguments = [
            None if other == unit else domain[value[other]]
            for other, domain in zip(scope, self.labels)
        ]
        lost = []
        for label in members(labels):
            arguments[place] = own[label]
            if not function(*arguments):
                lost.append(label)
        return mask_of(lost) if lost else 0

    def excludes(self, unit: int, label: int, open_to: Callable[[int], int]) -> dict[int, int]:
        # `rejects` would do, but an easy problem spends most of its time here.
        function, (first, second), (left, right) = self.function, self.scope, self.labels
        if unit == first:
            own, labels = left[label], members(open_to(second))
            return {second: mask_of([each for each in labels if not function(own, right[each])])}
        own, labels = right[label], members(open_to(first))
        return {first: mask_of([each for each in labels if not function(left[each], own)])}


class Table(Relation):
    """The rows of labels that are allowed, or else those that are forbidden."""

    def __init__(
        self, name: str, scope: UnitScope, rows: set[tuple[int, ...]], allowed: bool
    ) -> None:
        super().__init__(name, scope)
        self.rows = rows
        self.allowed = allowed
        # For each unit: the rest of a row, to the labels that complete it.
        self._completions: dict[int, dict[tuple[int, ...], int]] = {}

    def possible(self) -> bool:
        return bool(self.scope) or bool(self.rows) == self.allowed

    def rejects(self, value: Values, unit: int, labels: int) -> int:
        completions = self._completions.get(unit)
        if completions is None:
            completions, place = {}, self.scope.index(unit)
            for row in self.rows:
                rest = row[:place] + row[place + 1 :]
                completions[rest] = completions.get(rest, 0) | 1 << row[place]
            self._completions[unit] = completions
        listed = completions.get(tuple([value[other] for other in self.scope if other != unit]), 0)
        return labels & ~listed if self.allowed else labels & listed

    def unsupported(self, domains: Sequence[int], unit: int) -> int:
        if not self.allowed:
            return super().unsupported(domains, unit)
        lost, place = domains[unit], self.scope.index(unit)
        for row in self.rows:
            if lost >> row[place] & 1 and all(
                domains[other] >> label & 1 for other, label in zip(self.scope, row, strict=True)
            ):
                lost ^= 1 << row[place]
        return lost


class Nogood(Relation):
    """One forbidden row, such as a clause of a formula."""

    def __init__(self, name: str, scope: UnitScope, row: tuple[int, ...]) -> None:
        super().__init__(name, scope)
        self.assignments = tuple(zip(self.scope, row, strict=True))

    def possible(self) -> bool:
        return bool(self.scope)

    def rejects(self, value: Values, unit: int, labels: int) -> int:
        for other, label in self.assignments:
            if other == unit:
                labels &= 1 << label
            elif value[other] != label:
                return 0
        return labels

    def unsupported(self, domains: Sequence[int], unit: int) -> int:
        lost = domains[unit]
        for other, label in self.assignments:
            if other == unit:
                lost &= 1 << label
            elif domains[other] != 1 << label:
                return 0
        return lost


class AllDifferent(Constraint):
    """No two units have labels with the same key."""

    pairwise = True

    def __init__(
        self, name: str, scope: UnitScope, key: Callable[[Any, Any], Hashable] | None
    ) -> None:
        super().__init__(name, scope)
        holders: dict[Hashable, dict[int, int]] = {}
        #: For each unit and label: the units that have labels with the same key, and those labels.
        self._rivals: dict[int, list[dict[int, int]]] = {}
        for number, unit, labels in zip(*scope, strict=True):
            keys: Iterable[Hashable] = (key(unit, label) for label in labels) if key else labels
            self._rivals[number] = [holders.setdefault(each, {}) for each in keys]
            for label, rivals in enumerate(self._rivals[number]):
                rivals[number] = rivals.get(number, 0) | 1 << label

    def _clashes(self, value: Sequence[int], unit: int, label: int) -> list[int]:
        rivals = self._rivals[unit][label].items()
        return [other for other, mask in rivals if value[other] >= 0 and mask >> value[other] & 1]

    def fits(self, branch: SearchBranch, unit: int, label: int) -> bool:
        return not self._clashes(branch.value, unit, label)

    def cause(self, branch: SearchBranch, unit: int, label: int, least: int) -> int:
        # The branch is consistent, so at most one of its units holds the key.
        return min(branch.levels_of(self._clashes(branch.value, unit, label)) or least, least)

    def neighbours(self, unit: int) -> Iterable[int]:
        return set().union(*self._rivals[unit])

    def excludes(self, unit: int, label: int, open_to: Callable[[int], int]) -> dict[int, int]:
        return {other: mask for other, mask in self._rivals[unit][label].items() if other != unit}
