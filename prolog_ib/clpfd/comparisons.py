"""#= and its kin, and the constraints that are sums or chains of them."""

from __future__ import annotations

from functools import partial
from itertools import pairwise

from prolog_ib.clpfd.expansions import expansion
from prolog_ib.clpfd.expressions import (
    HOLDS,
    RELATIONS,
    Operation,
    Sum,
    difference,
    linear_terms,
    post_call,
    read,
)
from prolog_ib.clpfd.store import Posting, constraint, declare
from prolog_ib.engine.registry import EXPANSIONS
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import Term, Var, deref
from prolog_ib.terms.errors import domain_error, instantiation_error, type_error


def compare(relation: str, posting: Posting, left: Term, right: Term) -> None:
    post_sum(posting, difference(posting, left, right), relation)


def post_sum(posting: Posting, total: Sum, relation: str) -> None:
    """The sum stands in this relation to 0."""
    if not total.parts:
        if not HOLDS[relation](total.constant, 0):
            raise posting.fail()
        return
    if len(total.parts) <= 2:
        if relation == "==" and _post_equation(posting, total):
            return
        if relation == "!=" and _post_disequation(posting, total):
            return
    terms = linear_terms(posting, total)
    linear(posting.net, terms, relation, -total.constant, posting.why)


def _post_equation(posting: Posting, total: Sum) -> bool:
    """Post `X = 3`, `X = Y` or `Z = X*Y`, which need no linear constraint. False for others."""
    (first, factor), *others = total.parts.items()
    if not others and factor:
        value, remainder = divmod(-total.constant, factor)
        if remainder:
            raise posting.fail()
        if type(first) is Var:
            posting.unify(first, value)
        else:
            post_call(posting, first, Variable(value, value))
        return True
    if not factor or total.constant or others[0][1] != -factor:
        return False
    var, call = (first, others[0][0]) if type(first) is Var else (others[0][0], first)
    if type(var) is not Var:
        return False
    result = posting.variable(var)
    if type(call) is Operation:
        post_call(posting, call, result)
    else:
        posting.unify(var, call)
    return True


def _post_disequation(posting: Posting, total: Sum) -> bool:
    """Post `X != Y + 3` or `abs(E) != 3`, of which models have thousands."""
    (first, factor), *others = total.parts.items()
    if factor not in (1, -1):
        return False
    if others:
        second, other_factor = others[0]
        if type(first) is not Var or type(second) is not Var or other_factor != -factor:
            return False
        x, y = posting.variable(first), posting.variable(second)
        posting.net.differ(x, y, -factor * total.constant, posting.why)
        return True
    if type(first) is not Operation or first.name != "abs":
        return False
    inner, distance = first.operands[0], -factor * total.constant
    if distance < 0 or any(type(part) is Operation for part in inner.parts):
        return False
    constant = inner.constant
    for inner.constant in {constant - distance, constant + distance}:
        post_sum(posting, inner, "!=")
    return True


for _name, _relation in RELATIONS.items():
    declare(_name, 2, partial(compare, _relation))
    EXPANSIONS[_name, 2] = partial(expansion, _name)


@constraint("$constrain")
def constrain(posting: Posting, goal: Term) -> None:
    """What an expansion calls where the operands are not all known."""
    goal = deref(goal)
    if type(goal) is not tuple or len(goal) != 3 or goal[0] not in RELATIONS:
        raise domain_error("clpfd_comparison", goal)
    compare(RELATIONS[goal[0]], posting, goal[1], goal[2])


def _relation_named(posting: Posting, term: Term, domain: str) -> str:
    name = posting.follow(term)
    if type(name) is Var:
        raise instantiation_error()
    if type(name) is not str or name not in RELATIONS:
        raise domain_error(domain, name)
    return RELATIONS[name]


def _operands(posting: Posting, term: Term) -> list[Term]:
    items = posting.items(term)
    for item in map(deref, items):
        if type(item) is not int and type(item) is not Var:
            raise type_error("integer", item)
    return items


@constraint("sum")
def sum_(posting: Posting, items: Term, name: Term, expression: Term) -> None:
    _weighted(posting, [(item, 1) for item in _operands(posting, items)], name, expression)


@constraint("scalar_product")
def scalar_product(
    posting: Posting, weights: Term, items: Term, name: Term, expression: Term
) -> None:
    factors, operands = posting.integers(weights), _operands(posting, items)
    if len(factors) != len(operands):
        raise posting.fail()
    _weighted(posting, list(zip(operands, factors)), name, expression)


def _weighted(
    posting: Posting, multiples: list[tuple[Term, int]], name: Term, expression: Term
) -> None:
    relation = _relation_named(posting, name, "scalar_product_relation")
    post_sum(posting, read(posting, [(expression, -1), *reversed(multiples)]), relation)


@constraint("chain")
def chain(posting: Posting, items: Term, name: Term) -> None:
    operands = _operands(posting, items)
    relation = _relation_named(posting, name, "chain_relation")
    if relation == "!=":
        raise domain_error("chain_relation", name)
    for left, right in pairwise(operands):
        compare(relation, posting, left, right)
