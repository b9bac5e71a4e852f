"""Adaptive backtracking: the function `backtrackpoint` of Wolfram (1987), with section 8.

The conflict is Wolfram's L: the union of the cause sets and rejection sets of a unit's labels
(equation 3). After a solution it holds every level, which gives the ordinary backtracking of
section 6 and deletes no label that was part of a solution.
"""

from prolog_ib.policies.base import Policy


class Adaptive(Policy):
    """Return to the backtrack point, and delete labels that can be in no further solution."""

    name = "adaptive"

    def backtrack_point(self, conflict: int, newest: int) -> int:
        # m = max L. L always holds the unit's introduction point, so where the paper's L is
        # empty, this is the return to the introduction point of section 8.
        return conflict.bit_length() - 1

    def rejection_set(self, conflict: int, level: int) -> int:
        # R(u_m, l_m) = L - {(u_m, l_m)}
        return conflict & ~(1 << level)

    def deletes_label(self, rejection: int, introduction: int) -> bool:
        # |L| = 1: nothing that can change while the unit exists had a part in the failure.
        return not rejection & ~introduction
