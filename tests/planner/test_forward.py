"""What forward checking saves, and what it must not change."""

from itertools import combinations

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError
from tests.support import POLICIES

SIX = [[2, 8], [3, 5], [4, 5], [1, 3], [6, 7], [1, 3]]
THIRTEEN = [[2, 8, 7], *([n, 8] for n in (1, 4, 9, 5, 12, 14, 16, 19, 18)), [1], [2], [8]]
FACTS = """
    :- dynamic d/1.
    big(1). big(2). big(3).  small(a). small(b).  d(1).
    pair(X-Y) :- big(X), small(Y).
    nat(0). nat(N) :- nat(M), N is M + 1.
"""
WRITTEN = ["1-a", "1-b", "2-a", "2-b", "3-a", "3-b"]


def representatives(sets):
    """Each set is a table, and each choice is tested against those before it."""
    facts = [f"s{n}({label})." for n, labels in enumerate(sets, 1) for label in labels]
    units = range(1, len(sets) + 1)
    goals = [
        goal for n in units for goal in (f"s{n}(X{n})", *(f"X{i} \\= X{n}" for i in range(1, n)))
    ]
    head = f"choose([{', '.join(f'X{n}' for n in units)}])"
    return Prolog(f"{' '.join(facts)} {head} :- {', '.join(goals)}.")


def traced(prolog, policy="chronological", lookahead="forward"):
    events = []
    answers = prolog.query("choose(L)", policy, trace=events.append, lookahead=lookahead)
    return sorted(answer["L"] for answer in answers), events[1:]


def assignments(events):
    return sum(event.kind == "assign" for event in events)


def values(goal, policy="backjump", lookahead="forward"):
    answers = Prolog(FACTS).query(f"{goal}, term_to_atom(V, T)", policy, lookahead=lookahead)
    return [answer["T"] for answer in answers]


def test_six_sets_first_fail_where_the_paper_says():
    _, events = traced(representatives(SIX))
    assert [(event.kind, event.label or event.predicate) for event in events[:4]] == [
        ("assign", "s1(2)"),
        ("assign", "s2(3)"),
        ("assign", "s4(1)"),
        ("fail", "s6/1"),
    ]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(("sets", "solutions", "made"), [(SIX, 8, 26), (THIRTEEN, 0, 2)])
def test_saving(sets, solutions, made, policy):
    prolog = representatives(sets)
    expected, plain = traced(prolog, policy, None)
    found, forward = traced(prolog, policy)
    assert found == expected and len(found) == solutions
    assert assignments(forward) == made < assignments(plain)


def test_a_hopeless_clique_is_seen_before_the_rest_is_coloured():
    edges = [f"differ(A{n}, A{n + 1})" for n in range(30)]
    edges += [f"differ({a}, {b})" for a, b in combinations(["A0", "X", "Y", "Z"], 2)]
    facts = [f"differ({a}, {b})." for a in "rgb" for b in "rgb" if a != b]
    answers = Prolog(" ".join(facts)).query(", ".join(edges), lookahead="forward")
    assert not list(answers) and answers.stats.inferences < 1000


@pytest.mark.parametrize(
    "goal",
    [
        "between(1, 50, A), between(1, 50, B), between(1, 50, C), A > 49, B > 49, C > 49",
        "maplist(between(1, 50), [A, B, C]), A > 49, B > 49, C > 49",
        "findall(A, (between(1, 50, A), between(1, 50, _), between(1, 50, _), A > 50), [])",
    ],
)
def test_library_generators_are_checked(goal):
    options = {"policy": "chronological", "max_inferences": 1000}
    assert Prolog().once(goal, lookahead="forward", **options) is not None
    with pytest.raises(LimitExceeded):
        Prolog().once(goal, **options)


@pytest.mark.parametrize("goal", ["big(X), small(Y), V = X-Y", "pair(V)"])
def test_the_goal_with_fewest_labels_goes_first(goal):
    assert values(goal) == ["1-a", "2-a", "3-a", "1-b", "2-b", "3-b"]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    "goal",
    [
        "findall(P, pair(P), V)",
        "bagof(X, Y^(big(X), small(Y)), V)",
        "pair(V), V \\= 1-a, !",
        "once((pair(V), V \\= 1-a))",
        "(pair(V), V \\= 1-a -> true ; V = none)",
        "pair(V), assertz(d(V))",
        "findall(X-Y, (big(X), var(Y), small(Y)), V)",
        "findall(X-Y, (big(X), Y \\== a, small(Y)), V)",
        "big(X), \\+ small(Y), Y = c",
        "big(X), d(Y), V = X-Y, Z is X + 10, assertz(d(Z))",
        "freeze(Y, assertz(d(Y))), big(X), small(Y), findall(D, d(D), V)",
        "dynamic(big/1), assertz(big(4)), findall(P, pair(P), V)",
        "dif(X, Y), big(X), big(Y), V = X-Y",
        "limit(3, (big(X), nat(N))), V = X-N",
        "catch((big(X), X > a, small(c)), _, V = caught)",
        "between(1, 3, V), member(V, [a, 2])",
    ],
)
def test_what_can_be_observed_is_unchanged(goal, policy):
    assert values(f"({goal})", policy) == values(f"({goal})", "chronological", None)


def test_output_keeps_its_order(capsys):
    list(Prolog(FACTS).query("pair(P), print(P), nl", lookahead="forward"))
    assert capsys.readouterr().out.split() == WRITTEN


def test_no_error_is_added():
    assert values("member(X, [1, 0]), big(X), member(_, [a, b, c]), 1 / X > 0, V = X") == ["1"] * 3


def test_a_test_that_comes_too_early_still_raises():
    with pytest.raises(PrologError, match="instantiated"):
        values("big(X), Y > 1, between(1, 2, Y)")


def test_the_program_is_unchanged_and_may_change(capsys):
    prolog = Prolog(FACTS)
    assert len(list(prolog.query("pair(P)", lookahead="forward"))) == 6
    prolog.once("listing")
    assert "forward" not in capsys.readouterr().out
    prolog.consult("pair(X) :- small(X), small(_).")
    assert len(list(prolog.query("pair(P)", lookahead="forward"))) == 10


def test_a_long_recursion_needs_no_host_stack():
    program = "n(0). n(1). go(0). go(N) :- N > 0, n(A), n(B), A > B, M is N - 1, go(M)."
    assert Prolog(program).once("go(1500)", lookahead="forward") is not None


@pytest.mark.parametrize("alias", ["X = Y", "Y = X"])
def test_a_test_depends_on_what_made_it_sure_to_be_ground(alias):
    """With the alias, one/1 may pass the test. Without it, the test sees X unbound, and holds."""
    prolog = Prolog(f"link(X, Y) :- var(X), ({alias} ; true). one(1). one(1).")
    prolog.add_facts("many", [(n,) for n in range(2000)])
    goal = "link(X, Y), many(Y), X \\== 1, one(X)"
    assert prolog.once(goal, lookahead="forward") == {"X": 1, "Y": 0}
