"""Which goals are blamed."""

from random import Random

import pytest

from prolog_ib import Prolog

GRID = """\
next_to(A, B) :- abs(A - B) =:= 1.
homes(Cat, Tea) :-
    Doors = [1, 2, 3, 4, 5],
    permutation(Doors, [Ann, Bo, _, Di, Ed]),
    permutation(Doors, [Cat, Dog, _, Fox, _]),
    permutation(Doors, [Tea, Milk, _, Soup, _]),
    Ann =:= 1, Di =:= 2, Ed =:= 4,
    Dog =:= Bo, next_to(Cat, Di), Fox =:= Ed,
    Tea =:= Fox, Milk =:= Cat, Soup =:= Di,
    Ann   >   % the wrong clue
      Ed.
"""
FACTS = ":- dynamic seen/1. p(0). t(Y, Y). r(1). n(1). n(2). n(3)."


def blamed(conflict):
    return [goal.text for goal in conflict.goals]


def test_a_wrong_clue_is_named_with_what_it_needs():
    explanation = Prolog(GRID).why("homes(C, T)")
    conflict = explanation.conflict.failure.attempts[0].conflict
    assert [(goal.text, goal.line) for goal in conflict.goals] == [
        ("Doors = [1, 2, 3, 4, 5]", 3),
        ("permutation(Doors, [Ann, Bo, _, Di, Ed])", 4),
        ("Ann =:= 1", 7),
        ("Ann > Ed", 10),
    ]
    assert explanation.minimal
    assert not any(word in str(explanation) for word in ("Cat", "Dog", "Tea", "Milk"))


@pytest.mark.parametrize(
    ("goal", "cause", "minimal"),
    [
        # Wolfram's section 2. Of the four minimal sets, the cause set is the least.
        (
            "p(A), t(A,B), t(A, B), t(B,C), t(B, C), r(C)",
            ["p(A)", "t(A,B)", "t(B,C)", "r(C)"],
            True,
        ),
        ("n(X), n(Y), X > 3, r(0)", ["n(X)", "X > 3"], True),
        ("n(X), t(X, Y), r(5)", ["r(5)"], True),
        # Without the generator these tests would fail too, but for another reason.
        ("r(X), n(Y), X \\= 1", ["r(X)", "X \\= 1"], True),
        ("r(X), t(X, Y), \\+ n(Y)", ["r(X)", "t(X, Y)", "\\+ n(Y)"], True),
        ("p(X), X == 1", ["p(X)", "X == 1"], True),
        ("n(Z), X \\= Y, n(X)", ["X \\= Y"], True),
        ("dif(X, 1), n(Y), r(X)", ["dif(X, 1)", "r(X)"], True),
        ("n(Y), n(X), !, X > 1", ["n(X)", "!", "X > 1"], False),
        ("n(X), !, X > 3", ["n(X)", "X > 3"], False),
        ("assertz(seen(1)), nl, seen(X), X > 1", ["assertz(seen(1))", "seen(X)", "X > 1"], False),
        ("assertz(seen(1)), r(2)", ["r(2)"], False),
        # Without its first goal this never ends.
        ("L = [a], append(_, _, L), L = []", ["L = [a]", "L = []"], True),
        ("N = 2, between(1, inf, N), N < 0", ["N = 2", "N < 0"], True),
        ("L = [], length(L, N), N < 0", ["L = []", "length(L, N)", "N < 0"], False),
    ],
)
def test_cause_set(goal, cause, minimal):
    explanation = Prolog(FACTS).why(goal, max_inferences=2000)
    assert blamed(explanation.conflict) == cause
    assert explanation.minimal == minimal
    assert ("may not be minimal" in str(explanation)) != minimal


def test_a_cause_set_fails_and_no_part_of_it_does():
    random, failures = Random(1), 0
    for _ in range(25):
        rows = (f"t{n % 3}({random.randrange(4)}, {random.randrange(4)})." for n in range(9))
        prolog = Prolog(" ".join(sorted(rows)))
        goals = [
            f"t{random.randrange(3)}({', '.join(random.sample('ABCDE', 2))})" for _ in range(6)
        ]
        explanation = prolog.why(", ".join(goals))
        if explanation.verdict == "fails":
            failures += 1
            cause = blamed(explanation.conflict)
            assert prolog.once(", ".join(cause)) is None
            for n in range(len(cause)):
                assert prolog.once(", ".join(["true", *cause[:n], *cause[n + 1 :]])) is not None
    assert failures >= 10
