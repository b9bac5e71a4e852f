"""Goals that need no call and leave no choice: unification, tests and deterministic built-ins."""

from __future__ import annotations

from collections.abc import Sequence

from prolog_ib.analysis.nodes import Check, Goal, Native
from prolog_ib.compiler.arithmetic import COMPARISONS, emit_comparison, emit_is
from prolog_ib.compiler.matching import build, equals, following, unify_terms
from prolog_ib.compiler.scope import EVERY, Scope
from prolog_ib.compiler.structure import emit_functor, takes_apart, with_reason
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.terms import NIL, Term, Var, variables

#: When each type test fails.
_TYPE_TESTS = {
    "var": "type(x) is not Var",
    "nonvar": "type(x) is Var",
    "atom": "type(x) is not str",
    "integer": "type(x) is not int",
    "float": "type(x) is not float",
    "number": "type(x) is not int and type(x) is not float",
    "atomic": "type(x) is Var or type(x) is tuple",
    "compound": "type(x) is not tuple",
    "callable": "type(x) is not str and type(x) is not tuple",
    "string": "type(x) is not Str",
}
#: The same for tests whose outcome changes no solution, and so has no reason.
_MODE_TESTS = {
    "$integer": "type(x) is not int",
    "$integer_or_var": "type(x) is not int and type(x) is not Var",
}
_ORDERS = ("=", ">", "<")  # by the sign of a comparison
_APART = "\\="
#: When each comparison of terms fails: by the terms, and by the outcome `x` for two compounds.
_TERM_TESTS = {
    "==": ("not identical(m, x, y)", "x"),
    "\\==": ("identical(m, x, y)", "not x"),
    _APART: ("unifiable(m, x, y)", "x"),
    "@<": ("order(m, x, y) >= 0", "x >= 0"),
    "@>": ("order(m, x, y) <= 0", "x <= 0"),
    "@=<": ("order(m, x, y) > 0", "x > 0"),
    "@>=": ("order(m, x, y) < 0", "x < 0"),
}


def binds(goal: Goal) -> bool:
    return isinstance(goal, Native) or (isinstance(goal, Check) and goal.name in ("=", "is"))


def is_guard(s: Scope, goal: Goal) -> bool:
    """Whether the goal can run before a choice is made, and fail with no return to the loop."""
    mode = s.out.mode
    if isinstance(goal, Native):
        return goal.builtin.reads is not None and not mode.careful
    if not isinstance(goal, Check) or mode.traced:
        return False
    return not mode.careful or not (binds(goal) or goal.name == _APART)


def is_one_member(goal: Native) -> bool:
    return goal.builtin is BUILTINS["memberchk", 2] or goal.builtin is BUILTINS["member", 2]


def emit_check(s: Scope, goal: Goal) -> None:
    assert isinstance(goal, Check | Native)
    name, s.out.goal = goal.name, goal.written
    if isinstance(goal, Native):
        if is_one_member(goal):
            _one_member(s, goal)
        elif goal.builtin is BUILTINS["compare", 3] and _is_new(s, goal.args[0], goal.args[1:]):
            _compare(s, *goal.args)
        elif takes_apart(s, goal):
            emit_functor(s, goal, lambda general: _native(general, goal.builtin, goal.args))
        else:
            _native(s, goal.builtin, goal.args)
    elif name == "=":
        unify_terms(s, *goal.args)
    elif name == "is":
        emit_is(s, *goal.args)
    elif name in COMPARISONS:
        emit_comparison(s, name, *goal.args)
    elif name in _MODE_TESTS:
        s.out.emit(f"x = {build(s, goal.args[0])}")
        s.out.emit("while type(x) is Var and x.ref is not None: x = x.ref")
        s.fail_if(_MODE_TESTS[name], "w")
    elif name in _TYPE_TESTS:
        s.out.reason("r = w")
        _observe(s, "x", goal.args[0])
        s.fail_if(_TYPE_TESTS[name], "r")
        s.has_read("r")
    else:
        _term_test(s, name, *goal.args)
    s.untouched -= goal.uses


