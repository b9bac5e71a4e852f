"""Which goals may lead to a spy point or to `trace/0`. The others run at full speed when unseen.

It goes by names alone, wherever they stand in a clause, and so covers goals that are passed on.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from prolog_ib.terms import Term, deref

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

_MOST_ARITY = 10  # of the library predicates that a bare name may mean
_MOST_SUBTERMS = 200  # of a goal's arguments that are searched for a goal


def is_defined(program: Program, name: str, arity: int | None) -> bool:
    if any(each.name == name and arity in (None, each.arity) for each in program.all_predicates()):
        return True
    arities = range(_MOST_ARITY) if arity is None else [arity]
    return any(program.lookup((name, each)) for each in arities)


def _names(term: Term, most: int | None = None) -> Iterator[str]:
    pending = [term]
    for term in map(deref, pending):
        if type(term) is str:
            yield term
        elif type(term) is tuple:
            yield term[0]
            if most is None or len(pending) < most:
                pending += term[1:]


class Reach:
    def __init__(self, program: Program, targets: Iterable[str]) -> None:
        callers = defaultdict(set)
        for predicate in program.all_predicates():
            for clause in predicate.bucket if predicate.rules else ():
                for name in _names(clause.body):
                    callers[name].add(predicate.name)
        reached = list(targets)
        for name in reached:
            reached += callers.pop(name, ())
        self._leading = set(reached)

    def leads_on(self, goal: Term) -> bool:
        return not self._leading.isdisjoint(_names(goal, _MOST_SUBTERMS))
