"""Attributes and constraints, against what SWI-Prolog 9.0.4 prints.

The files in `transcripts/` have the form that `tests/builtins/test_transcripts.py` describes.
"""

import json
import re
from pathlib import Path

import pytest

from tests.support import output

REPORTED = "catch((({}) -> true ; write('<fails>')), error(Formal, _), format('<~q>', [Formal]))"


def cases():
    for path in sorted(Path(__file__).with_name("transcripts").glob("*.txt")):
        text = path.read_text(encoding="utf-8")
        for goal, printed in re.findall(r"(?m)^\?- (.*)\.\n +(.*)", text):
            yield pytest.param(text.partition("?- ")[0], goal, json.loads(printed), id=goal)


@pytest.mark.parametrize("policy", ["chronological", "backjump"])
@pytest.mark.parametrize(("program", "goal", "printed"), list(cases()))
def test_prints_what_swipl_prints(program, goal, printed, policy):
    assert output(program, REPORTED.format(goal), policy) == printed
