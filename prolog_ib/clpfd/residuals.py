"""What is left of the constraints, as goals that would post it again."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

from prolog_ib.clpfd.domains import domain_term
from prolog_ib.clpfd.expressions import RELATIONS, Terms
from prolog_ib.clpfd.store import MODULE
from prolog_ib.propagation.intervals import INF, Intervals
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import Term, Var, deref, fresh, make_list

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_NAMES = {relation: name for name, relation in RELATIONS.items()}


def goals_on(m: Machine, variable: Variable, seen: set[Any]) -> list[Term]:
    """The goals on a variable, and on the auxiliary variables that they lead to."""
    goals: list[Term] = []
    reached = [variable]
    for each in reached:
        if each in seen or each.lo == each.hi:
            continue
        m.glance()
        seen.add(each)
        constraints = m.local[MODULE].constraints_on(each) if MODULE in m.local else []
        if each.intervals() != ((-INF, INF),) or not constraints:
            goals += _domain(each, seen)
        for constraint in constraints:
            if constraint.post.__name__ == "watch":  # a propagator that is written in Prolog
                _, goal, state = constraint.arguments[-1].value
                if type(state := deref(state)) is Var and state not in seen:
                    seen.add(state)
                    goals.append(deref(goal))
            elif constraint.key not in seen:
                seen.add(constraint.key)
                if constraint.post.__name__ == "cumulative":  # it needs its domains first
                    goals += [goal for x in constraint.variables() for goal in _domain(x, seen)]
                goals += getattr(_Goals, constraint.post.__name__)(*constraint.arguments)
                reached += [x for x in constraint.variables() if x.owner not in m.suspensions]
    return goals


def _domain(variable: Variable, seen: set[Any]) -> list[Term]:
    if ("in", variable) in seen or variable.lo == variable.hi:
        return []
    seen.add(("in", variable))
    return [("in", _term(variable), domain_term(variable.intervals()))]


def _term(variable: Variable) -> Term:
    if variable.lo == variable.hi:
        return variable.lo
    if variable.owner is None:
        variable.owner = fresh()
    return variable.owner


def _list(variables: Sequence[Variable]) -> Term:
    return make_list([_term(each) for each in variables])


def _joined(name: str, parts: list[Term]) -> Term:
    return reduce(lambda left, right: (name, left, right), parts) if parts else 0


def _comparison(terms: Terms, relation: str, constant: int) -> Term:
    """With no negative coefficient, and otherwise in the forms that SWI-Prolog shows."""
    constant -= sum(factor * x.lo for factor, x in terms if x.lo == x.hi)
    terms = [(factor, x) for factor, x in terms if x.lo != x.hi]
    if all(factor < 0 for factor, _ in terms):
        terms, constant = [(-factor, x) for factor, x in terms], -constant
        relation = relation.translate(str.maketrans("<>", "><"))
    left, right = (
        [_term(x) if c == sign else ("*", c * sign, _term(x)) for c, x in terms if c * sign > 0]
        for sign in (1, -1)
    )
    if relation == "<=" and len(left) == len(right) == 1 and not constant:
        return ("#>=", right[0], left[0])
    if constant < 0 and right and relation in ("==", "!="):
        left.append(-constant)
    elif constant:
        right.append(constant)
    sides = [_joined("+", left), _joined("+", right)]
    is_simple = [type(side) is not tuple for side in sides]
    if (relation, is_simple) in (("==", [True, False]), ("!=", [False, True])):
        sides.reverse()
    return (_NAMES[relation], *sides)


def _call(name: str, operands: list[Variable]) -> Term:
    if name == "*" and operands[0] is operands[1]:
        return ("^", _term(operands[0]), 2)
    return (name, *map(_term, operands))


class _Goals:
    """For each posting function of `propagation`, the goals for the same arguments."""

    @staticmethod
    def linear(terms: Terms, relation: str, constant: int) -> list[Term]:
        return [_comparison(terms, relation, constant)]

    @staticmethod
    def function(name: str, operands: list[Variable], result: Variable) -> list[Term]:
        sides = _call(name, operands), _term(result)
        return [("#=", *(reversed(sides) if name in ("abs", "min", "max") else sides))]

    @staticmethod
    def when_defined(
        name: str, operands: list[Variable], result: Variable, defined: Variable
    ) -> list[Term]:
        call, truth = _call(name, operands), _term(defined)
        return [
            ("#<==>", ("#=", call, _term(result)), truth),
            ("#==>", ("#=", call, call), truth),
            ("#\\/", truth, ("#=", _term(result), 0)),
        ]

    @staticmethod
    def reified(truth: Variable, terms: Terms, relation: str, constant: int) -> list[Term]:
        return [("#<==>", _comparison(terms, relation, constant), _term(truth))]

    @staticmethod
    def implied(truth: Variable, terms: Terms, relation: str, constant: int) -> list[Term]:
        return [("#==>", _term(truth), _comparison(terms, relation, constant))]

    @staticmethod
    def reified_in(truth: Variable, x: Variable, domain: Intervals) -> list[Term]:
        return [("#<==>", ("in", _term(x), domain_term(domain)), _term(truth))]

    @staticmethod
    def either(conditions: list[tuple[Terms, str, int]]) -> list[Term]:
        return [_joined("#\\/", [_comparison(*each) for each in conditions])]

    @staticmethod
    def all_different(xs: list[Variable]) -> list[Term]:
        return [("all_different", _list(xs))]

    @staticmethod
    def all_distinct(xs: list[Variable]) -> list[Term]:
        return [("all_distinct", _list(xs))]

    @staticmethod
    def element(index: Variable, xs: list[Variable], value: Variable, first: int) -> list[Term]:
        return [("element", _term(index), _list(xs), _term(value))]

    @staticmethod
    def table(xs: list[Variable], rows: list[tuple[int, ...]]) -> list[Term]:
        return [("tuples_in", make_list([_list(xs)]), make_list([*map(make_list, rows)]))]

    @staticmethod
    def cardinality(xs: list[Variable], keys: list[int], counts: list[Variable]) -> list[Term]:
        pairs = [("-", key, _term(count)) for key, count in zip(keys, counts)]
        return [("global_cardinality", _list(xs), make_list(pairs))]

    @staticmethod
    def lex_at_most(xs: list[Variable], ys: list[Variable]) -> list[Term]:
        return [("lex_chain", make_list([_list(xs), _list(ys)]))]

    @staticmethod
    def circuit(xs: list[Variable], first: int) -> list[Term]:
        return [("circuit", _list(xs))]

    @staticmethod
    def cumulative(
        starts: list[Variable], durations: list[Variable], uses: list[Variable], limit: int
    ) -> list[Term]:
        tasks = [
            ("task", _term(start), _term(duration), fresh(), _term(use), fresh())
            for start, duration, use in zip(starts, durations, uses)
        ]
        return [("cumulative", make_list(tasks), make_list([("limit", limit)]))]

    @staticmethod
    def no_overlap(starts: list[Variable], durations: list[Variable]) -> list[Term]:
        return [("serialized", _list(starts), _list(durations))]

    @staticmethod
    def disjoint(boxes: list[Sequence[Variable]]) -> list[Term]:
        return [("disjoint2", make_list([("r", *map(_term, box)) for box in boxes]))]

    @staticmethod
    def automaton(
        xs: list[Variable], sources: list[int], sinks: list[int], arcs: list[tuple[int, int, int]]
    ) -> list[Term]:
        nodes = [("source", each) for each in sources] + [("sink", each) for each in sinks]
        moves = make_list([("arc", *arc) for arc in arcs])
        return [("automaton", _list(xs), make_list(nodes), moves)]
