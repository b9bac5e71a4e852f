"""Searches as people write them. Each is planned whole, and gives the answers of the machine."""

import pytest

from prolog_ib.planner.switching import LISTENER
from tests.support import answers, machine

HELPERS = """
:- style_check(-singleton).
take(X, [X|T], T).
take(X, [H|T], [H|R]) :- take(X, T, R).
own(X, [X|_]).
own(X, [_|T]) :- own(X, T).
sums([A, B, C, D]) :- A + B =:= C + D, A < B.
"""
SHAPES = {
    "the library's permutation": "go(L) :- permutation([1, 2, 3, 4], L), sums(L).",
    "permutation run backwards": "go(L) :- length(L, 4), permutation(L, [1, 2, 3, 4]), sums(L).",
    "a pool with duplicates": "go(L) :- permutation([2, 1, 2, 3], L), sums(L).",
    "a pool of structures": """
        go(L) :- permutation([a-1, b-2, c-3, d-4], L), L = [_-A, _-B, _-C, _-D], sums([A, B, C, D]).
    """,
    "one's own select, with its arguments in another order": """
        out([H|T], [H|R], X) :- out(T, R, X).
        out([X|T], T, X).
        draw([], _).
        draw([X|Xs], Pool) :- out(Pool, Left, X), draw(Xs, Left).
        go(L) :- length(L, 4), draw(L, [1, 2, 3, 4, 5]), sums(L).
    """,
    "insertion": """
        mix([], []).
        mix([X|Xs], L) :- mix(Xs, Ys), take(X, L, Ys).
        go(L) :- mix([1, 2, 3, 4], L), sums(L).
    """,
    "a pick made of two appends": """
        mix([], []).
        mix(L, [H|T]) :- append(A, [H|B], L), append(A, B, R), mix(R, T).
        go(L) :- mix([1, 2, 3, 4], L), sums(L).
    """,
    "an insertion made of three": """
        mix([], []).
        mix([H|T], L) :- mix(T, P), append(A, B, P), append(A, [H], C), append(C, B, L).
        go(L) :- mix([1, 2, 3, 4], L), sums(L).
    """,
    "member and delete": """
        give([], _).
        give([X|Xs], Pool) :- own(X, Pool), delete(Pool, X, Left), give(Xs, Left).
        go(L) :- length(L, 4), give(L, [1, 2, 3, 4, 5]), sums(L).
    """,
    "slots": """
        put([], _).
        put([N|Ns], Boxes) :- member(box(_, N), Boxes), put(Ns, Boxes).
        go([A, B, C, D]) :-
            put([1, 2, 3, 4], [box(p, A), box(q, B), box(r, C), box(s, D)]), sums([A, B, C, D]).
    """,
    "dif/2 first": """
        apart([]).
        apart([X|Xs]) :- maplist(dif(X), Xs), apart(Xs).
        go(L) :- length(L, 4), apart(L), maplist(between(1, 4), L), sums(L).
    """,
    "a test of difference with a cut": """
        apart([]).
        apart([X|Xs]) :- own(X, Xs), !, fail.
        apart([_|Xs]) :- apart(Xs).
        d(1). d(2). d(3). d(4).
        go(L) :- length(L, 4), maplist(d, L), apart(L), sums(L).
    """,
    "sorting as a test": """
        go(L) :- length(L, 4), maplist(between(1, 4), L), sort(L, S), length(S, 4), sums(L).
    """,
    "subsets": """
        some([], []).
        some([_|T], R) :- some(T, R).
        some([H|T], [H|R]) :- some(T, R).
        weight([], 0).
        weight([_-W|T], S) :- weight(T, R), S is R + W.
        go(L) :- some([a-3, b-5, c-2, d-7, e-1], L), weight(L, 8), \\+ own(d-_, L).
    """,
    "a count of one's own": """
        for(X, X, Top) :- X =< Top.
        for(X, Low, Top) :- Low < Top, Next is Low + 1, for(X, Next, Top).
        go(A-B-C) :- for(A, 1, 13), for(B, A, 13), for(C, B, 13), A*A + B*B =:= C*C.
    """,
    "an equation on a long range": """
        go(A-B) :- between(1, 30, A), between(A, 300, B), 7 * A + B =:= 290.
    """,
    "operators that are chosen": """
        op(+). op(-). op(*).
        go(E) :- permutation([2, 3, 5], [A, B, C]), op(P), op(Q), D =.. [P, A, B],
            E =.. [Q, D, C], E =:= 11.
    """,
    "a count of solutions as a test": """
        go(L) :- permutation([1, 2, 3, 4], L), L = [A, B|Low],
            findall(x, (member(X, [A, B]), member(Y, Low), X > Y), Wins), length(Wins, 3).
    """,
    "a test that only the machine can make": """
        even(0).
        even(N) :- N > 1, M is N - 2, even(M).
        go(A-B) :- between(100, 190, A), even(A), between(1, 3, B), A + B =:= 143.
    """,
    "a guard before a division": """
        go(A-B) :- between(0, 6, A), between(-2, 2, B), A + B =\\= 0, 12 / (A + B) =:= 4.
    """,
    "text": """
        word(tea). word(ate).
        go(W) :- permutation([a, e, t], Letters), atom_chars(W, Letters), word(W).
    """,
    "a number spelt to see its digits": """
        go(N) :- between(5, 40, A), between(A, 40, B), N is A * B, number_codes(N, Codes),
            reverse(Codes, Codes), atom_chars(N, Chars), maplist(atom_number, Chars, Digits),
            sum_list(Digits, Sum), Sum > 12.
    """,
    "digits joined to make a number": """
        value(Digits, N) :- atomic_list_concat(Digits, Atom), atom_number(Atom, N).
        go(X-Y) :- permutation([0, 1, 2, 4], [A, B, C, D]), value([A, B], X), value([C, D], Y),
            X < Y.
    """,
    "a member of what picks have left": """
        go([A, B, C]) :- select(A, [3, 1, 3, 2, 5], R), select(B, R, S), member(C, S), A + B =:= C.
    """,
    "a logic grid by positions": """
        before(X, Y, L) :- append(_, [X|Later], L), member(Y, Later).
        go(C-P) :- permutation([red, blue, green], C), permutation([cat, dog, eel], P),
            nth1(I, C, red), nth1(I, P, dog), nextto(blue, red, C), before(eel, cat, P).
    """,
}


