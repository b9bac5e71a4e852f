"""Which goals are shown to raise no error."""

import re
from random import Random

import pytest

from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.errors import LimitExceeded
from prolog_ib.policies import Chronological
from prolog_ib.syntax import read_term
from prolog_ib.terms import is_cyclic
from prolog_ib.terms.errors import Thrown
from tests.support import machine

PROGRAM = """
age(ann, 31). age(bo, 4).
size(ann, 3). size(bo, big).
digit(D) :- between(0, 3, D).
pick([X|_], X).
pick([_|Xs], X) :- pick(Xs, X).
total([], 0).
total([X|Xs], S) :- total(Xs, T), S is T + X.
late(0, _).
late(N, X) :- N > 0, M is N - 1, late(M, Y), X is Y + 1.
maybe(1). maybe(_).
"""
SAFE = [
    "between(1, 3, X), member(Y, [1, 2]), X * Y > 2",
    "age(_, A), age(_, B), abs(A - B) =:= 27",
    "L = [A, B], maplist(digit, L), A + B =:= 3",
    "length(L, 2), maplist(digit, L), total(L, S), S > 1",
    "permutation([1, 2, 3], [A, B, _]), A < B",
    "numlist(1, 3, L), reverse(L, R), pick(R, X), pick([a, b], _), 6 mod X =:= 0",
    "findall(A, age(_, A), L), sum_list(L, S), S > 0",
    "maplist([X, Y]>>(Y is X * 2), [1, 2], L), nth1(_, L, Z), Z > 1",
    "select(X, [1, 2], R), forall(member(Y, R), X < Y)",
    "(digit(X) ; X = 7), X > 1",
    "foldl([X, S, T]>>(T is S * X), [1, 2], 1, P), P > 1",
    "aggregate_all(sum(A), age(_, A), S), setof(D, digit(D), L), member(X, L), X < S",
]
RAISING = [
    "size(_, S), S > 1",
    "digit(D), _ is 6 // D",
    "maybe(X), X > 0",
    "(digit(X) ; true), X > 1",
    "\\+ \\+ X = 1, X > 0",
    "pick([1, a], X), X > 0",
    "total([1, _], _)",
    "late(2, _)",
    "X = a, between(1, 2, X)",
    "member(X, [1, 1.0e308]), _ is X * X",
    "length([a|b], _)",
    "L = [A, B], member(A, [1]), L = _, A < B",
    "maplist([X]>>(X = Y), [1]), Y > 0",
    "findall(X, maybe(X), L), sum_list(L, _)",
    "digit(D), _ is 1 // (D - 1)",
    "missing",
]


@pytest.mark.parametrize("goal", SAFE + RAISING)
def test_whether_a_goal_may_raise(goal):
    m, _ = machine(PROGRAM, f"({goal}), fail", "chronological")
    assert m.program.compiler.analysis.may_raise(read_term(goal).term) is (goal in RAISING)
    if goal in RAISING:
        with pytest.raises(Thrown):
            m.next()
    else:
        assert not m.next()


GOALS = [
    "member(N, L)", "pick(L, N)", "between(N, N, N)", "between(1, 2, N)", "digit(N)", "maybe(N)",
    "N = N", "L = L", "N is E", "E < E", "succ(N, N)", "length(L, N)", "nth0(N, L, N)",
    "nth1(N, L, N)", "memberchk(N, L)", "msort(L, L)", "sort(L, L)", "sum_list(L, N)",
    "max_list(L, N)", "numlist(N, N, L)", "select(N, L, L)", "permutation(L, L)", "reverse(L, L)",
    "append(L, L, L)", "total(L, N)", "maplist(digit, L)", "maplist(succ, L, L)", "is_set(L)",
    "maplist([X, Y]>>(Y is X + N), L, L)", "findall(N, G, L)", "(G ; G)", "(G -> G ; G)", "\\+ G",
    "forall(G, G)", "ignore(G)", "(G, fail ; G)", "size(_, N)", "age(_, N)", "last(L, N)",
    "bagof(N, G, L)", "setof(N, A^(G), L)", "aggregate_all(count, G, N)", "include(digit, L, L)",
    "aggregate_all(max(E), G, N)", "aggregate_all(bag(N), G, L)", "exclude(<(N), L, L)",
    "foldl([X, S, T]>>(T is S + X), L, N, N)", "foldl([X, S, T]>>(S > 0, maybe(T)), L, N, N)",
]  # fmt: skip
PARTS = {
    "N": [*"AAABBBCC0112", "-1", "a", "0.5"],
    "L": ["P", "P", "Q", "[N, N]", "[N|P]", "[1, 2]", "[2, 0, 1]", "[]", "N"],
    "E": ["N", "N", "N + N", "N * N", "N mod N", "N // N", "N ^ N", "abs(N)", "N << N"],
    "G": GOALS,
}


def filled(rng, text):
    return re.sub(r"\b[NLEG]\b", lambda hole: filled(rng, rng.choice(PARTS[hole[0]])), text)


def test_a_goal_that_is_shown_not_to_raise_does_not(count=400):
    rng, proved = Random(0), 0
    program = machine(PROGRAM, "true")[0].program
    for _ in range(count):
        text = filled(rng, "(digit(A) ; A = 2), " * rng.randint(0, 1) + "G, G, G")
        goal = read_term(text).term
        if program.compiler.analysis.may_raise(goal):
            continue
        proved += 1
        m = Machine(program, (",", goal, "fail"), Chronological(), Limits(max_inferences=300))
        try:
            m.next()
        except Thrown as thrown:
            assert is_cyclic(thrown.ball), text  # a list that is made cyclic is not foreseen
        except LimitExceeded:
            pass
    assert proved > count / 20
