"""The papers' figures, from the example programs."""

import itertools
import re
from functools import cache
from pathlib import Path

import pytest

from prolog_ib import Prolog, solve
from tests.support import POLICIES

PROGRAMS = Path(__file__).parents[1] / "programs"
ANSWERS = {
    "australia": 18,
    "bakery": 1,
    "cause_set": 0,
    "double_queens": 1,
    "double_queens_enhanced": 1,
    "one_true_literal": 3,
    "queens": 92,
    "recurring_failure": 1,
    "section9": 4,
    "six_sets": 8,
    "thirteen_sets": 0,
    "timetable": 0,
}
SETS = [f"u{n}/1" for n in range(1, 14)]


def source(name):
    return (PROGRAMS / f"{name}.pl").read_text()


def traced(text, policy):
    """The answers and the events of a program's own query."""
    prolog, events = Prolog(text), []
    return list(prolog.query(*prolog.queries, policy, trace=events.append)), events


def of_kind(kind, events):
    return [event for event in events if event.kind == kind]


@cache
def picks(name, goal, policy):
    """How often the clause that picks a value matches, in an untraced run: traces are slow."""
    prolog, ticks = Prolog(), itertools.count(1)
    prolog.predicate(ticks.__next__, name="tick", pure=True)  # as pure, it changes no jump
    text, changed = re.subn(
        r"(?m)^((?:row|my_assign)\(\[\w+\|_\].*)\.$", r"\1 :- tick.", source(name)
    )
    assert changed == 1
    prolog.consult(text)
    list(prolog.query(goal, policy))
    return next(ticks) - 1


@pytest.mark.parametrize("name", sorted(path.stem for path in PROGRAMS.glob("*.pl")))
def test_every_policy_gives_the_same_answers(name, capsys):
    prolog = Prolog(source(name))
    first, *others = (list(prolog.query(*prolog.queries, policy)) for policy in POLICIES)
    assert len(first) == ANSWERS[name]
    assert others == [first, first]
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("name", "policy", "expected"),
    [
        ("six_sets", "chronological", 74),
        ("six_sets", "backjump", 50),
        ("six_sets", "adaptive", 43),
        ("thirteen_sets", "chronological", 225),
        ("thirteen_sets", "backjump", 57),
        ("thirteen_sets", "adaptive", 37),
    ],
)
def test_assignments_for_distinct_representatives(name, policy, expected):
    answers, events = traced(source(name), policy)
    assert len(answers) == ANSWERS[name]
    assert sum(event.predicate in SETS for event in of_kind("assign", events)) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("six_sets", ["u2(3)"]),
        ("thirteen_sets", ["u2(1)", "u1(2)", "u1(8)", "u2(8)"]),
    ],
)
def test_deleted_representatives(name, expected):
    deletions = of_kind("delete", traced(source(name), "adaptive")[1])
    assert [event.label for event in deletions if event.predicate in SETS] == expected


def dead_ends(name):
    """For each set that runs out of labels: its predicate, and the labels in its conflict L."""
    branch = []
    for event in traced(source(name), "adaptive")[1]:
        if event.kind == "assign":
            branch[event.level :] = [event]
        elif event.kind == "fail" and event.clause == 0 and event.predicate in SETS:
            blamed = [branch[level] for level in event.cause]
            yield event.predicate, [each.label for each in blamed if each.predicate in SETS]


def test_the_first_two_dead_ends_of_six_sets():
    first, second, *_ = dead_ends("six_sets")
    assert first == ("u6/1", ["u2(3)", "u4(1)"])
    assert second == ("u4/1", ["u2(3)"])


def test_thirteen_sets_jumps_back_eleven_units():
    assert ("u12/1", ["u1(2)"]) in dead_ends("thirteen_sets")


def test_the_cause_set_is_goals_1_2_4_and_6():
    failure = of_kind("fail", traced(source("cause_set"), "adaptive")[1])[0]
    assert [level + 1 for level in (*failure.cause, failure.level)] == [1, 2, 4, 6]


