import gc
import random
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest

from prolog_ib import Prolog, PrologError
from tests.support import POLICIES

QUEENS = Path(__file__).parents[2] / "programs" / "queens.pl"
CLEANUP = "setup_call_cleanup(true, member(X, [1, 2]), assertz(cleaned))"


@pytest.mark.parametrize(
    ("change", "sign"),
    [
        ("assertz(p)", "current_predicate(p/0)"),
        ("op(700, xfx, likes)", "current_op(_, _, likes)"),
        ("set_prolog_flag(double_quotes, codes)", "current_prolog_flag(double_quotes, codes)"),
        ("nb_setval(key, 1)", "nb_current(key, _)"),
        ("bb_put(key, 1)", "bb_get(key, _)"),
        ("recordz(key, 1)", "recorded(key, _)"),
        ("assertz(last(_, mine))", "last([], mine)"),
    ],
)
def test_objects_share_nothing(change, sign):
    changed, other = Prolog(), Prolog()
    assert changed.once(change)
    assert changed.once(sign)
    assert not other.once(sign)
    assert not Prolog().once(sign)


def test_python_predicates_belong_to_one_object():
    Prolog().predicate(lambda: True, name="mine")
    with pytest.raises(PrologError, match="Unknown procedure"):
        Prolog().once("mine")


def test_interleaved_queries_under_different_policies():
    prolog = Prolog(QUEENS)
    expected = list(prolog.query("queens(6, Q)"))
    queries = [(prolog.query("queens(6, Q)", policy), []) for policy in [*POLICIES] * 2]
    turns = queries * (len(expected) + 1)
    random.Random(1).shuffle(turns)
    for answers, found in turns:
        found.append(next(answers, None))
    assert len(expected) == 4
    assert [found for _, found in queries] == [[*expected, None]] * len(queries)


@pytest.fixture
def eight_threads():
    def run(work):
        barrier = Barrier(8)
        with ThreadPoolExecutor(8) as pool:
            return list(pool.map(lambda n: (barrier.wait(), work(n))[1], range(8)))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield run
    sys.setswitchinterval(interval)


def test_eight_threads_query_one_object(eight_threads):
    expected = list(Prolog(QUEENS).query("queens(6, Q)"))
    prolog, policies = Prolog(QUEENS), [*POLICIES] * 3
    found = eight_threads(lambda n: list(prolog.query("queens(6, Q)", policies[n])))
    assert found == [expected] * 8


def test_eight_threads_change_one_database(eight_threads):
    prolog = Prolog(":- dynamic job/2.")
    add = "forall(between(1, 200, N), (assertz(job(T, N)), job(T, N)))"
    assert all(eight_threads(lambda n: prolog.once(add, inputs={"T": n})))
    taken = eight_threads(lambda _: [prolog.once("retract(job(T, N))") for _ in range(200)])
    jobs = sorted((job["T"], job["N"]) for share in taken for job in share)
    assert jobs == [(t, n) for t in range(8) for n in range(1, 201)]


def test_eight_threads_share_one_query(eight_threads):
    answers = Prolog().query("between(1, 500, N)")
    shares = eight_threads(lambda _: [answer["N"] for answer in answers])
    assert sorted(n for share in shares for n in share) == list(range(1, 501))


def test_an_abandoned_query_is_cleaned_up():
    prolog = Prolog(":- dynamic cleaned/0.")
    answers = prolog.query(CLEANUP)
    next(answers)
    assert not prolog.once("cleaned")
    del answers
    assert prolog.once("cleaned")


def test_answers_as_a_context_manager():
    prolog = Prolog(":- dynamic cleaned/0.")
    with prolog.query(CLEANUP) as answers:
        first = next(answers)
    answers.close()
    assert len(list(prolog.query("cleaned"))) == 1
    assert (first, list(answers)) == ({"X": 1}, [])


def test_the_hosts_settings_are_left_alone():
    def settings():
        handlers = [signal.getsignal(number) for number in sorted(signal.Signals)]
        limits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
        return handlers, limits, gc.isenabled(), gc.get_threshold(), random.getstate()

    before = settings()
    prolog = Prolog("count(0) :- !. count(N) :- M is N - 1, count(M), true.")
    goal = "member(_, [1, 2]), count(50000), X is 7 ** 9000, atom_length(X, _), random(_)"
    for _ in prolog.query(goal, timeout=60):
        assert settings() == before
    assert settings() == before
