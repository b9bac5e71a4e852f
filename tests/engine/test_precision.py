"""What must not stop a jump, and what must."""

import pytest

from tests.support import answers, machine

PROGRAM = """
digit(D) :- between(0, 9, D).
small(X) :- X < 100, !.
sign(X, S) :- ( X > 0 -> S = plus ; S = minus ).
:- dynamic stored/1.
stored(1). stored(2).
"""
PURE = [
    "member(_, [a, b])",
    "member(f(_), [f(1), f(2)])",
    "between(1, 3, _)",
    "select(_, [a, b], _)",
    "permutation([a, b], _)",
    "nth1(_, [a, b], _)",
    "append(_, _, [a])",
    "length([a, X], _)",
    "length(L, 2), maplist(digit, L)",
    "maplist([A, B]>>(B is A + 1), [X], _)",
    "_ is X * 2 + 1",
    "X \\= 7",
    "\\+ member(X, [7, 8])",
    "numlist(2, 500, L), \\+ \\+ member(2, L)",
    "memberchk(X, [1, 2])",
    "sort([X, 3], _)",
    "is_set([X, 3])",
    "small(X)",
    "sign(X, _)",
    "once(digit(_))",
    "findall(D, digit(D), _)",
    "forall(member(D, [3, 4]), D > X)",
    "stored(_)",
    "dif(X, 7)",
    "atom_concat(a, X, _)",
    "bagof(D, digit(D), _)",
    "setof(D, E^(member(D, [4, 5]), member(E, [1, 2]), D > E + X), _)",
    "aggregate_all(count, (digit(D), D > X), _)",
]


def work(goal, policy, in_a_clause):
    """The backtracks before the first answer, where the 300 labels of one goal are not to blame."""
    body = f"member(X, [1, 2]), between(1, 300, _), {goal}, X =:= 2"
    m, _ = machine(f"{PROGRAM} go :- {body}.", "go" if in_a_clause else body, policy)
    assert m.next()
    return m.stats.backtracks


@pytest.mark.parametrize("in_a_clause", [True, False])
@pytest.mark.parametrize("policy", ["backjump", "adaptive"])
@pytest.mark.parametrize("goal", PURE)
def test_a_pure_goal_is_jumped_over(goal, policy, in_a_clause):
    assert work(goal, policy, in_a_clause) < 60


@pytest.mark.parametrize("policy", ["backjump", "adaptive"])
@pytest.mark.parametrize(
    "test",
    [
        "is_set([X, 1, Y])",
        "f(X, Y) == f(2, 3)",
        "f(X, 0) \\= f(1, 0)",
        "compare(O, f(X, Y), f(2, 1)), O == (>)",
        "aggregate_all(count, between(1, X, _), N), N > 1",
        "aggregate_all(max(V), between(1, X, V), 2)",
        "bagof(V, between(2, X, V), _)",
        "setof(V, U^(member(V-U, [1-a, X-b])), [_, _])",
        "arg(X, f(a, b), A), A == b",
        "is_set([Y, X, Z, 1])",
        "\\+ member(X, [Y, 1, Z])",
        "\\+ memberchk(_-X, [y-Y, a-1, z-Z])",
        "memberchk(x-V, [y-Y, x-X, z-Z]), V > 1",
        "(member(x-V, [y-Y, x-X, z-Z]) -> V > 1 ; fail)",
        "\\+ (member(V, [Y, X, Z]), V < 2)",
        "L = [Y, X, Z, 1], \\+ (nth1(I, L, V), nth1(J, L, V), I < J)",
        "forall(member(V, [Y, X, Z]), V > 1)",
        "all_large([Y, X, Z])",
        "\\+ has_small([Y, X, Z])",
        "forall(member(N, [2, 1]), (nth1(N, [X, Y], V), V > 1))",
        "\\+ (between(1, 2, N), \\+ (nth1(N, [Y, X], V), V > 1))",
    ],
)
def test_a_test_of_a_whole_list_blames_only_the_part_that_failed(test, policy):
    text = f"go(X) :- member(X, [1, 2]), between(3, 300, Y), between(3, 300, Z), {test}."
    text += " all_large(L) :- member(V, L), V < 2, !, fail. all_large(_)."
    text += " has_small(L) :- member(V, L), V < 2."
    m, _ = machine(text, "go(X)", policy)
    assert m.next()
    assert m.stats.backtracks < 20


@pytest.mark.parametrize("policy", ["backjump", "adaptive"])
def test_a_failure_after_forall_depends_on_the_choice_of_its_clause(policy):
    text = "p(1) :- forall(member(X, [1, 2]), X > 0), fail. p(2)."
    assert answers(text, "member(N, [1, 2]), p(N)", policy) == ["N = 2"]


@pytest.mark.parametrize("goal", ["nb_setval(a, 1)", "maplist(nb_setval(a), [])", "G = true, G"])
def test_a_possible_effect_is_not(goal):
    assert work(goal, "backjump", True) >= 300


def test_chronological_never_jumps():
    assert work("true", "chronological", True) >= 300


def test_a_jump_is_counted_with_the_choices_that_it_skips():
    m, _ = machine("", "member(X, [1, 2]), between(1, 9, _), between(1, 9, _), X > 1")
    assert m.next()
    assert (m.stats.backtracks, m.stats.jumps, m.stats.skipped) == (1, 1, 2)


@pytest.mark.parametrize(
    "labels", ["between(1, 9, Y)", "member(Y, [1, 2, 3, 4, 5, 6, 7, 8, 9])", "n(Y)", "r(Y)"]
)
def test_adaptive_deletes_a_label_once(labels):
    text = "".join(f"n({n}). " for n in range(1, 10)) + "".join(
        f"r(Y) :- Y = {n}. " for n in range(1, 10)
    )
    text += f"go(X, Y) :- between(1, 5, X), {labels}, Y > 8, X + Y > 13."
    m, _ = machine(text, "go(X, Y)", "adaptive")
    assert m.next()
    assert m.stats.deleted == 8
    assert answers(text, "go(X, Y)", "adaptive") == ["X = 5, Y = 9"]


def test_a_deleted_label_lives_again_after_an_effect_under_an_earlier_label():
    text = """
        :- dynamic ok/1.
        ok(a).
        go(X, Y) :- between(1, 2, X), member(Y, [a, b]), ok(Y), X > 1, finish(Y).
        finish(a) :- assertz(ok(b)), fail.
        finish(b).
    """
    assert answers(text, "go(X, Y)", "adaptive") == ["X = 2, Y = b"]
