"""Several ways through a goal become one.

The ways `X = a, Y = f(1)` and `X = b, Y = f(2)` merge to `X = S, Y = f(T)`, with an expression
wherever they differ. If no two can both be taken, the expressions are functions of what is known,
and there is no choice to make.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

from prolog_ib.planner.expressions import Expr, Kind, Value, common_kind
from prolog_ib.planner.store import OPTIONAL, Fork, Store, Way, is_fork
from prolog_ib.terms import CONS, Term, Var, fresh, is_compound

_MOST_OPTIONAL = 8  # ways that are looked at for an optional element
_MOST_COMPARED = 48  # ways whose conditions are compared pair by pair


class Unmergeable(Exception):
    """A variable is bound on only some of the ways."""


class Merger:
    """Merges columns: the terms that stand at one place, one for each way."""

    def __init__(
        self,
        s: Store,
        leaf: Callable[[Sequence[Value]], Value],
        selector: Callable[[], tuple[Expr, Sequence[Term]]],
        taking: Callable[[list[int]], Value] | None = None,
    ) -> None:
        self.s = s
        self.leaf = leaf  # merges atomic values
        self.selector = selector  # an expression that tells the ways apart, and its label for each
        self.taking = taking or self._has_label  # the condition that one of some ways is taken
        self._common: dict[tuple[int, Var], tuple[Sequence[Var], Var]] = {}

    def _has_label(self, numbers: list[int]) -> Value:
        selector, labels = self.selector()
        return self.s.joined("or", [self.s.equal(selector, labels[n]) for n in numbers])

    def merged(self, column: Sequence[Term]) -> Term:
        if (optional := self._optional(column)) is not None:
            return optional
        spine = []
        while self._has_one_functor(column):
            self.s.spend()
            parts = list(zip(*column))
            spine.append([column[0][0], *map(self.merged, parts[1:-1])])
            column = parts[-1]
        term = self._end(column)
        for node in reversed(spine):
            term = (*node, term)
        return term

    def _has_one_functor(self, column: Sequence[Term]) -> bool:
        first = column[0]
        if type(first) is not tuple or is_fork(first) or self._is_shared(column):
            return False
        return all(type(t) is tuple and t[0] == first[0] and len(t) == len(first) for t in column)

    def _is_shared(self, column: Sequence[Term]) -> bool:
        return all(term is column[0] for term in column) and not self.s.leaves(column[0])[0]

    def _end(self, column: Sequence[Term]) -> Term:
        kinds = set(map(type, column))
        if kinds == {Var}:
            return self._variable(column)
        if kinds.isdisjoint((tuple, Var)):
            return column[0] if len(set(map(_identity, column))) == 1 else self.leaf(column)
        if self._is_shared(column):
            return column[0]
        terms = [self._in_common(number, term) for number, term in enumerate(column)]
        if len(set(map(self.s.key, terms))) == 1:
            return terms[0]
        selector, labels = self.selector()
        return (Fork(labels), selector, *terms)

    def _variable(self, column: Sequence[Var]) -> Var:
        met = [self._common.get(place) for place in enumerate(column)]
        if met[0] is not None and list(met[0][0]) == list(column):
            return met[0][1]
        if any(met):
            raise Unmergeable
        var = fresh()
        self._common.update(dict.fromkeys(enumerate(column), (column, var)))
        return var

    def _in_common(self, number: int, term: Term) -> Term:
        """One way's term. Its variables must have stood in every way, at an earlier place."""

        def leaf(old: Any) -> Term:
            if type(old) is not Var:
                return old
            if (number, old) not in self._common:
                raise Unmergeable
            return self._common[number, old][1]

        return self.s.mapped(term, leaf)

    def _optional(self, column: Sequence[Term]) -> Term:
        """An optional cell, if the terms are one list, with or without one element before it."""
        if (
            len(column) > _MOST_OPTIONAL
            or not any(map(_is_cell, column))
            or self._is_shared(column)
        ):
            return None
        try:
            terms = [self._in_common(number, term) for number, term in enumerate(column)]
        except Unmergeable:
            return None
        keys = [self.s.key(term) for term in terms]
        shortest = min(keys, key=len)
        longer = [number for number, key in enumerate(keys) if key != shortest]
        cells = [terms[number] for number in longer]
        if not cells or not all(_is_cell(c) and self.s.key(c[-1]) == shortest for c in cells):
            return None
        if len({self.s.key(cell[-2]) for cell in cells}) > 1:
            return None
        if all(cell[0] == CONS for cell in cells):
            is_there = self.taking(longer)
        else:
            owns = [cell[1] if cell[0] is OPTIONAL else True for cell in cells]
            ways = [self.s.joined("and", [self.taking([n]), own]) for n, own in zip(longer, owns)]
            is_there = self.s.joined("or", ways)
        return (OPTIONAL, is_there, *cells[0][-2:]) if type(is_there) is Expr else None

    def way(self, free: Sequence[Var], ways: Sequence[Way], conditions: Sequence[Expr]) -> Way:
        """One way for these, which bind only `free`, and all have a last call or none has."""
        goals = [
            goal._replace(term=self.merged([way.goals[0].term for way in ways]))
            for goal in ways[0].goals
        ]
        values = [dict(way.bindings) for way in ways]
        # What may be a fork comes last, when the variables within it have been met.
        columns = {var: [each.get(var, var) for each in values] for var in free}
        order = sorted(free, key=lambda var: set(map(type, columns[var])) != {Var})
        return Way([(var, self.merged(columns[var])) for var in order], conditions, goals)


