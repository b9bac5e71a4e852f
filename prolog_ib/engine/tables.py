"""The old name of `stored`."""

from prolog_ib.engine.stored import run_clause

__all__ = ["run_clause"]
