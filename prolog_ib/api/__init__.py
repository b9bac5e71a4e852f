"""Prolog as a part of a Python program. Import these names from `prolog_ib`."""

from prolog_ib.api.answers import Answer, Answers
from prolog_ib.api.prolog import Prolog, solve
from prolog_ib.api.values import String, Term, Variable

__all__ = ["Answer", "Answers", "Prolog", "String", "Term", "Variable", "solve"]
