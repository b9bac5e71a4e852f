"""Shows that once a clause has succeeded, no later one can: then the routine leaves no choice.

fact(0, 1).                         with an integer input, the second head needs N = 0,
fact(N, F) :- N > 0, ...            and then its first test fails
"""

from __future__ import annotations

from typing import NamedTuple

from prolog_ib.analysis import conjuncts
from prolog_ib.direct.patterns import IN, Pattern
from prolog_ib.direct.symbols import OPEN
from prolog_ib.engine.clauses import Clause
from prolog_ib.terms import Term, Var, compare, copy_term, deref, fresh, is_compound, variables

#: The outcomes of a comparison, of numbers or of terms, for which each test holds.
_NUMERIC = {"<": "<", ">": ">", "=<": "<=", ">=": ">=", "=:=": "=", "=\\=": "<>"}
_STANDARD = {
    "@<": "<", "@>": ">", "@=<": "<=", "@>=": ">=", "==": "=", "\\==": "<>", "\\=": "<>",
}  # fmt: skip
_TYPES = {
    "atom": "a", "integer": "i", "float": "f", "number": "if", "atomic": "aifo", "compound": "c",
    "callable": "ac", "var": "", "nonvar": "aifoc",
}  # fmt: skip
_LETTERS: dict[type, str] = {str: "a", int: "i", float: "f", tuple: "c"}
_MIRRORED = str.maketrans("<>", "><")
_MOST_STEPS = 2000
_MOST_PAIRED = 64  # clauses that are unified with each other; of more, only the keys are compared


class Overlap(NamedTuple):
    clauses: set[Clause]  # those after whose success a later one might succeed too
    bound: int = 0  # the open argument, from 1, that has to be bound for the others not to be


def overlap(
    clauses: list[Clause], committing: set[Clause], pattern: Pattern, opens: list[int]
) -> Overlap:
    """`committing` are the clauses that end past a cut, and `opens` may be taken to be bound."""
    pairs = zip(pattern.shapes, range(1, len(pattern.shapes) + 1))
    args = pattern.instance(pattern.forms)[0]
    ground = [n for shape, n in pairs if shape is IN and args[n - 1] is not OPEN]

    is_small = len(clauses) <= _MOST_PAIRED

    def overlapping(among: set[Clause], keyed: list[int]) -> set[Clause]:
        return {
            clause
            for number, clause in enumerate(clauses, 1)
            if clause in among
            and not all(
                _differ(clause, later, keyed) or (is_small and _excludes(clause, later, pattern))
                for later in clauses[number:]
            )
        }

    found = overlapping(set(clauses) - committing, ground)
    for position in opens[:2] if found else ():
        if not overlapping(found, [*ground, position]):
            return Overlap(set(), position)
    return Overlap(found | committing)


def _differ(a: Clause, b: Clause, positions: list[int]) -> bool:
    for position in positions:
        x, y = a.keys[position], b.keys[position]
        if x is not None and y is not None and x != y:
            return True
    return False


def _excludes(earlier: Clause, later: Clause, pattern: Pattern) -> bool:
    inputs = [fresh() for _ in pattern.forms]
    bodies = []
    for clause in earlier, later:
        given = [fresh() if form is OPEN else var for var, form in zip(inputs, pattern.forms)]
        _, head, body = copy_term(("", clause.head, clause.body))
        args = pattern.instance(given)[0]
        if args and not _unify((head[0], *args), head):
            return True
        bodies.append(conjuncts(body))
    if not all(_unify(*goal[1:]) for goal in bodies[0] if is_compound(goal, "=", 2)):
        return True

    def is_decided(goal: Term) -> bool:
        return set(variables(goal)) <= set(variables(("", *inputs)))

    # Only the later clause's first tests count: any other goal might raise an error, or loop.
    for goal in bodies[1]:
        if is_compound(goal, "=", 2):
            if not _unify(*goal[1:]):
                return True
            continue
        passed = [test for test in bodies[0] if type(test) is tuple and is_decided(test)]
        if any(map(_is_false, passed)):
            return True
        if type(goal) is not tuple or not is_decided(goal):
            return False
        if _is_false(goal) or any(_contradict(test, goal) for test in passed):
            return True
        if not _cannot_raise(goal, passed):
            return False
    return any(type(g) is tuple and is_decided(g) and _is_false(g) for g in bodies[0])


def _unify(left: Term, right: Term) -> bool:
    """False only if the terms cannot unify. It binds no variable to a term that holds it."""
    pending = [(left, right)]
    for pair in pending:
        a, b = map(deref, pair)
        if type(b) is Var:
            a, b = b, a
        if type(a) is Var:
            if a not in variables(b):
                a.ref = b
        elif type(a) is not tuple or type(b) is not tuple:
            if compare(a, b):
                return False
        elif a[0] != b[0] or len(a) != len(b):
            return False
        elif len(pending) < _MOST_STEPS:
            pending += zip(a[1:], b[1:])
    return True


def _outcome(a: float, b: float) -> str:
    return "<" if a < b else ">" if a > b else "="


def _is_false(test: Term) -> bool:
    name, *args = map(deref, test)
    if len(args) == 1 and name in _TYPES and type(args[0]) is not Var:
        return _LETTERS.get(type(args[0]), "o") not in _TYPES[name]
    if len(args) == 2 and name in _NUMERIC and type(args[0]) is type(args[1]) is int:
        return _outcome(*args) not in _NUMERIC[name]
    if len(args) == 2 and name in _STANDARD and not compare(*args):
        return "=" not in _STANDARD[name]
    if name in ("\\+", "not") and len(args) == 1 and is_compound(args[0], "=", 2):
        return not compare(*args[0][1:])
    return False


def _contradict(a: Term, b: Term) -> bool:
    for negation, other in (a, b), (b, a):
        if negation[0] in ("\\+", "not") and len(negation) == 2 and not compare(negation[1], other):
            return True
    if len(a) == len(b) == 2 and a[0] in _TYPES and b[0] in _TYPES:
        return not compare(a[1], b[1]) and set(_TYPES[a[0]]).isdisjoint(_TYPES[b[0]])
    table = _NUMERIC if a[0] in _NUMERIC else _STANDARD
    if len(a) != 3 or len(b) != 3 or a[0] not in table or b[0] not in table:
        return False
    first, second = table[a[0]], table[b[0]]
    if not compare(a[1], b[2]) and not compare(a[2], b[1]):
        return set(first).isdisjoint(second.translate(_MIRRORED))
    if compare(a[1], b[1]):
        return False
    x, y = deref(a[2]), deref(b[2])
    if table is _NUMERIC and type(x) is type(y) is int:
        points = [2 * bound + step for bound in (x, y) for step in (-1, 0, 1)]
        return not any(_outcome(p, 2 * x) in first and _outcome(p, 2 * y) in second for p in points)
    return not compare(x, y) and set(first).isdisjoint(second)


def _cannot_raise(test: Term, passed: list[Term]) -> bool:
    if (test[0] in _STANDARD and len(test) == 3) or (test[0] in _TYPES and len(test) == 2):
        return True
    evaluated = [side for t in passed if t[0] in _NUMERIC and len(t) == 3 for side in t[1:]]
    return (test[0] in _NUMERIC and len(test) == 3) and all(
        type(deref(side)) is int or any(not compare(side, other) for other in evaluated)
        for side in test[1:]
    )
