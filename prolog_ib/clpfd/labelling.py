"""labeling/2. The choices of the search are the machine's, so a later failure can jump among them.

As a rule the search runs in the network alone, and Prolog's variables are bound at a solution.
Where something must see each step (a frozen goal, dif/2, a trace), it goes by way of the machine.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from prolog_ib.clpfd.options import search_for
from prolog_ib.clpfd.store import MODULE, Posting
from prolog_ib.engine.registry import control
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.waking import carefully, shares_a_variable
from prolog_ib.propagation.labelling import Choice, Labelling, Undetermined
from prolog_ib.propagation.network import Conflict, Mark
from prolog_ib.terms import CONS, NIL, Term
from prolog_ib.terms.errors import instantiation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

Result = TypeVar("Result")


@control("labeling", pure=True)
def labeling(m: Machine, options: Term, items: Term, w: int, k: Frame) -> Step:
    posting = Posting(m, w)
    try:
        search = search_for(posting, options, items)
        posting.finish(k)
    except Conflict as conflict:
        return conflict.why
    if m.code.mode.traced:
        from prolog_ib.clpfd.tracing import traced_step

        return (traced_step, search, k)
    if shares_a_variable(m, MODULE):
        return carefully(m, (_step, search, k))
    outcome = counted(m, search, search.start, len(m.choices))
    return carefully(m, _solution(m, search, posting.mark, outcome, k))


@control("label", pure=True)
def label(m: Machine, items: Term, w: int, k: Frame) -> Step:
    return labeling(m, NIL, items, w, k)


@control("indomain", pure=True)
def indomain(m: Machine, item: Term, w: int, k: Frame) -> Step:
    return labeling(m, NIL, (CONS, item, NIL), w, k)


def counted(m: Machine, search: Labelling, run: Callable[..., Result], *arguments: Any) -> Result:
    """Run a part of the search, and add its work to the machine's."""
    try:
        return run(*arguments)
    except Undetermined:
        raise instantiation_error() from None
    finally:
        backtracks, jumps, skipped, deleted = search.take_counts()
        m.backtracks += backtracks
        m.jumps += jumps
        m.skipped += skipped
        m.deleted += deleted


def _solution(
    m: Machine, search: Labelling, mark: Mark, outcome: list[Choice] | int, k: Frame
) -> Step:
    if isinstance(outcome, int):
        return outcome
    m.choices += [(_retry, len(m.trail), search, choice, mark, k) for choice in outcome]
    Posting(m, search.why).bind(search.net, mark)
    return k


def _retry(m: Machine, frame: Frame, rejection: int) -> Step:
    _, _, search, choice, mark, k = frame
    outcome = counted(m, search, search.retry, choice, len(m.choices), rejection)
    return _solution(m, search, mark, outcome, k)


def _step(m: Machine, frame: Frame) -> Step:
    _, search, k = frame
    posting, level = Posting(m, search.why), len(m.choices)
    mark = posting.mark
    try:
        choice = counted(m, search, search.choose, level)
        if choice is None:
            return k
        m.choices.append((_other_half, len(m.trail), search, choice, mark, frame))
        search.take(choice, level)
    except Conflict as conflict:
        return conflict.why
    posting.bind(search.net, mark)
    return frame


def _other_half(m: Machine, frame: Frame, rejection: int) -> Step:
    _, _, search, choice, mark, step = frame
    try:
        search.refute(choice, rejection)
    except Conflict as conflict:
        return conflict.why
    Posting(m, search.why).bind(search.net, mark)
    return step
