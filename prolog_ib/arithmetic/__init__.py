"""Arithmetic on integers of any size and floats, as `is/2` does it."""

from prolog_ib.arithmetic.bounds import checked
from prolog_ib.arithmetic.evaluator import evaluate
from prolog_ib.arithmetic.functions import EFFECTS, FUNCTIONS, MEASURED, generator, measured

__all__ = ["EFFECTS", "FUNCTIONS", "MEASURED", "checked", "evaluate", "generator", "measured"]
