"""Global constraints on lists of integers. Each imports its propagator when it is first posted."""

from __future__ import annotations

from itertools import pairwise

from prolog_ib.clpfd.store import Posting, constraint
from prolog_ib.engine.reasons import follow
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.network import Conflict
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import Term, Var, deref, is_compound, make_list
from prolog_ib.terms.errors import domain_error, instantiation_error


def _undecided(posting: Posting, items: Term) -> list[Variable]:
    """The variables that must differ. Known integers are only tested, and leave none."""
    reasons: dict[int, int] = {}
    terms = posting.items(items)
    if any(type(deref(term)) is not int for term in terms):
        return [posting.variable(term) for term in terms]
    for term in terms:
        value, why = follow(posting.m, term, 0)
        if value in reasons:
            raise Conflict(posting.why | why | reasons[value])
        reasons[value] = why
    return []


@constraint("all_different")
def all_different(posting: Posting, items: Term) -> None:
    from prolog_ib.propagation.different import all_different

    if variables := _undecided(posting, items):
        all_different(posting.net, variables, posting.why)


@constraint("all_distinct")
def all_distinct(posting: Posting, items: Term) -> None:
    from prolog_ib.propagation.distinct import all_distinct

    if variables := _undecided(posting, items):
        all_distinct(posting.net, variables, posting.why)


@constraint("element")
def element(posting: Posting, index: Term, items: Term, value: Term) -> None:
    variables = posting.variables(items)
    position = posting.follow(index)
    if type(position) is int and 1 <= position <= len(variables):
        posting.variable(value)
        posting.unify(value, posting.items(items)[position - 1])
    else:
        _element(posting, posting.variable(index), variables, posting.variable(value))


def _element(posting: Posting, index: Variable, items: list[Variable], value: Variable) -> None:
    from prolog_ib.propagation.element import element

    element(posting.net, index, items, value, 1, posting.why)


@constraint("tuples_in")
def tuples_in(posting: Posting, tuples: Term, relation: Term) -> None:
    from prolog_ib.propagation.table import table

    lists = [posting.variables(each) for each in posting.items(tuples, ("list", "list"))]
    rows = [tuple(posting.integers(row)) for row in posting.items(relation, ("list", "list"))]
    for variables in lists:
        fitting = [row for row in rows if len(row) == len(variables)]
        if not fitting:
            raise posting.fail()
        table(posting.net, variables, fitting, posting.why)


@constraint("global_cardinality")
def global_cardinality(posting: Posting, items: Term, pairs: Term, options: Term = None) -> None:
    from prolog_ib.propagation.cardinality import cardinality

    variables, keys, counts = posting.variables(items), [], []
    for pair in map(posting.follow, posting.items(pairs)):
        if not is_compound(pair, "-", 2):
            raise instantiation_error() if type(pair) is Var else domain_error("gcc_pair", pair)
        keys.append(posting.integer(pair[1]))
        counts.append(posting.variable(pair[2]))
    if len(set(keys)) < len(keys):
        raise domain_error("gcc_unique_key_pairs", pairs)
    cardinality(posting.net, variables, keys, counts, posting.why)
    # consistency(value) asks for less pruning in less time. It changes no solution.
    for option in map(posting.follow, [] if options is None else posting.items(options)):
        if is_compound(option, "cost", 2):
            _cost(posting, variables, keys, option[1], option[2])
        elif not is_compound(option, "consistency", 1):
            unknown = domain_error("global_cardinality_option", option)
            raise instantiation_error() if type(option) is Var else unknown


def _cost(
    posting: Posting, variables: list[Variable], keys: list[int], cost: Term, matrix: Term
) -> None:
    from prolog_ib.propagation.table import table

    rows = [posting.integers(row) for row in posting.items(matrix)]
    if len(rows) != len(variables):
        raise posting.fail()
    terms = [(-1, posting.variable(cost))]
    for variable, row in zip(variables, rows):
        terms.append((1, Variable()))
        table(posting.net, [variable, terms[-1][1]], list(zip(keys, row)), posting.why)
    linear(posting.net, terms, "==", 0, posting.why)


@constraint("lex_chain")
def lex_chain(posting: Posting, lists: Term) -> None:
    from prolog_ib.propagation.lex import lex_at_most

    rows = [posting.variables(row) for row in posting.items(lists, ("list", "list"))]
    for earlier, later in pairwise(rows):
        if len(earlier) != len(later):
            raise posting.fail()
        lex_at_most(posting.net, earlier, later, posting.why)


@constraint("circuit")
def circuit(posting: Posting, items: Term) -> None:
    from prolog_ib.propagation.circuit import circuit

    if variables := posting.variables(items):
        circuit(posting.net, variables, 1, posting.why)


@constraint("transpose", narrows=False)
def transpose(posting: Posting, matrix: Term, transposed: Term) -> None:
    rows = [posting.items(row) for row in posting.items(matrix, ("list", "list"))]
    if len(set(map(len, rows))) > 1:
        raise posting.fail()
    posting.unify(transposed, make_list([make_list(column) for column in zip(*rows)]))
