import threading
import time

import pytest

from prolog_ib import LimitExceeded, Prolog, solve
from tests.support import POLICIES

PROGRAM = """
loop :- loop.
grow(L) :- grow([f(x, L)|L]).
stubborn(G) :- catch(G, _, true), stubborn(G).
"""
LIMITS = [
    ("timeout", 0.05, "loop"),
    ("timeout", 0.05, "(between(1, inf, N), atom_length(N, 0))"),
    ("timeout", 0.05, "sleep(60)"),
    ("max_inferences", 5000, "loop"),
    ("max_inferences", 5000, "findall(N, between(1, inf, N), _)"),
    ("max_memory", 4 << 20, "grow([])"),
]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(("limit", "value", "goal"), LIMITS)
def test_a_limit_cannot_be_caught(limit, value, goal, policy, monkeypatch):
    prolog = Prolog(PROGRAM)
    answers = prolog.query(f"X = f(1) ; stubborn({goal})", policy, **{limit: value})
    with monkeypatch.context() as patch:  # the first answer takes no time, however slow the machine
        now = time.monotonic()
        patch.setattr("prolog_ib.engine.limits.monotonic", lambda: now)
        first = next(answers)
    with pytest.raises(LimitExceeded) as caught:
        next(answers)
    assert caught.value.limit == limit
    assert str(first["X"]) == "f(1)"
    assert prolog.once("X = 1") == {"X": 1}


@pytest.mark.parametrize(("limit", "value", "goal"), LIMITS)
def test_limits_cover_loading(limit, value, goal):
    with pytest.raises(LimitExceeded):
        solve(f"{PROGRAM} :- stubborn({goal}).", "true", **{limit: value})
    prolog = Prolog(PROGRAM)
    with pytest.raises(LimitExceeded):
        prolog.consult(f"half. :- initialization({goal}).", **{limit: value})
    assert not prolog.once("current_predicate(half/0)")


def test_an_objects_limits_apply_to_each_query_afresh():
    prolog = Prolog(PROGRAM, max_inferences=1000)
    for _ in range(5):
        assert prolog.once("between(1, 400, 400), numlist(1, 400, _)")
    with pytest.raises(LimitExceeded, match="1,000"):
        prolog.once("loop")
    with pytest.raises(LimitExceeded, match="2,000"):
        prolog.once("loop", max_inferences=2000)


def test_endless_answers_run_out_of_time():
    with pytest.raises(LimitExceeded):
        list(solve("", "repeat", timeout=0.05))


def test_time_between_answers_is_not_counted(monkeypatch):
    answers = solve("", "member(X, [1, 2])", timeout=60)
    next(answers)
    monkeypatch.setattr("prolog_ib.engine.limits.monotonic", lambda: time.monotonic() + 3600)
    assert next(answers) == {"X": 2}


@pytest.mark.parametrize("way", ["query", "object", "load", "close"])
def test_cancel_from_another_thread(way):
    prolog = Prolog(PROGRAM)
    answers = prolog.query("started, stubborn(loop)")
    stop = {"query": answers.cancel, "close": answers.close}.get(way, prolog.cancel)
    stopper = threading.Timer(0.02, stop)
    prolog.predicate(lambda: stopper.start() or True, name="started")
    with pytest.raises(LimitExceeded) as caught:
        prolog.consult(":- started, stubborn(loop).") if way == "load" else next(answers)
    stopper.join()
    assert caught.value.limit == "cancel"
    assert prolog.once("true")


def test_cancelling_one_query_leaves_the_others():
    prolog = Prolog()
    cancelled, other = prolog.query("repeat"), prolog.query("repeat")
    next(cancelled)
    cancelled.cancel()
    with pytest.raises(LimitExceeded):
        next(cancelled)
    assert next(other) == {}
