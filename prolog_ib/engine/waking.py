"""Attributed variables, and the careful loop that wakes them.

An attributed variable is a plain `Var` with an entry in `m.suspensions`, so binding one costs
nothing more. Until a query first puts an attribute, it runs code that never looks. From then on it
runs *careful* code, which returns to the loop after each binding, and the loop reads the trail.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from prolog_ib.engine.reasons import everything, follow
from prolog_ib.engine.steps import Frame, Procedure, Resume, Step, Undo
from prolog_ib.terms import Term, Var, copy_term, is_cyclic, resolve, variables
from prolog_ib.terms.errors import error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_STEPS_PER_POLL = 1024
_MIXED = "mixed attributes"  # in `m.local`, once any variable has had those of two modules


class Attribute:
    """What one module keeps on a variable. To change it, put another."""

    __slots__ = ()

    def wake(self, m: Machine, var: Var, k: Frame) -> Frame:
        """The frame that checks `var`, now bound to a value or to another attributed variable."""
        raise NotImplementedError

    def goals(self, m: Machine, var: Var, seen: set[Any]) -> list[Term]:
        """Goals that would put it back. `seen` is for those that several variables share."""
        raise NotImplementedError

    def terms(self, m: Machine, var: Var, seen: set[Any]) -> list[Term]:
        """Terms that hold the other variables which it involves."""
        return self.goals(m, var, seen)

    def copy(self, m: Machine, var: Var, copying: Copying) -> Attribute | None:
        """The attribute for a copy of `var`. It must outlast backtracking."""
        raise NotImplementedError


#: By module, in the order in which they were first put. Never changed in place.
Attributes: TypeAlias = Mapping[str, Attribute]
_NO_ATTRIBUTES: Attributes = {}


def attributes(m: Machine, var: Var) -> Attributes:
    return m.suspensions.get(var, _NO_ATTRIBUTES)


def put(m: Machine, var: Var, module: str, attribute: Attribute | None, why: int = 0) -> Undo:
    """Set or delete an attribute. The caller must go on by way of `carefully`.

    Gives the trail entry, which holds `why` where a commit will restamp it.
    """
    table = m.suspensions
    old = table.get(var)
    if attribute is not None:
        if old and module not in old:
            m.local[_MIXED] = True
        table[var] = {**old, module: attribute} if old else {module: attribute}
    elif kept := {name: each for name, each in (old or {}).items() if name != module}:
        table[var] = kept
    else:
        table.pop(var, None)
    undo = Undo(partial(table.__setitem__, var, old) if old else partial(table.pop, var, None), why)
    m.trail.append(undo)
    return undo


def shares_a_variable(m: Machine, module: str) -> bool:
    """Whether any variable has this module's attribute and another."""
    return _MIXED in m.local and any(len(a) > 1 and module in a for a in m.suspensions.values())


def carefully(m: Machine, k: Step) -> Step:
    """Go on, in careful code if any variable has attributes."""
    if m.code.mode.careful or not m.suspensions:
        return k
    m.take_care()
    m.scanned = 0  # the goal that put the first attribute may have bound its variable too
    return Resume(k)


def attributed_variables(m: Machine, term: Term) -> Iterator[Var]:
    """Those of a term, and those that their attributes involve, depth first."""
    met: set[Var] = set()
    seen: set[Any] = set()
    pending = [variables(term)] if m.suspensions else []
    while pending:
        var = next(pending[-1], None)
        if var is None:
            pending.pop()
        elif var not in met and var in m.suspensions:
            m.glance()
            met.add(var)
            yield var
            parts = [t for each in attributes(m, var).values() for t in each.terms(m, var, seen)]
            pending.append(variables(("", *parts)))


def qualified_goals(m: Machine, term: Term) -> list[Term]:
    """The goals that would put back the attributes of a term, as copy_term/3 gives them."""
    found = list(attributed_variables(m, term))
    if not found:
        return []
    goals: list[Term] = []
    seen: set[Any] = set()
    mark = len(m.trail)
    try:  # attribute_goals//1 may delete attributes, so as to show a shared goal once
        for var in found:
            for module in attributes(m, var):
                if attribute := attributes(m, var).get(module):
                    goals += attribute.goals(m, var, seen)
        return list(map(resolve, goals))
    finally:
        m.undo(mark)


