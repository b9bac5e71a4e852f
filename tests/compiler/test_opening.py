"""Tests that stand before an effect, in a rule or a condition, join the search that they follow."""

import pytest

from prolog_ib import Prolog, PrologError

PROGRAM = """
order(L) :- permutation([1, 2, 3, 4, 5, 6, 7], L).
fits([A, B, C, D, E, F, G]) :- G + F + E =:= 6, D > C, C > B, B > A, G < F.
show(L) :- fits(L), L = [A, B|_], write(A-B), nl.
first(L) :- fits(L), !, write(L).
outer(L) :- L = [_, _, _, _, 3|_], show(L).
maybe(L) :- fits(L), !, write(L).
maybe([1, 2|_]) :- !.
maybe([A, B, C, D, E|_]) :- A + E =:= 13, B < C, C < D, write(A).
maybe(_).
late(L) :- fits(L), member(X, L), write(X), !.
"""
GOALS = [
    "order(L), show(L), fail",
    "order(L), first(L), fail",
    "order(L), maybe(L), fail",
    "order(L), outer(L), fail",
    "order(L), (fits(L) -> write(L) ; true), fail",
    "order(L), (fits(L) -> write(L)), write(more), fail",
    "forall(order(L), (fits(L) -> write(L) ; true)), fail",
]


def run(goal, capsys, **options):
    answers = Prolog(f"{PROGRAM} main :- {goal}.").query("main", **options)
    return list(answers), capsys.readouterr().out, answers.stats.planned > 0


@pytest.mark.parametrize("goal", GOALS)
def test_the_search_is_planned_and_prints_the_same(goal, capsys):
    answers, printed, _ = run(goal, capsys, policy="chronological")
    assert printed
    assert run(goal, capsys) == (answers, printed, True)


def test_a_later_cut_still_takes_the_choices_of_the_tests(capsys):
    assert run("order(L), late(L), fail", capsys)[1] == "444"


def test_an_error_names_the_call_as_it_was_written():
    prolog = Prolog("half(X) :- _ is 1 / X, write(X).\nmain :- between(0, 1, X), half(X), nl.")
    with pytest.raises(PrologError) as caught:
        prolog.once("main")
    assert [(each.line, each.goal) for each in caught.value.callers] == [(2, "half(X)")]


@pytest.mark.parametrize("lookahead", ["auto", "forward"])
def test_a_search_that_is_under_way_sees_a_new_rule(lookahead, capsys):
    prolog = Prolog("main(X) :- between(1, 3000, X), between(1, 3, Y), tell(X, Y).")
    prolog.consult("tell(X, Y) :- X > 2997, Y > 2, write(old).", name="rule")
    answers = prolog.query("main(X)", lookahead=lookahead)
    assert next(answers) == {"X": 2998}
    prolog.consult("tell(_, Y) :- Y < 3, write(new).", name="rule")
    assert [answer["X"] for answer in answers] == [2999, 2999, 3000, 3000]
    assert capsys.readouterr().out == "old" + "new" * 4
