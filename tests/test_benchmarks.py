"""The benchmark command's verdicts. Nothing here depends on a time."""

import math

import pytest

from benchmarks.report import Target, worst
from benchmarks.scaling import _median
from benchmarks.systems import Bench, Job, Result
from tests.support import needs_swipl


@pytest.mark.parametrize(
    ("figures", "at_least", "met"),
    [
        ({"a": 1, "b": 2}, False, "yes"),
        ({"a": 1, "b": 3}, False, "**no**"),
        ({"a": 2, "b": 3}, True, "yes"),
        ({"a": 1, "b": 3}, True, "**no**"),
        ({"a": math.nan}, True, "**no**"),
        (worst({"a": 1, "b": math.nan, "c": 2}), False, "**no**"),
    ],
)
def test_a_target_is_met_only_if_every_figure_is_within_it(figures, at_least, met):
    assert Target("", figures, 2, at_least).row()[-1] == met


def test_the_median_of_the_rounds_hides_no_fault():
    rounds = [(Result(1), Result(seconds)) for seconds in (30, 10, 12)]
    assert _median(rounds)[1].seconds == 12
    assert _median([*rounds, (Result(1), Result(fault="> 10 s"))])[1].fault == "> 10 s"


@needs_swipl
@pytest.mark.parametrize(
    ("body", "answer", "fault"),
    [
        ("X = f(['A', 1])", "f(['A',1])", ""),
        ("current_prolog_flag(home, _), X = swipl ; X = 0", "", "wrong answer"),
        ("current_prolog_flag(home, _), X = swipl", "", "cannot run"),
    ],
)
def test_only_the_answer_of_swipl_counts(tmp_path, body, answer, fault):
    file = tmp_path / "program.pl"
    file.write_text(f"bench(X) :- {body}.\n")
    bench = Bench(tmp_path, repeats=1, limit=10)
    result = bench.compare(Job(file, "bench(X)"), ("backjump",))["backjump"]
    assert (result.answer, result.fault, bool(bench.faults)) == (answer, fault, bool(fault))
