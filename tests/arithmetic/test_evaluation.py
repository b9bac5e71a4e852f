from pathlib import Path

import pytest

from tests.outcomes import outcome, read_table
from tests.support import error

ROWS = read_table(Path(__file__).with_name("functions.txt"))


@pytest.mark.parametrize(("goal", "expected"), ROWS)
def test_compiled_and_evaluated_expressions_agree_with_swi_prolog(goal, expected):
    assert outcome(goal) == expected
    assert outcome(f"_E = ({goal.removeprefix('X is ')}), X is _E") == expected


def test_a_deep_expression_needs_no_host_recursion():
    goal = "numlist(1, 5000, _L), foldl([_N, _A, _A - _N]>>true, _L, 0, _E), X is _E"
    assert outcome(goal) == "X = -12502500"


def test_a_cyclic_expression_is_an_error():
    goal = "_E = _E + 1, catch(_ is _E, error(type_error(Type, _), _), true)"
    assert outcome(goal) == "Type = expression"


@pytest.mark.parametrize("expression", ["9 ^ 9 ^ 99", "1 << (1 << 40)"])
def test_an_integer_too_big_to_hold_is_refused(expression):
    assert outcome(f"X is {expression}") == "! resource_error(integer_size)"


def test_a_query_with_a_timeout_starts_no_step_that_it_could_not_stop():
    goal = "_ is 1 << 5000000"
    assert outcome(goal) == "true"
    assert error("", goal) == "resource_error(integer_size)"  # runs with a timeout
