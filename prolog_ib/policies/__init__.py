"""Backtrack policies. They know levels and reasons, and nothing of terms."""

from __future__ import annotations

from prolog_ib.errors import PrologError
from prolog_ib.policies.adaptive import Adaptive
from prolog_ib.policies.backjump import Backjump
from prolog_ib.policies.base import Policy, levels, may_delete
from prolog_ib.policies.chronological import Chronological

__all__ = [
    "POLICIES",
    "Adaptive",
    "Backjump",
    "Chronological",
    "Policy",
    "levels",
    "may_delete",
    "policy_named",
]

POLICIES: dict[str, Policy] = {
    policy.name: policy for policy in (Chronological(), Backjump(), Adaptive())
}


def policy_named(policy: str | Policy) -> Policy:
    """The policy that a `policy=` argument means."""
    if isinstance(policy, Policy):
        return policy
    if isinstance(policy, str) and policy in POLICIES:
        return POLICIES[policy]
    raise PrologError(f"unknown policy {policy!r}: use {', '.join(POLICIES)}, or a Policy object")
