"""The goals that a plan leaves to the machine.

Those of one clause become a private predicate, so that they are compiled as they were written.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from prolog_ib.analysis import conjunction
from prolog_ib.compiler.outlining import named_run
from prolog_ib.planner.store import Pending
from prolog_ib.terms import Term, copy_term, variables

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program


def residues(program: Program, goals: Sequence[Pending]) -> list[Term]:
    found: list[Term] = []
    for _, group in groupby(goals, key=lambda goal: id(goal.renaming)):
        run = list(group)
        first, terms = run[0], [goal.term for goal in run]
        if first.renaming is None:
            found += [(":", goal.module, goal.term) for goal in run]
            continue
        met = [var for var in variables(("", *terms)) if var in first.renaming]
        of = first.clause if first.written is first.term else None
        name = named_run(program, first.module, terms, met, of)
        if name is None:
            found.append((":", first.module, copy_term(conjunction(terms), first.renaming)))
        else:
            found.append((name, *(first.renaming[var] for var in met)) if met else name)
    return found