def _is_cell(term: Term) -> bool:
    return is_compound(term, CONS, 2) or (type(term) is tuple and term[0] is OPTIONAL)


def _identity(value: Value) -> Any:
    return (repr(value),) if type(value) is float else value


def keys_of(ways: Sequence[Way]) -> tuple[list[Expr], list[tuple[Term, ...]]] | None:
    """If the conditions only give constants for the same expressions: those, and the constants."""
    rows = []
    for way in ways:
        if not all(c.op == "==" and type(c.args[1]) is not Expr for c in way.conditions):
            return None
        rows.append({c.args[0]: c.args[1] for c in way.conditions})
        if rows[-1].keys() != rows[0].keys():
            return None
    keys = list(rows[0])
    return keys, [tuple([row[key] for key in keys]) for row in rows]


def excludes(s: Store, one: Sequence[Expr], other: Sequence[Expr]) -> bool:
    """Whether two lists of conditions are known never to hold together."""
    theirs = set(other)
    for condition in one:
        opposite = s.negation(condition)
        if opposite in theirs or (opposite.op == "and" and theirs.issuperset(opposite.args)):
            return True
    return any(_clash(s, a, b) for a in one if a.op in _RELATIONS for b in other if b is not a)


_RELATIONS = ("==", "=0", "=<0")


def _clash(s: Store, one: Expr, other: Expr) -> bool:
    if one.op == other.op == "==":
        for common, mine in (one.args, one.args[::-1]):
            for shared, theirs in (other.args, other.args[::-1]):
                if common == shared and s.equal(mine, theirs) is False:
                    return True
        return False
    if one.op != "=<0":
        one, other = other, one
    if one.op != "=<0" or other.op not in _RELATIONS:
        return False
    if other.op == "==":
        if common_kind(other.args) is not Kind.INTEGER:
            return False
        total = s.combination((1, other.args[0]), (-1, other.args[1]))
    else:
        total = other.args[0]
    # Both are at most zero, so their sum is.
    sums = [
        s.linear((1, one.args[0]), (sign, total)) for sign in (1, -1)[: 1 + (other.op != "=<0")]
    ]
    return any(constant > 0 and not terms for constant, terms in sums)


def are_exclusive(s: Store, ways: Sequence[Way]) -> bool:
    if not all(way.conditions for way in ways):
        return False
    if table := keys_of(ways):
        return len(set(table[1])) == len(ways)
    if len(ways) > _MOST_COMPARED:
        return False
    pairs = combinations([way.conditions for way in ways], 2)
    return all(excludes(s, a, b) or excludes(s, b, a) for a, b in pairs)


def holding(s: Store, ways: Sequence[Way]) -> Value:
    """The condition that some way is taken."""
    if len(ways) > 2 and (table := keys_of(ways)) and table[0]:
        return s.among(table[0], dict.fromkeys(map(_entry, table[1])))
    return s.any_of([way.conditions for way in ways])


def _entry(row: tuple[Term, ...]) -> Any:
    return row[0] if len(row) == 1 else row


def as_function(s: Store, free: Sequence[Var], ways: Sequence[Way]) -> list[Way]:
    """One way for several that exclude each other, or none if none can be taken."""
    table = keys_of(ways) if len(ways) > 2 else None
    conditions = [] if table else _telling_apart(s, ways)

    def leaf(column: Sequence[Value]) -> Value:
        if table and Expr not in map(type, column):
            return s.lookup(table[0], dict(zip(map(_entry, table[1]), column)))
        if table:
            return s.pick(*selector(), column)
        value = column[-1]
        for condition, earlier in zip(conditions[::-1], column[-2::-1]):
            value = s.either(condition, earlier, value)
        return value

    def selector() -> tuple[Expr, Sequence[Term]]:
        if len(ways) == 2:
            return conditions[0], (True, False)
        if table and len(table[0]) == 1:
            return table[0][0], [row[0] for row in table[1]]
        return leaf(range(len(ways))), range(len(ways))

    condition = holding(s, ways)
    if condition is False:
        return []
    merger = Merger(s, leaf, selector, lambda numbers: holding(s, [ways[n] for n in numbers]))
    return [merger.way(free, ways, [] if condition is True else [condition])]


def _telling_apart(s: Store, ways: Sequence[Way]) -> list[Value]:
    """For each way but the last, a condition that holds on it, and on no later one."""
    found = []
    for number, way in enumerate(ways[:-1], 1):
        later = [set(other.conditions) for other in ways[number:]]
        # One that may raise needs the conditions before it.
        sharp = (c for c in way.conditions if c.is_total and all(c.negation in o for o in later))
        found.append(next(sharp, None) or s.joined("and", way.conditions))
    return found


def first_of(s: Store, ways: Sequence[Way]) -> list[Way]:
    """The ways, each taken only if no earlier one is."""
    if len(ways) < 2 or are_exclusive(s, ways):
        return list(ways)
    found, failed = [], list[Expr]()
    for way in ways:
        found.append(way._replace(conditions=[*failed, *way.conditions]))
        holds = s.joined("and", way.conditions)
        if holds is True:
            break
        if holds is not False:
            failed.append(s.negation(holds))
        s.spend(len(failed) // 4)
    return found
