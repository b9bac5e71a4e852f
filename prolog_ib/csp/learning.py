"""Search that records some of its conflicts as nogoods, and starts afresh now and then.

Wolfram (1987, section 5) notes that keeping every rejection set takes exponential space. This keeps
one for each failed choice, and forgets the longest. Each run is allowed more dead ends than the
last, so the search stays complete. Both stop at the first solution, so none is repeated.
"""

from __future__ import annotations

from prolog_ib.csp.bits import members
from prolog_ib.csp.forward import Forward, Watched
from prolog_ib.csp.orders import LabelOrder, UnitOrder
from prolog_ib.csp.search import Search
from prolog_ib.policies import Policy

_FIRST_RUN = 50  # dead ends
_RUN_GROWTH = 1.3
_KEPT = 500  # nogoods that stay when there are twice as many


class LearningSearch(Search):
    branch: Forward

    def __init__(
        self, branch: Forward, policy: Policy, unit_order: UnitOrder, label_order: LabelOrder
    ) -> None:
        super().__init__(branch, policy, unit_order, label_order)
        self.nogoods: list[Watched] = []
        self.learning = True
        self._dead_ends = 0  # in this run
        self._allowed = float(_FIRST_RUN)
        self._learned_at = -1  # the level of the choice whose failure is already recorded

    def note_dead_end(self, conflict: int) -> None:
        super().note_dead_end(conflict)
        self._dead_ends += 1
        self._learned_at = -1

    def go_back(self, conflict: int) -> bool:
        if self.solved:
            self.learning = False
        if not self.learning:
            return super().go_back(conflict)
        self._learn(conflict)
        if not super().go_back(conflict):
            return False
        choice = self.choices[-1]
        if self._dead_ends > self._allowed and choice.tried < len(choice.labels):
            self._restart()
        return True

    def _learn(self, conflict: int) -> None:
        """Record the conflict if just one of its levels follows from the newest real choice."""
        choices, branch = self.choices, self.branch
        newest = conflict.bit_length() - 1
        if newest < 0 or 0 <= self._learned_at <= newest:
            return
        before = (conflict ^ 1 << newest).bit_length() - 1
        for level in range(newest, before, -1):
            if len(choices[level].labels) > 1:
                break
        else:
            return
        self._learned_at = level
        units = [branch.path[each] for each in reversed(members(conflict))]
        nogood = [
            (unit, branch.value[unit]) for unit in units if branch.alive[unit].bit_count() > 1
        ]
        self.unit_order.note_dead_end(conflict)
        if len(nogood) > 1:
            branch.watch(nogood)
            self.nogoods.append(nogood)
            self.stats.learned += 1
            if len(self.nogoods) > 2 * _KEPT:
                self._forget()

    def _forget(self) -> None:
        """Keep the shortest, and among equals the newest."""
        self.nogoods.reverse()
        self.nogoods.sort(key=len)
        for nogood in self.nogoods[_KEPT:]:
            nogood.clear()
        del self.nogoods[_KEPT:]

    def _restart(self) -> None:
        self.choices.clear()
        self.branch.undo(0)
        self._dead_ends = 0
        self._allowed *= _RUN_GROWTH
        self.stats.restarts += 1