def _observe(s: Scope, name: str, term: Term) -> None:
    """Dereference into a local. Another choice might have bound what is unbound."""
    s.out.emit(f"{name} = {build(s, term)}")
    if type(term) is Var:
        with following(s, name, "r"):
            s.out.reason(f"r |= {EVERY}")


def _term_test(s: Scope, name: str, left: Term, right: Term) -> None:
    s.out.reason("r = w")
    _observe(s, "x", left)
    if name in ("==", "\\==") and (type(right) in (str, int) or right is NIL):
        same = equals(s.out, "x", right)
        s.fail_if(f"not ({same})" if name == "==" else same, "r")
        s.has_read("r")
        return
    _observe(s, "y", right)
    if s.out.mode.reasons:
        with s.out.block("if type(x) is tuple is type(y):"):
            s.out.emit(f"x, r = {'unifiable_why' if name == _APART else 'order_why'}(m, x, y, r)")
            s.fail_if(_TERM_TESTS[name][1], "r")
    s.out.emit(f"{'elif' if s.out.mode.reasons else 'if'} {_TERM_TESTS[name][0]}: {s.failing('r')}")
    s.has_read("r")


def _is_new(s: Scope, term: Term, others: Sequence[Term]) -> bool:
    return type(term) is Var and term not in s.places and term not in variables(("", *others))


def _compare(s: Scope, order: Var, left: Term, right: Term) -> None:
    s.out.reason("r = w")
    _observe(s, "x", left)
    _observe(s, "y", right)
    s.out.reason("if type(x) is tuple is type(y): x, r = order_why(m, x, y, r)")
    s.out.emit(f"{'else: ' * s.out.mode.reasons}x = order(m, x, y)")
    s.assign(order, with_reason(s, f"{s.out.constant(_ORDERS)}[x]"))
    s.has_read("r")


def _native(s: Scope, builtin: Builtin, args: tuple[Term, ...]) -> None:
    out, why = s.out, s.w
    nested = variables(("", *(arg for arg in args if type(arg) is tuple)))
    has_new_parts = _is_public_and_pure(builtin) and any(var not in s.places for var in nested)
    if out.mode.reasons and (s.commits or has_new_parts):
        # The variables met before are all that it can read. If they are ground, they decide it.
        why = out.local("r")
        roots = [s.place(var) for var in variables(("", *args)) if var in s.places]
        out.emit(f"{why} = depends({', '.join(['m', 'w', *roots])})")
        builtin = builtin._replace(reads="-" * builtin.arity) if has_new_parts else builtin
    function = native_for(s, builtin, args)
    values = ", ".join([*(build(s, arg) for arg in args), why])
    s.fail_if(f"(r := {function}(m, {values})) >= 0", "r")
    s.has_read(why)


def _one_member(s: Scope, goal: Native) -> None:
    # Before a cut, an untouched variable is one that the other branch may bind.
    untouched = () if s.commits else s.untouched
    new = [var for var in variables(("", *goal.args)) if var not in s.places or var in untouched]
    item, items, wanted, *_ = *goal.args, "first"
    args = [goal.name, item, items, wanted, ("", *(new if s.out.mode.reasons else ()))]
    function = s.out.constant(s.out.code.native(BUILTINS["$one_member", 5]))
    values = ", ".join([*(build(s, arg) for arg in args), s.w])
    s.fail_if(f"(r := {function}(m, {values})) >= 0", "r")
    s.has_read("m.why")


def _is_public_and_pure(builtin: Builtin) -> bool:
    """Some of the library's private built-ins read a new variable on purpose."""
    return builtin.reads is not None and not builtin.name.startswith("$")


def native_for(s: Scope, builtin: Builtin, args: Sequence[Term]) -> str:
    """The function that calls a built-in. No choice could have bound a variable that is new."""
    if builtin.reads and s.out.mode.reasons and _is_public_and_pure(builtin):
        is_new = [type(arg) is Var and (arg not in s.places or arg in s.untouched) for arg in args]
        reads = "".join("-" if new else mode for mode, new in zip(builtin.reads, is_new))
        builtin = builtin._replace(reads=reads)
    return s.out.constant(s.out.code.native(builtin))
