"""Control, input, output and the database, against what SWI-Prolog 9.0.4 prints.

A file in `transcripts/` holds a program and then queries. Under each query is its output as a JSON
string, which ends in `<fails>` or `<Error>` unless the query succeeded. Each runs in a new program.
"""

import json
import re
from pathlib import Path

import pytest

from tests.support import POLICIES, output

REPORTED = "catch((({}) -> true ; write('<fails>')), error(Formal, _), format('<~q>', [Formal]))"
# Where a policy could make a difference.
STATEFUL = ("assignment", "extents", "control", "coroutines", "database", "enumeration", "globals")


def cases():
    for path in sorted(Path(__file__).with_name("transcripts").glob("*.txt")):
        text = path.read_text(encoding="utf-8")
        program = text.partition("?- ")[0]
        for goal, printed in re.findall(r"(?m)^\?- (.*)\.\n +(.*)", text):
            for policy in POLICIES if path.stem in STATEFUL else ["backjump"]:
                name = f"{path.stem}-{policy}-{goal}"
                yield pytest.param(program, goal, policy, json.loads(printed), id=name)


def without_addresses(text):
    """Variables become `_A`, `_B`, and handles `stream` or `clause`."""
    names = {}
    text = re.sub(r"\b_G?\d+", lambda var: names.setdefault(var[0], f"_{'ABCD'[len(names)]}"), text)
    return re.sub(r"<(stream|clause)>\(\w+\)", r"\1", text)


@pytest.mark.parametrize(("program", "goal", "policy", "printed"), list(cases()))
def test_prints_what_swipl_prints(program, goal, policy, printed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert without_addresses(output(program, REPORTED.format(goal), policy)) == printed
