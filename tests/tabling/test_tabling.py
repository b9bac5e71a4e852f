import copy
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError

POLICIES = ("chronological", "backjump", "adaptive")
EDGES = ":- dynamic e/2. e(1, 2). e(2, 3). e(3, 1). e(3, 4).\n"
LEFT = ":- table p/2. p(X, Y) :- p(X, Z), e(Z, Y). p(X, Y) :- e(X, Y).\n"
FIB = """:- table fib/2. fib(0, 0). fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is (G + H) mod 1000."""


def answers(prolog, goal, policy="backjump"):
    """The values of X, as text."""
    goal = f"findall(X, ({goal}), _L), numbervars(_L, 0, _), format(atom(Text), '~q', [_L])"
    return prolog.once(goal, policy, timeout=60)["Text"]


# fmt: off
CASES = {
    "left": (EDGES + LEFT, "p(1, X)", "[2,3,1,4]"),
    "right": (EDGES + ":- table p/2. p(X, Y) :- e(X, Y) ; e(X, Z), p(Z, Y).",
              "setof(Y, p(1, Y), X)", "[[1,2,3,4]]"),
    "double": (EDGES + ":- table p/2. p(X, Y) :- p(X, Z), p(Z, Y) ; e(X, Y).",
               "aggregate_all(count, p(_, _), X)", "[12]"),
    "mutual": (":- table a/1, b/1. a(0). a(N) :- b(M), M < 5, N is M + 1."
               " b(N) :- a(M), N is M + 1.", "a(X)", "[0,2,4]"),
    "no arguments": (":- table p/0, q/0. p :- q. q :- p. q.", "p, X = y", "[y]"),
    "no answers": (":- table p/1. p(X) :- p(X).", "p(X)", "[]"),
    "grammar": (":- table s//1. s(A-B) --> s(A), [B]. s(z) --> [].",
                "phrase(s(X), [a, b])", "[z-a-b]"),
    "variants": (':- table p/1. p(f(_, _)). p(f(A, A)). p(f(_, _)). p(1). p(1.0). p("a"). p(a).',
                 "p(X)", '[f(A,B),f(C,C),1,1.0,"a",a]'),
    "fresh answers": (":- table p/1. p(f(_)).", "p(A), p(B), A = f(1), X = B", "[f(A)]"),
    "shared variables": (":- table p/2. p(1, 1). p(1, 2).", "p(_, _), p(X, X)", "[1,1]"),
    "deep": (FIB, "fib(3000, X)", "[0]"),
    "a ground call needs one proof": (":- table p/0. p. p :- throw(no).", "p, X = y", "[y]"),
    "cut": (":- table p/1. p(1) :- !. p(2).", "p(X) ; p(2), X = two", "[1,two]"),
    "cut after a consumer": (":- table p/1. p(1). p(X) :- p(Y), Y < 3, !, X is Y + 1.",
                             "p(X)", "[1,2,3]"),
    "catch around a consumer": (
        ":- table p/1. p(1). p(X) :- catch((p(Y), Y < 2, throw(a)), a, X = 5).", "p(X)", "[1,5]"),
    "catch around a generator": (
        ":- table p/1, q/1. p(X) :- catch(q(X), a, X = 0). p(1). q(X) :- p(X). q(_) :- throw(a).",
        "p(X)", "[0,1]"),
    "modes": (":- table p(_, min, max, first, last, sum)."
              " p(k, N, N, N, N, N) :- member(N, [2, 1, 4, 3]).",
              "X = p(_, _, _, _, _, _), X", "[p(k,1,4,2,3,10)]"),
    "a bound moded argument": (":- table p(min). p(2). p(1).", "member(X, [2, 1]), p(X)", "[1]"),
    "lattice": (EDGES + ":- table p(_, _, lattice(short/3)). p(X, Y, [X, Y]) :- e(X, Y)."
                " p(X, Y, [X|P]) :- e(X, Z), p(Z, Y, P)."
                " short(A, B, C) :- length(A, M), length(B, N), (M =< N -> C = A ; C = B).",
                "p(1, 4, X)", "[[1,2,3,4]]"),
    "po": (":- table p(po((<)/2)). p(2). p(1). p(3).", "p(X)", "[1]"),
    "tnot": (EDGES + LEFT + ":- table end/1. end(X) :- e(_, X), tnot(p(X, X)).", "end(X)", "[4]"),
    "locally stratified": (":- table win/1. win(N) :- N > 0, M is N - 1, tnot(win(M)).",
                           "between(0, 5, X), win(X)", "[1,3,5]"),
    "constraints elsewhere": (EDGES + LEFT, "dif(X, 3), p(1, Y), X = Y", "[2,1,4]"),
    "stale until abolished": (EDGES + LEFT, "p(4, X) ; assertz(e(4, 5)), p(4, X)"
                              " ; X = then ; abolish_all_tables, p(4, X)", "[then,5]"),
    "subgoals": (EDGES + LEFT, "once((p(1, _), p(2, _))), abolish_table_subgoals(p(1, 4)),"
                 " member(X, [1, 2]), current_table(p(X, _), _)", "[2]"),
    "every table": (":- table m:p/1, q/0. m:p(1). q.",
                    "m:p(_), q, (current_table(M:G, _), X = M-G ; current_table(X, _))",
                    "[m-p(A),user-q,q]"),
    "incremental": (EDGES + LEFT.replace("p/2", "p/2 as incremental"),
                    "p(4, X) ; assertz(e(4, 5)), p(4, X)", "[5]"),
    "dynamic": (":- table p/1 as (incremental, dynamic). p(X) :- p(X).",
                "member(N, [1, 2]), assertz(p(N)), findall(Y, p(Y), X)", "[[1],[1,2]]"),
    "abolished from within": (":- table p/1. p(0). p(N) :- abolish_all_tables, p(M), M < 2,"
                              " N is M + 1.", "p(X)", "[0,1,2]"),
    "declared late": ("p(1). p(1). :- table p/1.", "p(X) ; untable(p/1), p(X)", "[1,1,1]"),
    "clauses stay": (LEFT, "clause(p(a, b), X), predicate_property(p(_, _), tabled)",
                     "[(p(a,A),e(A,b)),e(a,b)]"),
    "modules": (":- table m:p/1, p/1. m:(p(X) :- p(X) ; q(X)). m:q(m). p(u). q(no).",
                "m:p(X) ; p(X)", "[m,u]"),
    "an unbound argument is part of the reason": (
        ":- table p/1. p(X) :- nonvar(X). q(_). q(1).", "q(X), p(X)", "[1]"),
}
# fmt: on


