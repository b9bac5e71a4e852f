"""Which goals may reach a side effect. A jump never passes over a call of one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from prolog_ib.arithmetic import EFFECTS
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.engine.registry import Builtin
from prolog_ib.terms import CONS, NIL, Key, Term, Var, deref, fresh, is_compound, split_list

Resolve: TypeAlias = Callable[[Key, str], Predicate | Builtin | None]

_ARITHMETIC = frozenset({"is", "<", ">", "=<", ">=", "=:=", "=\\="})
_GRAMMAR_CONTROL = frozenset({(",", 2), (";", 2), ("|", 2), ("->", 2), ("*->", 2), ("\\+", 1)})


class Effects:
    """Works on the call graph. An unknown predicate or goal counts as an effect."""

    def __init__(self, resolve: Resolve) -> None:
        self.resolve = resolve
        self.known: dict[Predicate, bool] = {}

    def of_goal(self, goal: Term, module: str = USER) -> bool:
        return any(callee is None or self._of(callee) for callee in self._callees([goal], module))

    def of_predicate(self, key: Key, module: str) -> bool:
        """Of a library predicate, apart from the goals that are passed to it."""
        predicate = self.resolve(key, module)
        assert isinstance(predicate, Predicate)
        return self._of(predicate)

    def is_known_pure(self, key: Key, module: str) -> bool:
        predicate = self.resolve(key, module)
        return isinstance(predicate, Predicate) and self.known.get(predicate) is False

    def _of(self, start: Predicate) -> bool:
        if start in self.known:
            return self.known[start]
        callers: dict[Predicate, list[Predicate]] = {start: []}
        reached, acting = [start], []
        for predicate in reached:
            bodies = [clause.body for clause in predicate.bucket] if predicate.rules else []
            for callee in self._callees(bodies, predicate.module):
                if callee is None or self.known.get(callee):
                    acting.append(predicate)
                    break
                if callee not in self.known:
                    if callee not in callers:
                        reached.append(callee)
                    callers.setdefault(callee, []).append(predicate)
        self.known.update(dict.fromkeys(reached, False))
        for predicate in acting:
            if not self.known[predicate]:
                self.known[predicate] = True
                acting += callers[predicate]
        return self.known[start]

    def _callees(self, goals: Iterable[Term], module: str) -> Iterator[Predicate | None]:
        """The predicates that these goals may call, and None for each effect of their own."""
        pending = [(goal, "0", module) for goal in goals]
        met = set()
        for goal, mode, home in pending:
            goal = deref(goal)
            if type(goal) is Var:
                if module != SYSTEM:
                    yield None
                continue
            if type(goal) not in (str, tuple) or (id(goal), mode) in met:
                continue
            met.add((id(goal), mode))
            name, *args = goal if type(goal) is tuple else (goal,)
            if (name, len(args)) == (":", 2):
                if type(named := deref(args[0])) is str:
                    pending.append((args[1], mode, named))
                else:
                    yield None
            elif (name, len(args)) == ("^", 2) and mode == "^":
                pending.append((args[1], mode, home))
            elif mode == "/" and (parts := _grammar_parts(name, args)) is not None:
                pending += [(part, inner, home) for part, inner in parts]
            else:
                extra = 2 if mode == "/" else 0 if mode == "^" else int(mode)
                target = self.resolve((name, len(args) + extra), home)
                if target is None or _acts_itself(target, args):
                    yield None
                    continue
                if isinstance(target, Predicate):
                    yield target
                for part, inner in _passed_goals(target, args, extra):
                    pending.append((part, inner, home))


def _acts_itself(target: Predicate | Builtin, args: list[Term]) -> bool:
    if isinstance(target, Predicate):
        return False
    if target.name not in _ARITHMETIC:
        return target.reads is None
    pending, met = list(args), set()
    for term in map(deref, pending):
        if type(term) is tuple and id(term) not in met:
            met.add(id(term))
            pending += term[1:]
            if (term[0], len(term) - 1) in EFFECTS:
                return True
        elif type(term) is str and (term, 0) in EFFECTS:
            return True
    return False


def _passed_goals(
    target: Predicate | Builtin, args: list[Term], extra: int
) -> list[tuple[Term, str]]:
    """The goals among the arguments, each with its mode. Those still to come are unknown."""
    unknown = fresh()
    args = args + [unknown] * extra
    if target.name == ">>" and target.meta:
        names = deref(args[0])
        items, tail = split_list(names[2] if is_compound(names, "/", 2) else names)
        return [(args[1] if tail is NIL else unknown, str(max(0, len(args) - 2 - len(items))))]
    if target.name == "call" and target.meta:
        return [(args[0], str(len(args) - 1))]
    return [(arg, mode) for arg, mode in zip(args, target.meta) if mode != "."]


def _grammar_parts(name: str, args: list[Term]) -> list[tuple[Term, str]] | None:
    """The parts of a grammar body that call something, or None for a non-terminal."""
    if (name, len(args)) in _GRAMMAR_CONTROL:
        return [(arg, "/") for arg in args]
    if (name, len(args)) == ("{}", 1):
        return [(args[0], "0")]
    return [] if (name, len(args)) in ((CONS, 2), ("!", 0), ("{}", 0)) else None
