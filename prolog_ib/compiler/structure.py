"""functor/3 and arg/3 in line, where they take a compound apart. Their other uses stay calls."""

from __future__ import annotations

from collections.abc import Callable

from prolog_ib.analysis.nodes import Goal, Native, Solutions
from prolog_ib.compiler.matching import build, following, match
from prolog_ib.compiler.scope import Scope
from prolog_ib.engine.registry import BUILTINS
from prolog_ib.terms import Term, Var


def takes_apart(s: Scope, goal: Goal) -> bool:
    """Whether the goal is one that `emit_functor` or `emit_arg` can write."""
    if not isinstance(goal, Native | Solutions) or s.out.mode.careful or s.out.code.program.mutable:
        return False
    is_new = [type(arg) is Var and arg not in s.places for arg in goal.args]
    if goal.builtin is BUILTINS["functor", 3]:
        return is_new == [False, True, True] and len(goal.uses) == 3
    return goal.builtin is BUILTINS["arg", 3] and not any(is_new[:2])


def emit_functor(s: Scope, goal: Native, emit_call: Callable[[Scope], None]) -> None:
    term, name, arity = goal.args
    s.out.reason("r = w")
    _dereference(s, "x", term)
    with s.out.block("if type(x) is Var:"):
        emit_call(s.fork())
    with s.out.block("else:"):
        s.assign(name, with_reason(s, "x[0] if type(x) is tuple else x"))
        s.assign(arity, with_reason(s, "len(x) - 1 if type(x) is tuple else 0"))
        s.has_read("r")


def emit_arg(s: Scope, goal: Solutions, emit_call: Callable[[Scope], None]) -> None:
    position, term, argument = goal.args
    s.out.reason("r = w")
    _dereference(s, "y", position)
    _dereference(s, "x", term)
    with s.out.block("if type(y) is not int or type(x) is not tuple or y < 0:"):
        emit_call(s.fork())
    s.fail_if("not 0 < y < len(x)", "r")
    match(s, s.hold(with_reason(s, "x[y]")), argument)
    s.untouched -= goal.uses


def _dereference(s: Scope, name: str, term: Term) -> None:
    s.out.emit(f"{name} = {build(s, term)}")
    with following(s, name, "r"):
        pass


def with_reason(s: Scope, value: str) -> str:
    """A value that depends on the local `r`, in a form that a local may hold."""
    return f"({value}) if r == w else boxed({value}, r)" if s.out.mode.reasons else value
