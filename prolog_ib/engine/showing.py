"""Goals as text, for a trace."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from itertools import count
from typing import TYPE_CHECKING

from prolog_ib.engine.modules import USER
from prolog_ib.syntax import write_term
from prolog_ib.terms import Term, Var, deref, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.index import Predicate
    from prolog_ib.engine.machine import Machine

_DEPTH = 12
_ARGUMENT = 999  # the priority of one


def shown_key(predicate: Predicate) -> str:
    """As an event names a predicate: `p/2`, or `m:p/2` outside `user`."""
    prefix = "" if predicate.module == USER else f"{predicate.module}:"
    return f"{prefix}{predicate.name}/{predicate.arity}"


def with_one_prefix(goal: Term) -> Term:
    """A goal whose arguments keep only the innermost `Module:`, which is the one that counts."""
    if type(goal) is not tuple or not any(is_compound(deref(arg), ":", 2) for arg in goal):
        return goal
    return tuple(map(_innermost, goal))


def _innermost(term: Term) -> Term:
    for _ in range(_DEPTH):
        if is_compound(term := deref(term), ":", 2) and is_compound(deref(term[2]), ":", 2):
            term = term[2]
    return term


class VariableNames(dict[Var, str]):
    """Numbers variables from 1, as they are first shown. With `m`, backtracking forgets them."""

    def __init__(self, names: Mapping[str, Var], m: Machine | None = None) -> None:
        super().__init__({var: name for name, var in names.items()})
        self.m = m
        self.unnamed = count(1)
        self.uses = 0

    def __bool__(self) -> bool:
        return True  # it has a name for any variable

    def add(self, var: Var, name: str) -> None:
        self[var] = name
        if self.m:
            self.m.on_backtrack(partial(self.pop, var, None))

    def get(self, var: Var, default: object = None) -> str:
        self.uses += 1
        if var not in self:
            self.add(var, f"_{next(self.unnamed)}")
        return self[var]


class Showing:
    """Writing takes most of a trace's time, and goals pass the same arguments on and on."""

    def __init__(self, m: Machine, names: Mapping[str, Var]) -> None:
        self.m = m
        self.names = VariableNames(names, m)
        self._atoms: dict[str, str] = {}
        self._ground: dict[int, tuple[Term, str]] = {}  # by `id`, until its bindings are undone

    def term(self, term: Term, priority: int = 1200, names: Mapping[Var, str] | None = None) -> str:
        term = deref(term)
        if type(term) is int and 0 <= term < 1 << 64:
            return str(term)
        return write_term(
            term,
            self.m.program.operators,
            quoted=True,
            spacing=True,
            max_depth=_DEPTH,
            priority=priority,
            names=self.names if names is None else names,
        )

    def call(self, goal: Term) -> str:
        operators = self.m.program.operators
        if type(goal) is not tuple or goal[0] in operators.infix or goal[0] in operators.prefix:
            return self.term(goal)
        return f"{self._argument(goal[0])}({', '.join([self._argument(a) for a in goal[1:]])})"

    def test(self, goal: Term) -> str:
        """A comparison has spaces around its operator, as people write it."""
        if type(goal) is tuple and len(goal) == 3 and goal[0] in self.m.program.operators.infix:
            return f"{self.term(goal[1], 699)} {goal[0]} {self.term(goal[2], 699)}"
        return self.term(goal)

    def _argument(self, term: Term) -> str:
        term = deref(term)
        if type(term) is Var:
            return self.names.get(term)
        if type(term) is str:
            if term not in self._atoms:
                self._atoms[term] = self.term(term)
            return self._atoms[term]
        if id(term) in self._ground:
            return self._ground[id(term)][1]
        uses, text = self.names.uses, self.term(term, _ARGUMENT)
        if type(term) is tuple and self.names.uses == uses:
            self._ground[id(term)] = term, text
            self.m.on_backtrack(partial(self._ground.pop, id(term)))
        return text
