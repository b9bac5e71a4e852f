"""Conflict-saving backjumping: Algorithm 2 of Bruynooghe's pearl."""

from prolog_ib.policies.base import Policy


class Backjump(Policy):
    """Jump to the culprit of a failure, and save the rest of the conflict there."""

    name = "backjump"

    def backtrack_point(self, conflict: int, newest: int) -> int:
        # Step 4: the culprit is the last assignment in C. An empty C ends the search.
        return conflict.bit_length() - 1

    def rejection_set(self, conflict: int, level: int) -> int:
        # Step 5: C without the culprit joins the culprit's eliminating explanation, E.
        return conflict & ~(1 << level)
