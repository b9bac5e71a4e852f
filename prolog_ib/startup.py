"""Puts the parts together."""

from __future__ import annotations

from prolog_ib import builtins, library  # noqa: F401  (importing registers the built-ins)
from prolog_ib.compiler import Compiler
from prolog_ib.engine.program import Program


def new_program(sandbox: bool = False) -> Program:
    """A program with no clauses of its own."""
    return Program(library, Compiler, sandbox)
