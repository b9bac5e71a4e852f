"""Uncaught balls in plain words."""

import pytest

from prolog_ib.loader import describe
from prolog_ib.syntax import read_term


@pytest.mark.parametrize(
    ("ball", "words"),
    [
        ("oops(1)", "Unhandled exception: oops(1)"),
        ("time_limit_exceeded", "Time limit exceeded"),
        ("error(_, _)", "Unhandled exception: error(_"),
        ("error(odd(1), _)", "Unknown error term: odd(1)"),
        ("error(instantiation_error, context(system:(is)/2, _))", "(is)/2: Arguments are not"),
        ("error(type_error(evaluable, a/0), _)", "Arithmetic: `a/0' is not a function"),
        ("error(type_error(atom, [a]), _)", "Type error: `atom' expected, found `[a]' (a list)"),
        (
            "error(domain_error(a, b), context(_, why))",
            "Domain error: `a' expected, found `b' (why)",
        ),
        ("error(existence_error(source_sink, 'a.pl'), _)", "File `a.pl' does not exist"),
        ("error(syntax_error(why), file('a.pl', 2, 1, 9))", "a.pl:2:1: Syntax error: why"),
        ("error(format_argument_type(d, 1.5), _)", "Format error: ~d cannot write `1.5'"),
        ("error(existence_error(stream, s), _)", "stream `s' does not exist"),
        ("error(evaluation_error(zero_divisor), _)", "Arithmetic: evaluation error: zero_divisor"),
    ],
)
def test_wording(loading, ball, words):
    assert describe(loading.program, read_term(ball).term).startswith(words)


@pytest.mark.parametrize(
    ("unknown", "hint"),
    [
        ("parent/1", "parent/2"),
        ("parnet/2", "parent/2"),
        ("grand_parent/2", "grandParent/2"),
        ("lenght/2", "length/2"),
        ("apend/3", "append/3"),
        ("xyzzy/1", None),
    ],
)
def test_did_you_mean(loading, unknown, hint):
    loading.load("parent(a, b). grandParent(a, c).")
    ball = read_term(f"error(existence_error(procedure, {unknown}), _)").term
    lines = [line.strip() for line in describe(loading.program, ball).splitlines()]
    assert lines == [f"Unknown procedure: {unknown}", *([f"Did you mean {hint}?"] if hint else [])]


def test_a_huge_culprit_is_cut_short(loading):
    ball = read_term(f"error(type_error(atom, {list(range(5000))}), _)").term
    assert len(describe(loading.program, ball)) < 200


@pytest.mark.parametrize(
    ("program", "is_suggested"),
    [
        ("p(X, Y) :- p(X, Z), e(Z, Y).", True),
        ("p(X, Y) :- q(X, Y). q(X, Y) :- e(X, Y) ; p(Y, X).", True),
        ("p([_|T], N) :- p(T, M), N is M + 1.", False),
        ("p(X, Y) :- Z is X + 1, p(Z, Y), e(Y, Y).", False),
    ],
)
def test_runaway_left_recursion_suggests_tabling(loading, program, is_suggested):
    loading.load(program)
    ball = read_term("error(resource_error(stack_overflow), context(p/2, _))").term
    assert ("`:- table p/2.`" in describe(loading.program, ball)) == is_suggested
