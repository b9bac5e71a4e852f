"""Complete search: Wolfram's Algorithm 7.1, with `backtrackpoint` left to a policy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from prolog_ib.csp.branch import SearchBranch
from prolog_ib.csp.orders import LabelOrder, UnitOrder
from prolog_ib.csp.tracing import Tracer
from prolog_ib.errors import PrologError
from prolog_ib.policies import Policy, may_delete


class Choice:
    """A selected unit, at one level of the branch."""

    __slots__ = ("labels", "rejections", "taken", "tried", "unit")

    def __init__(self, unit: int, labels: Sequence[int]) -> None:
        self.unit = unit
        self.labels = labels
        self.tried = 0  # how many of them
        self.taken = 0  # the set of those that fitted
        self.rejections = 0  # the union of their rejection sets


class Search:
    """Walks the tree without recursion. A conflict is a set of levels, as in `policies`."""

    def __init__(
        self,
        branch: SearchBranch,
        policy: Policy,
        unit_order: UnitOrder,
        label_order: LabelOrder,
        tracer: Tracer | None = None,
    ) -> None:
        self.branch = branch
        self.stats = branch.stats
        self.policy = policy
        self.deletes = may_delete(policy)
        self.unit_order = unit_order
        self.label_order = label_order
        self.tracer = tracer
        self.choices: list[Choice] = []
        self.solved = 0  # the present labels of the levels below this were part of a solution

    def solutions(self) -> Iterator[Sequence[int]]:
        """Each solution as `value`, which is good until the next one is asked for."""
        branch, choices = self.branch, self.choices
        if not branch.start():
            if self.tracer:
                self.tracer.dead_end(branch.emptied, 0)
            return
        conflict = None
        while True:
            if conflict is None:
                if self.at_leaf():
                    if self.tracer:
                        self.tracer.answer()
                    yield branch.value
                    # Section 6: after a solution, every level is in the conflict.
                    self.solved = len(choices)
                    conflict = (1 << len(choices)) - 1
                else:
                    unit = self.unit_order.select()
                    choices.append(Choice(unit, self.label_order(branch, unit)))
            if conflict is not None and not self.go_back(conflict):
                return
            conflict = self.advance() if choices else None

    def at_leaf(self) -> bool:
        return not self.branch.free

    def advance(self) -> int | None:
        """Give the newest unit its next label that fits. At a dead end, give the conflict."""
        branch, choice, tracer = self.branch, self.choices[-1], self.tracer
        unit, labels = choice.unit, choice.labels
        while choice.tried < len(labels):
            label = labels[choice.tried]
            choice.tried += 1
            branch.meter.count_assignment()
            if not branch.filters:
                self.stats.tests += 1
                if not branch.fits(unit, label):
                    if tracer:
                        tracer.misfit(unit, label)
                    continue
            choice.taken |= 1 << label
            consistent = branch.assign(unit, label, choice.tried == len(labels))
            if tracer:
                tracer.assigned(unit, consistent)
            if consistent:
                return None
            self.stats.backtracks += 1
            self.note_dead_end(branch.conflict)
            return branch.conflict

        # Equation 3: the rejection sets of the labels that fitted, and the others' cause sets.
        self.choices.pop()
        conflict = choice.rejections
        if not conflict or conflict != (1 << len(self.choices)) - 1:
            conflict |= branch.explain(unit, choice.taken)
        self.stats.backtracks += 1
        if tracer:
            tracer.dead_end(unit, conflict)
        if not choice.taken:
            self.note_dead_end(conflict)
        return conflict

    def note_dead_end(self, conflict: int) -> None:
        self.unit_order.note_dead_end(conflict)

    def go_back(self, conflict: int) -> bool:
        """Return to the policy's backtrack point. False if that is the root."""
        choices, policy, branch = self.choices, self.policy, self.branch
        newest = len(choices) - 1
        if newest < 0:
            return False
        level = policy.backtrack_point(conflict, newest)
        if level != newest:
            self._jump(level, newest)
            if level < 0:
                return False
        choice = choices[level]
        label = branch.value[choice.unit]
        rejection = policy.rejection_set(conflict, level) & ((1 << level) - 1)
        choice.rejections |= rejection
        branch.undo(level)
        if level < self.solved:
            self.solved = level
        elif self.deletes and policy.deletes_label(rejection, 0):
            branch.delete(choice.unit, label)
            self.stats.deleted += 1
            if self.tracer:
                self.tracer.deleted(choice.unit, label)
        return True

    def _jump(self, level: int, newest: int) -> None:
        if not isinstance(level, int) or not -1 <= level < newest:
            raise PrologError(
                f"{self.policy!r} gave the backtrack point {level!r}: it must be -1 to {newest}"
            )
        self.stats.jumps += 1
        untried = [each.labels[each.tried :] for each in self.choices[level + 1 :]]
        self.stats.skipped += sum(map(len, untried))
        if self.tracer:
            self.tracer.jump(level, untried)
        del self.choices[level + 1 :]
