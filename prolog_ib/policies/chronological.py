"""Ordinary backtracking."""

from prolog_ib.policies.base import Policy


class Chronological(Policy):
    """Retry the newest choice, whatever caused the failure."""

    name = "chronological"
    needs_reasons = False

    def backtrack_point(self, conflict: int, newest: int) -> int:
        return newest
