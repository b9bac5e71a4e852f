"""The first stage: a body becomes a list of goals, of a few kinds.

    check    `detail` names a test or a unification that is written in line
    native   `detail` is a deterministic built-in
    call     `detail` is a `Callee`
    solutions  the same with any number of solutions
    meta     call/N
    branch   `terms` is (condition, then, otherwise); `detail` is a `Branch`. They stay terms until
             they are reached, so that no depth of nesting makes the compiler recurse
    findall  `terms` is (template, goal, result, tail)
    forall   `terms` is (generator, test)
    cut      `terms` holds the variable that has the clause's level
    fail     `terms` holds the goal that a trace reports, if any
    pin, resume

The later stages add kinds of their own. Levels and saved reasons are held by `Var`s too, so that
frames keep them as they keep any variable.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from prolog_ib.compiler.source import Origin
from prolog_ib.engine.clauses import CONNECTIVES, is_body
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, in_module, qualified
from prolog_ib.engine.registry import BUILTINS, EXPANSIONS, Builtin
from prolog_ib.terms import NIL, Key, Term, Var, deref, is_compound, variables

_LEADS_TO_CARE = {("set_prolog_flag", 2)}  # the occurs_check flag needs careful code


class Goal:
    __slots__ = ("detail", "kind", "terms", "uses")

    def __init__(self, kind: str, terms: Sequence[Term] = (), detail: Any = None) -> None:
        self.kind = kind
        self.terms = tuple(terms)
        self.detail = detail
        self.uses = frozenset(variables(("", *terms)))


class Callee(NamedTuple):
    key: Key
    module: str
    site: int = 0  # from 1, if the goal is a unit; its last term is then the clause instance
    negated: bool = False  # the call is of the predicate's negation


class Branch(NamedTuple):
    arrow: str  # "->", "*->", or "" for a disjunction
    level: Var | None  # the clause's, if a cut in a branch needs it; it is then the last term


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


def has_cut(body: Term) -> bool:
    """Whether a cut in the body would cut the clause."""
    pending, met = [body], set()
    for term in map(deref, pending):
        if type(term) is tuple and len(term) == 3 and id(term) not in met:
            met.add(id(term))
            if term[0] in (",", ";", "|"):
                pending += term[1:]
            elif term[0] in ("->", "*->", ":"):
                pending.append(term[2])
        elif type(term) is str and term == "!":
            return True
    return False


def conjunction(goals: Sequence[Term]) -> Term:
    body = goals[-1] if goals else "true"
    for goal in goals[-2::-1]:
        body = (",", goal, body)
    return body


def enclosed(goal: Term) -> Term:
    """A goal that can stand in a body as it would under call/1."""
    return goal if is_body(goal) and not has_cut(goal) else ("call", goal)


def flatten(origin: Origin, body: Term, level: Var | None = None) -> list[Goal]:
    goals: list[Goal] = []
    pending = [(body, origin.module)]
    while pending:
        term, module = pending.pop()
        if is_compound(term, ",", 2):
            pending += [(term[2], module), (term[1], module)]
        elif is_compound(term, ":", 2) and type(term[1]) is str:
            pending.append((term[2], term[1]))
        elif type(term) is not str and type(term) is not tuple:
            pending.append((("call", term), module))
        else:
            name, *args = term if type(term) is tuple else (term,)
            target = origin.code.compiler.resolve((name, len(args)), module)
            simpler = None
            if target is not None and target is BUILTINS.get((name, len(args))):
                expand = None if origin.code.mode.traced else EXPANSIONS.get((name, len(args)))
                simpler = expand(*args) if expand else _rewritten(name, args)
            if simpler is not None:
                pending.append((simpler, module))
            elif isinstance(target, Builtin) and target.kind == "inline":
                if name == "call":
                    args = in_module(target, args, module)
                elif module not in (origin.module, SYSTEM):
                    args = _moved(target, args, module)
                goals += _inline(origin, name, args, level)
            else:
                term = (name, *in_module(target, args, module)) if args else name
                goals += _call(origin, term, target, Callee((name, len(args)), module))
    return goals


def _moved(construct: Builtin, args: list[Term], module: str) -> list[Term]:
    """The parts of a construct that stands in another module than the clause around it."""
    modes = construct.meta.ljust(len(args), ".")
    parts = [qualified(module, arg) if mode == "0" else arg for arg, mode in zip(args, modes)]
    if construct.name == ";" and (is_compound(args[0], "->", 2) or is_compound(args[0], "*->", 2)):
        parts[0] = (args[0][0], *(qualified(module, part) for part in args[0][1:]))
    return parts


def _rewritten(name: str, args: list[Term]) -> Term:
    """The same goal in fewer kinds of construct, or None."""
    match name, len(args):
        case "\\+" | "not", 1:
            if is_compound(args[0], "=", 2):
                return ("\\=", *args[0][1:])
            if quantified := _as_forall(args[0]):
                return quantified
            return (";", ("->", args[0], ("$refute", (name, *args))), "true")
        case "once", 1:
            return (";", ("->", args[0], "true"), "$give_up")
        case "ignore", 1:
            return (";", ("->", args[0], "true"), "true")
        case "->" | "*->", 2:
            return (";", (name, *args), "$give_up")
        case "|", 2:
            return (";", *args)
        case "call", 1 if type(args[0]) in (str, tuple) and enclosed(args[0]) is args[0]:
            return args[0]
        case "call", 2 | 3 | 4 | 5 | 6 | 7 | 8 if type(args[0]) in (str, tuple):
            closure = args[0] if type(args[0]) is tuple else (args[0],)
            if closure[0] != ":":
                return ("call", (*closure, *args[1:]))
            if len(closure) == 3 and type(closure[1]) is str and type(closure[2]) is not Var:
                return (":", closure[1], ("call", closure[2], *args[1:]))
    return None


def _as_forall(negated: Term) -> Term:
    """`forall(A, B)` for the goal `A, \\+ B` of a negation, or None."""
    earlier, last = [], negated
    while is_compound(last, ",", 2):
        earlier.append(last[1])
        last = last[2]
    if not earlier or not is_compound(last, "\\+", 1) or not is_body(negated):
        return None
    return ("forall", conjunction(earlier), last[1])


def _inline(origin: Origin, name: str, args: list[Term], level: Var | None) -> list[Goal]:
    if name in ("true", "otherwise"):
        return []
    if name in ("fail", "false", "$refute", "$give_up"):
        shown = args or ([] if name == "$give_up" else [name])
        return [Goal("fail", shown if origin.clause else [])]
    if name == "!":
        return [Goal("cut", [level])]
    if name == "findall":
        return [Goal("findall", [args[0], enclosed(args[1]), args[2], *(args[3:] or [NIL])])]
    if name == "forall":
        return [Goal("forall", [enclosed(arg) for arg in args])]
    if name == "call":
        # In the library, the caller of the predicate answers for the goal that it passed.
        return [Goal("meta", args)] if origin.library else [Goal("pin"), Goal("meta", args)]
    if name not in CONNECTIVES:
        return [Goal("check", args, name)]
    left, otherwise = args
    if is_compound(left, "->", 2) or is_compound(left, "*->", 2):
        arrow, terms = left[0], [enclosed(left[1]), left[2], otherwise]
    else:
        arrow, terms = "", ["true", left, otherwise]
    if level and has_cut((";", *args)):
        return [Goal("branch", [*terms, level], Branch(arrow, level))]
    return [Goal("branch", terms, Branch(arrow, None))]


def _call(
    origin: Origin, term: Term, target: Predicate | Builtin | None, callee: Callee
) -> list[Goal]:
    args = term[1:] if type(term) is tuple else ()
    compiler = origin.code.compiler
    kind = target.kind if isinstance(target, Builtin) and compiler.allows(target) else None
    if kind == "builtin":
        goal = Goal("native", args, target)
        return [goal, Goal("resume")] if callee.key in _LEADS_TO_CARE else [goal]
    if kind == "solutions" and not origin.code.mode.traced:
        return [Goal("solutions", args, target)]
    goal = Goal("call", args, callee)
    passes_goals = target and target.meta and not origin.library
    if passes_goals and compiler.analysis.pins(term, callee.module):
        return [Goal("pin"), goal, Goal("pin")]
    return [goal]
