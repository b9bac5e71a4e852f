"""Private predicates that fit one call: member/2 with its pattern, lambdas, and goals passed on.

They turn a term that would be built, copied or unified again and again into unrolled code.
"""

from __future__ import annotations

from collections.abc import Set

from prolog_ib.analysis.calls import is_system
from prolog_ib.analysis.nodes import Call
from prolog_ib.compiler.source import Origin
from prolog_ib.engine.clauses import CONNECTIVES, Clause, is_body
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER, outside, strip_module
from prolog_ib.engine.program import Program
from prolog_ib.engine.registry import BUILTINS
from prolog_ib.terms import (
    CONS,
    NIL,
    Term,
    Var,
    copy_term,
    fresh,
    is_compound,
    is_ground,
    split_list,
    variables,
)

#: These do nothing with a goal but call it: they never show it or take it apart.
_ONLY_CALL = frozenset({"catch", "bagof", "setof", "aggregate", "aggregate_all", "limit", "time"})
_ONLY_CALL |= {"$all_bags", "$aggregated", "$det"}


def specialised(origin: Origin, goal: Call, seen: Set[Var], live: Set[Var]) -> Call:
    """A call to the same effect. `seen` are the variables met before it, `live` those after."""
    program, (key, module, *_) = origin.code.program, goal.callee
    caller = program.lookup(origin.key, origin.module) if origin.key else None
    is_static = isinstance(caller, Predicate) and not caller.dynamic
    if not is_static or module == SYSTEM or origin.code.mode.traced:
        return goal  # code that comes and goes would leave private predicates behind
    target, terms = origin.code.compiler.resolve(key, module), list(goal.args)
    if target is BUILTINS["member", 2] and type(terms[0]) is tuple and not is_ground(terms[0]):
        visible = {*seen, *live, *variables(terms[1])}
        passed = [var for var in variables(terms[0]) if var in visible]
        name = _member(program, terms[0], passed)
        callee = goal.callee._replace(key=(name, len(passed) + 1))
        return Call(callee, [terms[1], *passed], goal.instance, goal.site)
    if target is None or target is program.registered.get(key):
        return goal
    for position, mode in enumerate(target.meta):
        home, term = strip_module(terms[position])
        if home == SYSTEM:
            continue
        if mode in "0^" and key[0] in _ONLY_CALL:
            # The free variables of bagof/3 are all passed: they decide how solutions are grouped.
            shared = {*seen, *live, *variables(terms[0])} if key[0] == "$aggregated" else None
            terms[position] = outside(home, _named(program, home, term, shared))
        elif mode.isdigit() and is_compound(term, ">>", 2) and _has_lambdas(program, home):
            others = variables(("", *terms[:position], *terms[position + 1 :]))
            lifted = _lifted(program, home, term, int(mode), {*seen, *others})
            terms[position] = outside(home, lifted)
    return Call(goal.callee, terms, goal.instance, goal.site)


def _has_lambdas(program: Program, module: str) -> bool:
    target = program.lookup((">>", 2), module)
    return target is not None and is_system(target)


def _define(program: Program, module: str, *clauses: tuple[Term, Term]) -> None:
    key = clauses[0][0][0], len(clauses[0][0]) - 1
    copies = [Clause(*copy_term(("", *clause))[1:]) for clause in clauses]
    program.hide(key, Predicate(key, module=module), copies)


def _named(program: Program, module: str, goal: Term, visible: Set[Var] | None) -> Term:
    """One call in the place of a control construct, under the same `Var^`."""
    if is_compound(goal, "^", 2):
        return ("^", goal[1], _named(program, module, goal[2], visible))
    if type(goal) is not tuple or goal[0] not in CONNECTIVES or not is_body(goal):
        return goal
    passed = [var for var in variables(goal) if visible is None or var in visible]
    head = (program.private_name("goal"), *passed, NIL)
    _define(program, module, (head, goal))
    return head


def _member(program: Program, pattern: Term, passed: list[Var]) -> str:
    name, first, rest, other = program.private_name("member"), fresh(), fresh(), fresh()
    # The rest of the list comes first, so that the index leaves no choice at the last element.
    step = (name, rest, *passed, first)
    _define(program, USER, ((name, (CONS, first, rest), *passed), step))
    found, further = (name, other, *passed, pattern), (name, (CONS, first, rest), *passed, other)
    _define(program, USER, (found, "true"), (further, step))
    return name


def _lifted(program: Program, module: str, closure: Term, extra: int, visible: Set[Var]) -> Term:
    """A closure in the place of `Parameters>>Body`, whose variables are renamed for each call."""
    parameters, tail = split_list(closure[1])
    if tail is not NIL or len(parameters) != extra or not extra or not is_body(closure[2]):
        return closure
    name = program.private_name("lambda")
    passed = [var for var in variables(closure) if var in visible]
    if not passed:
        _define(program, module, ((name, *parameters), closure[2]))
        return name
    given, args = [fresh() for _ in passed], [fresh() for _ in parameters]
    renaming = (":", "system", ("copy_term_nat", ("", *given), ("", *passed)))
    body = (",", renaming, (",", ("=", ("", *args), ("", *parameters)), closure[2]))
    _define(program, module, ((name, *given, *args), body))
    return (name, *passed)
