"""A quick, seeded share of the generated searches, down each path of the planner."""

import pytest

from prolog_ib.planner import race
from prolog_ib.planner.schedule import Schedule
from tests.differential.compare import check_seeds
from tests.planner.ways import PATHS

NAMES = [path.name for path in PATHS]


def test_plans_agree_with_the_machine_and_with_swipl():
    failures, counts = check_seeds(range(120), NAMES, ["search"])
    assert not failures, failures[0]
    assert min(counts[name] for name in NAMES) >= 10


@pytest.mark.parametrize(
    ("path", "fault"),
    [
        ("rearranged", (race.Race, "_position", lambda self, solution: [id(solution)])),
        ("planned", (Schedule, "_within_bounds", lambda self, *_: self.s.truth("never"))),
    ],
)
def test_a_fault_is_caught(path, fault, monkeypatch):
    monkeypatch.setattr(*fault)
    assert any(check_seeds([seed], [path], ["search"])[0] for seed in range(200))
