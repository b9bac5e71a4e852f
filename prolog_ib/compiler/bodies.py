"""Code for the goals of a body: calls, the continuations after them, and control constructs."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from prolog_ib.compiler.bookkeeping import STEPS, places
from prolog_ib.compiler.checks import binds, emit_check, is_guard, is_one_member, native_for
from prolog_ib.compiler.commits import as_negation, committing, roots_of, with_one_member
from prolog_ib.compiler.goals import Body, Goal, Link, before, flatten, live_in
from prolog_ib.compiler.matching import build
from prolog_ib.compiler.scope import Scope
from prolog_ib.compiler.source import Writer
from prolog_ib.compiler.specialising import specialised
from prolog_ib.engine.steps import bounce
from prolog_ib.terms import Term, Var, fresh, variables

_MOST_CONSTRUCTS = 12  # in one function; Python limits nesting, and so does our own stack
_MOST_COPIED = 6  # goals after a construct that are written again in each of its branches
_CONSTRUCTS = ("branch", "findall", "forall")
_CALLS = ("call", "solutions", "meta", *_CONSTRUCTS)


def emit_body(s: Scope, body: Body) -> None:
    """Write the goals, and then the return of `k`. No path falls out of the end."""
    while body:
        goal, rest, _ = body
        if s.out.mode.careful and (slower := _carefully(goal)):
            body = before(flatten(s.out.origin, slower), rest)
        elif goal.kind in ("check", "native"):
            _check(s, goal)
            if s.out.mode.careful and binds(goal):
                return emit_return(s, rest)
            body = rest
        elif goal.kind in STEPS:
            STEPS[goal.kind](s, goal, rest)
            body = rest
        else:
            s.out.constructs += goal.kind in _CONSTRUCTS
            if goal.kind in _CONSTRUCTS and s.out.constructs > _MOST_CONSTRUCTS:
                return emit_return(s, body)
            return _TRANSFERS[goal.kind](s, goal, rest)
    s.out.emit("return k")


def emit_return(s: Scope, rest: Body) -> None:
    """Go on with the goals by way of the loop."""
    s.out.emit(f"return {_continuation(s, rest)}")


def with_units(s: Scope, goals: list[Goal]) -> list[Goal]:
    """Mark the calls that backtracking into an earlier goal of this sequence may enter again."""
    if not s.out.mode.units or any(g.kind == "branch" and g.detail.level for g in goals):
        return goals
    marked: list[Goal] = []
    first, instance = None, None
    for goal in goals:
        if goal.kind in ("cut", "commit"):
            first = instance = None
        elif goal.kind == "call" and first is not None:
            if instance is None:
                instance = fresh()
                marked.insert(first, Goal("instance", [instance]))
            goal = Goal("call", [*goal.terms, instance], goal.detail._replace(site=len(marked)))
        elif goal.kind in _CALLS and first is None:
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
    if goal.kind == "check" and goal.detail == "\\=":
        return (";", ("->", ("=", *goal.terms), "fail"), "true")
    if is_one_member(goal):
        return ("once", (":", "system", ("member", *goal.terms[:2])))
    return None


def _check(s: Scope, goal: Goal) -> None:
    if not s.out.origin.clause:
        return emit_check(s, goal)
    name = goal.detail if goal.kind == "check" else goal.detail.name
    shown = s.hold(build(s, (name, *goal.terms) if goal.terms else name))
    failure, s.failure = s.failure, f"return m.tracing.failed({shown}, {{}})"
    emit_check(s, goal)
    s.failure = failure


# Goals that end the path through a function.


def _fail(s: Scope, goal: Goal, rest: Body) -> None:
    if goal.terms:
        s.out.emit(f"return m.tracing.failed({places(s, goal)[0]}, {s.w})")
    else:
        s.out.emit(f"return {s.w}")


def _collect(s: Scope, goal: Goal, rest: Body) -> None:
    bag, template = places(s, goal)
    s.out.emit(f"{bag}.append(copy_solution(m, {template}))")
    s.out.emit("return m.after_solution()" if s.out.mode.reasons else "return 0")


def _push(s: Scope, goal: Goal, rest: Body) -> list[str]:
    """Build the arguments of a call, and make `k` what follows it."""
    args = places(s, goal)
    s.untouched -= goal.uses
    if rest:
        s.out.emit(f"k = {_continuation(s, rest)}")
    return args


def _meta(s: Scope, goal: Goal, rest: Body) -> None:
    closure, *extra = _push(s, goal, rest)
    s.out.emit(f"return m.code.call(m, {closure}, ({''.join(a + ', ' for a in extra)}), {s.w}, k)")


def _solutions(s: Scope, goal: Goal, rest: Body) -> None:
    function = native_for(s, goal.detail, goal.terms)
    s.out.emit(f"return {function}({', '.join(['m', *_push(s, goal, rest), s.w, 'k'])})")


def _call(s: Scope, goal: Goal, rest: Body) -> None:
    goal = specialised(s.out.origin, goal, s.places.keys(), live_in(rest))
    out, (key, module, site, negated) = s.out, goal.detail
    args, why = _push(s, goal, rest), s.w
    if site:
        u, number = s.hold(args.pop(), "u"), out.named(site)
        new = f"unit({u}, {number}, w) if len(m.choices) > {u}[0] else w"
        why = f"x if (x := {u}.get({number})) == w else {new}"
    callee = out.code.link(key, module, out.origin, negated)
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
    if inherits and body and body.goal.kind == "fail" and not body.goal.terms:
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
    s.out.reason(f"w |= BIT[{s.places[level]}]", *["m.pin()"] * pins)
    return level


def _may_act(s: Scope, body: Term) -> bool:
    origin, compiler = s.out.origin, s.out.code.compiler
    owner = compiler.resolve(origin.key, origin.module) if origin.key else None
    if not s.out.mode.reasons or compiler.is_known_pure(owner):
        return False
    return compiler.analysis.pins(body, origin.module, origin.library)


def _make_shared(s: Scope, terms: Iterable[Term], rest: Body) -> None:
    """Make the variables that a construct hands on, so that their values come with reasons."""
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
    return before([Goal("recall", [saved], construct.uses)], rest)


def _findall(s: Scope, goal: Goal, rest: Body) -> None:
    template, generator, result, tail = goal.terms
    roots = roots_of(s, variables(("", template, generator)))
    _make_shared(s, [result, tail], rest)
    bag, found = fresh(), fresh()
    s.assign(bag, "[]")
    ending = [Goal("gathered", [found, bag, tail, *roots]), Goal("check", [result, found], "=")]
    after = before(ending, _with_reason_restored(s, goal, rest))
    _push_alternative(s, after, _may_act(s, generator), inherits=False)
    goals = with_units(s, flatten(s.out.origin, generator))
    emit_body(s, before([*goals, Goal("collect", [bag, template])], None))


def _forall(s: Scope, goal: Goal, rest: Body) -> None:
    """It fails for what the generator could read, and for the conflict of the test that failed."""
    generator, test = goal.terms
    goals = flatten(s.out.origin, generator)
    shown = [("forall", generator, test)] if s.out.origin.clause else []
    refuted = before([Goal("fail", shown)], None)
    level = _push_alternative(s, rest, _may_act(s, (",", generator, test)), inherits=False)
    ending = [Goal("test", [test, level]), *committing(s, level, goals, refuted)]
    emit_body(s, before([*with_units(s, goals), *ending], refuted))


def _test(s: Scope, goal: Goal, rest: Body) -> None:
    """The test of forall/2. `rest` is for when it fails."""
    test, level = goal.terms
    holds = before([Goal("holds", [level])], None)
    _choose(s, "->", flatten(s.out.origin, test), holds, rest, _may_act(s, test))


def _holds(s: Scope, goal: Goal, rest: Body) -> None:
    """Older choices are left out: that this test held is no part of why a later one fails."""
    s.out.emit(f"return w & -BIT[{places(s, goal)[0]}]" if s.out.mode.reasons else "return 0")


def _is_short(body: Body) -> bool:
    for _ in range(_MOST_COPIED + 1):
        if body is None:
            return True
        if body.goal.kind in _CONSTRUCTS:
            return False
        body = body.rest
    return False


def _branch(s: Scope, goal: Goal, rest: Body) -> None:
    out, (arrow, clause_level) = s.out, goal.detail
    tests, then, otherwise = (flatten(out.origin, part, clause_level) for part in goal.terms[:3])
    pins = bool(clause_level) or _may_act(s, (",", goal.terms[0], (",", *goal.terms[1:3])))
    then_fails, otherwise_fails = (bool(g) and g[-1].kind == "fail" for g in (then, otherwise))
    joins = not (then_fails or otherwise_fails or _is_short(rest))
    if joins or out.mode.reasons:
        _make_shared(s, goal.terms[2:3] if then_fails else goal.terms[:3], rest)
    if joins:
        s.untouched, untouched = s.untouched - goal.uses, s.untouched
        out.emit(f"k = {_continuation(s, rest)}")
        s.untouched, rest = untouched, None
    elif not clause_level:
        rest = _with_reason_restored(s, goal, rest)
    first = before(with_units(s, then), None if then_fails else rest)
    second = before(with_units(s, otherwise), None if otherwise_fails else rest)
    _choose(s, arrow, tests, first, second, pins)


def _choose(s: Scope, arrow: str, tests: list[Goal], first: Body, second: Body, pins: bool) -> None:
    """`tests` are the goals of the condition."""
    if not pins and arrow == "->" and (negation := as_negation(s, tests, first)):
        return emit_body(s, before([negation], second))
    written = tests
    if arrow == "->" and not s.out.mode.careful:
        tests = with_one_member(s, tests, first)
    if arrow and all(is_guard(s, test) for test in tests):
        s.out.reason(*["m.pinned = len(m.choices)"] * pins)
        emit_guarded(s, lambda trial: None, tests, first, any(map(binds, tests)))
        return emit_body(s, second)
    level = _push_alternative(s, second, pins)
    if arrow:
        soft = [Goal("soft cut", [level])]
        ending = committing(s, level, written, first) if arrow == "->" else soft
        first = before([*with_units(s, tests), *ending], first)
    emit_body(s, first)


def emit_guarded(
    s: Scope, head: Callable[[Scope], None], guards: list[Goal], body: Body, undoes: bool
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


_TRANSFERS: dict[str, Callable[[Scope, Goal, Link | None], None]] = {
    "call": _call,
    "solutions": _solutions,
    "meta": _meta,
    "branch": _branch,
    "findall": _findall,
    "forall": _forall,
    "test": _test,
    "holds": _holds,
    "collect": _collect,
    "fail": _fail,
    "resume": lambda s, goal, rest: s.out.emit(f"return Resume({_continuation(s, rest)})"),
}
