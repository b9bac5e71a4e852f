"""Forward checking with search rearrangement (FC+SR), over the goals of one run.

The waiting units stay in the order in which they were written. Each step brings their labels up
to date, fails if one has none, and takes the one with fewest. A goal may overtake another only if
that cannot change what the other does, so it is chosen from a *window* that ends at the first
goal for which that is not sure.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import key_of
from prolog_ib.engine.labels import Labels
from prolog_ib.engine.registry import control
from prolog_ib.engine.steps import Frame, Step, call_goal
from prolog_ib.engine.unify import match
from prolog_ib.lookahead.labels import MOST_LABELS, Label
from prolog_ib.lookahead.units import TABLE, Unit, filtered, inputs, is_stale, parts, refreshed
from prolog_ib.terms import Term, Var, deref, list_items

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_FEW = 32  # facts that are always worth listing


@control("$forward", pure=True, meta="..")  # with `meta`, a trace shows what is inside
def forward(m: Machine, order: Term, goals: Term, w: int, k: Frame) -> Step:
    """`goals` is a list of `unit(Kind, Goal, Call)`, and `order` is `free` or `ordered`."""
    units = [
        part
        for _, kind, goal, call in list_items(goals)
        for part in parts(m, Unit(kind, deref(goal), deref(call)))
    ]
    return _step, units, True, deref(order) == "free", +w, k


def _step(m: Machine, frame: Frame) -> Step:
    """Runs the frame `(_step, units, new, free, w, k)`. It never changes the frame's list."""
    _, waiting, new, free, w, k = frame
    if not waiting:
        return k
    for _ in m.fuel:
        break
    else:
        return m.refuel(None, frame)
    if m.suspensions or m.program.flags["occurs_check"] != "false":  # trials would not heed them
        return call_goal, waiting[0].call, w | waiting[0].why, (_step, waiting[1:], new, free, w, k)

    units = _refresh(m, waiting, new)
    window = _window(units)
    empty = _first_empty(units) or _check_forward(m, units, window)
    if empty:
        conflict = w | empty.why
        return m.tracing.failed(empty.goal, conflict) if m.tracing else conflict
    if not units:
        return k
    unit = units.pop(_select(units[:window], free))
    rest = (_step, units, False, free, w, k)
    if unit.labels is None:
        return call_goal, unit.call, w | unit.why, rest if units else k
    return _assign(m, unit, unit.labels, w, rest)


def _refresh(m: Machine, waiting: list[Unit], new: bool) -> list[Unit]:
    """The units under the present bindings, up to one with no label. Tests that pass are done."""
    units, fewest = [], MOST_LABELS
    for unit in waiting:
        if new or is_stale(unit):
            # Partial filtering: a table need not be read further than it could be the smallest.
            unit = refreshed(m, unit, max(_FEW, fewest))
            if unit.variables == () and unit.kind != TABLE and len(unit.labels or ()) == 1:
                continue
        units.append(unit)
        if unit.labels is not None:
            fewest = min(fewest, len(unit.labels))
            if not fewest:
                break
    return units


def _first_empty(units: list[Unit]) -> Unit | None:
    return units[-1] if units and units[-1].labels == [] else None


def _window(units: list[Unit]) -> int:
    """How many of the first units may be taken now. Marks the tests among them as settled."""
    if all(unit.labels is not None or (unit.settled and unit.variables) for unit in units):
        return len(units)
    sure: dict[Var, int] = {}  # the variables that the units so far will make ground, and why
    for position, unit in enumerate(units):
        if unit.labels is None and unit.kind != TABLE:
            if not unit.variables:  # it raises, or is too much work
                return position
            if not unit.settled:
                why = unit.why
                for var in inputs(unit.goal, unit.variables):
                    if var not in sure:
                        return position
                    why |= sure[var]
                unit = units[position] = unit._replace(settled=True, why=why)
        if unit.labels is None or all(label.ground for label in unit.labels):
            for var in unit.variables or ():
                sure.setdefault(var, unit.why)
    return len(units)


def _check_forward(m: Machine, units: list[Unit], window: int) -> Unit | None:
    """Remove the labels that a waiting test rejects. Gives a unit that is left with none."""
    tests: dict[Var, list[Unit]] = {}  # each under its first variable
    for position, unit in enumerate(units):
        if unit.labels is None and unit.variables:
            tests.setdefault(unit.variables[0], []).append(unit)
            if not unit.checked:
                units[position] = unit._replace(checked=True)
    for position, unit in enumerate(units if tests else ()):
        if unit.labels is None or not unit.variables:
            continue
        if position >= window:
            units[position] = unit._replace(checked=False)
            continue
        own = set(unit.variables)
        due = [
            test
            for var in unit.variables
            for test in tests.get(var, ())
            if not (unit.checked and test.checked) and own.issuperset(test.variables or ())
        ]
        if due:
            unit = units[position] = filtered(m, unit, due)
            if not unit.labels:
                return unit
    return None


def _select(window: list[Unit], free: bool) -> int:
    """Search rearrangement. A unit with one label can go first without changing any order."""
    sizes = [(len(unit.labels), n) for n, unit in enumerate(window) if unit.labels is not None]
    size, position = min(sizes, default=(1, 0))
    return position if free or size == 1 else 0


def _assign(m: Machine, unit: Unit, labels: list[Label], w: int, k: Frame) -> Step:
    def choose(m: Machine, *call: Term) -> Step:
        *_, w, k = call
        return Labels(labels, partial(_attempt, unit.template), w, k).advance(m, unit.why)

    if m.tracing is None:
        return choose(m, w, k)
    if unit.kind != TABLE:
        return m.tracing.call_library(unit.goal, choose, w, k)
    predicate = m.program.predicates[key_of(unit.goal)]
    args = unit.goal[1:] if predicate.arity else ()
    kept = [label.fact for label in labels if label.fact]
    return m.tracing.call_clauses(predicate, args, w, k, kept, unit.why)


def _attempt(template: Term, m: Machine, label: Label, w: int, k: Frame) -> Step:
    conflict = match(m, template, label.values, w)
    if conflict >= 0:
        return conflict
    if label.passed and k[0] is _step:
        return _step, [unit for unit in k[1] if id(unit.goal) not in label.passed], *k[2:]
    return k
