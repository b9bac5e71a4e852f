"""The nodes that the compiler adds to a body, to keep the machine's state: levels and reasons."""

from __future__ import annotations

from collections.abc import Sequence

from prolog_ib.analysis.nodes import Body, Cut, Fail, Goal
from prolog_ib.compiler.matching import build
from prolog_ib.compiler.pinning import emit_pin
from prolog_ib.compiler.scope import EVERY, Scope
from prolog_ib.terms import Term, Var


class Bookkeeping(Goal):
    """It cannot fail, and the code goes on after it."""

    def emit(self, s: Scope, rest: Body) -> None:
        raise NotImplementedError


class Mark(Bookkeeping):
    """Notes how many choices are open."""

    def __init__(self, level: Var) -> None:
        super().__init__(level)
        self.level = level

    def emit(self, s: Scope, rest: Body) -> None:
        s.assign(self.level, "len(m.choices)")


class Instance(Bookkeeping):
    """Makes the place where one instance of a clause keeps its units."""

    def __init__(self, instance: Var) -> None:
        super().__init__(instance)
        self.instance = instance

    def emit(self, s: Scope, rest: Body) -> None:
        s.assign(self.instance, "{0: len(m.choices)}")


class Commit(Bookkeeping):
    """A cut that depends on `roots`, and on the reason that `why` holds."""

    def __init__(self, level: Var, roots: Sequence[Var], why: Var | None) -> None:
        super().__init__(level, why, *roots)
        self.level, self.roots, self.why = level, roots, why

    def emit(self, s: Scope, rest: Body) -> None:
        level = s.place(self.level)
        if not s.out.mode.reasons:
            return s.out.emit(f"m.cut({level})")
        why = f"w | {s.place(self.why)}" if self.why else "w"
        function = "cut_for" if rest and isinstance(rest.goal, Fail | Holds | Witness) else "commit"
        roots = [build(s, root) for root in self.roots]
        s.out.emit(f"w = {function}({', '.join(['m', level, why, *roots])})")


class Witness(Bookkeeping):
    """After a commit: adds why a list has the element that was picked from it."""

    def __init__(self, level: Var, element: Term, items: Term) -> None:
        super().__init__(level, element, items)
        self.level, self.element, self.items = level, element, items

    def emit(self, s: Scope, rest: Body) -> None:
        element, items = build(s, self.element), build(s, self.items)
        s.out.emit(f"w = witnesses(m, {s.place(self.level)}, w, {element}, {items})")


class SoftCut(Bookkeeping):
    def __init__(self, level: Var) -> None:
        super().__init__(level)
        self.level = level

    def emit(self, s: Scope, rest: Body) -> None:
        level = s.place(self.level)
        s.out.emit(
            f"m.choices[{level}] = (barrier, m.choices[{level}][1])",
            f"if len(m.choices) == {level} + 1: m.cut({level})",
        )
        emit_pin(s.out)


class Recall(Bookkeeping):
    """After a construct: goes back to the reason that was saved before it."""

    def __init__(self, saved: Var, construct: Goal) -> None:
        super().__init__(saved)
        self.saved, self.touched = saved, construct.uses

    def emit(self, s: Scope, rest: Body) -> None:
        s.out.emit(f"w = {s.place(self.saved)}")
        s.untouched -= self.touched  # another branch may bind them
        s.numbers = {}  # a commit may have given their bindings new reasons


class Gathered(Bookkeeping):
    """The end of findall/3. The trail is as it was, so the roots are too."""

    def __init__(self, result: Var, bag: Var, tail: Term, roots: Sequence[Var]) -> None:
        super().__init__(result, bag, tail, *roots)
        self.result, self.bag, self.tail, self.roots = result, bag, tail, roots

    def emit(self, s: Scope, rest: Body) -> None:
        s.out.reason(f"w = depends({', '.join(['m', 'w', *map(s.place, self.roots)])})")
        s.untouched -= self.uses
        s.assign(self.result, f"make_list({s.place(self.bag)}, {build(s, self.tail)})")


def emit_cut(s: Scope, cut: Cut) -> None:
    s.out.emit(f"m.cut({s.place(cut.level)})")
    emit_pin(s.out)
    s.out.reason(f"w = {EVERY}")


# Each of these ends the path through a function. `bodies` writes them.


class Collect(Goal):
    """A solution of findall/3's generator."""

    def __init__(self, bag: Var, template: Term) -> None:
        super().__init__(bag, template)
        self.bag, self.template = bag, template


class Trying(Goal):
    """The test of forall/2. What follows it is for when it fails."""

    def __init__(self, test: Term, level: Var) -> None:
        super().__init__(test, level)
        self.test, self.level = test, level


class Holds(Goal):
    """The test of forall/2 has held."""

    def __init__(self, level: Var) -> None:
        super().__init__(level)
        self.level = level


class Reconsider(Goal):
    """Lets the loop look at the machine's mode again."""
