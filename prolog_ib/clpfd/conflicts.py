"""For `why`: a minimal set of a query's constraints that cannot hold together.

A `Recorder` keeps the longest run of constraints that any branch of the search posted. They are
then posted again, and labelled, with more and more of them left out.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from prolog_ib.clpfd.labelling import labeling
from prolog_ib.clpfd.store import MODULE, RECORDER, Constrained
from prolog_ib.engine.registry import control
from prolog_ib.engine.steps import Frame, Step, taken_back
from prolog_ib.engine.waking import attributes
from prolog_ib.propagation.intervals import INF
from prolog_ib.terms import CONS, NIL, Term, Var, copy_term, fresh, is_cyclic, make_list, variables

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


class Posted(NamedTuple):
    """A constraint, or `X = Value` where plain unification bound a constrained variable."""

    goal: Term  # with the values that the program gave it, but not those that constraints did
    site: Any  # what `where` said


class Conflicting(NamedTuple):
    constraints: list[Posted]  # in the order in which they were posted
    blameless: int  # how many others there are
    is_minimal: bool  # False if one was kept only because a trial was undecided


class Recorder:
    """Watches one machine. `where(m)` says where the goal that is running was written."""

    def __init__(self, m: Machine, where: Callable[[Machine], Any]) -> None:
        m.local[RECORDER] = self
        self.where = where
        self.symbols: dict[Var, Term] = {}  # for each variable that a constraint has been given
        self._branch: list[Posted] = []
        self._longest: list[Posted] = []
        self._shared = 0  # how many at the start those two have in common

    def record(self, m: Machine, goal: Term) -> None:
        if is_cyclic(goal):
            return
        # A variable that is bound by now stays a variable, so that what bound it can be blamed.
        known = len(self.symbols)
        with taken_back(self._symbols_in(goal)):
            copy = copy_term(goal, self.symbols)
        self._add(m, Posted(copy, self.where(m)), known)

    def record_binding(self, m: Machine, var: Var, value: Term) -> None:
        known = len(self.symbols)
        goal = ("=", self.symbols.setdefault(var, fresh()), copy_term(value, self.symbols))
        self._add(m, Posted(goal, self.where(m)), known)

    def _symbols_in(self, goal: Term) -> list[Var]:
        found, pending, met = [], [goal], set()
        for term in pending:
            if type(term) in (Var, tuple) and id(term) not in met:
                met.add(id(term))
                if type(term) is tuple:
                    pending += term
                elif term in self.symbols:
                    found.append(term)
                else:
                    pending.append(term.ref)
        return found

    def _add(self, m: Machine, posted: Posted, known: int) -> None:
        def forget() -> None:
            self._branch.pop()
            self._shared = min(self._shared, len(self._branch))
            while len(self.symbols) > known:
                self.symbols.popitem()

        self._branch.append(posted)
        m.on_backtrack(forget)
        if len(self._branch) > len(self._longest):
            self._longest[self._shared :] = self._branch[self._shared :]
            self._shared = len(self._branch)

    def conflict(self, fails: Callable[[Term], bool | None]) -> Conflicting | None:
        """None unless the constraints alone have no solution.

        `fails(goal)` runs a goal on a new machine, and gives None if it cannot tell.
        """
        kept = self._longest
        if not kept or not fails(_trial(kept)):
            return None
        size, is_minimal = len(kept), True
        while size > 1:  # leave out halves, then quarters, and at last each one, newest first
            size = (size + 1) // 2
            for end in range(len(kept), 0, -size):
                fewer = kept[: max(0, end - size)] + kept[end:]
                outcome = fails(_trial(fewer)) if fewer else False
                if outcome:
                    kept = fewer
                is_minimal &= size > 1 or outcome is not None
        return Conflicting(kept, len(self._longest) - len(kept), is_minimal)


def _trial(constraints: list[Posted]) -> Term:
    goals = make_list([(":", MODULE, each.goal) for each in constraints])
    return (":", "system", (",", ("maplist", "call", goals), ("$label_finite", goals)))


@control("$label_finite", pure=True)
def _label_finite(m: Machine, term: Term, w: int, k: Frame) -> Step:
    finite: Term = NIL
    for var in reversed(list(variables(term))):
        found = attributes(m, var).get(MODULE)
        if isinstance(found, Constrained) and found.variable.size() != INF:
            finite = (CONS, var, finite)
    return labeling(m, make_list(["ff"]), finite, w, k)
