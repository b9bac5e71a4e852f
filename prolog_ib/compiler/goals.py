"""The first stage: a body becomes a list of the nodes in `analysis.nodes`.

    in:   p(X), \\+ X = 1, once(q(X))
    out:  Call(p/1, [X]), Check(\\=, [X, 1]), Branch(->, q(X), true, fail)

The later stages add nodes of their own, which are in `bookkeeping`.
"""

from __future__ import annotations

from prolog_ib.analysis.bodies import cuts, enclosed, is_conditional
from prolog_ib.analysis.calls import is_system
from prolog_ib.analysis.nodes import (
    CALLS,
    Branch,
    Call,
    Callee,
    Check,
    Cut,
    Fail,
    Findall,
    Forall,
    Goal,
    MetaCall,
    Native,
    Solutions,
)
from prolog_ib.analysis.traits import CHECKING
from prolog_ib.compiler.bookkeeping import Mark, Reconsider
from prolog_ib.compiler.pinning import Pin, passes_effect
from prolog_ib.compiler.rewriting import aggregated, rewritten
from prolog_ib.compiler.source import Origin
from prolog_ib.engine.clauses import CONNECTIVES
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, in_module, qualified
from prolog_ib.engine.registry import EXPANSIONS, Builtin
from prolog_ib.terms import NIL, Term, Var, fresh, is_compound

_LEADS_TO_CARE = {("set_prolog_flag", 2)}  # the occurs_check flag needs careful code


def flatten(origin: Origin, body: Term, level: Var | None = None) -> list[Goal]:
    """`level` holds that of the clause, if the body has a cut."""
    goals: list[Goal] = []
    pending: list[tuple[Term, str, Term]] = [(body, origin.module, None)]
    while pending:
        term, module, written = pending.pop()
        if is_compound(term, ",", 2):
            pending += [(term[2], module, written), (term[1], module, written)]
        elif is_compound(term, ":", 2) and type(term[1]) is str:
            pending.append((term[2], term[1], written))
        elif type(term) is not str and type(term) is not tuple:
            pending.append((("call", term), module, written))
        else:
            name, *args = term if type(term) is tuple else (term,)
            target = origin.code.compiler.resolve((name, len(args)), module)
            if (simpler := _simpler(origin, target, args)) is not None:
                pending.append((simpler, module, written or term))
                continue
            if isinstance(target, Builtin) and target.kind == "inline":
                if name == "call":
                    args = in_module(target, args, module)
                elif module not in (origin.module, SYSTEM):
                    args = _moved(target, args, module)
                new = _inline(origin, name, args, level)
            else:
                callee = Callee((name, len(args)), module)
                new = _call(origin, target, callee, in_module(target, args, module))
            for goal in new:
                goal.written = written or term
            goals += new
            if name in ("fail", "false") and not args and origin.code.mode.reasons:
                _close_loop(goals)
    return goals


def _simpler(origin: Origin, target: Predicate | Builtin | None, args: list[Term]) -> Term:
    """A body to stand for a call, or None. A trace shows each call as it was written."""
    if target is None or not is_system(target):
        return None
    is_traced = origin.code.mode.traced
    if isinstance(target, Predicate):
        return None if is_traced or origin.library else aggregated(target.name, args)
    expand = None if is_traced else EXPANSIONS.get((target.name, len(args)))
    return expand(*args) if expand else rewritten(target.name, args)


def _close_loop(goals: list[Goal]) -> None:
    """Make a written `fail` go back to every choice that the goals before it have left."""
    last, start = goals[-1], None
    for position, goal in enumerate(goals):
        if isinstance(goal, Cut):
            start = None
        elif start is None and isinstance(goal, CALLS):
            start = position
    if start is not None and isinstance(last, Fail):
        level = fresh()
        goals[-1] = Fail(last.shown, level).instead_of(last)
        goals.insert(start, Mark(level))


def _moved(construct: Builtin, args: list[Term], module: str) -> list[Term]:
    """The parts of a construct that stands in another module than the clause around it."""
    modes = construct.meta.ljust(len(args), ".")
    parts = [qualified(module, arg) if mode == "0" else arg for arg, mode in zip(args, modes)]
    if construct.name == ";" and is_conditional(args[0]):
        parts[0] = (args[0][0], *(qualified(module, part) for part in args[0][1:]))
    return parts


def _inline(origin: Origin, name: str, args: list[Term], level: Var | None) -> list[Goal]:
    if name in ("true", "otherwise"):
        return []
    if name in ("fail", "false", "$refute", "$give_up"):
        is_shown = origin.clause and name != "$give_up"
        return [Fail((args[0] if args else name) if is_shown else None)]
    if name == "!":
        assert level is not None
        return [Cut(level)]
    if name == "findall":
        return [Findall(args[0], enclosed(args[1]), args[2], args[3] if args[3:] else NIL)]
    if name == "forall":
        return [Forall(enclosed(args[0]), enclosed(args[1]))]
    if name == "call":
        return [MetaCall(args)] if origin.trusts else [Pin(), MetaCall(args)]
    if name not in CONNECTIVES:
        return [Check(name, args)]
    left, otherwise = args
    level = level if level and cuts((";", *args)) else None
    if is_conditional(left):
        return [Branch(left[0], enclosed(left[1]), left[2], otherwise, level)]
    return [Branch("", "true", left, otherwise, level)]


def _call(
    origin: Origin, target: Predicate | Builtin | None, callee: Callee, args: list[Term]
) -> list[Goal]:
    if isinstance(target, Builtin) and origin.code.compiler.allows(target):
        if target.kind == "builtin":
            checks = callee.key in CHECKING and callee.module != SYSTEM
            goals = [Pin(), Native(target, args)] if checks else [Native(target, args)]
            return [*goals, Reconsider()] if callee.key in _LEADS_TO_CARE else [*goals]
        if target.kind == "solutions" and not origin.code.mode.traced:
            return [Solutions(target, args)]
    if target and target.meta and passes_effect(origin, (callee.key[0], *args), callee.module):
        if isinstance(target, Predicate) and target.library:
            return [Call(callee._replace(wary=True), args)]
        return [Pin(), Call(callee, args), Pin()]
    return [Call(callee, args)]
