"""The built-ins for terms, integers, text and sorting, against the tables in `tables/`."""

import re
from pathlib import Path

import pytest

from prolog_ib.syntax import read_spans
from tests.outcomes import outcome, read_table
from tests.support import error, machine

TABLES = sorted(Path(__file__).with_name("tables").glob("*.txt"))
ROWS = [row for path in TABLES for row in read_table(path)]


@pytest.mark.parametrize(("goal", "expected"), ROWS)
def test_outcome(goal, expected):
    assert outcome(goal) == expected


def with_an_earlier_choice(goal):
    """Goals in which an argument gets its value only from the second branch of a choice."""
    for start, end, _ in read_spans(goal)[1].args:
        call, binding = f"{goal[:start]} _V {goal[end:]}", f"_V = ({goal[start:end]})"
        yield f"(true ; {binding}), {call}, {binding}"


# Left out: goals that would go through all of Unicode, or write the name of a variable.
UNSUITABLE = re.compile(r"(char|code)_type(?!.*digit)|term_(to_atom|string)\((?!T,)")
SOLVED = [goal for goal, result in ROWS if result[0] not in "!f" and not UNSUITABLE.search(goal)]


@pytest.mark.parametrize("goal", SOLVED)
def test_no_jump_skips_a_choice_that_would_bind_an_argument(goal):
    for variant in with_an_earlier_choice(goal):
        expected = outcome(variant, "chronological")
        assert expected[0] == "!" or outcome(variant, "backjump") == expected, variant


@pytest.mark.parametrize(
    "test",
    [
        "sort([X, 2], [2])",
        "msort([X, 2], L), L = [2, 2]",
        "\\+ is_set([X, 2])",
        "sum_list([X, 1], 3)",
        "succ(X, 3)",
        "T =.. [f, X], arg(1, T, 2)",
        "atom_length(X, N), N < X",
        "number_codes(X, Codes), Codes = `2`",
        "atom_concat(a, X, a2)",
        "sub_atom(abc, X, 1, _, c)",
        "atomic_list_concat([a, X], -, A), A = 'a-2'",
    ],
)
def test_a_pure_built_in_does_not_stop_a_jump(test):
    m, _ = machine(f"p :- member(X, [1, 2]), between(1, 500, _), {test}.", "p")
    m.next()
    assert m.stats.inferences < 50


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("text_concat(a, 1, X)", "X = a1"),
        ('text_concat(X, "b", ab)', 'X = "a"'),
        ("text_concat([a], b, X)", "X = [a,b]"),
        ("text_concat(`a`, X, `ab`)", "X = [98]"),
        ("char_type('(', paren)", "true"),
        ("compound_name_arity(T, f, 0)", "! representation_error(compound_without_arguments)"),
    ],
)
def test_where_swi_prolog_is_no_guide(goal, expected):
    assert outcome(goal) == expected


@pytest.mark.parametrize("use", ["term_to_atom(T, _)", "term_hash(T, _)"])
def test_a_time_limit_stops_the_writing_of_an_enormous_text(use):
    doubled = "numlist(1, 99, L), foldl([_, A, f(A, A)]>>true, L, a, T)"
    assert error("", f"{doubled}, call_with_time_limit(0.05, {use})") == "time_limit_exceeded"
