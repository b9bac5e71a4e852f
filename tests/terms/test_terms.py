"""Order, copying and walking, also on terms that are deep, shared or cyclic."""

import math
from itertools import product

import pytest

from prolog_ib.terms import (
    CONS,
    NIL,
    Str,
    compare,
    copy_term,
    deref,
    fresh,
    is_cyclic,
    is_ground,
    list_items,
    make_list,
    resolve,
    sort_keys,
    split_list,
    variables,
)
from prolog_ib.terms.errors import Thrown

ASCENDING = [
    *(fresh(), math.nan, -1, -0.0, 0.0, 0, 1.0, 1, 1.5, 10**30, Str("z"), NIL, "A", "a", "ab"),
    *(("z", 1), ("f", 1, "b"), ("f", 2, "a"), ("g", 0, 0), ("a", 0, 0, 0)),
]


def bound(value):
    var = fresh()
    var.ref = value
    return var


def cycle(*shape):
    knot = fresh()
    knot.ref = (*shape, knot)
    return knot


def deep(leaf):
    for _ in range(10_000):
        leaf = ("f", leaf, "x")
    return leaf


def shared(leaf):
    """A term of 2**100 nodes, if they were all written out."""
    for _ in range(100):
        leaf = ("f", leaf, leaf)
    return leaf


def test_the_standard_order():
    for (i, left), (j, right) in product(enumerate(ASCENDING), repeat=2):
        assert compare(bound(left), right) == (i > j) - (i < j)


@pytest.mark.parametrize("terms", [ASCENDING, [1, 2], ["a", "b"], [1, deep(1), deep(2)]], ids=len)
def test_sort_keys_follow_the_standard_order(terms):
    keys = sort_keys(terms[::-1])
    assert sorted(range(len(terms)), key=keys.__getitem__) == list(range(len(terms)))[::-1]


@pytest.mark.parametrize("build", [deep, shared, lambda leaf: cycle("f", leaf)])
def test_awkward_terms_are_compared_walked_and_copied(build):
    var = fresh()
    term = build(var)
    copy = copy_term(term)
    (renamed,) = variables(copy)
    assert list(variables(term)) == [var] != [renamed]
    var.ref, renamed.ref = 1, 2
    assert is_ground(term)
    assert (compare(term, copy), compare(term, build(1))) == (-1, 0)


def test_only_a_cycle_is_cyclic():
    assert is_cyclic(("g", copy_term(cycle("f"))))
    assert not is_cyclic(shared(fresh()))


def test_resolve_keeps_variables_and_outlives_bindings():
    free, taken = fresh(), bound("a")
    term = resolve(("f", free, taken))
    taken.ref = None
    assert term == ("f", free, "a")


def test_lists_are_split_through_bindings():
    tail = fresh()
    assert split_list(make_list([bound(1)], bound(make_list([2], tail)))) == ([1, 2], tail)
    assert type(deref(split_list(cycle(CONS, "a"))[1])) is tuple


@pytest.mark.parametrize(
    ("term", "formal"), [(make_list([1], fresh()), "instantiation_error"), ("a", "type_error")]
)
def test_list_items_wants_a_proper_list(term, formal):
    with pytest.raises(Thrown) as raised:
        list_items(term)
    assert formal in raised.value.ball[1]
