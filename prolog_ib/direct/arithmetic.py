"""Arithmetic on symbolic terms. What is read from a term is guessed to be an integer.

    Y is X mod 7 + 1        if type(v1) is not int: missed(c1)
                            v2 = ((v1 % 7) + 1)

An error needs no code: Python raises one of its own, and the machine runs the call again.
"""

from __future__ import annotations

import re

from prolog_ib.arithmetic import EFFECTS, FUNCTIONS
from prolog_ib.arithmetic.integers import INTEGER_FUNCTIONS
from prolog_ib.direct import Refused
from prolog_ib.direct.draft import Draft
from prolog_ib.direct.matching import build, followed, unify
from prolog_ib.direct.symbols import GROUND, INTEGER, NUMBER, Value, size
from prolog_ib.terms import Term, Var, deref

COMPARISONS = {"<": "<", ">": ">", "=<": "<=", ">=": ">=", "=:=": "==", "=\\=": "!="}

_MOST_NODES = 80
_PRODUCT = re.compile(r" \* \D")  # which can double the size of an integer at each step
_SMALL = 1 << 62  # a result within this is neither too big nor an infinity
_ANY_NUMBERS = {
    ("+", 2): "({0} + {1})",
    ("-", 2): "({0} - {1})",
    ("*", 2): "({0} * {1})",
    ("-", 1): "(-{0})",
    ("+", 1): "{0}",
    ("abs", 1): "abs({0})",
}
#: Python's operator on integers, and when it agrees with Prolog's function.
_INTEGERS = {
    ("mod", 2): ("{0} % {1}", ""),
    ("div", 2): ("{0} // {1}", ""),
    ("//", 2): ("{0} // {1}", "{0} >= 0 < {1}"),
    ("rem", 2): ("{0} % {1}", "{0} >= 0 < {1}"),
    ("/\\", 2): ("{0} & {1}", ""),
    ("\\/", 2): ("{0} | {1}", ""),
    ("xor", 2): ("{0} ^ {1}", ""),
    ("\\", 1): ("~{0}", ""),
    (">>", 2): ("{0} >> {1}", "{1} >= 0"),
    ("<<", 2): ("{0} << {1}", "0 <= {1} < 64"),
    ("min", 2): ("{0} if {0} < {1} else {1}", ""),
    ("max", 2): ("{0} if {0} > {1} else {1}", ""),
    ("sign", 1): ("({0} > 0) - ({0} < 0)", ""),
    ("/", 2): ("{0} / {1} if {0} % {1} else {0} // {1}", f"-{_SMALL} < {{0}} < {_SMALL}"),
}
#: Python's own functions, which raise wherever Prolog's do.
_ALIKE = {
    ("floor", 1): "floor", ("ceiling", 1): "ceil", ("truncate", 1): "trunc", ("sqrt", 1): "sqrt",
    ("float", 1): "float", ("sin", 1): "sin", ("cos", 1): "cos",
}  # fmt: skip
_ROUNDING = frozenset({"floor", "ceiling", "round", "truncate", "integer"})


def write_is(f: Draft, target: Term, term: Term) -> None:
    if type(deref(term)) is int:
        return unify(f, target, term)
    result = evaluated(f, term)
    if type(deref(term)) is tuple:
        grows, result = _PRODUCT.search(result.name), f.assign(result.name, result.form)
        if grows or result.form is NUMBER:
            f.emit(f"if not -{_SMALL} < {result.name} < {_SMALL}: checked(m, {result.name})")
    unify(f, target, result)


def write_comparison(name: str, f: Draft, left: Term, right: Term) -> None:
    f.test(f"{evaluated(f, left).name} {COMPARISONS[name]} {evaluated(f, right).name}")


def integer(f: Draft, term: Term) -> Value:
    """A term that is an integer, or else the cause of an error."""
    if type(deref(term)) is Var:
        raise f.give_up()
    return _whole(f, followed(f, term), "give_up()")


def _whole(f: Draft, value: Value, otherwise: str) -> Value:
    if value.form is INTEGER:
        return value
    value = _named(f, value)
    f.emit(f"if type({value.name}) is not int: {otherwise}")
    if value.form in (GROUND, NUMBER):
        f.refine(value, INTEGER)
    return Value(value.name, INTEGER)


def _named(f: Draft, value: Value) -> Value:
    return value if value.name.isalnum() else f.assign(value.name, value.form)


def evaluated(f: Draft, term: Term) -> Value:
    term = deref(term)
    if type(term) is Var:
        raise f.give_up()
    if type(term) is int or type(term) is float:
        return Value(f.constant(term), INTEGER if type(term) is int else NUMBER)
    if type(term) is Value:
        return _load(f, term)
    name, *parts = term if type(term) is tuple else (term,)
    key = name, len(parts)
    if key in EFFECTS:
        raise Refused(f"it reaches {name}/{len(parts)}, whose value differs from call to call")
    if key not in FUNCTIONS or size(term, _MOST_NODES) > _MOST_NODES:
        return f.assign(f"evaluate(m, {build(f, term)})", NUMBER)
    operands = [evaluated(f, part) for part in parts]
    if key in INTEGER_FUNCTIONS and key in _INTEGERS:
        operands = [_whole(f, operand, "give_up()") for operand in operands]
    are_whole = all(operand.form is INTEGER for operand in operands)
    if key in _ANY_NUMBERS:
        text = _ANY_NUMBERS[key].format(*(operand.name for operand in operands))
        return Value(text, INTEGER if are_whole else NUMBER)
    if key in _ALIKE:
        return Value(f"{_ALIKE[key]}({operands[0].name})", INTEGER if name in _ROUNDING else NUMBER)
    quick, condition = _INTEGERS.get(key, ("", "")) if are_whole else ("", "")
    if condition or not quick or quick.count("{") > len(operands):
        operands = [_named(f, operand) for operand in operands]
    names = [operand.name for operand in operands]
    general = f"{f.constant(FUNCTIONS[key])}({', '.join(['m', *names])})"
    if quick:
        text = f"({quick}) if {condition} else {general}" if condition else quick
        return Value(f"({text.format(*names)})", NUMBER if name == "/" else INTEGER)
    if key == ("/", 2):
        x, y = names
        general = f"({x} / {y} if type({x}) is float or type({y}) is float else {general})"
    elif name in ("^", "**") and are_whole and names[1].isdigit():
        is_low = names[1] in ("2", "3")
        return Value(f"({' * '.join(names[:1] * int(names[1]))})" if is_low else general, INTEGER)
    return Value(general, INTEGER if key in INTEGER_FUNCTIONS or name in _ROUNDING else NUMBER)


def _load(f: Draft, value: Value) -> Value:
    if value.form in (INTEGER, NUMBER):
        return value
    if ("number", value) not in f.known:
        if missed := f.guess("integer"):
            number = _whole(f, followed(f, value), missed)
        else:
            x = followed(f, value).name
            is_number = f"type({x}) is int or type({x}) is float"
            number = f.assign(f"{x} if {is_number} else evaluate(m, {x})", NUMBER)
        f.remember(("number", value), number)
    return f.known["number", value]  # type: ignore[no-any-return]
