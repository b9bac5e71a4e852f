"""Forward checking with search rearrangement for logic programs (Wolfram 1989).

`rewrite` finds the runs of goals that are safe to move, by their `traits`. `search` takes the
goals of a run, fewest labels first, and `units` and `labels` keep the labels that each has left.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from prolog_ib.engine.machine import Machine
from prolog_ib.lookahead import search  # noqa: F401  (defines '$forward'/2)
from prolog_ib.lookahead.rewrite import rewrite

if TYPE_CHECKING:
    from prolog_ib.engine.limits import Limits
    from prolog_ib.engine.program import Program
    from prolog_ib.events import Event
    from prolog_ib.policies import Policy
    from prolog_ib.terms import Term, Var

__all__ = ["forward_machine"]


def forward_machine(
    program: Program,
    goal: Term,
    policy: Policy,
    limits: Limits | None = None,
    trace: Callable[[Event], object] | None = None,
    names: Mapping[str, Var] | None = None,
) -> Machine:
    """As `Machine`, with the same answers and side effects. Only the answers' order may differ."""
    machine = Machine(program, rewrite(program, goal), policy, limits, trace, names, None)
    if machine.tracing:
        machine.tracing.query = goal
    return machine
