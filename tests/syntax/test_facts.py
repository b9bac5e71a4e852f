"""The quick path for plain facts may decline, but must never disagree with the full reader."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prolog_ib.syntax import Operators
from prolog_ib.syntax.brackets import nest
from prolog_ib.syntax.builder import Builder
from prolog_ib.syntax.facts import plain_fact
from prolog_ib.syntax.precedence import Resolver
from prolog_ib.terms import compare

constants = st.sampled_from(
    ["a", "b_1", "dynamic", "mod", "0", "-7", "007", "2.50", "-0.0", "'A, b)'", "''", '"s"', "[]"]
)
gaps = st.sampled_from([",", ", ", " ,\n\t"])
facts = st.recursive(
    constants,
    lambda inner: st.builds(
        lambda shape, gap, parts: shape.format(gap.join(parts)),
        st.sampled_from(["f({})", "mod( {} )", "[{}]", "[ {} ]"]),
        gaps,
        st.lists(inner, min_size=1, max_size=3),
    ),
    max_leaves=8,
)
seeded = settings(derandomize=True, max_examples=200, deadline=None, database=None)


def agrees(term, source, double_quotes):
    builder = Builder({"double_quotes": double_quotes})
    return compare(term, Resolver(source, Operators(), builder).resolve(nest(source))) == 0


@seeded
@given(facts, st.sampled_from(["string", "codes", "chars", "atom"]))
def test_a_plain_fact_takes_the_quick_path(source, double_quotes):
    assert agrees(plain_fact(source, double_quotes), source, double_quotes)


@seeded
@given(facts, st.integers(0, 40), st.integers(0, 2), st.text("()[],|'\"\\ .-_0eX%é", max_size=2))
def test_a_damaged_fact_is_declined_or_read_alike(fact, place, dropped, added):
    place %= len(fact)
    source = fact[:place] + added + fact[place + dropped :]
    term = plain_fact(source, "string")
    assert term is None or agrees(term, source, "string")


@pytest.mark.parametrize("source", ["f(X)", "f(a-1)", "f(a", "f(a]", "a, b", "f(1.0e5)", "f(0'a)"])
def test_anything_else_is_declined(source):
    assert plain_fact(source, "string") is None
