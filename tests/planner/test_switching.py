"""When a plan takes over by default, and what must stay as it is when it does."""

import threading
from itertools import islice

import pytest

from prolog_ib import LimitExceeded, Policy, Prolog, PrologError
from prolog_ib.planner import race

PUZZLE = """
word([S, E, N, D, M, O, R, Y]) :-
    permutation([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], [S, E, N, D, M, O, R, Y, _, _]), S > 0, M > 0,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E
        =:= 10000*M + 1000*O + 100*N + 10*E + Y.
"""
MONEY = [9, 5, 6, 7, 1, 0, 8, 2]
TRIPLES = """
:- dynamic side/1.
side(3). side(5). side(8). side(9).
triple(A-B-C) :- between(1, 40, B), between(B, 41, C), side(A), A*A + B*B =:= C*C.
"""
ENDLESS = "between(1, inf, A), between(1, 1000, B), A * A =:= 2 * B * B"


def planned(prolog, goal, **options):
    with prolog.query(goal, max_inferences=100_000, **options) as answers:
        first = next(answers)
    assert answers.stats.planned
    return first


@pytest.mark.parametrize("policy", ["backjump", "adaptive"])
def test_a_long_search_is_planned_by_default(policy):
    assert planned(Prolog(PUZZLE), "word(W)", policy=policy) == {"W": MONEY}


@pytest.mark.parametrize(
    "main",
    [
        "word(W), write(W), nl, fail ; true",
        "write(''), findall(X, word(X), [W, W]), write(W), nl, write(W), nl",
        "forall(word(W), (write(W), nl))",
        "catch((word(W), write(W), nl, fail ; true), _, true)",
        "permutation([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], [S, E, N, D, M, O, R, Y|_]), S > 0, M > 0,"
        "(S + M) * 1000 + (E + O) * 100 + (N + R) * 10 + D + E"
        " =:= M * 10000 + O * 1000 + N * 100 + E * 10 + Y,"
        "write([S, E, N, D, M, O, R, Y]), nl, fail ; true",
    ],
)
def test_a_search_among_effects_is_planned(main, capsys):
    planned(Prolog(f"{PUZZLE} main :- {main}."), "main")
    assert capsys.readouterr().out == "[9,5,6,7,1,0,8,2]\n" * 2


@pytest.mark.parametrize(
    "options",
    [{"lookahead": None}, {"policy": "chronological"}, {"policy": Policy()}, {"trace": id}],
)
def test_these_never_plan(options):
    answers = Prolog(PUZZLE).query("word(W)", max_inferences=7000, **options)
    with pytest.raises(LimitExceeded):
        next(answers)
    assert not answers.stats.planned


def test_a_short_search_is_not_planned():
    answers = Prolog().query("permutation([1, 2, 3, 4], [A, B|_]), A > B + 2")
    assert len(list(answers)) == 2 and not answers.stats.planned


def test_answers_from_before_the_plan_are_not_given_again():
    answers = Prolog(TRIPLES).query("triple(T)")
    assert list(answers) == list(Prolog(TRIPLES).query("triple(T)", "chronological"))
    goal = "between(1, 90, A), between(A, 90, B), between(B, 90, C), A*A + B*B =:= C*C"
    answers = Prolog().query(goal)
    assert list(answers) == list(Prolog().query(goal, "chronological")) and answers.stats.planned


@pytest.mark.parametrize("lookahead", ["auto", "forward"])
@pytest.mark.parametrize("change", ["assertz(side(12))", "retract(side(9))", "assertz(other(1))"])
def test_a_change_between_two_answers_is_seen(change, lookahead, monkeypatch):
    monkeypatch.setattr("prolog_ib.engine.trials.BEATS", 1)
    monkeypatch.setattr("prolog_ib.engine.trials._BACKTRACKS_A_BEAT", 0)

    def run(**options):
        prolog = Prolog(TRIPLES)
        answers = prolog.query("triple(T)", **options)
        first = list(islice(answers, 2))
        prolog.once(change)
        return first + list(answers), answers.stats.planned > 0

    assert run(lookahead=lookahead) == (run(policy="chronological")[0], True)


def test_the_same_call_uses_its_plan_again_until_the_program_changes():
    prolog = Prolog(f"{PUZZLE} go(W, Z) :- write(''), word(W), W = [Z|_].")
    planned(prolog, "go(W, Z)")
    with prolog.query("go(W, Z)") as again:
        assert next(again) == {"W": MONEY, "Z": 9}
    assert again.stats.inferences - again.stats.planned < 100
    assert prolog.once("go([_, 6|_], _)") is None
    prolog.consult("permutation(_, [9, 5, 6, 7, 1, 0, 8, 3, x, x]).")
    assert prolog.once("go(W, Z)") is None