@pytest.mark.parametrize("name", SHAPES)
def test_it_is_planned_whole(name):
    m, _ = machine(HELPERS + SHAPES[name], "go(X)", lookahead="always")
    verdicts = []
    m.local[LISTENER] = verdicts.append
    assert m.next()
    model = verdicts[0].unfolded.model
    assert verdicts[0].plan and model.has_tests and not model.rest, model.obstacle


@pytest.mark.parametrize("head_start", [-1, 0])
@pytest.mark.parametrize("name", SHAPES)
def test_either_order_gives_the_answers_of_the_machine(name, head_start, monkeypatch):
    monkeypatch.setattr("prolog_ib.planner.race.HEAD_START", head_start)
    program = HELPERS + SHAPES[name]
    expected = answers(program, "go(X)", "chronological")
    assert answers(program, "go(X)", lookahead="always") == expected


@pytest.mark.parametrize(
    "impostor",
    [
        "pick(X, [X|T], T). pick(X, [H|T], [H|R]) :- pick(X, T, R). pick(X, [_, _, _, X], []).",
        "pick(X, [X|T], T). pick(X, [H|T], R) :- pick(X, T, R0), append(R0, [H], R).",
        "pick(X, [X|T], T). pick(X, [H|T], [H|R]) :- H \\== 2, pick(X, T, R).",
        "pick(X, [X|T], T) :- !. pick(X, [H|T], [H|R]) :- pick(X, T, R).",
    ],
)
def test_what_is_nearly_a_pick_is_not_taken_for_one(impostor):
    program = f"{impostor} go(A-B) :- pick(A, [1, 2, 3, 4], R), pick(B, R, _), A + B > 2."
    expected = answers(program, "go(X)", "chronological")
    assert answers(program, "go(X)", lookahead="always") == expected


@pytest.mark.parametrize(
    "count",
    [
        "up(L, _, L). up(L, H, X) :- L < H, M is L + 1, up(M, H, X).",
        "up(L, L, L) :- !. up(L, H, L) :- L < H. up(L, H, X) :- L < H, M is L + 1, up(M, H, X).",
        "up(L, H, L) :- L < H. up(L, H, X) :- L < H, M is L + 1, up(M, H, X).",
        "up(L, H, L) :- L =< H, L \\== 6. up(L, H, X) :- L < H, M is L + 1, up(M, H, X).",
        "up(L, H, L) :- L =< H. up(L, H, X) :- L < H, M is L + 2, up(M, H, X).",
        "up(L, H, X) :- L < H, M is L + 1, up(M, H, X). up(L, H, L) :- L =< H.",
    ],
)
def test_a_count_keeps_its_own_ends_and_order(count):
    program = f"{count} go(A-B) :- up(1, 9, A), up(A, 7, B), A + B > 9."
    expected = answers(program, "go(X)", "chronological")
    assert answers(program, "go(X)", lookahead="always") == expected
