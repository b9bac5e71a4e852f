"""Comparisons as plain arithmetic, for the many programs that use them on known integers.

    X #= A + 1    becomes    (   '$integer'(A), '$integer_or_var'(X) -> X is A + 1
                             ;   '$integer'(X), '$integer_or_var'(A) -> A is X - 1
                             ;   '$constrain'(X #= A + 1)
                             )

Every branch means the same, so the tests that choose between them add nothing to any reason.
"""

from __future__ import annotations

from prolog_ib.terms import Term, Var

_ARITHMETIC = {"#=": "=:=", "#\\=": "=\\=", "#<": "<", "#>": ">", "#=<": "=<", "#>=": ">="}
_TOTAL = frozenset(
    [(name, 2) for name in ("+", "-", "*", "min", "max", "/\\", "\\/", "xor")]
    + [(name, 1) for name in ("-", "abs", "\\")]
)
_DIVISIONS = frozenset((name, 2) for name in ("//", "div", "mod", "rem"))
_POWERS = frozenset((name, 2) for name in ("^", "<<", ">>"))
_MOST_VARIABLES = 6  # more suggests a model, for which the extra code would never run
_MOST_NODES = 40


def expansion(name: str, left: Term, right: Term) -> Term:
    if name != "#=":
        branches = [_guarded((_ARITHMETIC[name], left, right), left, right)]
    elif type(left) is Var or type(right) is Var:
        var, other = (left, right) if type(left) is Var else (right, left)
        branches = [_assignment(var, other), _inverse(var, other)]
    else:
        branches = [_guarded(("=:=", left, right), left, right)]
    if branches[0] is None:
        return None
    body: Term = ("$constrain", (name, left, right))
    for tests, goal in filter(None, reversed(branches)):
        if not tests:
            return goal
        condition = tests.pop()
        while tests:
            condition = (",", tests.pop(), condition)
        body = (";", ("->", condition, goal), body)
    return body


def _assignment(var: Var, expression: Term) -> tuple[list[Term], Term] | None:
    branch = _guarded(("is", var, expression), expression)
    return branch and ([*branch[0], ("$integer_or_var", var)], branch[1])


def _inverse(var: Var, expression: Term) -> tuple[list[Term], Term] | None:
    """`N #= M + 1` is often written to find M."""
    if type(expression) is Var:
        return _assignment(expression, var)
    if type(expression) is tuple and len(expression) == 3 and expression[0] in ("+", "-"):
        name, unknown, step = expression
        if type(unknown) is Var and type(step) is int:
            return _assignment(unknown, ("-" if name == "+" else "+", var, step))
    return None


def _guarded(goal: Term, *expressions: Term) -> tuple[list[Term], Term] | None:
    """The goal, and the tests under which is/2 gives the expressions the constraint's values."""
    operands: dict[Var, None] = {}
    conditions: list[Term] = []
    parts = list(expressions)
    for part in parts:
        if type(part) is Var:
            operands[part] = None
        elif type(part) is tuple and len(parts) < _MOST_NODES:
            key, last = (part[0], len(part) - 1), part[-1]
            if key in _DIVISIONS:
                if type(last) is not int or last == 0:
                    conditions.append(("=\\=", last, 0))
            elif key in _POWERS:
                if type(last) is not int or last < 0:
                    conditions.append((">=", last, 0))
            elif key not in _TOTAL:
                return None
            parts += part[1:]
        elif type(part) is not int:
            return None
    if len(operands) > _MOST_VARIABLES:
        return None
    return [*(("$integer", var) for var in operands), *reversed(conditions)], goal