def test_a_later_failure_jumps_back_into_the_plan():
    program = """
        digits([A, B, C, D, E, F, G]) :- maplist(between(0, 9), [A, B, C, D, E, F, G]),
            (A + B + C + D + E + F + G) mod 7 =:= 0, F * G > 60, A - D =\\= 1, sort([A|_], _) = _.
        wanted(A) :- length(_, N), N >= 3, !, A > N + 5.
    """
    assert planned(Prolog(program), "digits([A|_]), wanted(A)") == {"A": 9}


def test_the_first_answer_does_not_wait_for_an_endless_search():
    goal = "between(1, inf, C), between(1, C, B), between(1, B, A), A*A + B*B =:= C*C, C > 60"
    assert planned(Prolog(), goal) == {"A": 11, "B": 60, "C": 61}


def test_an_error_that_prolog_meets_is_raised_with_its_term():
    goal = "between(1, 99, A), between(1, 99, B), A * B > 8000, 1 // (A - 90) > 5"
    with pytest.raises(PrologError, match=r"zero_divisor|by zero"):
        Prolog().once(goal)
    caught = f"catch(({goal}, B > 99), error(E, _), true)"
    assert str(Prolog().once(caught)["E"]) == "evaluation_error(zero_divisor)"


def test_a_test_that_raises_only_ahead_of_its_guard_changes_nothing():
    goal = "between(0, 99, A), between(0, 99, B), A * B > 9000, 9900 // A =:= 100"
    assert Prolog().once(goal) == {"A": 99, "B": 91}


def test_a_cleanup_runs_when_prolog_would_run_it(capsys):
    search = "between(1, 99, A), between(1, 99, B), A + B =:= 198"
    Prolog().once(f"call_cleanup(({search}), write(cleanup)), write(-after)")
    assert capsys.readouterr().out == "cleanup-after"


def test_every_round_of_a_timing_loop_runs():
    prolog = Prolog("work :- between(1, 9, A), between(1, 9, B), A + B =:= 18.")
    answers = prolog.query("between(1, 300, _), work, fail ; true")
    assert next(answers) == {} and answers.stats.inferences > 300 * 9


@pytest.mark.parametrize("limit", [{"timeout": 0.1}, {"max_inferences": 50_000}])
def test_limits_stop_a_plan(limit):
    answers = Prolog().query(ENDLESS, **limit)
    with pytest.raises(LimitExceeded):
        next(answers)
    assert answers.stats.planned or "timeout" in limit


def test_cancel_stops_a_plan():
    answers = Prolog().query(ENDLESS)
    threading.Timer(0.2, answers.cancel).start()
    with pytest.raises(LimitExceeded, match="cancelled"):
        next(answers)


def test_a_race_that_would_store_too_much_is_given_up(monkeypatch):
    monkeypatch.setattr(race, "HEAD_START", 0)
    monkeypatch.setattr(race, "_MOST_STORED", 100)
    goal = "length(L, 9), maplist(between(0, 9), L), L = [A, _, _, _, _, B, C, D, E]"
    first = planned(Prolog(), goal + ", B * C * D * E > 6560, A > 0")
    assert first["L"] == [1, 0, 0, 0, 0, 9, 9, 9, 9]


def test_atoms_never_enter_the_code_as_text():
    odd = "'); raise SystemExit #"
    program = f"""
        v("{odd}"). v('\\n'). v(k0).
        go([A, B|T]) :- length(T, 7), maplist(v, [A, B|T]), maplist(==(k0), T), A == k0, B == '\\n'.
    """
    assert planned(Prolog(program), "go([_, B|_])", lookahead="forward") == {"B": "\n"}


def test_a_search_in_a_module_is_planned(tmp_path):
    file = tmp_path / "m.pl"
    file.write_text(f":- module(m, [go/1]). {PUZZLE} go(W) :- word(W), last_of(W). last_of(_).")
    prolog = Prolog(f":- use_module('{file}'). word(none). last_of(none).")
    assert planned(prolog, "go(W)") == {"W": MONEY}


