"""Questions about terms, numbers and text that are seldom asked."""

from __future__ import annotations

import math
import sys
from collections import Counter
from typing import TYPE_CHECKING

from prolog_ib.arithmetic.functions import FUNCTIONS
from prolog_ib.builtins.arguments import character, code_character, expected, natural, options, text
from prolog_ib.builtins.format import OwnDirectives
from prolog_ib.builtins.streams.writing import with_options
from prolog_ib.engine.modules import outside, strip_module, takes_module
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.syntax.cycles import without_cycles
from prolog_ib.terms import Str, Term, Var, compare, deref, fresh, is_cyclic, make_list
from prolog_ib.terms.flat import flatten

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_TAB = 8


@builtin("same_term")  # an effect, so that no faster way hands it copies
def same_term(m: Machine, left: Term, right: Term) -> bool:
    return left is right or (type(left) is not tuple and not compare(left, right))


@builtin("term_size")  # likewise
def term_size(m: Machine, term: Term, size: Term) -> bool:
    """A cell for each name and each argument."""
    return m.unify(size, sum(map(len, flatten(term)[0])))


@builtin("term_factorized", reads="+--")
def term_factorized(m: Machine, term: Term, skeleton: Term, equations: Term) -> bool:
    """A variable in place of each compound that occurs twice."""
    if is_cyclic(term):
        return m.unify(("@", skeleton, equations), without_cycles(term, numbered=False))
    numbers: dict[int, int] = {}  # the same for compounds that are identical
    shapes: dict[tuple[object, ...], int] = {}
    distinct: list[Term] = []
    uses: Counter[int] = Counter()
    pending = [(("", term), False)]
    while pending:
        part, leaving = pending.pop()
        args = [deref(arg) for arg in part[1:]]
        if leaving:
            keys = [numbers[id(a)] if type(a) is tuple else (type(a), a) for a in args]
            numbers[id(part)] = shapes.setdefault((part[0], *keys), len(distinct))
            if numbers[id(part)] == len(distinct):
                distinct.append((part[0], *args))
                uses.update(key for key in keys if type(key) is int)
        elif id(part) not in numbers:
            pending += [(part, True), *((arg, False) for arg in args[::-1] if type(arg) is tuple)]
    standing: list[Term] = []
    found = []
    for number, part in enumerate(distinct):
        new = tuple(standing[numbers[id(arg)]] if type(arg) is tuple else arg for arg in part)
        standing.append(fresh() if uses[number] > 1 else new)
        if uses[number] > 1:
            found.append(("=", standing[-1], new))
    return m.unify(skeleton, standing[-1][1]) and m.unify(equations, make_list(found))


takes_module(".:", "format_predicate")


@builtin("format_predicate")
def format_predicate(m: Machine, letter: Term, head: Term) -> bool:
    module, head = strip_module(head)
    if type(head) is not tuple:
        raise expected("compound", head)
    key = code_character(letter) if type(letter) is int else character(letter)
    m.program.state(OwnDirectives)[key] = outside(module, head[0]), len(head) - 1
    return True


@builtin("float_class", reads="?-")
def float_class(m: Machine, number: Term, kind: Term) -> bool:
    if type(number) is not float:
        raise expected("float", number)
    if not math.isfinite(number):
        return m.unify(kind, "nan" if math.isnan(number) else "infinite")
    is_normal = abs(number) >= sys.float_info.min
    return m.unify(kind, "normal" if is_normal else "subnormal" if number else "zero")


@solutions("current_arithmetic_function", reads="+")
def current_arithmetic_function(m: Machine, head: Term) -> list[tuple[Term]]:
    if type(head) is Var:
        return [((name, *(fresh() for _ in range(n))) if n else name,) for name, n in FUNCTIONS]
    key = (head[0], len(head) - 1) if type(head) is tuple else (head, 0)
    return [(None,)] if key in FUNCTIONS else []


@builtin("write_length")
def write_length(m: Machine, term: Term, length: Term, wanted: Term) -> bool:
    size = len(with_options(m, term, wanted))
    return size <= natural(options(wanted).get("max_length", size)) and m.unify(length, size)


@builtin("dedent_lines", reads="+-+")
def dedent_lines(m: Machine, given: Term, dedented: Term, wanted: Term) -> bool:
    settings = options(wanted)
    tab, chars = natural(settings.get("tab", _TAB)), text(settings.get("chars", " \t"))
    m.reserve(tab * len(text(given)))
    lines = []
    for line in text(given).split("\n"):
        rest = line.lstrip(chars)
        lines.append((line[: len(line) - len(rest)].expandtabs(tab), rest))
    common = min((len(margin) for margin, rest in lines if rest), default=0)
    return m.unify(dedented, Str("\n".join(margin[common:] + rest for margin, rest in lines)))
