"""Lambdas, grammar bodies and aggregates, as simpler goals.

    call([X, Y]>>(Y is X * K), a1, Out)         X1 = a1, Y1 = Out, call(Y1 is X1 * K)
    bagof(X, p(X), Xs)                          findall(X, p(X), Xs), Xs = [_|_]

An unqualified goal in what is given here is the user's, as is one that is called at run time.
"""

from __future__ import annotations

from collections.abc import Callable

from prolog_ib.analysis import conjunction
from prolog_ib.direct.arithmetic import COMPARISONS
from prolog_ib.direct.calls import Rest
from prolog_ib.direct.draft import Draft
from prolog_ib.direct.matching import build, followed
from prolog_ib.direct.patterns import lambda_parameters
from prolog_ib.direct.symbols import GROUND, OPEN, Fails, Value, is_closed, is_constant
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.loader.dcg import translate_body
from prolog_ib.terms import (
    CONS,
    NIL,
    Key,
    Term,
    Var,
    copy_term,
    deref,
    fresh,
    is_compound,
    make_list,
    resolve,
    variables,
)
from prolog_ib.terms.errors import Thrown

#: The plan that library(aggregate) has for each simple specification.
_PLANS: dict[Key, Term] = {
    **{(name, 1): name for name in ("max", "min", "bag", "set")},
    **{(name, 2): ("best", name) for name in ("max", "min")},
}
UNSEEN = "$unseen goal"  # stands for a goal with a name for which there is no case yet
_GRAMMAR_CONTROL = frozenset({",", ";", "|", "->", "*->", "\\+", ":"})


def is_ours(target: Predicate | Builtin) -> bool:
    if isinstance(target, Predicate):
        return target.library
    return target is BUILTINS.get((target.name, target.arity))


def simplified(f: Draft, target: Predicate | Builtin, args: list[Term], later: Rest) -> Term:
    """A goal with the same solutions as this call, or None."""
    match target.name if is_ours(target) else "", len(args):
        case ">>", count if count >= 2:
            return _applied(f, (">>", *args[:2]), args[2:])
        case "catch" | "catch_with_backtrace", 3:
            # Whatever else is thrown leaves the call to the machine.
            return _guarded(f, deref(args[0]), args[1], args[2], later) or ("call", args[0])
        case "assertion", 1:
            return (";", ("->", ("\\+", args[0]), ("throw", "assertion_failed")), "true")
        case "$grammar_goal", 4:
            return ("=", args[3], _grammar_goal(f, *args[:3]))
        case "bagof", 3:
            return _bagof(*args)
        case "$all_bags", 4:  # the machine's way into bagof/3
            return _all_bags(*args)
        case "subsumes_term", 2 if is_closed(args[1]):
            return ("=", *args)
        case "aggregate_all", 3:
            return _aggregate(deref(args[0]), *args[1:])
    return None


def dispatched(f: Draft, args: list[Term]) -> Term:
    """call/N of a value, as a case for each name that has been met here. None for any other."""
    closure, module = deref(args[0]), None
    while is_compound(closure, ":", 2) and type(deref(closure[1])) is str:
        module, closure = deref(closure[1]), deref(closure[2])
    if type(closure) is not Value:
        return None
    cases: Term = (":", SYSTEM, (UNSEEN, closure))
    for name, arity in f.catalogue.met(f.routine):
        if f.catalogue.modes(f.catalogue.resolve((name, arity + len(args) - 1), module or USER)):
            continue  # its own arguments would be goals that are not known
        goal = (name, *[fresh() for _ in range(arity)]) if arity else name
        test = (",", ("nonvar", closure), ("=", closure, goal))
        call = ("call", (":", module, goal) if module else goal, *args[1:])
        cases = (";", ("->", test, call), cases)
    return cases


def unseen(f: Draft, closure: Term) -> Fails:
    f.emit(f"meet({followed(f, closure).name}, {f.constant(f.routine.owner)})")
    return Fails()


def expanded(expand: Callable[..., Term], args: list[Term]) -> Term:
    """A built-in's expansion, which is written for terms whose values are still variables."""
    stand_ins: dict[Value, Var] = {}
    body = expand(*[_replaced(arg, lambda v: stand_ins.setdefault(v, fresh())) for arg in args])
    for value, var in stand_ins.items():
        var.ref = value
    return None if body is None else resolve(body)


def _replaced(term: Term, change: Callable[[Value], Term]) -> Term:
    term = deref(term)
    if type(term) is tuple:
        return tuple([_replaced(part, change) for part in term])
    return change(term) if type(term) is Value else term


def _open_values(term: Term) -> list[Value]:
    found: dict[Value, None] = {}
    _replaced(term, found.setdefault)
    return [value for value in found if value.form is OPEN]


