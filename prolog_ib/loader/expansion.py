"""What a term that was read becomes: `term_expansion`, grammar rules, then `goal_expansion`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.modules import goal_arguments, strip_module
from prolog_ib.loader.clauses import Solver, callable_key, one_or_many
from prolog_ib.loader.dcg import rule_clause
from prolog_ib.terms import (
    CONS,
    NIL,
    Term,
    Var,
    compare,
    fresh,
    is_compound,
    is_cyclic,
    list_items,
    make_list,
    resolve,
    variables,
)
from prolog_ib.terms.errors import representation_error, resource_error

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

_DEEPEST = 100  # expansions of what an expansion gave
_CONTROL = {(name, 2): "00" for name in (",", ";", "|", "->", "*->")}


class Expander:
    """The hooks that a module sees now: its own first, and those of `user` last."""

    def __init__(self, program: Program, module: str, solved: Solver) -> None:
        self._program = program
        self._module = module
        self._solved = solved
        self.term_hooks = self._hooks("term_expansion")
        self.goal_hooks = self._hooks("goal_expansion")

    def _hooks(self, name: str) -> list[tuple[str, str, int]]:
        return [
            (here.name, name, arity)
            for here in self._program.ancestry(self._module)
            for arity in (4, 2)
            if (hook := self._program.defined((name, arity), here.name)) and hook.bucket.size
        ]

    def expand(self, term: Term) -> Term:
        """A clause, or a list of them."""
        if type(term) is Var:
            return term
        done = None  # the module whose hook has had its say
        for hook in self.term_hooks:
            if hook[0] != done and (expanded := self._each(hook, term)) is not None:
                term, done = expanded, hook[0]
        if _is_list(term):
            return make_list([self._finished(item) for item in list_items(term)])
        return self._finished(term)

    def _each(self, hook: tuple[str, str, int], term: Term) -> Term:
        """A hook's result for a term, or for each in a list. None if it changes nothing."""
        if not _is_list(term):
            found = self._apply(hook, term)
            return found and found[1]
        results = []
        for item in list_items(term):
            _, result = self._apply(hook, item) or (item, item)
            results += one_or_many(result)
        return make_list(results)

    def _apply(self, hook: tuple[str, str, int], term: Term) -> tuple[Term, Term] | None:
        """The term as the hook has bound it, and what it gives."""
        module, name, arity = hook
        call = (name, term, fresh()) if arity == 2 else (name, term, fresh(), fresh(), fresh())
        solved = self._solved((":", module, call))
        if solved is None:
            return None
        if is_cyclic(solved):
            raise representation_error("acyclic_term")
        call = resolve(solved)[2]
        return call[1], call[1 + arity // 2]

    def _finished(self, term: Term) -> Term:
        if is_compound(term, ":", 2) and type(term[1]) is str:
            return (":", term[1], self._finished(term[2]))
        if is_compound(term, "-->", 2):
            term = rule_clause(term)
        if self.goal_hooks and type(term) is tuple and callable_key(term) in _WITH_BODIES:
            return (*term[:-1], self.expand_goal(term[-1]))
        return term

    def expand_goal(self, goal: Term) -> Term:
        try:
            return self._goal(goal, ()) if self.goal_hooks else goal
        except RecursionError:
            raise resource_error("goal_expansion_depth") from None

    def _goal(self, goal: Term, above: tuple[Term, ...]) -> Term:
        """`above` holds the goals that were expanded to get this one: none is expanded twice."""
        earlier = []
        while is_compound(goal, ",", 2):
            earlier.append(self._goal(goal[1], above))
            goal = goal[2]
        goal = self._one_goal(goal, above)
        for first in reversed(earlier):
            goal = (",", first, goal)
        return goal

    def _one_goal(self, goal: Term, above: tuple[Term, ...]) -> Term:
        if type(goal) is not tuple and type(goal) is not str:
            return goal
        if is_compound(goal, ":", 2):
            module, bare = strip_module(goal)
            if bare is goal:
                return goal
            return (":", module, Expander(self._program, module, self._solved).expand_goal(bare))
        if len(above) > _DEEPEST:
            raise resource_error("goal_expansion_depth")
        if all(compare(goal, other) for other in above):
            own = make_list(list(variables(goal)))
            for hook in self.goal_hooks:
                if found := self._apply(hook, goal):
                    result = self._goal(found[1], (*above, found[0]))
                    is_bound = compare(own, make_list(list(variables(found[0]))))
                    return (",", ("=", goal, found[0]), result) if is_bound else result
        return self._arguments(goal, above) if type(goal) is tuple else goal

    def _arguments(self, goal: Term, above: tuple[Term, ...]) -> Term:
        key = goal[0], len(goal) - 1
        modes = _CONTROL.get(key) or goal_modes(self._program, key, self._module)
        args = list(goal[1:])
        for position, mode in enumerate(modes[: len(args)]):
            if mode in "0^":
                args[position] = self._quantified(args[position], above)
        return (goal[0], *args)

    def _quantified(self, goal: Term, above: tuple[Term, ...]) -> Term:
        if is_compound(goal, "^", 2):
            return ("^", goal[1], self._quantified(goal[2], above))
        return self._goal(goal, above)


_WITH_BODIES = ((":-", 2), (":-", 1), ("?-", 1), ("=>", 2))


def goal_modes(program: Program, key: tuple[str, int], module: str) -> str:
    """Which arguments of a predicate are goals, as in `engine.registry`."""
    target = program.lookup(key, module)
    home = program.modules.get(getattr(target, "module", module))
    if home and key in home.metas:
        return goal_arguments(home.metas[key])
    return target.meta if target else ""


def _is_list(term: Term) -> bool:
    return term is NIL or is_compound(term, CONS, 2)
