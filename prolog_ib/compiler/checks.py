"""Goals that need no call and leave no choice: unification, tests and deterministic built-ins."""

from __future__ import annotations

from collections.abc import Sequence

from prolog_ib.compiler.arithmetic import COMPARISONS, emit_comparison, emit_is
from prolog_ib.compiler.goals import Goal
from prolog_ib.compiler.matching import build, equals, following, unify_terms
from prolog_ib.compiler.scope import EVERY, Scope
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
#: When each comparison of terms fails.
_TERM_TESTS = {
    "==": "not identical(m, x, y)",
    "\\==": "identical(m, x, y)",
    "\\=": "unifiable(m, x, y)",
    "@<": "order(m, x, y) >= 0",
    "@>": "order(m, x, y) <= 0",
    "@=<": "order(m, x, y) > 0",
    "@>=": "order(m, x, y) < 0",
}


def binds(goal: Goal) -> bool:
    return goal.kind == "native" or (goal.kind == "check" and goal.detail in ("=", "is"))


def is_guard(s: Scope, goal: Goal) -> bool:
    """Whether the goal can run before a choice is made, and fail with no return to the loop."""
    mode = s.out.mode
    if goal.kind == "native":
        return goal.detail.reads is not None and not mode.careful
    if goal.kind != "check" or mode.traced:
        return False
    return not mode.careful or not (binds(goal) or goal.detail == "\\=")


def is_one_member(goal: Goal) -> bool:
    return goal.detail is BUILTINS["memberchk", 2] or goal.detail is BUILTINS["member", 2]


def emit_check(s: Scope, goal: Goal) -> None:
    name = goal.detail
    if is_one_member(goal):
        _one_member(s, goal)
    elif goal.kind == "native":
        _native(s, goal.detail, goal.terms)
    elif name == "=":
        unify_terms(s, *goal.terms)
    elif name == "is":
        emit_is(s, *goal.terms)
    elif name in COMPARISONS:
        emit_comparison(s, name, *goal.terms)
    elif name in _MODE_TESTS:
        s.out.emit(f"x = {build(s, goal.terms[0])}")
        s.out.emit("while type(x) is Var and x.ref is not None: x = x.ref")
        s.fail_if(_MODE_TESTS[name], "w")
    elif name in _TYPE_TESTS:
        s.out.reason("r = w")
        _observe(s, "x", goal.terms[0])
        s.fail_if(_TYPE_TESTS[name], "r")
        s.has_read("r")
    else:
        _term_test(s, name, *goal.terms)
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
    whole = "(depends(m, r, x, y) if type(x) is tuple or type(y) is tuple else r)"
    s.fail_if(_TERM_TESTS[name], whole)
    s.has_read(whole)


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


def _one_member(s: Scope, goal: Goal) -> None:
    # Before a cut, an untouched variable is one that the other branch may bind.
    untouched = () if s.commits else s.untouched
    new = [var for var in variables(("", *goal.terms)) if var not in s.places or var in untouched]
    item, items, wanted, *_ = *goal.terms, "first"
    args = [goal.detail.name, item, items, wanted, ("", *(new if s.out.mode.reasons else ()))]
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
