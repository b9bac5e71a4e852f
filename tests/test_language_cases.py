"""Whole programs, whose `main/0` must print what it prints in SWI-Prolog 9.0.4."""

import json
from pathlib import Path

import pytest

from tests.support import POLICIES, output

CASES = Path(__file__).parent / "cases"
LINES = (CASES / "language.jsonl").read_text(encoding="utf-8").splitlines()
PROGRAMS = {case["id"]: (case["program"], case["output"]) for case in map(json.loads, LINES)} | {
    path.stem: (path.read_text("utf-8"), path.with_suffix(".out").read_text("utf-8"))
    for path in sorted((CASES / "programs").glob("*.pl"))
}


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("name", PROGRAMS)
def test_main_prints_what_swipl_prints(name, policy):
    program, expected = PROGRAMS[name]
    assert output(program, "main", policy) == expected
