"""What a student reads about common mistakes."""

import json

import pytest

from prolog_ib import Prolog

FAMILY = """\
parent(thomas, bob).
parent(thomas, liz).
parent(bob, ann).
male(thomas). male(bob).
ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :-
    parent(X, Z),
    ancestor(Z, Y).
"""
LENGTH = "len([], 1).\nlen([_|T], N) :- len(T, M), N is M + 1."
GRAMMAR = "s --> [the], noun.\nnoun --> [cat]."


def test_a_failure_in_full():
    assert str(Prolog(FAMILY).why("male(F), ancestor(tom, F)")) == (
        "male(F), ancestor(tom, F) has no answer.\n"
        "It stops at line 5: no clause (see line 1) matches parent(tom, Y).\n"
        "Hint: Did you mean thomas, not tom?\n"
        "\n"
        "  ancestor(tom, F) fails:\n"
        "    Clause 1 (line 5) matches, but:\n"
        "      parent(X, Y) (line 5) becomes parent(tom, Y), which fails:\n"
        "        None of the 3 facts of parent/2 (from line 1) has tom as argument 1."
        " They have thomas, bob.\n"
        "        Hint: Did you mean thomas, not tom?\n"
        "    Clause 2 (line 6) matches, but:\n"
        "      parent(X, Z) (line 7) becomes parent(tom, Z), which fails:\n"
        "        The reasons are those given above."
    )


def test_a_proof_in_full():
    assert str(Prolog(FAMILY).why("ancestor(X, ann), male(X), X \\== bob")) == (
        "ancestor(X, ann), male(X), X \\== bob succeeds, first with X = thomas.\n"
        "Proof:\n"
        "  ancestor(thomas, ann)   line 6\n"
        "    parent(thomas, bob)   line 1\n"
        "    ancestor(bob, ann)    line 5\n"
        "      parent(bob, ann)    line 3\n"
        "  male(thomas)            line 4\n"
        "  thomas \\== bob"
    )


@pytest.mark.parametrize(
    ("program", "goal", "phrase"),
    [
        (FAMILY, 'parent("bob", X)', 'Did you mean bob? That is an atom, and "bob" is a string.'),
        (FAMILY, "parent('Bob', X)", "Did you mean bob?"),
        (FAMILY, "parent(ann, bob)", "parent(bob, ann) holds. Are the arguments the wrong way"),
        (FAMILY, "parent(bob, liz)", "has bob as argument 1 together with liz as argument 2"),
        (FAMILY, "male(liz)", "in argument 1, it has thomas where the call has liz"),
        (FAMILY, "X \\= Y, parent(X, Y)", "X and Y have no value yet"),
        (FAMILY, "\\+ male(X), parent(_, X)", "X has no value yet"),
        (FAMILY, "\\+ ancestor(bob, ann)", "parent(bob, ann)   line 3"),
        (FAMILY, "forall(parent(_, C), male(C))", "The counterexample is parent(thomas, liz)."),
        (FAMILY, "maplist(male, [bob, ann])", "It stops at element 2."),
        (FAMILY, "maplist([X]>>(X > 1), [2, 1])", "1 > 1 fails."),
        (FAMILY, "setof(X, parent(ann, X), L)", "Unlike findall/3, setof/3 fails if its goal"),
        (FAMILY, "call(male, ann)", "male(ann) fails:"),
        (FAMILY, "parent(X, Y), male(Y), X == Y", "tried as thomas == bob, thomas == liz and"),
        (FAMILY, "parent(_, Y), male(Y), male(Z), Y = ann", "male(Y)\n      Y = ann"),
        (
            LENGTH,
            "len([a], 1)",
            "What holds instead is:\n    len([a], 2)    line 2\n      len([], 1)",
        ),
        ("f(N) :- N > 0, M is N - 1, f(M).", "f(300)", "After 299 more recursive calls, it reac"),
        ("f(N) :- N > 0, M is N - 1, f(M).", "f(3)", "Is the base case missing?"),
        ("f([z]). f([_|T]) :- f(T).", "f([a, b])", "no clause (see line 1) matches f([])"),
        ("s([]).\ns([H|T], S) :- s(T, R), S is H + R.", "s([1], S)", "s([]) (line 1) is no clause"),
        ("f(0). g(N) :- f(N - 1).", "g(1)", "1-1 is a term, not a number"),
        ("f(0). f(N) :- N > 0, f(N - 1).", "f(2)", "2-1-1 is a term, not a number"),
        ("g(X, Y) :- Y = X + 1.", "g(1, 2)", "1+1 is a term, not a number"),
        ("g(X) :- X > 1, !, fail. g(_).", "g(2)", "because of the cut in clause 1. It would succ"),
        ("g :- member(X, [1, 2]), !, X > 1.", "g", "The cut discards the other solutions"),
        ("g(X) :- ( X > 0 -> fail ; true ).", "g(1)", "is chosen, as 1 > 0 holds, but:"),
        ("g(X) :- ( X > 0 -> true ; X = a ).", "g(0)", "is passed over, as its condition fails"),
        ("g(X) :- X = a ; X = b.", "g(c)", "Branch 2 (line 1) gives no answer:"),
        (":- dynamic e/1.", "e(X)", "e/1 has no clauses."),
        (":- op(700, xfx, likes). ann likes 'a  b'.", "ann likes c", "ann likes 'a  b' (line 1)"),
        (GRAMMAR, "phrase(s, [the, cta])", "Did you mean cat, not cta?"),
        ("", "append([a], [b], [a, c])", "append([a], [b], [a, b])"),
        ("", "4 is 2 + 3", "The right side is 5."),
        ("", "2 * 3 < 5", "That is 6 < 5."),
        ("", "X == a", "== binds no variable"),
        ("", "X = f(X), X = g(_)", "These 2 goals cannot hold together"),
        ("", "member(grene, [red, green])", "Did you mean green"),
    ],
)
def test_failures(program, goal, phrase):
    explanation = Prolog(program).why(goal)
    assert explanation.verdict == "fails"
    assert phrase in explanation.text(200)
    assert json.loads(json.dumps(explanation.as_dict()))["verdict"] == "fails"


