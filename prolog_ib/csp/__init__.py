"""Finite problems of units and labels, searched with the policies of the Prolog engine."""

from prolog_ib.csp.constraints import Constraint
from prolog_ib.csp.meter import Stats
from prolog_ib.csp.problem import Problem, Solutions

__all__ = ["Constraint", "Problem", "Solutions", "Stats"]
