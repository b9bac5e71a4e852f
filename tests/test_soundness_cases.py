"""Programs on which a careless jump loses an answer or an effect. The outputs are SWI-Prolog's."""

import json
import re
from pathlib import Path

import pytest

from tests.support import POLICIES, output

CASES = {
    case["id"]: case
    for name in ("soundness", "hard", "promise")
    for case in map(json.loads, Path(__file__).with_name("cases").joinpath(f"{name}.jsonl").open())
}
TRACEABLE = [name for name, case in CASES.items() if not re.search(r"\d{4}", case["program"])]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("name", CASES)
def test_main_prints_what_swipl_prints(name, policy):
    assert output(CASES[name]["program"], "main", policy) == CASES[name]["output"]


@pytest.mark.parametrize("policy", ["chronological", "adaptive"])
@pytest.mark.parametrize("name", CASES)
def test_forward_checking_changes_nothing(name, policy):
    printed = output(CASES[name]["program"], "main", policy, lookahead="forward")
    assert printed == CASES[name]["output"]


@pytest.mark.parametrize("name", TRACEABLE)
def test_a_trace_changes_nothing(name):
    events = []
    assert (
        output(CASES[name]["program"], "main", "adaptive", trace=events.append)
        == CASES[name]["output"]
    )
    assert events
