"""plunit's options."""

import pytest


@pytest.mark.parametrize(
    ("options", "passing", "failing"),
    [
        ("[]", "true", "fail"),
        ("[nondet]", "member(_, [1, 2])", "throw(a)"),
        ("fail", "fail", "true"),
        ("X = 1", "true", "X = 2"),
        ("[true(X > 0), true(X < 2)]", "X = 1", "X = 2"),
        ("all(X == [2, 1])", "member(X, [2, 1])", "member(X, [1, 2])"),
        ("all(X =:= [2])", "X = 1 + 1", "member(X, [2, 2])"),
        ("set(X == [1, 2])", "member(X, [2, 1, 2])", "X = 1"),
        ("throws(a)", "throw(a)", "throw(b)"),
        ("exception(a)", "throw(a)", "true"),
        ("error(type_error(_, _))", "atom_length(f(x), _)", "atom_length(_, _)"),
        ("error(a, b)", "throw(error(a, b))", "throw(error(a, c))"),
        ("forall(member(X, [1, 2]))", "X > 0", "X > 1"),
        ("[setup(X = 1), cleanup(X == 1)]", "X == 1", "var(X)"),
        ("occurs_check(true)", "X \\= f(X)", "X = f(X)"),
        ("sto(rational_trees)", "X = f(X)", "X \\= f(X)"),
        ("timeout(0.2)", "true", "sleep(5)"),
        ("[]", "assertion(true)", "assertion(fail)"),
    ],
)
def test_an_option_tells_a_pass_from_a_failure(loading, options, passing, failing):
    for unit, body in (("good", passing), ("bad", failing)):
        loading.load(f":- begin_tests({unit}). test(t, {options}) :- {body}. :- end_tests({unit}).")
    assert not loading.errors
    assert loading.values("member(X, [good, bad]), run_tests(X)") == ["good"]


@pytest.mark.parametrize(
    ("unit", "test", "printed", "summary"),
    [
        ("[setup(write(<)), cleanup(write(>))]", "cleanup(write(.))", "<t.>", "0 passed, 1 failed"),
        ("[condition(fail)]", "[]", "", "0 passed, 0 failed"),
        ("[]", "condition(fail)", "", "0 passed, 0 failed"),
        ("[blocked(why)]", "[]", "", "0 passed, 0 failed, 1 blocked"),
        ("[]", "blocked(why)", "", "0 passed, 0 failed, 1 blocked"),
        ("[]", "fixme(why)", "t", "0 passed, 0 failed, 1 fixme"),
        ("[setup(fail)]", "fail", "", "0 passed, 1 failed"),
        ("[]", "[fail, setup(throw(a))]", "", "0 passed, 1 failed"),
        ("[]", "[fail, forall(member(_, [1, 2]))]", "tt", "2 passed, 0 failed"),
    ],
)
def test_what_is_run(loading, capsys, unit, test, printed, summary):
    loading.load(f":- begin_tests(u, {unit}). test(t, {test}) :- write(t), fail. :- end_tests(u).")
    loading.values("ignore(run_tests), X = 1")
    out, err = capsys.readouterr()
    assert (out, err.splitlines()[-1]) == (printed, f"% {summary}")


@pytest.mark.parametrize(
    ("unit", "test"),
    [("[]", "[odd]"), ("[]", "[fail, throws(a)]"), ("[]", "all(x)"), ("[forall(true)]", "[]")],
)
def test_a_bad_option_is_an_error_and_a_failure(loading, unit, test):
    loading.load(f":- begin_tests(u, {unit}).\ntest(t, {test}).\n:- end_tests(u).")
    (message,) = loading.errors
    assert "Domain error" in message
    assert loading.values("run_tests, X = 1") == []


def test_a_failure_says_what_went_wrong(loading, capsys):
    loading.load(":- begin_tests(u). test(a, X == 1) :- X = 2. :- end_tests(u). test(outside).")
    assert loading.values("\\+ run_tests, test(X)") == ["outside"]
    assert "test u:a: wrong answer: 2==1 does not hold" in capsys.readouterr().err
