"""From source text to the clauses of a program."""

from prolog_ib.loader.messages import describe
from prolog_ib.loader.results import Loaded, LoadError, Query
from prolog_ib.loader.session import load

__all__ = ["LoadError", "Loaded", "Query", "describe", "load"]
