import pytest

from prolog_ib.syntax import read_term
from tests.support import machine

PROGRAM = """
pure(1).
even(0). even(N) :- M is N - 1, odd(M).
odd(N) :- M is N - 1, even(M).
loud(X) :- write(X).
ping :- pong. pong :- ping. pong :- loud(1).
quiet --> [a], { pure(_) }.
noisy --> [a], { loud(1) }.
"""


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("even(4)", False),
        ("ping", True),
        ("missing", True),
        ("G", True),
        ("\\+ (pure(X) ; even(X))", False),
        ("\\+ (pure(X) ; loud(X))", True),
        ("maplist(pure, L)", False),
        ("maplist(loud, L)", True),
        ("maplist(maplist(loud), L)", True),
        ("maplist(call, [pure], L)", True),
        ("maplist([X]>>pure(X), L)", False),
        ("maplist([X]>>loud(X), L)", True),
        ("setof(X, Y^pure(X), L)", False),
        ("setof(X, Y^loud(X), L)", True),
        ("phrase((quiet, [b]), L)", False),
        ("phrase((quiet, noisy), L)", True),
        ("X is 1 + 2", False),
        ("X is 1 + random(2)", True),
        ("user:loud(1)", True),
    ],
)
def test_whether_a_goal_may_have_an_effect(goal, expected):
    m, _ = machine(PROGRAM, "true")
    assert m.program.compiler.has_effect(read_term(goal).term) is expected


def test_it_is_decided_again_when_the_program_changes():
    program = machine(":- dynamic hook/0. go :- hook.", "true")[0].program
    assert not program.compiler.has_effect("go")
    program.add_clause((":-", "hook", "nl"), dynamic=True)
    assert program.compiler.has_effect("go")
