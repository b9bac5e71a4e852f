"""What direct code gives, against the machine, where the two are most likely to part."""

import pytest

from tests.direct.agree import loaded, outcome
from tests.support import POLICIES

PROGRAM = r"""
same(X, Y) :- X = Y.
has(X, L) :- memberchk(X, L).
size(1, integer). size(2, integer). size(a, atom). size(f(1), compound).
sized(X, S) :- size(X, S).
total([], 0).
total([X|Xs], S) :- total(Xs, T), S is T + X.
power(_, 0, 1) :- !.
power(B, N, P) :- M is N - 1, power(B, M, Q), P is Q * B.
divided(X, Y, [A, B, C, D, E]) :- A is X // Y, B is X rem Y, C is X mod Y, D is X div Y, E is X / Y.
share(L, Y) :- member(X, L), Y is 6 / X.
shown(L) :- member(X, L), write(X), Y is 6 / X, write(Y).
mapped(T, T) :- atomic(T), !.
mapped(T, U) :- functor(T, F, N), functor(U, F, N), arguments(N, T, U).
arguments(0, _, _) :- !.
arguments(N, T, U) :- arg(N, T, A), arg(N, U, B), mapped(A, B), M is N - 1, arguments(M, T, U).
leaves(n(L, R)) --> !, leaves(L), leaves(R).
leaves(X) --> [X].
twice(0, a) :- !.
twice(N, f(T, T)) :- M is N - 1, twice(M, T).
alike(N) :- twice(N, A), twice(N, B), A == B, memberchk(A, [x, B]).
up(0, 1).
up(0, 2).
up(N, P) :- N > 0, M is N - 1, up(M, Q), P is Q.
rule(power(2)). rule(same).
ruled(X, Y) :- rule(G), call(G, X, Y).
steadfast(X, Y, X) :- X >= Y, !.
steadfast(_, Y, Y).
shifted(K, L, M) :- maplist([X, Y]>>(Y = X-K), L, M).
'it''s "odd"\n'('); import os #', 'a\nb') :- atom('"').
"""


@pytest.fixture(scope="module")
def program():
    return loaded(PROGRAM)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    ("goal", "answers"),
    [
        ("same(1, 1.0)", []),
        ("same(f([1]), f([1.0]))", []),
        ("same(0.0, -0.0)", []),
        ("has(f(1), [f(1.0)])", []),
        ("has(1.0, [1, 1.0])", ["has(1.0,[1,1.0])"]),
        ("sized(1.0, S)", []),
        ("sized(f(1.0), S)", []),
        ("total([1, 2.5, 1+1], S)", ["total([1,2.5,1+1],5.5)"]),
        ("power(2, 70, P)", ["power(2,70,1180591620717411303424)"]),
        ("divided(-7, 2, R)", ["divided(-7,2,[-3,-1,1,-4,-3.5])"]),
        ("mapped(f(g(a), [1]), U)", ["mapped(f(g(a),[1]),f(g(a),[1]))"]),
        ("leaves(n(n(a, b), c), L, T)", ["leaves(n(n(a,b),c),[a,b,c|_0],_0)"]),
        ("alike(80)", ["alike(80)"]),
        ("ruled(3, Y)", ["ruled(3,8)", "ruled(3,3)"]),
        ("steadfast(2, 1, 1)", ["steadfast(2,1,1)"]),
        ("shifted(K, [1, 2], M)", ["shifted(_0,[1,2],[1-_1,2-_2])"]),
    ],
)
def test_it_runs_directly(program, goal, answers, policy):
    found, m = outcome(program, goal, "always", policy)
    assert found.answers == answers == outcome(program, goal, "off")[0].answers
    assert m.stats.direct > 0
    assert not m.shut


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    "goal",
    [
        "total([1, a], S)",
        "divided(1, 0, R)",
        "share([1, 2, 0], Y)",
        "shown([1, 2.0, 0])",
        "power(1.0e200, 2, P)",
        "has(a, [b|c])",
        "mapped(f(_), _)",
    ],
)
def test_an_error_comes_after_the_same_answers_and_output(program, goal, policy):
    found, m = outcome(program, goal, "always", policy)
    assert found == outcome(program, goal, "off")[0]
    assert found.raises()
    assert m.shut


@pytest.mark.parametrize("goal", ["power(1, 50000, P)", "up(50000, P)"])
def test_a_deep_recursion_ends_and_is_counted_once(program, goal):
    found, m = outcome(program, goal, "hot", most=None)
    assert found.answers[0] == goal.replace(" ", "").replace("P", "1")
    assert 50_000 < m.stats.inferences < 101_000


def test_the_machine_orders_variables():
    program = loaded("first(Y, Z) :- msort([W, Y], [Z|_]), W = w, Y = y.")
    assert outcome(program, "first(Y, Z)", "always")[0].answers == ["first(y,y)"]


def test_variables_that_pass_through_keep_their_order():
    program = loaded("swapped(f(A, B), Pair) :- Pair = g(B, A).")
    goal = "T = f(A, B), A @< B, swapped(T, _), A @< B"
    found, m = outcome(program, goal, "always")
    assert len(found.answers) == 1
    assert m.stats.direct


def test_a_generator_loses_no_answer_when_another_call_gives_up():
    program = loaded("num(X) :- member(X, [1, 2, 3]).\nspin :- repeat, fail.")
    goal = "num(X), catch(call_with_time_limit(0.01, spin), _, true)"
    found, m = outcome(program, goal, "always", most=None)
    assert [answer[:6] for answer in found.answers] == ["num(1)", "num(2)", "num(3)"]
    assert m.stats.direct


def test_no_atom_enters_the_code_as_text(program):
    found, m = outcome(program, "'it''s \"odd\"\\n'(A, B)", "always")
    assert len(found.answers) == 1
    assert m.stats.direct
    variants = m.watcher.session.catalogue.variants.values()
    text = "".join(routine.text for routines in variants for routine in routines.values())
    assert not {"'", '"', "#"} & set(text)


CHANGING = """
:- dynamic item/1, price/2.
item(a). item(b). item(c).
price(a, 1). price(b, 2). price(c, 3).
priced(X, P) :- item(X), price(X, P).
note(X, P) :- priced(X, P), ( X == a -> assertz(item(d)), retract(price(b, 2)) ; true ).
"""


@pytest.mark.parametrize("policy", POLICIES)
def test_later_answers_see_the_clauses_as_the_machine_would(policy):
    found, m = outcome(loaded(CHANGING), "note(X, P)", "always", policy)
    assert found.answers == ["note(a,1)", "note(c,3)"]
    assert m.stats.direct


def test_a_later_call_sees_new_clauses():
    program = loaded(CHANGING + "count(N) :- aggregate_all(count, priced(_, _), N).")
    goal = "count(A), retract(item(a)), count(B), assertz(price(c, 4)), count(C), Ns = [A, B, C]"
    found, m = outcome(program, goal, "always")
    assert found.answers[0].endswith("[3,2,3]=[3,2,3]")
    assert m.stats.direct
