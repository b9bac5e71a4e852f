"""Labelling in a trace: a variable is a unit, and the values that it takes are its labels."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from prolog_ib.clpfd.labelling import counted
from prolog_ib.clpfd.store import Posting
from prolog_ib.engine.reasons import BIT
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.tracing import Tracing
from prolog_ib.propagation.labelling import Choice, Labelling
from prolog_ib.propagation.network import Conflict, Mark
from prolog_ib.terms import Term, fresh

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_FIRST_HALF = {"==": "=", "<=": "=<", ">=": ">="}
_SECOND_HALF = {"==": "\\=", "<=": ">", ">=": "<"}


def traced_step(m: Machine, frame: Frame) -> Step:
    _, search, k = frame
    assert isinstance(m.tracing, Tracing)
    mark = Posting(m, search.why).mark
    try:
        choice = counted(m, search, search.choose, len(m.choices))
    except Conflict as conflict:
        return conflict.why
    if choice is None:
        return k
    goal = ("indomain", choice.variable.owner or fresh())
    return m.tracing.call_library(goal, partial(_enter, search, choice, mark, frame), search.why, k)


def _enter(search: Labelling, choice: Choice, mark: Mark, step: Frame, m: Machine, *_: Any) -> Step:
    return _Labelled(m, search, mark, step).take(m, choice)


class _Labelled:
    """One variable, for as long as the search goes on choosing it."""

    def __init__(self, m: Machine, search: Labelling, mark: Mark, step: Frame) -> None:
        assert isinstance(m.tracing, Tracing)
        self.tracing = m.tracing
        self.node = m.tracing.branch[-1]
        self.name = m.tracing.show.term(self.node.goal[1])
        self.search = search
        self.mark = mark
        self.step = step

    def take(self, m: Machine, choice: Choice) -> Step:
        level = len(m.choices)
        m.choices.append((_refute, len(m.trail), choice, self))
        self.label(_FIRST_HALF[choice.relation], choice.value)
        try:
            self.search.take(choice, level)
        except Conflict as conflict:
            self.tracing.report("fail", self.node, conflict.why & ~BIT[level])
            return conflict.why
        return self.assigned(m)

    def refute(self, m: Machine, choice: Choice, rejection: int) -> Step:
        search, variable = self.search, choice.variable
        own = BIT[self.node.level] if m.reasons else 0
        try:
            search.refute(choice, rejection | own)
            if variable.lo == variable.hi:
                self.label("=", variable.lo)
                return self.assigned(m)
            following = counted(m, search, search.choose, len(m.choices))
        except Conflict as conflict:
            return conflict.why
        if following and following.variable is variable:
            return self.take(m, following)
        self.label(_SECOND_HALF[choice.relation], choice.value)
        return self.assigned(m)

    def label(self, relation: str, value: Term) -> None:
        self.node.number += 1
        self.node.label = f"{self.name} {relation} {value}"
        self.tracing.own(self.node)

    def assigned(self, m: Machine) -> Step:
        self.tracing.assigned()
        Posting(m, self.search.why).bind(self.search.net, self.mark)
        return self.step


def _refute(m: Machine, frame: Frame, rejection: int) -> Step:
    return frame[3].refute(m, frame[2], rejection)
