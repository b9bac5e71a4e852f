"""An uncaught error names the goal that raised it, and its callers."""

import pickle

import pytest

from prolog_ib import Prolog, PrologError
from prolog_ib.cli import main

PROGRAM = """\
total([], 0).
total([X|Xs], S) :-
    total(Xs, R),
    S is R + X.
report(L) :-
    total(L, S),
    print(S).
main :- nl,
    report([a]).
guard(X) :- X = 1,
    X > _, !.
guard(_).
unknown :- nl,
    missing(1).
twice :- step,
    nb_setval(n, a),
    step, nl.
step :- nb_getval(n, N), _ is N + 1.
library(L) :- nl,
    sum_list(L, _).
closure(L) :- nl,
    maplist(succ, L, _).
branch(X) :- ( X = 1 -> true
             ; \\+ atom_length(_, _) ), nl.
inside :- findall(Y, (member(X, [1, 0]),
    Y is 1 / X), _).
digit(D) --> [C],
    { D is C - 48 }.
ball :- nl,
    throw(mine).
passes :- catch(ball, other, true), nl.
:- dynamic rule/1.
rule(X) :- nl,
    X < 1.
huge :- nl,
    _ is 1.0e308 * 10.0.
nested :- with_output_to(string(_), ball), nl.
search :- nl, between(1, 3, A),
    X is 1 / (A - 2), X > 5, print(X).
outer :- search, nl.
lambda(L) :- maplist([X]>>(nl,
    X > 0), L).
grouped :- setof(X, Y^(member(Y, [a]),
    X is Y), _).
endless(N) :- M is N + 1,
    endless(M), nl.
:- table tabled/1.
tabled(X) :- X > 0.
:- nb_setval(n, 0).
"""


def raised(prolog, goal, **options):
    with pytest.raises(PrologError) as caught:
        prolog.once(goal, **options)
    return caught.value


@pytest.mark.parametrize("policy", ["chronological", "backjump", "adaptive"])
@pytest.mark.parametrize(
    ("goal", "written", "lines"),
    [
        ("main", "S is R + X", [4, 6, 9]),
        ("report([1, 2, a])", "S is R + X", [4, 3, 3, 6]),
        ("guard(X)", "X > _", [11]),
        ("unknown", "missing(1)", [14]),
        ("twice", "_ is N + 1", [18, 17]),
        ("library([a])", "sum_list(L, _)", [20]),
        ("closure([a])", "maplist(succ, L, _)", [22]),
        ("branch(2)", "atom_length(_, _)", [24]),
        ("inside", "Y is 1 / X", [26]),
        ("phrase(digit(D), [a])", "D is C - 48", [28]),
        ("passes", "throw(mine)", [30, 31]),
        ("rule(a)", "X < 1", [34]),
        ("huge", "_ is 1.0e308 * 10.0", [36]),
        ("outer", "X is 1 / (A - 2)", [39, 40]),
        ("lambda([a])", "X > 0", [42, 41]),
        ("grouped", "X is Y", [44, 43]),
        ("tabled(a)", "X > 0", [48]),
        ("nested", "throw(mine)", [30, 37]),
    ],
)
def test_the_goal_and_its_callers(goal, written, lines, policy):
    error = raised(Prolog(PROGRAM), goal, policy=policy)
    assert (error.goal, [error.line, *(each.line for each in error.callers)]) == (written, lines)


def test_the_debugger_knows_the_place_too(capsys):
    error = raised(Prolog(PROGRAM), "leash(-all), trace, main")
    assert [error.line, *(each.line for each in error.callers)] == [4, 6, 9]
    assert "Exception: (4) _1 is 0+a raises error(type_error" in capsys.readouterr().err


def test_an_endless_recursion_has_a_place():
    assert raised(Prolog(PROGRAM), "set_prolog_flag(stack_limit, 4000000), endless(0)").line == 46


def test_a_last_call_is_not_guessed():
    error = raised(Prolog("g(1) :- h(1).\ng(2) :- h(2).\nh(X) :- X > _."), "g(2), nl")
    assert error.line == 3
    assert [each.line for each in error.callers] in ([], [2])


@pytest.mark.parametrize("goal", ["atom_length(_, _)", "assertz((new :- _ > 1)), new"])
def test_a_goal_that_is_in_no_file_has_no_place(goal):
    error = raised(Prolog(PROGRAM), goal)
    assert (error.line, error.callers, str(error).count("\n")) == (None, (), 0)


def test_a_hot_recursion_has_its_place_and_a_short_message():
    error = raised(Prolog(PROGRAM), "numlist(1, 9000, L), append(L, [a], M), report(M)")
    assert str(error).splitlines()[1:3] == [
        "    at <text>:4: S is R + X",
        "    called from <text>:3: total(Xs, R) (repeatedly)",
    ]
    assert pickle.loads(pickle.dumps(error)).callers == error.callers


@pytest.mark.parametrize("start", [":- initialization(main).", ":- main.", "?- main."])
def test_the_command_names_the_file(start, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.pl").write_text(f"{PROGRAM}{start}\n")
    assert main(["run", "shop.pl"]) == 2
    assert "at shop.pl:4: S is R + X\n    called from shop.pl:6: total" in capsys.readouterr().err
