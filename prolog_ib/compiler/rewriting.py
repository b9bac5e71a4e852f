"""Goals that the compiler writes as other goals, so that it has fewer kinds to know."""

from __future__ import annotations

from prolog_ib.analysis.bodies import conjunction, enclosed
from prolog_ib.engine.clauses import is_body
from prolog_ib.terms import CONS, NIL, Term, Var, fresh, is_compound


def rewritten(name: str, args: list[Term]) -> Term:
    """A built-in control construct in terms of others, or None."""
    match name, len(args):
        case "\\+" | "not", 1:
            if is_compound(args[0], "=", 2):
                return ("\\=", *args[0][1:])
            if quantified := _as_forall(args[0]):
                return quantified
            return (";", ("->", args[0], ("$refute", (name, *args))), "true")
        case "once", 1:
            return _once(args[0])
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


def aggregated(name: str, args: list[Term]) -> Term:
    """bagof/3 or its like as a commit, or None for another predicate of the library.

    Inside the library, the goal's own variables look as if another choice might have bound them.
    A commit in the caller's clause knows that they are new, and depends only on the others.
    """
    if len(args) != 3 or name not in ("bagof", "setof", "aggregate_all"):
        return None
    template, goal, result = args
    found = fresh()
    if name == "aggregate_all":
        return (
            ",",
            _once(("$aggregated", template, goal, found)),
            ("=", found, (CONS, result, NIL)),
        )
    free, bag = fresh(), result if name == "bagof" else fresh()
    goals = [_once(("$all_bags", template, goal, free, found))]
    goals.append((":", "system", ("member", ("-", free, bag), found)))
    return conjunction(
        [*goals, (":", "system", ("sort", bag, result))] if name == "setof" else goals
    )


def _once(goal: Term) -> Term:
    return (";", ("->", goal, "true"), "$give_up")


def _as_forall(negated: Term) -> Term:
    """`forall(A, B)` for the goal `A, \\+ B` of a negation, or None."""
    earlier, last = [], negated
    while is_compound(last, ",", 2):
        earlier.append(last[1])
        last = last[2]
    if not earlier or not is_compound(last, "\\+", 1) or not is_body(negated):
        return None
    return ("forall", conjunction(earlier), last[1])
