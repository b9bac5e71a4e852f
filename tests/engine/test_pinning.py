"""What a jump may not skip although no effect is written there, and what it still may."""

import pytest

from prolog_ib import Prolog
from tests.support import POLICIES, answers, error, machine

pytestmark = pytest.mark.parametrize("policy", ["backjump", "adaptive"])

SEARCH = """
size(ann, 1). size(bo, 2).
pair(X, Y) :- size(_, X), between(1, 300, Y), X * Y > 0, X =:= 2.
report(X) :- atom_length(X, N), format(atom(_), "~w", [N]).
"""


def work(text, goal, policy):
    m, _ = machine(text, goal, policy, lookahead=None)
    m.direct = "off"
    m.next()
    return m.stats


@pytest.mark.parametrize(
    "goal",
    [
        "catch(pair(_, _), _, fail)",
        "catch((pair(X, _), report(X)), error(_, _), fail)",
        "catch(catch(pair(_, _), ball, fail), _, fail)",
        "catch((size(_, X), between(1, 300, Y), atom_length(Y, _), X > 1), ball, fail)",
        "catch(member(_, [1, 2]), _, fail), size(_, X), between(1, 300, Y), _ is 1 / Y, X > 1",
    ],
)
def test_a_jump_is_made_where_no_error_could_be_caught(goal, policy):
    assert work(SEARCH, goal, policy).backtracks < 10


@pytest.mark.parametrize(
    "goal",
    [
        "size(_, X), member(D, [1, 0]), _ is 1 // D, X > 1",
        "catch((size(_, X), member(D, [1, a]), D > 0, X > 1), ball, fail)",
        "member(A, [1, 2]), A > 1, size(_, X), (D = 1 ; true), D > 0, X > 1",
        "freeze(D, D > 0), size(_, X), member(D, [1, a]), X > 1",
        "with_output_to(atom(_), (size(_, X), member(D, [1, a]), D > 0, X > 1))",
        "assertz(late(a)), size(_, X), late(D), D > 0, X > 1",
    ],
)
def test_a_caught_error_is_not_skipped(goal, policy):
    text = f"{SEARCH} :- dynamic late/1. late(1). go :- {goal}."
    assert answers(text, "catch(go, error(_, _), R = caught)", policy)[0] == "R = caught"


def test_a_catch_is_active_again_when_the_search_goes_back_into_it(policy):
    text = "go(1). go(X) :- member(X, [1, 2]), member(D, [1, a]), D > 0, X > 1."
    assert answers(text, "catch(go(X), _, X = caught), X \\== 1", policy) == ["X = caught"]


@pytest.mark.parametrize("check", ["must_be(integer, V)", "maplist(must_be(integer), [V])"])
def test_a_check_is_never_skipped(check, policy):
    text = f"go :- member(X, [1, 2]), member(V, [1, a]), ok(V), X > 1. ok(V) :- {check}."
    assert error(text, "go", policy) == "type_error(integer,a)"


@pytest.mark.parametrize(
    "loop",
    [
        "forall(between(1, 50, _), step)",
        "(between(1, 50, _), step, fail ; true)",
        "\\+ (between(1, 50, _), step, false)",
        "between(1, 2, _), !, between(1, 5, _), between(1, 10, _), step, fail",
    ],
)
def test_a_loop_visits_every_solution(loop, policy):
    text = f"step. go :- {loop}."
    assert work(text, "go", policy).backtracks == work(text, "go", POLICIES[0]).backtracks >= 49


def test_a_loop_does_not_blame_the_choices_before_it(policy):
    text = "none(X) :- between(X, 1, _), fail. none(2)."
    assert work(text, "member(X, [1, 2]), between(1, 300, _), none(X)", policy).backtracks < 10


def test_a_python_predicate_may_answer_differently_after_an_answer(policy):
    allowed = {1}
    prolog = Prolog("go(X, Y) :- between(1, 2, X), member(Y, [2, 1]), ok(Y).")
    prolog.predicate(lambda y: y in allowed, name="ok", pure=True)
    found = []
    for answer in prolog.query("go(X, Y)", policy=policy):
        found.append((answer["X"], answer["Y"]))
        allowed.add(2)
    assert found == [(1, 1), (2, 2), (2, 1)]


def test_spent_choices_leave_room_for_jumps(policy):
    text = """
        spend(0) :- !.
        spend(N) :- member(X, [1, 2]), last(X, Y), X + Y > 3, M is N - 1, spend(M).
        last(_, 1). last(_, 2).
        go :- spend(1100), between(1, 2, X), between(1, 9000, _), X > 1.
    """
    assert work(text, "go", policy).backtracks < 5000