@pytest.mark.parametrize("name", CASES)
def test_answers(name):
    text, goal, wanted = CASES[name]
    for policy in POLICIES:
        assert answers(Prolog(text), goal, policy) == wanted


@pytest.mark.parametrize(
    ("text", "goal", "words"),
    [
        (":- table p/0, q/0. p :- tnot(q). q :- tnot(p).", "p", "not stratified.*tnot/1"),
        (":- table p/1. p(1). p(L) :- findall(X, p(X), L).", "p(_)", "not stratified.*findall"),
        ("p.", "tnot(p)", "non tabled procedure"),
        (":- table p/1. p(X) :- dif(X, a).", "p(_)", "free_of_attvar"),
        (":- table p/1. p(_).", "dif(X, a), p(f(X))", "free_of_attvar"),
        (":- table p/1. p(_).", "X = f(X), p(X)", "acyclic_term"),
        ("", "table(p(often))", "tabled_mode"),
        ("", "table(p/1 as max_answers(3))", "table_option"),
        ("", "table(3)", "table_declaration"),
        ("", "table(atom/1)", "No permission"),
    ],
)
def test_errors(text, goal, words):
    with pytest.raises(PrologError, match=words):
        Prolog(text).once(goal)


def test_a_limit_at_any_point_leaves_no_half_table():
    prolog = Prolog(EDGES + ":- table p/2. p(X, Y) :- e(X, Y) ; p(X, Z), p(Z, Y).")
    stopped = 0
    for limit in range(510, 600, 3):
        try:
            prolog.once("abolish_all_tables, p(1, _)", max_inferences=limit)
        except LimitExceeded:
            stopped += 1
        assert answers(prolog, "member(A, [3, 2, 1]), setof(Y, p(A, Y), X)").count("1,2,3,4") == 3
    assert stopped > 10


