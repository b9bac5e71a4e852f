import gc

import pytest

from prolog_ib.engine.limits import Limits
from prolog_ib.errors import LimitExceeded, PrologError
from prolog_ib.policies import Policy
from tests.support import POLICIES, answers, machine, output

LOOPS = """
down(0) :- !.
down(N) :- step(N, M), down(M).
step(N, M) :- M is N - 1.
left(X) :- left(Y), X is Y + 1.
"""


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("start", ["true", "member(_, [1, 2])"])
def test_a_deterministic_loop_keeps_the_trail_short(start, policy):
    m, _ = machine(LOOPS, f"{start}, down(150000)", policy)
    assert m.next()
    assert len(m.trail) < 60_000
    assert len(m.choices) <= 2


@pytest.mark.parametrize("policy", POLICIES)
def test_tidying_the_trail_keeps_the_bindings_that_must_be_undone(policy):
    goal = "member(X, [1, 2]), Y = f(X), between(1, 2, Z), down(60000)"
    assert answers(LOOPS, goal, policy) == [
        f"X = {x}, Y = f({x}), Z = {z}" for x in (1, 2) for z in (1, 2)
    ]


@pytest.mark.parametrize("policy", POLICIES)
def test_endless_recursion_is_an_error_that_names_the_predicate(policy):
    goal = "set_prolog_flag(stack_limit, 5000000), catch(left(_), error(E, context(P, _)), true)"
    assert output(LOOPS, f"{goal}, print(E-P)", policy) == "resource_error(stack_overflow)-left/1"


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    "goal", ["repeat, fail", "between(1, inf, _), fail", "catch(down(-1), _, true)"]
)
def test_every_loop_counts_inferences(goal, policy):
    m, _ = machine(LOOPS, goal, policy, limits=Limits(max_inferences=2000))
    with pytest.raises(LimitExceeded):
        m.next()
    assert not m.next()


def test_inferences_are_counted_exactly():
    m, _ = machine(LOOPS, "down(1000)")
    assert m.next()
    assert m.stats.inferences == 2001


def test_the_collector_is_left_as_it_was():
    before = gc.get_threshold()
    assert answers(LOOPS, "down(5000)") == ["true"]
    assert gc.get_threshold() == before


def test_closing_runs_cleanups_and_undoes_bindings(capsys):
    m, names = machine("", "setup_call_cleanup(true, member(X, [1, 2]), write(cleaned))")
    assert m.next() and m.has_choices()
    m.close()
    assert capsys.readouterr().out == "cleaned"
    assert names["X"].ref is None


def test_a_policy_that_names_a_level_that_is_not_open_is_told_so():
    class Wild(Policy):
        def backtrack_point(self, conflict, newest):
            return newest + 1

    with pytest.raises(PrologError, match="not open"):
        answers("", "member(X, [1, 2]), X > 1", Wild())
