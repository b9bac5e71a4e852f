"""Arc consistency: AC-3 at the root and after each assignment, and its one-pass form for trees."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence

from prolog_ib.csp.bits import members
from prolog_ib.csp.constraints import Constraint
from prolog_ib.csp.forward import Forward
from prolog_ib.csp.network import ConstraintNetwork
from prolog_ib.errors import PrologError


def unsupported_by(network: ConstraintNetwork, domains: list[int], unit: int) -> dict[int, int]:
    """For each arc into `unit`: the labels at its other end that every label of `unit` excludes."""
    lost: dict[int, int] | None = None
    for label in members(domains[unit]):
        excluded = network.exclusions(unit, label)
        if lost is None:
            lost = {other: domains[other] for other in excluded}
        lost = {
            other: both
            for other, labels in lost.items()
            if (both := labels & excluded.get(other, 0))
        }
        if not lost:
            break
    return lost or {}


class Arc(Forward):
    """Forward checking, and then AC-3 until every label has support.

    A label that loses its support takes the reasons of the domain that no longer supports it.
    That keeps conflicts small enough to jump on, where blaming the whole branch would not.
    """

    def start(self) -> bool:
        return super().start() and self._propagate(range(self.network.size))

    def assign(self, unit: int, label: int, last: bool = False) -> bool:
        return super().assign(unit, label) and self._propagate(
            self.narrowed_since(self.level[unit])
        )

    def _propagate(self, changed: Iterable[int]) -> bool:
        """AC-3. A unit in the queue stands for all the arcs that point to it."""
        network, trail = self.network, self.trail
        queue = deque(changed)
        queued = set(queue)
        wide: dict[Constraint, None] = {}  # dearer than arcs, so they wait until the queue is empty
        while queue or wide:
            self.meter.poll()
            mark = len(trail)
            if queue:
                unit = queue.popleft()
                queued.remove(unit)
                wide.update(dict.fromkeys(self.revised(unit)))
                for other, lost in unsupported_by(network, self.domains, unit).items():
                    if not self.remove(other, lost, self.reasons[unit]):
                        return False
            elif not wide.popitem()[0].revise(self):
                return False
            for unit, _, _ in trail[mark:]:
                if unit not in queued:
                    queued.add(unit)
                    queue.append(unit)
        return True

    def revised(self, unit: int) -> Sequence[Constraint]:
        """What must be revised besides the arcs, when a unit has lost labels."""
        return [*self.network.narrowing, *self.network.wide[unit]]


class Pairs(Arc):
    """Arc consistency between two units, and only forward checking for a wider relation."""

    def revised(self, unit: int) -> Sequence[Constraint]:
        return self.network.narrowing


def tree_order(network: ConstraintNetwork) -> dict[int, int]:
    """Each unit's parent, or -1 for a root, with every parent listed before its children."""
    for constraint in network.constraints:
        if len(constraint.scope) > 2 or constraint.gradual:
            raise PrologError(f"not tree-shaped: {constraint!r} is not on one or two units")
    parents: dict[int, int] = {}
    for root in range(network.size):
        if root in parents:
            continue
        parents[root] = -1
        reached = [root]
        for unit in reached:
            for child in sorted(network.neighbours(unit) - {parents[unit]}):
                if child in parents:
                    ends = f"{network.units[unit]!r} and {network.units[child]!r}"
                    raise PrologError(f"not tree-shaped: the constraint on {ends} closes a cycle")
                parents[child] = unit
                reached.append(child)
    return parents


def prune_tree(state: Forward, parents: dict[int, int]) -> None:
    """From the leaves up, delete each label that a child cannot support: O(nD²) in all.

    A search that then goes from the roots down meets no dead end.
    """
    for child, parent in reversed(parents.items()):
        lost = unsupported_by(state.network, state.domains, child).get(parent, 0)
        for label in members(lost):
            state.delete(parent, label)