def _applied(f: Draft, closure: Term, args: list[Term]) -> Term:
    """Each call of a lambda works on a copy, which shares only the variables of `Free`."""
    names, end, shared = lambda_parameters(closure)
    if end is not NIL or len(names) > len(args):
        raise f.give_up()
    if shared != "{}" and not is_compound(shared, "{}", 1):
        raise f.give_up()
    kept = _open_values(shared)
    if copied := [value for value in _open_values(closure) if value not in kept]:
        copies = {value: Value(f.local(), OPEN) for value in copied}
        text = f"copied(m, {build(f, ('', *copied))}, {build(f, ('', *kept)) if kept else 'NIL'})"
        f.emit(f"_, {', '.join(value.name for value in copies.values())} = {text}")
        closure = _replaced(closure, lambda value: copies.get(value, value))
    closure = copy_term(closure, {var: var for var in variables(shared)})
    names = lambda_parameters(closure)[0]
    matching = ("=", ("", NIL, *names), ("", NIL, *args[: len(names)]))
    return (",", matching, ("call", closure[2], *args[len(names) :]))


def _guarded(f: Draft, goal: Term, catcher: Term, recovery: Term, later: Rest) -> Term:
    """catch/3 around one arithmetic goal, where nothing looks at the ball."""
    if is_compound(goal, ":", 2) and type(goal[1]) is str:
        goal = deref(goal[2])
    if type(goal) is not tuple or len(goal) != 3 or goal[0] not in (*COMPARISONS, "is"):
        return None
    terms = goal[2:] if goal[0] == "is" else goal[1:]
    catcher, hidden = resolve(catcher), set(variables(catcher))
    has_context = is_compound(catcher, "error", 2) and type(catcher[2]) is not Var
    is_known = is_constant(copy_term(catcher, dict.fromkeys(hidden, 0))) and not has_context
    if not is_known or not hidden.isdisjoint(variables(("", goal, recovery, later()))):
        return None
    texts = [f.constant(copy_term(catcher)), *[build(f, term) for term in terms]]
    outcome, numbers = f.assign(f"attempted(m, {', '.join(texts)})", GROUND), [fresh(), fresh()]
    found = ("=", outcome, ("", *numbers[: len(terms)]))
    then = ("=", goal[1], numbers[0]) if goal[0] == "is" else (goal[0], *numbers)
    return (";", ("->", found, then), ("call", recovery))


def _grammar_goal(f: Draft, body: Term, before: Term, after: Term) -> Term:
    parts = [body]
    for part in map(deref, parts):
        if type(part) is Value or type(part) is Var:
            raise f.give_up()
        if type(part) is tuple and part[0] in _GRAMMAR_CONTROL:
            parts += part[1:]
    try:
        return translate_body(resolve(body), before, after)
    except Thrown:
        raise f.give_up() from None


def _witness(template: Term, goal: Term) -> tuple[Term, Term]:
    """The goal without its `Var^`, and the list of its free variables, or None if it is unknown."""
    bound, goal, modules = [template], deref(goal), list[Term]()
    while is_compound(goal, "^", 2) or is_compound(goal, ":", 2):
        (bound if goal[0] == "^" else modules).append(goal[1])
        goal = deref(goal[2])
    if _open_values(goal) or type(goal) is Var or type(goal) is Value:
        return goal, None
    for module in reversed(modules):
        goal = (":", module, goal)
    hidden = set(variables(("", *bound)))
    return goal, make_list([var for var in variables(goal) if var not in hidden])


def _bagof(template: Term, quantified: Term, bag: Term) -> Term:
    """With no free variable it has one solution at most, which the library's clause hides."""
    (goal, witness), items = _witness(template, quantified), fresh()
    if witness is not NIL:
        return None
    is_some = ("=", items, (CONS, fresh(), fresh()))
    return conjunction([("findall", template, goal, items), is_some, ("=", bag, items)])


def _all_bags(template: Term, quantified: Term, free: Term, bags: Term) -> Term:
    (goal, witness), items = _witness(template, quantified), fresh()
    if witness is None:
        return None
    collecting = ("findall", ("-", witness, template), goal, items)
    return conjunction([collecting, (":", SYSTEM, ("$bags", items, bags)), ("=", free, witness)])


def _aggregate(spec: Term, goal: Term, result: Term) -> Term:
    if type(spec) is not tuple or (plan := _PLANS.get((spec[0], len(spec) - 1))) is None:
        return None
    items, template = fresh(), spec[1] if len(spec) == 2 else ("-", *spec[1:])
    summing = (":", SYSTEM, ("$aggregate", plan, items, result))
    return (",", ("findall", template, goal, items), summing)