@pytest.mark.parametrize(
    ("program", "goal", "verdict", "phrase"),
    [
        ("p(a, b).\ng :- p(a).", "g", "error", "Did you mean p/2?\nThe calls that lead there:"),
        ("g(X) :-\n  X > 3, X = 4.", "g(Y)", "error", "X > 3   line 2\nHint: X has no value"),
        ("g :- member(Y, [1, 0]), X is 1 / Y, X < 0.", "g", "error", "X is 1/0   line 1"),
        ("g(X) :- g(Y), X = Y. g(1).", "g(1)", "undecided", "g(Y) is called again with nothing"),
        ("g(N) :- M is N + 1, g(M).", "g(0)", "undecided", "Does the recursion ever reach a base"),
    ],
)
def test_errors_and_loops(program, goal, verdict, phrase):
    explanation = Prolog(program).why(goal, max_inferences=600_000)
    assert (explanation.verdict, explanation.minimal) == (verdict, False)
    assert phrase in explanation.text(200)


def test_a_large_table_is_summed_up():
    prolog = Prolog()
    prolog.add_facts("city", [(f"town{n}", n) for n in range(5000)] + [("london", 0)])
    text = str(prolog.why("city(londno, N)"))
    assert "None of the 5,001 facts of city/2" in text
    assert "Did you mean london" in text
    assert len(text) < 300


def test_the_proof_is_that_of_the_first_answer():
    prolog = Prolog("g(X) :- var(X), !, h(X).\ng(_).\nh(X) :- ( X = 1, fail -> true ; X = 2 ).")
    [step] = prolog.why("g(X)").proof
    assert (step.goal.text, step.goal.line) == ("g(2)", 1)
    assert [inner.goal.text for inner in step.steps[1].steps] == ["2 = 2"]


def test_a_deep_proof_is_cut_short():
    text = str(Prolog("d(0) :- !. d(N) :- M is N - 1, d(M).").why("d(3000)"))
    assert text.endswith("...")
    assert text.count("\n") < 30


def test_branches_too_deep_to_record_still_give_the_answer():
    chain = " ; ".join(f"X = {n} -> Y = {n}" for n in range(60))
    [step] = Prolog(f"g(X, Y) :- {chain}.").why("g(59, Y)").proof
    assert step.goal.text == "g(59, 59)"
