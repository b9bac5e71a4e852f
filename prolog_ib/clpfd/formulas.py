"""Reification. Every formula is read as one linear condition, over truth values if need be.

X #> 3 #\\/ (B #/\\ Y #= 2)    is    P + Q >= 1,  P <-> X > 3,  Q <-> B + R >= 2,  R <-> Y = 2
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from prolog_ib.clpfd.comparisons import compare
from prolog_ib.clpfd.domains import read_domain
from prolog_ib.clpfd.expressions import RELATIONS, Terms, difference, linear_terms
from prolog_ib.clpfd.store import Posting, declare, post_goal
from prolog_ib.propagation import intervals
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.reified import either, reified, reified_in
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import Term, Var, is_compound
from prolog_ib.terms.errors import domain_error

_OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
#: The connectives that are a disjunction or its negation: which, and the sign of each side in it.
_DISJUNCTIONS = {
    "#\\/": (True, True, True),
    "#==>": (True, False, True),
    "#<==": (True, True, False),
    "#/\\": (False, False, False),
}


class _Condition(NamedTuple):
    terms: Terms
    relation: str
    constant: int

    def signed(self, sign: bool) -> _Condition:
        return self if sign else _Condition(self.terms, _OPPOSITE[self.relation], self.constant)


def _is_true(truth: Variable) -> _Condition:
    return _Condition([(1, truth)], "==", 1)


def _connective(term: Term) -> str:
    return term[0] if type(term) is tuple and len(term) == 3 else ""


def _stripped(posting: Posting, term: Term, sign: bool) -> tuple[Term, bool]:
    """Without its leading negations."""
    while is_compound(term := posting.follow(term), "#\\", 1):
        posting.m.glance()
        term, sign = term[1], not sign
    return term, sign


def _disjuncts(posting: Posting, formula: Term, sign: bool) -> list[tuple[Term, bool]]:
    """The formulas of which one must have its sign, for the whole to have this one."""
    found, pending = [], [(formula, sign)]
    while pending:
        posting.m.glance()
        term, sign = _stripped(posting, *pending.pop())
        form = _DISJUNCTIONS.get(_connective(term))
        if form and form[0] == sign:
            pending += (term[2], form[2]), (term[1], form[1])
        else:
            found.append((term, sign))
    return found


def _condition(posting: Posting, formula: Term, sign: bool = True) -> _Condition:
    term, sign = _stripped(posting, formula, sign)
    name = _connective(term)
    if name in RELATIONS:
        defined: list[Variable] = []
        total = difference(posting, term[1], term[2])
        terms = linear_terms(posting, total, defined)
        condition = _Condition(terms, RELATIONS[name], -total.constant)
        if defined:  # a comparison is false where either side has no value
            defined.append(_truth(posting, condition))
            condition = _Condition([(1, each) for each in defined], ">=", len(defined))
    elif name in _DISJUNCTIONS:
        positive = _DISJUNCTIONS[name][0]
        parts = [_condition(posting, *part) for part in _disjuncts(posting, term, positive)]
        truths = [(1, _truth(posting, part)) for part in parts]
        condition = _Condition(truths, ">=", 1).signed(positive)
    elif name in ("#<==>", "#\\"):
        left, right = (_truth(posting, _condition(posting, side)) for side in term[1:])
        condition = _Condition([(1, left), (-1, right)], "==", 0).signed(name == "#<==>")
    else:
        condition = _is_true(_atom(posting, term))
    return condition.signed(sign)


def _atom(posting: Posting, term: Term) -> Variable:
    """The truth value of a formula that is neither a comparison nor a connective."""
    if is_compound(term, "?", 1) or is_compound(term, "#", 1):
        term = posting.follow(term[1])
    if type(term) is Var or (type(term) is int and term in (0, 1)):
        truth = posting.variable(term)
        posting.net.restrict(truth, ((0, 1),), posting.why)
        return truth
    name = _connective(term)
    if name == "tuples_in":
        rows = [posting.items(row) for row in posting.items(term[2])]
        tuples = [_among(posting.items(each), rows) for each in posting.items(term[1])]
        return _truth(posting, _condition(posting, _joined("#/\\", tuples, 1)))
    if name not in ("in", "in_set"):
        raise domain_error("clpfd_reifiable_expression", term)
    truth, variable, domain = (
        Variable(0, 1),
        posting.variable(term[1]),
        read_domain(posting, term[2]),
    )
    reified_in(posting.net, truth, variable, domain, posting.why)
    return truth


def _among(items: list[Term], rows: list[list[Term]]) -> Term:
    fitting = [zip(items, row) for row in rows if len(row) == len(items)]
    return _joined("#\\/", [_joined("#/\\", [("#=", *p) for p in row], 1) for row in fitting], 0)


def _joined(name: str, formulas: list[Term], whole: Term) -> Term:
    for formula in formulas:
        whole = (name, whole, formula)
    return whole


def _truth(posting: Posting, condition: _Condition) -> Variable:
    if len(condition.terms) == 1 and condition[1:] == ("==", 1):
        factor, variable = condition.terms[0]
        if factor == 1 and variable.lo >= 0 and variable.hi <= 1:
            posting.why |= variable.why
            return variable
    truth = Variable(0, 1)
    reified(posting.net, truth, *condition, posting.why)
    return truth


def impose(posting: Posting, formula: Term) -> None:
    """Make a formula true, with as few truth values as its form allows."""
    pending = [(formula, True)]
    while pending:
        posting.m.glance()
        term, sign = _stripped(posting, *pending.pop())
        name = _connective(term)
        if name in _DISJUNCTIONS:
            positive, left, right = _DISJUNCTIONS[name]
            if sign == positive:
                _impose_one_of(posting, _disjuncts(posting, term, sign))
            else:
                pending += (term[2], not right), (term[1], not left)
        elif sign and name in RELATIONS:
            compare(RELATIONS[name], posting, term[1], term[2])
        elif sign and name in ("in", "tuples_in"):
            post_goal(posting, term)
        elif name == ("#<==>" if sign else "#\\"):
            _impose_same(posting, posting.follow(term[1]), posting.follow(term[2]))
        else:
            condition = _condition(posting, term, sign)
            linear(posting.net, *condition, posting.why)


def _impose_same(posting: Posting, left: Term, right: Term) -> None:
    if type(left) is tuple and type(right) is not tuple:
        left, right = right, left
    truth = _truth(posting, _condition(posting, left))
    if type(left) is Var and type(right) is Var:
        posting.unify(left, right)
    elif _connective(right) == "in":
        variable, domain = posting.variable(right[1]), read_domain(posting, right[2])
        reified_in(posting.net, truth, variable, domain, posting.why)
    else:
        condition = _condition(posting, right)
        reified(posting.net, truth, *condition, posting.why)


def _impose_one_of(posting: Posting, disjuncts: list[tuple[Term, bool]]) -> None:
    if all(sign and _connective(term) == "in" for term, sign in disjuncts):
        first = posting.follow(disjuncts[0][0][1])
        if all(posting.follow(term[1]) is first for term, _ in disjuncts):
            domains = [term[2] for term, _ in disjuncts]
            return post_goal(posting, ("in", first, _joined("\\/", domains[1:], domains[0])))
    conditions = [_condition(posting, *disjunct) for disjunct in disjuncts]
    first = conditions[0].terms
    if len(first) == 1 and all(each[:2] == (first, "==") for each in conditions):
        factor, variable = first[0]  # X #= 1 #\/ X #= 3 is a domain
        values = [each.constant // factor for each in conditions if each.constant % factor == 0]
        posting.net.restrict(variable, intervals.of_values(values), posting.why)
    else:
        either(posting.net, list(conditions), posting.why)


def _post_connective(name: str, posting: Posting, *sides: Term) -> None:
    impose(posting, (name, *sides))


for _name in (*_DISJUNCTIONS, "#<==>", "#\\"):
    declare(_name, 2, partial(_post_connective, _name))
declare("#\\", 1, partial(_post_connective, "#\\"))