@pytest.mark.parametrize(("divisor", "is_planned"), [(2, False), (500, True)])
def test_a_search_that_keeps_much_of_what_it_tries_gets_no_plan(divisor, is_planned):
    search = f"between(1, 100, A), between(1, 200, B), (A*200 + B) mod {divisor} =:= 0"
    answers = Prolog().query(f"aggregate_all(count, ({search}), N)")
    assert (next(answers)["N"], answers.stats.planned > 0) == (20000 // divisor, is_planned)


def test_short_calls_between_long_ones_do_not_end_the_planning():
    prolog = Prolog(f"{PUZZLE} try(N, W) :- N mod 20 =:= 0, word(W), N > 0.")
    goal = "aggregate_all(count, (between(0, 60, N), try(N, _), flag(f, _, 1)), C)"
    assert planned(prolog, goal)["C"] == 6


def test_a_path_through_states_is_left_to_direct_code():
    prolog = Prolog("""
        step(0, 1). step(0, 2). step(1, 0). step(1, 2). step(2, 0). step(2, 1). step(2, 3).
        walk(0, At, [At]).
        walk(N, At, [At|Ats]) :- N > 0, step(At, Next), Next < 3, M is N - 1, walk(M, Next, Ats).
    """)
    answers = prolog.query("aggregate_all(count, walk(13, 0, _), N)")
    assert (next(answers), answers.stats.planned) == ({"N": 2**13}, 0)
    assert answers.stats.direct


@pytest.mark.parametrize(
    "goal",
    [
        "aggregate_all(count, {}, _)",
        "catch({}, none, true)",
        "G = {}, findall(x, G, _)",
        "time({})",
    ],
)
def test_a_search_that_is_passed_on_is_planned(goal):
    search = "(permutation([1, 2, 3, 4, 5, 6, 7, 8], [A, _, _, _, _, _, B, C]), A*B*C > 335)"
    assert planned(Prolog(), goal.format(search)) is not None


def test_a_loop_among_effects_runs_whole_as_direct_code(capsys):
    prolog = Prolog("main :- findall(X, (between(1, 9000, X), X > 9), L), last(L, Y), write(Y).")
    answers = prolog.query("main")
    assert (list(answers), capsys.readouterr().out) == ([{}], "9000")
    assert answers.stats.direct > 8000 and answers.stats.backtracks < 8000


@pytest.mark.parametrize("rest", ["N < 0", "N < 5, N > 9", "between(1, 3, M), M + N < 0"])
def test_an_endless_count_stays_a_loop(rest):
    with pytest.raises(LimitExceeded):
        Prolog().once(f"between(1, inf, N), {rest}", max_inferences=20_000)


@pytest.mark.parametrize(
    "goal",
    [
        "select(Y, [Y, 2, 3], [Z|_]), Z \\== 2",
        "X = [A|X], Y = [A, A|Y], X = Y",
        "X = [A|X], Y = [A, A|Y], X == Y",
        "X = [A|X], \\+ is_list(X)",
        "X = f(X, A), Y = f(Y, A), \\+ X \\= Y, copy_term(X, _)",
        "X = [A|X], memberchk(A, X), ground(X)",
    ],
)
def test_a_term_that_holds_itself_does_not_stop_the_planner(goal):
    def count(**options):
        search = f"between(1, 3, A), between(1, 3, B), {goal}, A < B"
        return Prolog().once(f"aggregate_all(count, ({search}), N)", timeout=5, **options)["N"]

    assert count(lookahead="forward") == count(lookahead=None) > 0


def test_a_count_that_only_a_late_test_reads_is_no_repetition():
    goal = "between(1, 90, P), between(1, 90, A), between(1, 90, B), A * B mod 97 =:= 3, A > 40"
    assert planned(Prolog(), goal + ", P = 88")["P"] == 88


def test_a_pick_among_terms_of_unknown_shape_gives_each_answer_once():
    goal = "member(Y, [g(2), 3]), between(1, 3, Z), permutation([2, Y], [Z, W]), Z < 3"
    found = Prolog().query(f"{goal}, term_to_atom(Y-Z-W, T)", lookahead="forward")
    assert sorted(answer["T"] for answer in found) == ["3-2-3", "g(2)-2-g(2)"]


def test_a_plan_does_not_jump_over_an_error_that_would_be_caught():
    prolog = Prolog("go :- member(A, [1]), between(-1, 1, B), member(C, [1, 2]), _ is A/B, C > 5.")
    answer = prolog.once("catch(go, error(E, _), true)", lookahead="forward")
    assert str(answer["E"]) == "evaluation_error(zero_divisor)"


def test_a_long_recursion_is_not_planned_a_stretch_at_a_time():
    prolog = Prolog("ones(0). ones(N) :- N > 0, member(B, [0, 1]), B > 0, M is N - 1, ones(M).")
    with prolog.query("ones(9000)") as answers:
        assert (next(answers), answers.stats.planned) == ({}, 0)
