"""The goals of a body, as typed nodes.

The parts of a construct stay terms until they are reached, so that no depth of nesting makes a
stage recurse. A level or a saved reason is held by a `Var`, and so is kept as any variable is.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from prolog_ib.engine.registry import Builtin
from prolog_ib.terms import Key, Term, Var, variables

Arrow: TypeAlias = Literal["->", "*->", ""]  # empty for a disjunction


class Goal:
    written: Term = None  # the part of the stored clause that it stands for

    def __init__(self, *terms: Term) -> None:
        self.uses: frozenset[Var] = frozenset(variables(("", *terms)))

    def instead_of(self, other: Goal) -> Goal:
        self.written = other.written
        return self


class Check(Goal):
    """A test or a unification that is written in line."""

    def __init__(self, name: str, args: Sequence[Term]) -> None:
        super().__init__(*args)
        self.name, self.args = name, tuple(args)


class Native(Goal):
    """A built-in with at most one solution."""

    def __init__(self, builtin: Builtin, args: Sequence[Term]) -> None:
        super().__init__(*args)
        self.builtin, self.name, self.args = builtin, builtin.name, tuple(args)


class Solutions(Goal):
    """A built-in with any number of solutions."""

    def __init__(self, builtin: Builtin, args: Sequence[Term]) -> None:
        super().__init__(*args)
        self.builtin, self.args = builtin, tuple(args)


class Callee(NamedTuple):
    key: Key
    module: str
    negated: bool = False  # the call is of the predicate's negation
    wary: bool = False  # it is of the library, and is passed a goal that may have an effect


class Call(Goal):
    """With `instance`, the goal is a unit: the one at `site` in that instance of its clause."""

    def __init__(
        self, callee: Callee, args: Sequence[Term], instance: Var | None = None, site: int = 0
    ) -> None:
        super().__init__(*args, instance)
        self.callee, self.args, self.instance, self.site = callee, tuple(args), instance, site


class MetaCall(Goal):
    """call/N, of a goal that is not known yet."""

    def __init__(self, args: Sequence[Term]) -> None:
        super().__init__(*args)
        self.args = tuple(args)


class Branch(Goal):
    """`level` is the clause's, if a cut in a branch needs it."""

    def __init__(
        self, arrow: Arrow, condition: Term, then: Term, otherwise: Term, level: Var | None
    ) -> None:
        super().__init__(condition, then, otherwise, level)
        self.arrow, self.level = arrow, level
        self.condition, self.then, self.otherwise = condition, then, otherwise


class Findall(Goal):
    def __init__(self, template: Term, generator: Term, result: Term, tail: Term) -> None:
        super().__init__(template, generator, result, tail)
        self.template, self.generator, self.result, self.tail = template, generator, result, tail


class Forall(Goal):
    def __init__(self, generator: Term, test: Term) -> None:
        super().__init__(generator, test)
        self.generator, self.test = generator, test


class Cut(Goal):
    """A cut whose reason is not worked out."""

    def __init__(self, level: Var) -> None:
        super().__init__(level)
        self.level = level


class Fail(Goal):
    """`shown` is the goal that a trace reports. `loop` is the level where its loop began."""

    def __init__(self, shown: Term = None, loop: Var | None = None) -> None:
        super().__init__(shown, loop)
        self.shown, self.loop = shown, loop


CONSTRUCTS = (Branch, Findall, Forall)
#: These may leave a choice, or run a goal that does.
CALLS = (Call, Solutions, MetaCall, *CONSTRUCTS)


class Link(NamedTuple):
    """A goal, those that follow it, and the variables of them all."""

    goal: Goal
    rest: Body
    live: frozenset[Var]


Body: TypeAlias = Link | None


def live_in(body: Body) -> frozenset[Var]:
    return body.live if body else frozenset()


def before(goals: Sequence[Goal], rest: Body) -> Body:
    for goal in reversed(goals):
        live = live_in(rest)
        rest = Link(goal, rest, live if goal.uses <= live else live | goal.uses)
    return rest


def fails(body: Body) -> bool:
    """Whether it fails at once."""
    return body is not None and isinstance(body.goal, Fail)
