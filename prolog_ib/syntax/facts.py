"""A quick path for plain facts, which make up most of any large file."""

from __future__ import annotations

import re
from functools import cache
from sys import intern

from prolog_ib.syntax.builder import text_term
from prolog_ib.terms import NIL, Term, make_list

_MAX_DEPTH = 100


@cache
def _step() -> re.Pattern[str]:
    """An opening bracket, or a constant with the closing brackets and the comma after it."""
    return re.compile(
        r"""\s*(?: ([a-z]\w*\(|\[(?!\s*\]))
                 | (?: ([a-z]\w*) | (-?\d{1,99})(\.\d+)? | ('[^'\\\r]*'|"[^"\\\r]*"|\[\]) )
                   ([])\s]*) (?:,(?!\Z)|\Z) )
            | .+""",
        re.VERBOSE | re.ASCII | re.DOTALL,
    )


def plain_fact(source: str, double_quotes: Term) -> Term:
    """The term, if it has no operators, variables, escapes or comments. Otherwise None."""
    outer: list[list[Term]] = []
    parts: list[Term] = []  # a compound's name and arguments, or "" and a list's elements
    for opener, atom, whole, fraction, other, closers in _step().findall(source):
        if atom:
            parts.append(intern(atom))
        elif whole:
            parts.append(float(whole + fraction) if fraction else int(whole))
        elif opener and len(outer) < _MAX_DEPTH:
            outer.append(parts)
            parts = [intern(opener[:-1])]
        elif not other:
            return None
        elif other[0] == "'":
            parts.append(intern(other[1:-1]))
        else:
            parts.append(NIL if other == "[]" else text_term(other[1:-1], double_quotes))
        for closer in closers:
            if closer in ")]":
                if not outer or (closer == ")") != bool(parts[0]):
                    return None
                term = tuple(parts) if parts[0] else make_list(parts[1:])
                parts = outer.pop()
                parts.append(term)
    return parts[0] if len(parts) == 1 and not outer else None
