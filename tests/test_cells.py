"""Which compounds get cells. transcripts/assignment.txt compares changes with SWI-Prolog's."""

import pickle

import pytest

from prolog_ib import Prolog
from prolog_ib.cells import Mutable, widened
from prolog_ib.syntax import read_term
from tests.support import POLICIES, error, machine, output
from tests.test_language_cases import PROGRAMS


def own(name):
    return Mutable(frozenset({name}))


@pytest.mark.parametrize(
    ("clause", "expected"),
    [
        ("p(X) :- arg(1, X, _)", None),
        ("p :- S = count(0), (q, nb_setarg(1, S, 1), fail ; true)", own("count")),
        ("p(N) :- functor(A, array, N), forall(q(I), nb_setarg(I, A, 0))", own("array")),
        ("p(L) :- T =.. [row|L], setarg(1, T, 0)", own("row")),
        ("p(S) :- S = count(_), setarg(1, S, 1)", own("count")._replace(passed=True)),
        ("p(S) :- setarg(1, S, 1)", Mutable(guessed=True, passed=True)),
        ("p :- (S = a(0) ; q(S)), setarg(1, S, 1)", Mutable(guessed=True, passed=True)),
        ("p(L) :- maplist(setarg(1), L, L)", Mutable(guessed=True, passed=True)),
    ],
)
def test_what_a_clause_may_change(clause, expected):
    assert widened(None, read_term(clause).term) == expected


def test_a_program_that_changes_nothing_builds_plain_terms():
    m, names = machine("setarg_like(f(0)). p(T) :- functor(T, g, 1).", "setarg_like(T), p(U)")
    assert m.next()
    assert (m.program.mutable, names["T"].ref, names["U"].ref[1].ref) == (None, ("f", 0), None)


@pytest.mark.parametrize(
    "goal",
    [
        "numlist(1, 2, L), put(L)",
        "catch(throw(f(0)), T, put(T))",
    ],
)
def test_a_term_without_cells_is_refused(goal):
    found = error("put(T) :- setarg(1, T, x).", goal)
    assert found.startswith("permission_error(modify,immutable_term,")


HOT = """
    wrapped(0, S, box(S)) :- !.
    wrapped(N, S, B) :- M is N - 1, wrapped(M, S, B).
    read_at(0, count(V), V) :- !.
    read_at(N, S, V) :- M is N - 1, read_at(M, S, V).
    own :- S = count(0), wrapped(9000, S, B), read_at(9000, S, Old), nb_setarg(1, S, 1),
        read_at(9000, S, New), print([B, Old, New]).
    search :- S = count(0), ( permutation([1,2,3,4,5,6,7], [A,B,C|_]), A + B =:= 2 * C,
        arg(1, S, N), M is N + 1, nb_setarg(1, S, M), fail ; print(S) ).
"""
PASSED = """
    made(0, []) :- !.
    made(N, [count(N)|L]) :- M is N - 1, made(M, L).
    put(T) :- setarg(1, T, x).
    passed :- made(9000, L), last(L, T), put(T), reverse(L, [U|_]), print(U).
"""


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    ("program", "goal", "printed"),
    [
        (HOT, "own", "[box(count(1)),0,1]"),
        (HOT, "search", "count(432)"),
        (PASSED, "passed", "count(x)"),
    ],
    ids=["own", "search", "passed"],
)
def test_the_faster_ways_keep_a_term_itself(program, goal, printed, policy):
    assert output(program, goal, policy) == printed


def test_a_global_term_keeps_its_changes_between_queries_and_in_a_copy():
    prolog = Prolog("""
        :- nb_setval(total, count(0)).
        bump(M) :- nb_getval(total, S), arg(1, S, N), M is N + 1, nb_setarg(1, S, M).
    """)
    assert [prolog.once("bump(N)")["N"] for _ in range(2)] == [1, 2]
    assert pickle.loads(pickle.dumps(prolog)).once("bump(N)")["N"] == 3
    assert prolog.once("bump(N)")["N"] == 3


@pytest.mark.parametrize("name", [name for name in PROGRAMS if "-" not in name])  # whole files
def test_cells_change_nothing_that_a_program_prints(name):
    program, expected = PROGRAMS[name]
    everywhere = "any_term(T) :- setarg(1, T, x).\na_list(L) :- L = [_|_], setarg(1, L, x).\n"
    assert output(everywhere + program, "main") == expected
