"""Code for goals that only keep the machine's state: cuts, pins and reasons. None can fail."""

from __future__ import annotations

from collections.abc import Callable

from prolog_ib.compiler.goals import Body, Goal
from prolog_ib.compiler.matching import build
from prolog_ib.compiler.scope import EVERY, Scope


def places(s: Scope, goal: Goal) -> list[str]:
    return [build(s, term) for term in goal.terms]


def _cut(s: Scope, goal: Goal, rest: Body) -> None:
    """A cut whose reason is not worked out."""
    s.out.emit(f"m.cut({places(s, goal)[0]})")
    s.out.reason("m.pin()", f"w = {EVERY}")


def _commit(s: Scope, goal: Goal, rest: Body) -> None:
    """`terms` holds the level, then the roots. With `detail`, a reason comes between."""
    level, *roots = places(s, goal)
    if not s.out.mode.reasons:
        return s.out.emit(f"m.cut({level})")
    why = f"w | {roots.pop(0)}" if goal.detail else "w"
    function = "cut_for" if rest and rest.goal.kind in ("fail", "holds", "witness") else "commit"
    s.out.emit(f"w = {function}({', '.join(['m', level, why, *roots])})")


def _witness(s: Scope, goal: Goal, rest: Body) -> None:
    level, element, items = places(s, goal)
    s.out.emit(f"w = witnesses(m, {level}, w, {element}, {items})")


def _recall(s: Scope, goal: Goal, rest: Body) -> None:
    s.out.emit(f"w = {places(s, goal)[0]}")
    s.untouched -= goal.detail  # another branch may bind them
    s.numbers = {}  # a commit may have given their bindings new reasons


def _soft_cut(s: Scope, goal: Goal, rest: Body) -> None:
    (level,) = places(s, goal)
    s.out.emit(
        f"m.choices[{level}] = (barrier, m.choices[{level}][1])",
        f"if len(m.choices) == {level} + 1: m.cut({level})",
    )
    s.out.reason("m.pin()")


def _gathered(s: Scope, goal: Goal, rest: Body) -> None:
    """The end of findall/3. The trail is as it was, so the roots are too."""
    result, bag, tail, *roots = goal.terms
    s.out.reason(f"w = depends({', '.join(['m', 'w', *(s.place(var) for var in roots)])})")
    s.untouched -= goal.uses
    s.assign(result, f"make_list({s.place(bag)}, {build(s, tail)})")


STEPS: dict[str, Callable[[Scope, Goal, Body], None]] = {
    "cut": _cut,
    "commit": _commit,
    "witness": _witness,
    "soft cut": _soft_cut,
    "gathered": _gathered,
    "pin": lambda s, goal, rest: s.out.reason("m.pinned = len(m.choices)"),
    "recall": _recall,
    "instance": lambda s, goal, rest: s.assign(goal.terms[0], "{0: len(m.choices)}"),
}
