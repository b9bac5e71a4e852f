"""Arithmetic in line. Integers take the quick path, and all else goes to the evaluator."""

from __future__ import annotations

from prolog_ib.arithmetic import FUNCTIONS
from prolog_ib.compiler.matching import build, is_larger, match_atomic
from prolog_ib.compiler.scope import EVERY, Number, Scope
from prolog_ib.terms import Key, Term, Var

COMPARISONS = {"<": "<", ">": ">", "=<": "<=", ">=": ">=", "=:=": "==", "=\\=": "!="}

_MOST_NODES = 100
_ANY_NUMBERS = {
    ("+", 2): "({0} + {1})",
    ("-", 2): "({0} - {1})",
    ("*", 2): "({0} * {1})",
    ("-", 1): "(-{0})",
    ("abs", 1): "abs({0})",
}
#: For integers: the expression, and when Python's operator agrees with Prolog's.
_INTEGERS = {
    ("mod", 2): ("{0} % {1}", "{1}"),
    ("div", 2): ("{0} // {1}", "{1}"),
    ("//", 2): ("{0} // {1}", "{0} >= 0 < {1}"),
    ("rem", 2): ("{0} % {1}", "{0} >= 0 < {1}"),
    ("min", 2): ("({0} if {0} < {1} else {1})", ""),
    ("max", 2): ("({0} if {0} > {1} else {1})", ""),
    ("/\\", 2): ("{0} & {1}", ""),
    ("\\/", 2): ("{0} | {1}", ""),
    ("xor", 2): ("{0} ^ {1}", ""),
    (">>", 2): ("{0} >> {1}", "{1} >= 0"),
    ("<<", 2): ("{0} << {1}", "0 <= {1} < 64"),
}
_PLAIN = 1 << 62  # a product within this is neither too big nor an infinity


def emit_comparison(s: Scope, name: str, left: Term, right: Term) -> None:
    whys: list[str] = []
    x, y = (_expression(s, side, (name, 2), whys) for side in (left, right))
    s.fail_if(f"not {x} {COMPARISONS[name]} {y}", " | ".join(["w", *whys]))
    s.has_read(" | ".join(whys))


def emit_is(s: Scope, target: Term, expression: Term) -> None:
    out, whys = s.out, list[str]()
    text = _expression(s, expression, ("is", 2), whys)
    result, why = s.hold(text, "n"), " | ".join(whys)
    if "*" in text or "<<" in text:
        out.emit(f"if not -{_PLAIN} < {result} < {_PLAIN}: checked(m, {result})")
    elif type(expression) is tuple and len(expression) == 3 and expression[0] in ("+", "-", "/"):
        out.emit(f"if type({result}) is not int: checked(m, {result})")
    if type(target) is not Var or target in s.places:
        is_equal = f"x == {result} if type(x) is int is type({result}) else same_float(x, {result})"
        match_atomic(s, build(s, target), result, why, is_equal)
    elif whys:
        s.numbers[target] = number = Number(result, s.hold(why, "r"), is_result=True)
        is_beyond = f"{number.why} and {number.why} | w != w"
        s.assign(target, f"boxed({result}, {number.why}) if {is_beyond} else {result}")
    else:
        s.places[target], s.numbers[target] = result, Number(result, "", is_result=True)


def _expression(s: Scope, term: Term, caller: Key, whys: list[str]) -> str:
    """Python for the term's value. `whys` gains the reasons of the variables that it reads."""
    if type(term) is int or type(term) is float:
        return s.out.constant(term)
    key = (term[0], len(term) - 1) if type(term) is tuple else (term, 0)
    if type(term) not in (tuple, str) or key not in FUNCTIONS or is_larger(term, _MOST_NODES):
        number = _load(s, term, caller)
        if number.why and number.why not in whys:
            whys.append(number.why)
        return number.value
    parts = term[:0:-1] if type(term) is tuple else ()
    operands = [_expression(s, part, caller, whys) for part in parts][::-1]
    if key in _ANY_NUMBERS:
        return _ANY_NUMBERS[key].format(*operands)
    operands = [s.hold(operand, "n") for operand in operands]
    function = s.out.constant(FUNCTIONS[key])
    general = f"apply({', '.join(['m', function, s.out.constant(key), *operands])})"
    if key == ("/", 2):
        x, y = operands
        return f"({x} / {y} if (type({x}) is float or type({y}) is float) and {y} else {general})"
    if key not in _INTEGERS:
        return general
    quick, condition = _INTEGERS[key]
    tests = [f"type({x}) is int" for x in operands if not x.isdigit()]
    tests += [condition.format(*operands)] if condition else []
    return f"({quick.format(*operands)} if {' and '.join(tests) or 1} else {general})"


def _load(s: Scope, term: Term, caller: Key) -> Number:
    if type(term) is Var and term in s.numbers:
        known = s.numbers[term]
        if known.is_result:
            return known
        # The variable may hold an expression such as random(9), which has a new value each time.
        again = f"value(m, {s.place(term)}, {s.out.constant(caller)})"
        return known._replace(value=s.hold(f"{again} if m.evaluates else {known.value}", "n"))
    out, place = s.out, s.hold(build(s, term))
    if place.isdigit():
        return Number(place, "")
    n, slow = out.local("n"), f"value(m, {place}, {out.constant(caller)})"
    if out.mode.reasons:
        number = Number(n, out.local("r"))
        out.emit(
            f"if type({n} := {place}) is int: {number.why} = 0",
            f"elif type({n}) is Var and type({n} := {n}.ref) is int: {number.why} = {place}.why",
            f"else: {n} = {slow}; {number.why} = read([{place}], 0, {EVERY}, 0)",
        )
    else:
        number = Number(n, "")
        unusual = f"(type({n}) is not Var or type({n} := {n}.ref) is not int)"
        out.emit(f"if type({n} := {place}) is not int and {unusual}: {n} = {slow}")
    if type(term) is Var:
        s.numbers[term] = number
    return number
