import pytest

from prolog_ib.api.queries import read_goal
from prolog_ib.explain.compare import compare
from prolog_ib.policies import Chronological, Policy
from prolog_ib.startup import new_program
from tests.support import POLICIES

THRASH = "d(X) :- between(1, 1000, X). late(A) :- d(A), d(B), d(C), d(D), A > 1, B + C + D =:= 3."


def answer_counts(out):
    rows = [line.split() for line in out.splitlines()]
    return [row[1] for row in rows if row and row[0] in POLICIES]


@pytest.mark.parametrize(
    ("goal", "options", "status", "count", "verdict"),
    [
        ("member(X, [a, _, f(_)])", [], 0, "3", "the same answers"),
        ("repeat", ["--limit", "5"], 0, "5", "the same answers"),
        ("fail", [], 1, "0", "there is no answer"),
        ("retract(token)", [], 0, "1", "the same answers"),
        ("flag(n, N, N + 1), write(N), random(X)", [], 0, "1", "the same answers"),
        ("length(L, 9), member(_, L), print(L)", [], 0, "9", "the same answers"),
        ("statistics(cputime, T), write(T)", [], 0, "1", "reads the clock"),
        ("T is cputime", [], 0, "1", "reads the clock"),
        ("write(a), halt", [], 0, "1", "the same answers"),
        ("true ; throw(oops)", [], 2, "1", "as far as each one got"),
    ],
)
def test_verdicts(command, goal, options, status, count, verdict):
    program = ":- dynamic token/0. token. :- flag(n, _, 1)."
    result = command("compare", "p.pl", "-g", goal, *options, program=program)
    assert result.status == status
    assert answer_counts(result.out) == [count] * 3
    assert verdict in result.out
    assert result.err.count("oops") == (status == 2)


def test_a_policy_that_gives_up_is_shown_as_such(command):
    limits = ["--limit", "1", "--max-inferences", "20000"]
    result = command("compare", "p.pl", "-g", "late(A)", *limits, program=THRASH)
    assert result.status == 3
    assert answer_counts(result.out) == ["0", "1", "1"]
    assert [line.split()[0] for line in result.out.splitlines() if "gave up" in line] == [
        "chronological"
    ]


def test_a_later_query_sees_what_an_earlier_one_asserted(command):
    result = command("compare", "-g", "assertz(p(1))", "-g", "p(X)")
    assert (result.status, answer_counts(result.out)) == (0, ["1"] * 6)


def test_the_last_row_is_the_planned_run(command):
    goal = "permutation([1, 2, 3, 4, 5, 6, 7], [_, _, _, _, _, A, B]), A + B =:= 13"
    rows = [line.split() for line in command("compare", "-g", goal).out.splitlines()[2:6]]
    assert [row[:2] for row in rows] == [[name, "240"] for name in (*POLICIES, "planned")]
    assert rows[3][2] != rows[1][2]


class Quitter(Policy):
    def backtrack_point(self, conflict, newest):
        return -1


def test_lost_answers_are_noticed():
    program = new_program()
    goal = read_goal(program, "member(X, [1, 2, 3]), X > 1").term
    comparison = compare(program, goal, policies=[Chronological(), Quitter()])
    assert not comparison.agree
    assert "DISAGREE" in str(comparison)
