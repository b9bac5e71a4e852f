"""Code for the goals of a body: calls, the continuations after them, and control constructs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from prolog_ib.analysis.nodes import (
    CALLS,
    CONSTRUCTS,
    Arrow,
    Body,
    Branch,
    Call,
    Check,
    Cut,
    Fail,
    Findall,
    Forall,
    Goal,
    MetaCall,
    Native,
    Solutions,
    before,
    live_in,
)
from prolog_ib.compiler.bookkeeping import (
    Bookkeeping,
    Collect,
    Commit,
    Gathered,
    Holds,
    Instance,
    Recall,
    Reconsider,
    SoftCut,
    Trying,
    emit_cut,
)
from prolog_ib.compiler.checks import binds, emit_check, is_guard, is_one_member, native_for
from prolog_ib.compiler.commits import as_negation, committing, roots_of, with_one_member
from prolog_ib.compiler.goals import flatten
from prolog_ib.compiler.matching import build
from prolog_ib.compiler.pinning import Pin, body_pins, emit_pin
from prolog_ib.compiler.scope import EVERY, Scope
from prolog_ib.compiler.source import Writer
from prolog_ib.compiler.specialising import specialised
from prolog_ib.compiler.structure import emit_arg, takes_apart
from prolog_ib.engine.steps import bounce
from prolog_ib.terms import Term, Var, fresh, variables

_MOST_CONSTRUCTS = 12  # in one function; Python limits nesting, and so does our own stack
_MOST_COPIED = 6  # goals after a construct that are written again in each of its branches


def emit_body(s: Scope, body: Body) -> None:
    """Write the goals, and then the return of `k`. No path falls out of the end."""
    while body:
        goal, rest, _ = body
        s.out.goal = goal.written
        if s.out.mode.careful and (slower := _carefully(goal)):
            rest = before([each.instead_of(goal) for each in flatten(s.out.origin, slower)], rest)
        elif isinstance(goal, Check | Native):
            _check(s, goal)
            if s.out.mode.careful and binds(goal):
                return emit_return(s, rest)
        elif isinstance(goal, Solutions) and takes_apart(s, goal):
            emit_arg(s, goal, partial(_transfer, goal=goal, rest=rest))
        elif isinstance(goal, Bookkeeping):
            goal.emit(s, rest)
        elif isinstance(goal, Pin):
            emit_pin(s.out)
        elif isinstance(goal, Cut):
            emit_cut(s, goal)
        else:
            s.out.constructs += isinstance(goal, CONSTRUCTS)
            if isinstance(goal, CONSTRUCTS) and s.out.constructs > _MOST_CONSTRUCTS:
                return emit_return(s, body)
            return _transfer(s, goal, rest)
        body = rest
    s.out.emit("return k")


def emit_return(s: Scope, rest: Body) -> None:
    """Go on with the goals by way of the loop."""
    s.out.emit(f"return {_continuation(s, rest)}")


def with_units(s: Scope, goals: list[Goal]) -> list[Goal]:
    """Mark the calls that backtracking into an earlier goal of this sequence may enter again."""
    if not s.out.mode.units or any(isinstance(goal, Branch) and goal.level for goal in goals):
        return goals
    marked: list[Goal] = []
    first, instance = None, None
    for goal in goals:
        if isinstance(goal, Cut | Commit):
            first = instance = None
        elif isinstance(goal, Call) and first is not None:
            if instance is None:
                instance = fresh()
                marked.insert(first, Instance(instance))
            goal = Call(goal.callee, goal.args, instance, len(marked)).instead_of(goal)
        elif isinstance(goal, CALLS) and first is None:
            first = len(marked)
        marked.append(goal)
    return marked


def _continuation(s: Scope, body: Body) -> str:
    if body is None:
        return "k"
    fields, unpack = s.capture(body.live)

    def write(out: Writer) -> None:
        with out.block("def continuation(m, frame):"):
            emit_body(unpack(out, "_"), body)

    return f"({s.out.later(write)}, {fields})"


def _carefully(goal: Goal) -> Term:
    """These undo or commit to a binding before the loop could see it."""
    if isinstance(goal, Check) and goal.name == "\\=":
        return (";", ("->", ("=", *goal.args), "fail"), "true")
    if isinstance(goal, Native) and is_one_member(goal):
        return ("once", (":", "system", ("member", *goal.args[:2])))
    return None


def _check(s: Scope, goal: Check | Native) -> None:
    if not s.out.origin.clause:
        return emit_check(s, goal)
    shown = s.hold(build(s, (goal.name, *goal.args) if goal.args else goal.name))
    failure, s.failure = s.failure, f"return m.tracing.failed({shown}, {{}})"
    emit_check(s, goal)
    s.failure = failure


def _transfer(s: Scope, goal: Goal, rest: Body) -> None:
    """Write a goal that ends the path through a function."""
    out = s.out
    match goal:
        case Call():
            _call(s, goal, rest)
        case Solutions():
            function = native_for(s, goal.builtin, goal.args)
            out.emit(f"return {function}({', '.join(['m', *_push(s, goal, rest), s.w, 'k'])})")
        case MetaCall():
            closure, *extra = _push(s, goal, rest)
            more = "".join(arg + ", " for arg in extra)
            wary = f", {out.origin.wary}" if out.origin.library else ""
            out.emit(f"return m.code.call(m, {closure}, ({more}), {s.w}, k{wary})")
        case Branch():
            _branch(s, goal, rest)
        case Findall():
            _findall(s, goal, rest)
        case Collect():
            out.emit(f"{s.place(goal.bag)}.append(copy_solution(m, {build(s, goal.template)}))")
            out.emit("return m.after_solution()" if out.mode.reasons else "return 0")
        case Forall():
            _forall(s, goal, rest)
        case Trying():
            tests, holds = flatten(out.origin, goal.test), before([Holds(goal.level)], None)
            _choose(s, "->", tests, holds, rest, body_pins(out.origin, goal.test))
        case Holds():
            # Older choices are left out: that this test held is no part of why a later one fails.
            out.emit(f"return {_since(s, goal.level) if out.mode.reasons else 0}")
        case Fail():
            conflict = f"w | {_since(s, goal.loop)}" if goal.loop and out.mode.reasons else s.w
            if goal.shown is not None:
                conflict = f"m.tracing.failed({build(s, goal.shown)}, {conflict})"
            out.emit(f"return {conflict}")
        case _:
            assert isinstance(goal, Reconsider)
            out.emit(f"return Resume({_continuation(s, rest)})")


def _since(s: Scope, level: Var) -> str:
    """The conflict that visits every solution: each open choice from this level on."""
    return f"{EVERY} & -BIT[{s.place(level)}]"


def _push(s: Scope, goal: Call | Solutions | MetaCall, rest: Body) -> list[str]:
    """Build the arguments of a call, and make `k` what follows it."""
    args = [build(s, arg) for arg in goal.args]
    s.untouched -= goal.uses
    if rest:
        s.out.emit(f"k = {_continuation(s, rest)}")
    return args


def _call(s: Scope, goal: Call, rest: Body) -> None:
    goal = specialised(s.out.origin, goal, s.places.keys(), live_in(rest))
    out, (key, module, negated, wary) = s.out, goal.callee
    args, why = _push(s, goal, rest), s.w
    if goal.instance:
        u, number = s.hold(s.place(goal.instance), "u"), out.named(goal.site)
        new = f"unit({u}, {number}, w) if len(m.choices) > {u}[0] else w"
        why = f"x if (x := {u}.get({number})) == w else {new}"
    callee = out.code.link(key, module, out.origin, negated, wary)
    if out.loop is not None and callee.function.__globals__ is out.namespace:
        changed = [(name, arg) for name, arg in zip(out.loop, args) if name != arg]
        if changed:
            out.emit(" = ".join(", ".join(side) for side in zip(*changed)))
        return out.emit("continue")
    function, operands = out.constant(callee.function), ", ".join([*args, why, "k"])
    if not out.is_entry or callee.origin.rank > out.origin.rank:
        out.emit(f"return {function}(m, {operands})")
    else:  # a chain of direct calls must not come round again
        out.emit(f"return ({out.constant(bounce(len(args)))}, {function}, {operands})")


def _push_alternative(s: Scope, body: Body, pins: bool, inherits: bool = True) -> Var:
    """Push a choice that goes on with `body`, and give the variable that holds its level."""
    level = fresh()
    s.assign(level, "len(m.choices)")
    if (
        inherits
        and body
        and isinstance(body.goal, Fail)
        and body.goal.shown is None
        and not body.goal.loop
    ):
        s.out.emit("m.choices.append((barrier, len(m.trail)))")
    else:
        fields, unpack = s.capture(live_in(body))

        def write(out: Writer) -> None:
            with out.block("def alternative(m, frame, rejection):"):
                scope = unpack(out, "_, _")
                if inherits:
                    out.reason("w |= rejection")
                emit_body(scope, body)

        s.out.emit(f"m.choices.append(({s.out.later(write)}, len(m.trail), {fields}))")
    s.out.reason(f"w |= BIT[{s.places[level]}]")
    emit_pin(s.out, pins)
    return level


def _make_shared(s: Scope, terms: Iterable[Term], rest: Body) -> None:
    """Make the variables that a construct hands on, so that their values come with reasons.

    Code without reasons does so too, or its variables would have other ages.
    """
    for var in variables(("", *terms)) if rest else ():
        if var in live_in(rest) and var not in s.places:
            build(s, var)
            s.untouched |= {var}


def _with_reason_restored(s: Scope, construct: Goal, rest: Body) -> Body:
    """What follows a construct does not depend on the way through it."""
    if not rest or not s.out.mode.reasons:
        return rest
    saved = fresh()
    s.assign(saved, "+w")
    return before([Recall(saved, construct)], rest)


def _findall(s: Scope, goal: Findall, rest: Body) -> None:
    roots = roots_of(s, variables(("", goal.template, goal.generator)))
    _make_shared(s, [goal.result, goal.tail], rest)
    bag, found = fresh(), fresh()
    s.assign(bag, "[]")
    ending = [Gathered(found, bag, goal.tail, roots), Check("=", [goal.result, found])]
    after = before(ending, _with_reason_restored(s, goal, rest))
    _push_alternative(s, after, body_pins(s.out.origin, goal.generator), inherits=False)
    goals = with_units(s, flatten(s.out.origin, goal.generator))
    emit_body(s, before([*goals, Collect(bag, goal.template)], None))


def _forall(s: Scope, goal: Forall, rest: Body) -> None:
    """It fails for what the generator could read, and for the conflict of the test that failed."""
    origin, parts = s.out.origin, (goal.generator, goal.test)
    goals = flatten(origin, goal.generator)
    refuted = before([Fail(("forall", *parts) if origin.clause else None)], None)
    level = _push_alternative(s, rest, body_pins(origin, (",", *parts)), inherits=False)
    ending = [Trying(goal.test, level), *committing(s, level, goals, refuted)]
    emit_body(s, before([*with_units(s, goals), *ending], refuted))


def _is_short(body: Body) -> bool:
    for _ in range(_MOST_COPIED + 1):
        if body is None:
            return True
        if isinstance(body.goal, CONSTRUCTS):
            return False
        body = body.rest
    return False


def _branch(s: Scope, goal: Branch, rest: Body) -> None:
    out, parts = s.out, (goal.condition, goal.then, goal.otherwise)
    tests, then, otherwise = (flatten(out.origin, part, goal.level) for part in parts)
    pins = bool(goal.level) or body_pins(out.origin, (",", parts[0], (",", *parts[1:])))
    then_fails, otherwise_fails = (bool(g) and isinstance(g[-1], Fail) for g in (then, otherwise))
    _make_shared(s, [goal.otherwise] if then_fails else parts, rest)
    if not (then_fails or otherwise_fails or _is_short(rest)):
        s.untouched, untouched = s.untouched - goal.uses, s.untouched
        out.emit(f"k = {_continuation(s, rest)}")
        s.untouched, rest = untouched, None
    elif not goal.level:
        rest = _with_reason_restored(s, goal, rest)
    first = before(with_units(s, then), None if then_fails else rest)
    second = before(with_units(s, otherwise), None if otherwise_fails else rest)
    _choose(s, goal.arrow, tests, first, second, pins)


def _choose(
    s: Scope, arrow: Arrow, tests: list[Goal], first: Body, second: Body, pins: bool
) -> None:
    """`tests` are the goals of the condition."""
    if not pins and arrow == "->" and (negation := as_negation(s, tests, first)):
        return emit_body(s, before([negation], second))
    written = tests
    if arrow == "->" and not s.out.mode.careful:
        tests = with_one_member(s, tests, first)
    if arrow and all(is_guard(s, test) for test in tests):
        emit_pin(s.out, pins)
        emit_guarded(s, lambda trial: None, tests, first, any(map(binds, tests)))
        return emit_body(s, second)
    level = _push_alternative(s, second, pins)
    if arrow:
        ending = committing(s, level, written, first) if arrow == "->" else [SoftCut(level)]
        first = before([*with_units(s, tests), *ending], first)
    emit_body(s, first)


def emit_guarded(
    s: Scope, head: Callable[[Scope], None], guards: Sequence[Goal], body: Body, undoes: bool
) -> None:
    """Commit to `body` if the head and the guards pass. If not, fall out with the conflict."""
    mark = s.hold("len(m.trail)", "t") if undoes else ""
    with s.attempt(commits=True) as trial:
        head(trial)
        for guard in guards:
            emit_check(trial, guard)
    with s.out.block("if ok:"):
        s.out.reason("w |= q")
        emit_body(trial, body)
    if undoes:
        s.out.emit(f"while len(m.trail) > {mark}: m.trail.pop().ref = None")
