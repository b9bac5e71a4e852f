"""Works out the labels of a goal ahead of its turn, and leaves no binding behind."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import closing
from itertools import islice
from typing import Any, NamedTuple

from prolog_ib.arithmetic import evaluate
from prolog_ib.engine.clauses import Clause, key_of
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.unify import match
from prolog_ib.errors import LimitExceeded
from prolog_ib.terms import Term, compare, is_ground, resolve
from prolog_ib.terms.errors import Thrown

#: A goal with more solutions than this, or that needs more inferences to list them, waits its turn.
MOST_LABELS, _INFERENCES = 1024, 16_384
_MOST_OPEN = 16  # solutions that are not ground: an endless generator gives such
_MOST_HALVINGS = 5
_HALVINGS = "lookahead"  # in `m.local`: how often each predicate has overrun its allowance

_ARITHMETIC: dict[str, Callable[[Any, Any], bool]] = {
    "=:=": operator.eq,
    "=\\=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=<": operator.le,
    ">=": operator.ge,
}
_SAME = {"=": True, "==": True, "\\=": False, "\\==": False}  # for ground terms


class Label(NamedTuple):
    """One way for a goal to hold."""

    values: Term  # to unify with the goal's template
    ground: bool = True
    fact: Clause | None = None
    passed: frozenset[int] = frozenset()  # the `id` of each test that holds, once, under it


class Share(Limits):
    """A small budget of its own, within another's time."""

    def __init__(self, whole: Limits, timeout: float | None, max_inferences: int) -> None:
        super().__init__(timeout, max_inferences, whole.max_memory)
        self.whole = whole

    def check(self) -> None:
        self.whole.check()
        super().check()


def facts(m: Machine, goal: Term, most: int) -> list[Label] | None:
    """The ground facts that unify with a goal, which is their template. None if over `most` may."""
    predicate = m.program.predicates.get(key_of(goal))
    if predicate is None or predicate.rules:  # it has been loaded anew since the query began
        return None
    rows = list(islice(m.program.candidates(predicate, goal), most + 1))
    if len(rows) > most:
        return None
    mark, labels = len(m.trail), []
    for row in rows:
        if match(m, goal, row.head, 0) < 0:
            labels.append(Label(row.head, True, row))
        m.undo(mark)
    return labels


def solutions(m: Machine, goal: Term, template: Term) -> list[Label] | None:
    """`template` at every solution of a pure goal. None if that is too much work, or it raises.

    A predicate that was too much work gets half as much next time, so a loop wastes little.
    """
    overruns = m.local.setdefault(_HALVINGS, {})
    halvings = min(overruns.get(key_of(goal), 0), _MOST_HALVINGS)
    child = Machine(m.program, goal, m.policy, Share(m.limits, None, _INFERENCES >> halvings))
    try:
        with closing(child):
            labels = _listed(child, template, MOST_LABELS >> halvings)
    except LimitExceeded as stop:
        if stop.limit != "max_inferences":
            raise
        labels = None
    except Thrown as thrown:
        if thrown.ball == "time_limit_exceeded":  # of a call_with_time_limit/2 above
            raise
        return None
    finally:
        m.granted += child.inferences()
        m.limits.inferences += child.inferences()
    if labels is None:
        overruns[key_of(goal)] = halvings + 1
    return labels


def _listed(machine: Machine, template: Term, most: int) -> list[Label] | None:
    labels: list[Label] = []
    open_ones = 0
    while machine.next():
        labels.append(Label(resolve(template), is_ground(template)))
        open_ones += not labels[-1].ground
        if len(labels) > most or open_ones > _MOST_OPEN:
            return None
    return labels


def ways(m: Machine, goal: Term) -> int | None:
    """How many solutions a pure, ground goal has. None if that cannot be told ahead of its turn."""
    if type(goal) is tuple and len(goal) == 3:
        name, left, right = goal
        if name in _SAME:
            return (compare(left, right) == 0) == _SAME[name]
        if name in _ARITHMETIC:
            try:
                left, right = evaluate(m, left), evaluate(m, right)
            except (Thrown, OverflowError):
                return None
            if type(left) is type(right):  # the engine has rules for an integer beside a float
                return _ARITHMETIC[name](left, right)
    labels = solutions(m, goal, "true")
    return None if labels is None else len(labels)


def is_arithmetic(goal: Term) -> bool:
    return type(goal) is tuple and len(goal) == 3 and (goal[0] == "is" or goal[0] in _ARITHMETIC)
