"""Puts the parts together."""

from __future__ import annotations

from prolog_ib import builtins, library  # noqa: F401  (importing registers the built-ins)
from prolog_ib.compiler import Compiler
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.program import Program
from prolog_ib.engine.steps import Step
from prolog_ib.engine.trials import Trial


def new_program(sandbox: bool = False, plans: bool = True) -> Program:
    """A program with no clauses of its own. Without `plans`, not even its directives get one."""
    program = Program(library, Compiler, sandbox)
    program.planner = _review if plans else None
    return program


def _review(m: Machine, trial: Trial, is_hot: bool) -> Step:
    from prolog_ib.planner import review  # most runs never need it

    return review(m, trial, is_hot)