@pytest.mark.parametrize("policy", POLICIES)
def test_section_9_answers(policy):
    answers, _ = traced(source("section9"), policy)
    assert [answer["X"] + answer["Y"] for answer in answers] == ["be", "bg", "be", "bg"]


def test_section_9_deletes_h_and_then_f1():
    deletions = of_kind("delete", traced(source("section9"), "adaptive")[1])
    assert [(event.predicate, event.clause) for event in deletions[:2]] == [("h/2", 1), ("f1/2", 1)]


@pytest.mark.parametrize(("policy", "tries"), [("chronological", 2), ("adaptive", 1)])
def test_section_9_does_not_retry_the_huge_computation(policy, tries):
    head = "huge_computation(_)"
    _, events = traced(source("section9").replace(head, f"{head}. {head}"), policy)
    assert sum(event.goal == "huge_computation(a)" for event in of_kind("assign", events)) == tries


def test_section_9_returns_to_the_introduction_point():
    answers, events = traced(source("section9").replace("f1(b, c).", ""), "adaptive")
    steps = [(event.kind, event.predicate, event.clause) for event in events]
    rest = steps[steps.index(("delete", "f1/2", 1)) :]
    assert next(step for step in rest if step[0] == "assign") == ("assign", "g/2", 2)
    assert answers == []


@pytest.mark.parametrize(
    ("name", "goal", "policy", "expected"),
    [
        ("queens", "once(queens(8, _))", "chronological", 876),
        ("queens", "queens(8, _)", "chronological", 15_720),
        ("queens", "queens(8, _)", "adaptive", 13_762),
        ("double_queens", "once(problem(16, 8, _))", "chronological", 32_936),
        ("double_queens", "once(problem(20, 10, _))", "chronological", 75_950),
        ("double_queens", "once(problem(16, 8, _))", "backjump", 4_015),
        ("double_queens", "once(problem(20, 10, _))", "backjump", 15_813),
        ("double_queens_enhanced", "once(problem(16, 8, _))", "chronological", 4_015),
        ("double_queens_enhanced", "once(problem(20, 10, _))", "chronological", 15_813),
    ],
)
def test_assignments_for_queens(name, goal, policy, expected):
    assert picks(name, goal, policy) == expected


@pytest.mark.parametrize(
    ("name", "goal", "policy", "picker", "expected"),
    [
        ("queens", "queens(8, _)", "chronological", "row/2", 876),
        ("double_queens", "problem(16, 8, _)", "backjump", "my_assign/2", 4_015),
    ],
)
def test_a_trace_shows_the_same_assignments(name, goal, policy, picker, expected):
    events = []
    assert Prolog(source(name)).once(goal, policy, trace=events.append)
    clauses = [event.clause for event in of_kind("assign", events) if event.predicate == picker]
    assert clauses.count(1) == expected


@pytest.mark.parametrize("goal", ["once(problem(16, 8, _))", "once(problem(20, 10, _))"])
def test_adaptive_takes_no_more_than_backjump(goal):
    assert 0 < picks("double_queens", goal, "adaptive") <= picks("double_queens", goal, "backjump")


def test_the_enhanced_program_keeps_every_solution():
    plain, enhanced = (
        list(solve(source(name), "problem(10, 5, S)"))
        for name in ("double_queens", "double_queens_enhanced")
    )
    assert len(plain) > 1
    assert enhanced == plain


@pytest.mark.parametrize(("n", "expected"), [(4, 2), (5, 10), (6, 4), (7, 40)])
def test_the_number_of_queens_solutions(n, expected):
    assert len(list(solve(source("queens"), "queens(N, _)", inputs={"N": n}))) == expected


def test_australia_with_two_regions_given():
    assert not list(solve(source("australia"), "colouring(green, _, _, _, red, _, _)"))


def test_adaptive_does_a_tenth_of_the_work_on_a_recurring_failure():
    backjump, adaptive = (
        len(of_kind("assign", traced(source("recurring_failure"), policy)[1]))
        for policy in ("backjump", "adaptive")
    )
    assert 0 < 10 * adaptive <= backjump
