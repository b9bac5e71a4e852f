"""The options of `solve`: checked, and filled in for speed where they were left out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, NamedTuple

from prolog_ib.csp.constraints import Constraint
from prolog_ib.csp.hereditary import Hereditary
from prolog_ib.csp.meter import Stats
from prolog_ib.csp.orders import LABEL_ORDERS, UNIT_ORDERS
from prolog_ib.errors import PrologError
from prolog_ib.events import Event
from prolog_ib.policies import POLICIES, Policy, policy_named

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: Randomised backtracking cannot end by itself, so with no limit given it gets this one.
RANDOM_ASSIGNMENTS = 1_000_000

CHOICES: dict[str, tuple[str | None, ...]] = {
    "policy": (*POLICIES, "random"),
    "lookahead": (None, "forward", "pairs", "arc"),
    "unit_order": tuple(UNIT_ORDERS),
    "label_order": tuple(LABEL_ORDERS),
    "filtering": ("until_empty", "full", "partial"),
    "stacking": ("full", "partial"),
    "form": ("in_place", "replay"),
}


class Options(NamedTuple):
    policy: Policy | None = None  # None stands for randomised backtracking
    lookahead: str | None = "forward"
    unit_order: str = "weighted"
    label_order: str | None = None
    filtering: str | None = None
    stacking: str | None = None
    learn: bool = False
    form: str = "in_place"
    seed: int | str | None = None
    noise: int | None = None
    timeout: float | None = None
    max_assignments: int | None = None
    executor: Executor | None = None
    trace: Callable[[Event], object] | None = None
    progress: Callable[[Stats], object] | None = None


def _is_number(value: object, least: int, kind: Any = int) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool) and value >= least


_EXPECTED: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "learn": ("True or False", lambda value: isinstance(value, bool)),
    "seed": ("a whole number or a string", lambda value: isinstance(value, int | str)),
    "noise": ("a whole number, 1 or more", lambda value: _is_number(value, 1)),
    "timeout": ("a number of seconds, 0 or more", lambda value: _is_number(value, 0, int | float)),
    "max_assignments": ("a whole number, 0 or more", lambda value: _is_number(value, 0)),
    "executor": ("a concurrent.futures.Executor", lambda value: hasattr(value, "submit")),
    "trace": ("a function", callable),
    "progress": ("a function", callable),
}


def did_you_mean(word: object, known: Sequence[object]) -> str:
    names = [name for name in known if isinstance(name, str)]
    close = get_close_matches(word, names, 1) if isinstance(word, str) else []
    return f" (did you mean {close[0]!r}?)" if close else ""


def _check(name: str, value: object) -> None:
    if name not in Options._fields:
        hint = did_you_mean(name, Options._fields)
        raise PrologError(f"unknown option {name!r}{hint}: use {', '.join(Options._fields)}")
    if value is None or (name == "policy" and isinstance(value, Policy)):
        return
    if name in CHOICES:
        if value not in CHOICES[name]:
            known = ", ".join(map(repr, CHOICES[name]))
            more = ", or a Policy object" if name == "policy" else ""
            raise PrologError(f"unknown {name} {value!r}: use {known}{more}")
    elif not _EXPECTED[name][1](value):
        raise PrologError(f"{name} must be {_EXPECTED[name][0]}, not {value!r}")


def _refuse(given: Mapping[str, Any], names: Sequence[str], why: str) -> None:
    for name in names:
        if given.get(name):
            raise PrologError(f"{name} {why}")


def settle(
    asked: Mapping[str, Any], constraints: Sequence[Constraint], optimising: bool = False
) -> Options:
    """Every option's value. None means "left out", except for `lookahead`."""
    for name, value in asked.items():
        _check(name, value)
    given = {name: v for name, v in asked.items() if v is not None or name == "lookahead"}
    if given.get("policy") == "random":
        return _settle_random(given)
    _refuse(given, ["form", "noise"], "is an option of policy='random' only")
    if "executor" in given:
        _refuse(given, ["trace"], "cannot follow a search that is split over an executor")

    stacked = "filtering" in given or "stacking" in given
    chosen: dict[str, Any] = {"policy": "adaptive"}
    if stacked:
        chosen["unit_order"] = "mrv"
    elif "lookahead" not in given and any(isinstance(each, Hereditary) for each in constraints):
        chosen["lookahead"] = None  # it would call the black box for every label of every unit
    elif any(each.propagated for each in constraints) or (optimising and _many_labels(constraints)):
        chosen["lookahead"] = "pairs"  # a bound is of use only if it travels along the constraints
    if (chosen | given).get("lookahead", "forward") is None:
        chosen["unit_order"] = "given"
    if not given.keys() & {"policy", "lookahead", "unit_order", "trace"}:
        gradual = any(each.gradual for each in constraints)
        chosen["learn"] = not stacked and (not gradual or chosen.get("lookahead") == "pairs")
    chosen |= given
    policy = chosen["policy"] = policy_named(chosen["policy"])
    options = Options(**chosen)

    if options.lookahead != "forward":
        _refuse(given, ["filtering", "stacking"], "needs lookahead='forward'")
    if options.lookahead is None or stacked or options.trace or not policy.needs_reasons:
        why = "needs look-ahead and a policy with reasons, and no filtering, stacking or trace"
        _refuse(given, ["learn"], why)
    return options


def _many_labels(constraints: Sequence[Constraint]) -> bool:
    """With two labels a unit, forward checking finds all that arc consistency does."""
    return any(len(labels) > 2 for each in constraints for labels in each.labels)


def _settle_random(given: dict[str, Any]) -> Options:
    _refuse(
        given, ["executor", "trace", "learn", "filtering", "stacking"], "needs a complete policy"
    )
    forward = given.get("lookahead", "forward") == "forward"
    chosen: dict[str, Any] = {"unit_order": "mrv", "form": "in_place" if forward else "replay"}
    if "timeout" not in given:
        chosen["max_assignments"] = RANDOM_ASSIGNMENTS
    chosen |= given | {"policy": None}
    options = Options(**chosen)
    if options.form == "in_place" and not forward:
        raise PrologError("form='in_place' needs lookahead='forward'; use form='replay'")
    return options