def test_an_exception_leaves_no_half_table():
    prolog = Prolog(EDGES + ":- dynamic bad/1. bad(3). " + LEFT.replace("e(Z,", "ok(Z), e(Z,"))
    prolog.consult("ok(Z) :- retract(bad(Z)) -> throw(bad) ; true.")
    assert answers(prolog, "catch(p(1, X), bad, X = caught) ; p(1, X)") == "[caught,2,3,1,4]"


@pytest.mark.parametrize("limit", [{"timeout": 0.05}, {"max_inferences": 5000}])
def test_limits_stop_an_endless_table(limit):
    with pytest.raises(LimitExceeded):
        Prolog(":- table n/1. n(0). n(N) :- n(M), N is M + 1.").once("n(_)", **limit)


def test_effects_happen_once_and_no_jump_hides_them(capsys):
    for policy in POLICIES:
        prolog = Prolog(":- table p/1. p(X) :- write(X).")
        assert not prolog.once("member(X, [1, 2, 1, 3]), p(X), 1 > 2", policy)
        assert capsys.readouterr().out == "123"


def test_a_jump_passes_over_the_rows_of_a_table():
    found = Prolog(EDGES + LEFT).query("p(1, A), p(1, _), p(1, _), p(A, A), A < 2", lookahead=None)
    assert next(found)["A"] == 1
    assert found.stats.skipped >= 2


def test_a_plan_reads_complete_tables_and_fills_none():
    prolog = Prolog(
        """:- table d/1, endless/2.
        d(0). d(N) :- d(M), M < 9, N is M + 1.
        endless(_, 0). endless(7, N) :- endless(7, M), N is M + 1.
        sum(A, B, C, D, E) :- d(A), d(B), d(C), d(D), d(E), A + 2*B + 3*C + 4*D + 5*E =:= 133.
        guarded(A, B, C, D) :- d(A), d(B), d(C), d(D), A < 7, endless(A, _), A + B + C + D > 32."""
    )
    found = prolog.query("sum(A, B, C, D, E)")
    assert [tuple(answer.values()) for answer in found] == [(7, 9, 9, 9, 9), (9, 8, 9, 9, 9)]
    assert found.stats.planned
    assert answers(prolog, "guarded(X, _, _, _)") == "[6]"


def test_work_grows_as_the_answers_do():
    def inferences(size):
        prolog = Prolog(":- table p/2. p(X, Y) :- (e(X, Y) ; e(X, Z), p(Z, Y)), Y < 3.")
        prolog.add_facts("e", [(n, (n + 1) % size) for n in range(size)])
        found = prolog.query("p(0, _)")
        assert len(list(found)) == 3
        return found.stats.inferences

    assert inferences(1000) < 11 * inferences(100)


def test_a_change_from_python_drops_the_tables():
    prolog = Prolog(EDGES + LEFT)
    assert answers(prolog, "p(4, X)") == "[]"
    prolog.assertz("e", 4, 5)
    assert answers(prolog, "p(4, X)") == "[5]"
    prolog.add_facts("e", [(5, 6)])
    assert answers(prolog, "p(4, X)") == "[5,6]"
    prolog.consult("e(6, 7).")
    assert answers(prolog, "p(4, X)") == "[5,6,7]"


def test_copies_are_tabled_too():
    prolog = Prolog(EDGES + LEFT)
    wanted = answers(prolog, "p(1, X)")
    for twin in (copy.copy(prolog), pickle.loads(pickle.dumps(prolog))):
        assert answers(twin, "p(1, X)") == wanted


def test_threads_fill_and_abolish_the_same_tables():
    prolog = Prolog(LEFT)
    prolog.add_facts("e", [(n, (n + 1) % 40) for n in range(40)])
    goal = "aggregate_all(count, p(_, _), X), abolish_all_tables"
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: answers(prolog, goal), range(12))) == {"[1600]"}


def test_the_examples_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "tabling.md").read_text()
    examples = re.findall(r"(?s)```prolog\n(.*?)\?- (.*?)\. +% (.*?)\n", page)
    assert len(examples) == 2
    for text, goal, result in examples:
        assert Prolog(text).once(f"{goal}, {result.replace('=', '==')}")
