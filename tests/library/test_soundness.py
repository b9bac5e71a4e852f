"""Random conjunctions of library goals have the same answers under every policy."""

import random
import re
from itertools import islice

import pytest

from prolog_ib import Prolog, PrologError

PROGRAM = """
    n(1). n(2). n(3).
    maybe_n(_). maybe_n(2). maybe_n(1).
    l([]). l([1]). l([2,1]). l([_,3]). l([1,2,3]). l([3,X,X]).
    pair(1, 2). pair(2, 2). pair(2, 3). pair(3, _).
    text([]). text(` 1`). text([0'1, _]). text(`12`).
    shown(T, Copy) :- must_be(acyclic, T), copy_term(T, Copy), numbervars(Copy, 0, _).
"""
# N stands for a number or one of the variables A, B and C; L for a list or one of P and Q.
CHOICES = ["n(N)", "maybe_n(N)", "l(L)", "(true ; L = L)", "(N = N ; true)", "member(N, L)"]
GOALS = [
    *("nth0(N, L, N)", "nth1(N, L, N)", "nth1(N, L, N, L)", "select(N, L, L)", "last(L, N)"),
    *("selectchk(N, L, L)", "select(N, L, N, L)", "permutation(L, L)", "reverse(L, L)"),
    *("append(L, L, L)", "append([L, L], L)", "nextto(N, N, L)", "delete(L, N, L)"),
    *("subtract(L, L, L)", "union(L, L, L)", "intersection(L, L, L)", "subset(L, L)"),
    *("flatten([N, L], L)", "max_member(N, L)", "maplist(pair, L, L)", "include(pair(N), L, L)"),
    *("maplist([_X]>>pair(_X, N), L)", "maplist({A}/[_X]>>pair(_X, A), L)"),
    *("foldl([_X, _S, _T]>>pair(_S, _T), L, N, N)", "predsort(compare, L, L)"),
    *("ord_union(L, L, L)", "ord_subtract(L, L, L)", "ord_memberchk(N, L)"),
    *("ord_add_element(L, N, L)", "bagof(_X, pair(_X, N), L)", "setof(_X, member(_X, [N,N]), L)"),
    *("aggregate_all(count, pair(N, _), N)", "aggregate_all(max(_X), pair(_X, N), N)"),
    *("limit(2, pair(N, N))", "distinct(N, pair(N, N))", "call_nth(pair(N, N), N)"),
    *("findnsols(2, _X, pair(_X, N), L)", "foreach(member(_X, [N,N]), pair(_X, N))"),
    *("phrase(([N] ; [N], [N]), L, L)", "sub_term(N, L)", "N == N", "N \\= N", "N = N"),
    "\\+ \\+ (put_assoc(N, t, N, _T), put_assoc(N, _T, N, _U), get_assoc(N, _U, N))",
    "get_assoc(N, t(2, N, <, t(N, N, -, t, t), t), N)",
    "text(_S), phrase((blanks, digits(_D)), _S, _), length(_D, N)",
]


def random_goal(chance):
    parts = [*chance.choices(CHOICES, k=3), *chance.choices(GOALS, k=2)]
    parts.insert(chance.randint(3, 5), chance.choice(CHOICES))
    lists = ["P", "P", "Q", "Q", "[N,N]", "[N|P]", "[1,2,3]"]
    goal = re.sub(r"\bL\b", lambda _: chance.choice(lists), ", ".join(parts))
    return re.sub(r"\bN\b", lambda _: chance.choice("AAABBBCC123"), goal)


def first_answers(prolog, goal, policy, budget):
    found = prolog.query(f"{goal}, shown([A,B,C,P,Q], Shown)", policy=policy, max_inferences=budget)
    return [repr(answer["Shown"]) for answer in islice(found, 30)]


@pytest.mark.parametrize("seed", range(2))
def test_policies_agree(seed):
    chance, prolog, answered = random.Random(seed), Prolog(PROGRAM), 0
    for goal in (random_goal(chance) for _ in range(40)):
        try:
            expected = first_answers(prolog, goal, "chronological", 1000)
        except PrologError:
            continue  # a jump may pass over an error or a loop
        answered += bool(expected)
        for policy in ("backjump", "adaptive"):
            assert first_answers(prolog, goal, policy, 20_000) == expected, (goal, policy)
    assert answered > 3
