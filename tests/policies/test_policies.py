import pytest

from prolog_ib.errors import PrologError
from prolog_ib.policies import POLICIES, Policy, levels, may_delete, policy_named


@pytest.mark.parametrize(
    ("name", "level"), [("chronological", 5), ("backjump", 3), ("adaptive", 3)]
)
def test_the_backtrack_point(name, level):
    assert POLICIES[name].backtrack_point(0b1010, 5) == level


@pytest.mark.parametrize("name", ["backjump", "adaptive"])
def test_an_empty_conflict_ends_the_search(name):
    assert POLICIES[name].backtrack_point(0, 5) == -1


@pytest.mark.parametrize("policy", [*POLICIES.values(), Policy()], ids=repr)
def test_the_rest_of_the_conflict_is_saved(policy):
    assert levels(policy.rejection_set(0b1011, 3)) == [0, 1]


def test_only_adaptive_deletes_and_only_within_the_introduction():
    assert [name for name, policy in POLICIES.items() if may_delete(policy)] == ["adaptive"]
    assert POLICIES["adaptive"].deletes_label(0b001, 0b011)
    assert not POLICIES["adaptive"].deletes_label(0b101, 0b011)


def test_an_unknown_policy_is_named_with_the_known_ones():
    with pytest.raises(PrologError, match=r"'fast'.*chronological, backjump, adaptive"):
        policy_named("fast")
