"""`why` across modules, tables and constraints."""

import pytest

from prolog_ib import Prolog

STOCK = """\
:- module(stock, [in_stock/1, each/2]).
:- meta_predicate each(1, ?).
in_stock(Item) :-
    count(Item, N),
    N > 0.
count(apple, 3).
count(pear, 0).
count(chery, 1).
each(_, []).
each(Test, [X|Xs]) :-
    call(Test, X),
    each(Test, Xs).
"""
SHOP = """\
:- use_module(stock).
count(pear, 9).
in_shop(X) :- each(count(pear), X).
sells(Item) :- in_stock(Item).
ripe(apple).
"""
GRAPH = """\
:- table path/2.
path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).
:- table way/2.
way(X, Y) :- edge(X, Z), way(Z, Y).
way(X, Y) :- edge(X, Y).
edge(a, b). edge(b, c). edge(c, a).
"""


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "stock.pl").write_text(STOCK)
    (tmp_path / "shop.pl").write_text(SHOP)
    return Prolog(tmp_path / "shop.pl")


@pytest.mark.parametrize(
    ("goal", "phrase"),
    [
        ("sells(pear)", "stock.pl:5, after stock.pl:4: 0 > 0 fails."),
        ("sells(cherry)", "stock.pl:8: chery may be a misspelling of cherry"),
        ("stock:count(pear, 9)", "no clause (see stock.pl:6) matches count(pear, 9)"),
        ("each(ripe, [apple, pear])", "no clause (see shop.pl:5) matches ripe(pear)"),
        ("in_shop([9, 0])", "no clause (see shop.pl:2) matches count(pear, 0)"),
        ("sells(apple)", "count(apple, 3)   stock.pl:6"),
        ("each(ripe, [apple])", "stock.pl:10"),
    ],
)
def test_each_module_has_its_own_clauses(shop, goal, phrase):
    assert phrase in shop.why(goal).text(200)


@pytest.mark.parametrize("name", ["path", "way"])
def test_a_tabled_predicate_does_not_loop(name):
    prolog = Prolog(GRAPH)
    explanation = prolog.why(f"{name}(a, z)", timeout=120, max_inferences=100_000)
    assert (explanation.verdict, explanation.minimal) == ("fails", True)
    assert "Hint" not in str(explanation)
    assert [step.goal.text for step in prolog.why(f"{name}(a, a)").proof] == [f"{name}(a, a)"]


def test_left_recursion_is_told_of_tables():
    explanation = Prolog(GRAPH.replace(":- table path/2.", "")).why("path(a, z)", timeout=120)
    assert ":- table path/2." in str(explanation)


CONSTRAINED = """\
:- use_module(library(clpfd)).
m(X, Y) :- [X, Y] ins 1..3,
    X #< Y, Z in 1..9, Z #> X,
    Y + X #= 6, label([X, Y, Z]).
apart([]).
apart([X|Xs]) :- maplist(#\\=(X), Xs), apart(Xs).
either(X) :- X in 1..3, ( X #> 5, X #< 9 ; X #> 1, atom(X) ).
"""


@pytest.mark.parametrize(
    ("goal", "blamed"),
    [
        ("m(X, Y)", [("[X, Y] ins 1..3", 2), ("X #< Y", 3), ("Y + X #= 6", 4)]),
        ("X #> 3, Y #> 0, X #< 2", [("X #> 3", None), ("X #< 2", None)]),
        (
            "L = [_, _, _], L ins 0..1, apart(L), label(L)",
            [
                ("[_A, _B, _C] ins 0..1", None),
                ("_A #\\= _B", 6),
                ("_A #\\= _C", 6),
                ("_B #\\= _C", 6),
            ],
        ),
    ],
)
def test_the_constraints_that_cannot_hold_together(goal, blamed):
    explanation = Prolog(CONSTRAINED).why(goal, timeout=120)
    assert [(each.text, each.line) for each in explanation.conflict.goals] == blamed
    assert (explanation.is_of_constraints, explanation.minimal) == (True, True)


def test_constraints_of_one_branch_are_not_the_whole_story():
    prolog = Prolog(CONSTRAINED)
    assert "other branches" in prolog.why("either(X)", timeout=120).caveats[0]
    assert not prolog.why("X in 1..3, label([X]), atom(X)", timeout=120).is_of_constraints
