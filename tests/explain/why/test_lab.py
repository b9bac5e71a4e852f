"""`why` has no side effects, and keeps to its budget."""

import pytest

from prolog_ib import Prolog

ACTIVE = """
:- dynamic count/1.
count(0).
:- nb_setval(key, old).
g :- write(hello), format(user_error, "oh", []), retract(count(N)), M is N + 1, assertz(count(M)),
     nb_setval(key, new), op(700, xfx, ===), assertz(fresh(1)), M > 1.
h :- \\+ g.
"""


@pytest.mark.parametrize(("goal", "verdict"), [("g", "fails"), ("h", "succeeds")])
def test_no_effect_gets_out(goal, verdict, capsys):
    prolog = Prolog(ACTIVE)
    assert prolog.why(goal).verdict == verdict
    assert capsys.readouterr() == ("", "")
    state = "findall(N, count(N), [0]), nb_getval(key, old), \\+ current_op(_, _, ===)"
    assert prolog.once(f"{state}, \\+ current_predicate(fresh/1)") is not None


def test_a_proof_adds_no_predicate():
    prolog = Prolog("g :- h. h.")
    prolog.why("g")
    assert [answer["P"] for answer in prolog.query("current_predicate(P/_)")] == ["g", "h"]


def test_a_proof_follows_a_change_to_the_program():
    prolog = Prolog("g(X) :- X = 1.")
    prolog.why("g(1)")
    prolog.consult("\ng(X) :- X = 2.")
    assert prolog.why("g(2)").proof[0].goal.line == 2


def test_a_call_is_explained_after_the_effects_before_it():
    text = str(Prolog(":- dynamic f/1. g :- assertz(f(1)), h. h :- f(2).").why("g"))
    assert "it has 1 where the call has 2" in text


@pytest.mark.parametrize(
    "goal", ["open(F, write, _), fail", "catch(open(F, write, _), _, fail)", "tell(F)"]
)
def test_files_are_left_alone(goal, tmp_path):
    explanation = Prolog().why(goal, inputs={"F": str(tmp_path / "out")})
    assert explanation.verdict == "undecided"
    assert not list(tmp_path.iterdir())


def test_only_a_pure_python_predicate_is_called():
    prolog, calls = Prolog(), []
    prolog.predicate(calls.append, name="send", arity=1)
    prolog.predicate(lambda n: n % 2, name="odd", pure=True)
    assert "it calls send/1" in str(prolog.why("catch(send(1), _, fail)"))
    assert prolog.why("nl, odd(2)").verdict == "fails"
    assert not calls


@pytest.mark.parametrize("goal", ["halt", "read(X)", "between(1, inf, X), X < 0"])
def test_no_verdict_is_made_up(goal):
    assert Prolog().why(goal, max_inferences=5000).verdict == "undecided"


def test_a_small_budget_still_gives_a_set_that_fails():
    goal = "between(1, 20, A), between(1, 20, B), between(1, 3, C), A + B > 40"
    explanation = Prolog().why(goal, max_inferences=3000)
    assert "within the budget" in str(explanation)
    assert Prolog().once(", ".join(each.text for each in explanation.conflict.goals)) is None