def residual_goals(m: Machine, term: Term) -> list[Term]:
    """The same as an answer shows them, without the modules that go without saying."""
    return [_plain(goal) for goal in qualified_goals(m, term)]


def _plain(goal: Term) -> Term:
    if type(goal) is not tuple or len(goal) != 3:
        return goal
    if goal[0] == ":" and type(goal[1]) is str and goal[1] in ("user", "clpfd"):
        return goal[2]
    return (goal[0], goal[1], _plain(goal[2])) if goal[0] in ("freeze", "when") else goal


class Copying:
    """One copy of a term with its attributes."""

    def __init__(self) -> None:
        self.renaming: dict[Var, Term] = {}
        self.shared: dict[Any, Any] = {}  # for attributes: what several variables have in common
        self.originals: list[Var] = []

    def term(self, term: Term) -> Term:
        known = len(self.renaming)
        copy = copy_term(term, self.renaming)
        newest = reversed(self.renaming)
        self.originals += [next(newest) for _ in range(len(self.renaming) - known)]
        return copy


def copy_with_goals(m: Machine, term: Term) -> Term:
    """A copy whose variables have copies of the attributes."""
    if not m.suspensions:
        return copy_term(term)
    copying = Copying()
    copy = copying.term(term)
    for var in copying.originals:
        copies = {name: each.copy(m, var, copying) for name, each in attributes(m, var).items()}
        if kept := {name: each for name, each in copies.items() if each is not None}:
            m.suspensions[copying.renaming[var]] = kept
    return copy


def run_carefully(m: Machine, step: Step) -> Step:
    """The machine's loop, with a look at the new bindings before each step."""
    trail, choices, attributed = m.trail, m.choices, m.suspensions.keys()
    checks_occurs = m.program.flags["occurs_check"] != "false"
    for _ in range(_STEPS_PER_POLL):
        if type(step) is tuple and len(trail) > m.scanned:
            if checks_occurs or not attributed.isdisjoint(trail[m.scanned :]):
                step = _wake(m, step, checks_occurs)
            else:
                m.scanned = len(trail)
        if type(step) is tuple:
            function = step[0]
            twin = function.__dict__.get("careful_twin")
            step = (function if twin is None else twin())(m, step)
        elif not isinstance(step, int):
            return step
        else:
            rejection = m.jump(step)
            if not choices:
                return False
            choice = choices.pop()
            m.undo(choice[1])
            step = _careful(choice[0])(m, choice, rejection)
    return Resume(step) if type(step) is tuple or isinstance(step, int) else step


def _careful(function: Procedure) -> Procedure:
    """Frames and choices from before the first attribute hold functions that are not careful."""
    twin = function.__dict__.get("careful_twin")
    return function if twin is None else twin()


def _wake(m: Machine, step: Frame, checks_occurs: bool) -> Step:
    """The step, after the checks that the new bindings call for."""
    trail, table = m.trail, m.suspensions
    bound = trail[m.scanned :]
    if checks_occurs and _has_cycle(m, bound):
        return everything(m)
    woken: dict[Var, Attributes] = {}
    for var in bound:
        if var in table and var.ref is not None:
            value, why = follow(m, var, 0)
            if type(value) is Var and value not in table:
                # Turn the binding round: the attributes stay where they are, and nothing wakes.
                var.ref, value.ref, value.why = None, var, why
                trail.append(value)
            else:
                woken[var] = table.pop(var)
    if woken:
        trail.append(Undo(partial(table.update, woken)))
        for var in reversed(woken):
            for attribute in reversed([*woken[var].values()]):
                step = attribute.wake(m, var, step)
    m.scanned = len(trail)
    return step


def _has_cycle(m: Machine, bound: list[Any]) -> bool:
    for var in bound:
        if type(var) is Var and is_cyclic(var):
            if m.program.flags["occurs_check"] == "true":
                return True
            value = var.ref
            m.undo(m.scanned)
            raise error(("occurs_check", var, value))
    return False
