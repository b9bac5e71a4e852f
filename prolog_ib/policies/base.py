"""The interface between a search and its backtrack policy.

A search numbers its open choices from 0, oldest first: these are the *levels*. A set of levels
is an `int` whose bit `n` stands for level `n`. A *conflict* is a set of levels whose present
labels cannot all be part of any further solution.

A policy is complete, and loses no answer, if it keeps three duties:

1. `backtrack_point` goes back no further than the newest level in the conflict.
2. `rejection_set` keeps every level of the conflict that is older than the backtrack point.
3. `deletes_label` says yes only if the rejection set lies within the introduction.

The search does the rest. It builds conflicts, hands over every open level after a solution or a
side effect, and fails with the union of a unit's rejection sets when its labels run out.
"""

from __future__ import annotations


class Policy:
    """Where to go back to after a failure. Subclasses override what they need."""

    #: What tables and messages call the policy.
    name = "custom"
    #: False lets the search skip all work on reasons. Conflicts then mean nothing.
    needs_reasons = True

    def backtrack_point(self, conflict: int, newest: int) -> int:
        """The level whose next label is tried: at most `newest`, or -1 to end the search."""
        return newest

    def rejection_set(self, conflict: int, level: int) -> int:
        """What `level` saves as the reason why its present label failed."""
        return conflict & ((1 << level) - 1)

    def deletes_label(self, rejection: int, introduction: int) -> bool:
        """Whether the label that just failed stays dead for as long as its unit exists.

        `introduction` holds the levels that introduced the unit: none in a finite problem.
        """
        return False

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


def may_delete(policy: Policy) -> bool:
    """Whether a search must keep track of deleted labels for this policy."""
    return policy.needs_reasons and type(policy).deletes_label is not Policy.deletes_label


def levels(conflict: int) -> list[int]:
    """The levels in a set, oldest first."""
    return [level for level, bit in enumerate(bin(conflict)[:1:-1]) if bit == "1"]
