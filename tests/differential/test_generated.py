"""A quick, seeded share of the generated programs. `compare.py` runs any number."""

from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from prolog_ib.analysis import Analysis, Trait
from prolog_ib.compiler import checks
from prolog_ib.engine import reasons
from prolog_ib.engine.machine import Machine
from prolog_ib.policies import Adaptive, Backjump
from tests.differential.compare import check_policies, check_seeds
from tests.differential.generator import generate
from tests.support import needs_swipl

CORE = ["cut", "negation", "branch", "tests", "output"]


@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.randoms(use_true_random=True), st.sets(st.sampled_from(CORE), min_size=1))
def test_the_policies_agree_on_control_and_output(rng, features):
    check_policies(generate(rng, features=features), thorough=True)


@needs_swipl
@pytest.mark.parametrize("first", [0, 50, 100])
def test_the_policies_agree_with_swipl_on_every_construct(first):
    failures, counts = check_seeds(range(first, first + 50))
    assert not failures, failures[0]
    assert min(counts["answered"], counts["jumped"], counts["compared with swipl"]) >= 10


RULES = {
    "a solution depends on every choice": (["findall"], Machine, "after_solution", lambda m: 0),
    "a commit depends on what it read": (["cut"], reasons, "read", lambda terms, w, *_: w),
    "an unbound variable could be bound": (["tests"], checks, "EVERY", "0"),
    "a possible effect pins": (["output"], Analysis, "traits_of", lambda *_: Trait.NONE),
    "the conflict is saved": ([], Backjump, "rejection_set", lambda *_: 0),
    "only a dead label is deleted": ([], Adaptive, "deletes_label", lambda *_: True),
}


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_that_is_switched_off_is_caught(rule, monkeypatch):
    features, *replacement = RULES[rule]
    monkeypatch.setattr(*replacement)
    with pytest.raises(AssertionError):
        for seed in range(400):
            check_policies(generate(Random(seed), features=features))
