"""A quick, seeded share of the generated programs. `compare.py` runs any number."""

from random import Random

import pytest

from prolog_ib.analysis import Analysis, Trait
from prolog_ib.builtins import comparison
from prolog_ib.compiler import checks, goals, predicates
from prolog_ib.compiler.source import Writer
from prolog_ib.engine import reasons
from prolog_ib.engine.machine import Machine
from prolog_ib.policies import Adaptive, Backjump
from tests.differential.compare import check, check_seeds, ways
from tests.differential.generator import generate
from tests.differential.paths import GENERATORS, PATHS


@pytest.mark.parametrize("generator", GENERATORS)
def test_every_path_agrees_with_ordinary_backtracking(generator):
    count = len(ways(PATHS.values())) * (4 if generator == "general" else 1)
    failures, counts = check_seeds(range(count), generators=[generator])
    assert not failures, failures[0]
    assert counts["answered"] > count / 3


def without(text, instead="pass"):
    """An `emit` that leaves out the lines of generated code that hold a text."""
    emit = Writer.emit
    return lambda out, *lines: emit(out, *(instead if text in line else line for line in lines))


def divert_before_the_index(selection, clauses, *more, unbound=predicates._Selection._unbound):
    selection._divert(clauses)
    unbound(selection, clauses, *more)


#: For each: the features that show it, the path, a seed to start from, and how to undo it.
RULES = {
    "a solution depends on every choice": (
        ["findall"], "static", 0, Machine, "after_solution", lambda m: 0,
    ),
    "a commit depends on what it read": (
        ["cut"], "static", 125, reasons, "read", lambda terms, w, *_: w,
    ),
    "an unbound variable could be bound": (["tests"], "static", 25, checks, "EVERY", "0"),
    "a possible effect pins": (
        ["output"], "static", 48, Analysis, "traits_of", lambda *_: Trait.NONE,
    ),
    "the conflict is saved": ([], "static", 151, Backjump, "rejection_set", lambda *_: 0),
    "only a dead label is deleted": ([], "static", 8, Adaptive, "deletes_label", lambda *_: True),
    "a dynamic clause's cut depends on what it read": (
        ["reads before a cut"], "dynamic", 29, Writer, "emit", without("BIT[m.cut_level]"),
    ),
    "so does that of a large predicate": (
        ["reads before a cut"], "large", 29, Writer, "emit", without("BIT[m.cut_level]"),
    ),
    "the library is wary of a goal that is chosen later": (
        ["chosen goals"], "static", 0, goals, "passes_effect", lambda *_: False,
    ),
    "a unit leaves no choice that an index would not": (
        ["late cleanup"], "static", 0, predicates._Selection, "_unbound", divert_before_the_index,
    ),
    "a change between answers is noticed": (
        ["changes"], "static", 25, Machine, "_begin_turn", lambda m: None,
    ),
    "a variable has its age from the start": (
        ["order"], "static", 4, Writer, "emit", without(".serial ="),
    ),
    "an occurs check could have been passed": (
        ["cycles"], "static", 6, comparison, "everything", lambda m: m.why,
    ),
    "a seeded draw is not skipped": (
        ["random"], "static", 0, Analysis, "holds_draws", lambda *_: False,
    ),
    "a caught error is not skipped": (
        ["errors"], "static", 0, Machine, "_is_proved", lambda *_: True,
    ),
    "a comparison depends on what it looked at": (
        ["tests"], "static", 12, reasons, "compare", lambda a, b, _: comparison.compare(a, b),
    ),
}  # fmt: skip


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_that_is_switched_off_is_caught(rule, monkeypatch):
    features, path, first, *replacement = RULES[rule]
    chosen = ways([PATHS[path]])
    with monkeypatch.context() as patch, pytest.raises(AssertionError):
        patch.setattr(*replacement)
        for seed in range(first, first + 300):
            generated = generate(Random(seed), features=features)
            check(generated, chosen)
    assert check(generated, chosen)
