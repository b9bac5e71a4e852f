"""When calls go to direct code, and that limits hold there."""

import sys
import threading

import pytest

from prolog_ib import Prolog
from prolog_ib.engine.limits import Limits
from prolog_ib.errors import LimitExceeded
from prolog_ib.policies import Backjump
from tests.support import POLICIES, answers, machine, output

LOOPS = """
count(N, N) :- !.
count(I, N) :- J is I + 1, count(J, N).
spin :- repeat, fail.
grow(L) :- grow([x|L]).
climb :- between(1, inf, X), X < 0.
multiple(X) :- between(1, 6000, X), X mod 1000 =:= 1.
"""


def finished(text, goal, policy="backjump", **options):
    m, _ = machine(text, goal, policy, lookahead=None, **options)
    return m.next(), m.stats


@pytest.mark.parametrize("policy", POLICIES)
def test_a_small_query_stays_on_the_machine_and_a_hot_one_does_not(policy):
    assert finished(LOOPS, "count(0, 500)", policy)[1].direct == 0
    stats = finished(LOOPS, "count(0, 50000)", policy)[1]
    assert stats.inferences == stats.direct == 50_001


def test_a_policy_of_ones_own_sees_the_plain_search():
    class Own(Backjump):
        pass

    query = Prolog(LOOPS).query("count(0, 20000)", Own())
    assert len(list(query)) == 1
    assert query.stats.direct == 0


def test_a_call_that_gets_hot_after_an_answer_gives_none_twice():
    m, names = machine(LOOPS, "multiple(X)", lookahead=None)
    assert [names["X"].ref for _ in iter(m.next, False)] == [1, 1001, 2001, 3001, 4001, 5001]
    assert m.stats.direct > 5000


@pytest.mark.parametrize("goal", ["count(0, -1)", "spin", "climb"])
@pytest.mark.parametrize(("name", "limit"), [("timeout", 0.15), ("max_inferences", 100_000)])
def test_limits_stop_a_loop(goal, name, limit):
    m, _ = machine(LOOPS, goal, limits=Limits(**{name: limit}), lookahead=None)
    m.direct = "always"
    with pytest.raises(LimitExceeded) as caught:
        m.next()
    assert caught.value.limit == name
    assert name == "timeout" or m.stats.direct == limit


def test_the_memory_limit_stops_a_loop():
    m, _ = machine(LOOPS, "grow([])", limits=Limits(max_memory=20 << 20, timeout=60))
    with pytest.raises(LimitExceeded, match="memory"):
        m.next()
    assert m.stats.direct


def test_another_thread_can_cancel_and_the_recursion_limit_is_put_back():
    before, limits = sys.getrecursionlimit(), Limits(timeout=60)
    m, _ = machine(LOOPS, "count(0, -1)", limits=limits)
    m.direct = "always"
    threading.Timer(0.1, limits.cancel).start()
    with pytest.raises(LimitExceeded, match="cancelled"):
        m.next()
    assert sys.getrecursionlimit() == before


def test_the_programs_own_time_limit_is_a_ball_that_it_can_catch():
    goal = "catch(call_with_time_limit(0.2, count(0, -1)), E, true)"
    assert answers(LOOPS, goal) == ["E = time_limit_exceeded"]


def test_threads_share_the_code_but_not_its_state():
    prolog, found = Prolog(LOOPS), {}

    def run(number):
        query = prolog.query(f"count(0, {30_000 + number})")
        found[number] = len(list(query)), query.stats.direct

    threads = [threading.Thread(target=run, args=(number,)) for number in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == {number: (1, 30_001 + number) for number in range(4)}


THRASH = """
digit(X) :- between(0, 9, X).
digits([]).
digits([X|Xs]) :- digit(X), digits(Xs).
late(A) :- count(0, 4000), digit(A), length(Others, 30), digits(Others), A > 8.
"""


def test_a_search_that_needs_jumps_is_won_by_the_machine():
    m, names = machine(LOOPS + THRASH, "late(A)", lookahead=None)
    assert m.next()
    assert names["A"].ref == 9
    assert m.stats.jumps >= 9


STEPS = """
walk(0, 0).
walk(Left, Gap) :- Left > 0, L is Left - 1, member(Step, [2, -2, 4]), G is Gap - Step, walk(L, G).
rounds(N) :- forall(between(1, N, _), \\+ walk(12, 1)).
"""


def test_a_search_remembers_its_failures():
    has_answer, stats = finished(STEPS, "walk(40, 1)", "chronological")
    assert not has_answer
    assert stats.inferences < 100_000  # of 3 ** 40


def test_no_round_of_a_loop_is_spared_by_the_one_before():
    def work(rounds):
        m, _ = machine(STEPS, f"rounds({rounds})", "chronological")
        m.direct = "always"
        assert m.next()
        return m.stats.direct

    assert work(4) >= 4 * (work(1) - 2)


@pytest.mark.parametrize("direct", ["hot", "always"])
@pytest.mark.parametrize("waiting", ["freeze(C, seen(A, C))", "when(ground(C), seen(A, C))"])
def test_a_goal_that_waits_on_an_input_is_woken_each_time(waiting, direct, capsys):
    text = "d(X) :- between(0, 9, X).\nseen(A, C) :- ( A + C =:= 18 -> write(x) ; true )."
    goal = f"L = [A, B, C, D], {waiting}, maplist(d, L), A + B + C + D =:= 35, fail"
    m, _ = machine(text, goal)
    m.direct = direct
    assert not m.next()
    assert capsys.readouterr().out == "x" * 10


DOWN = """
down(0) :- !, nl.
down(N) :- ( N mod 5000 =:= 0 -> write(N) ; true ), M is N - 1, down(M).
"""


def test_a_loop_that_writes_runs_directly_and_writes_everything_once():
    assert output(DOWN, "down(20000)") == "2000015000100005000\n"
    assert finished(DOWN, "down(20000)")[1].direct > 10_000
