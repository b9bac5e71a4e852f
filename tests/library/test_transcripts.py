"""Each file in transcripts/ holds queries, and under each the answers that SWI-Prolog gives."""

import re
from pathlib import Path

import pytest

from tests.support import POLICIES, needs_swipl, output, swipl

HERE = Path(__file__).parent
TRANSCRIPTS = {path.stem: path.read_text("utf-8") for path in sorted(HERE.glob("transcripts/*"))}


def replaying(transcript):
    """A program whose `main/0` asks the transcript's queries, and prints it anew."""
    queries = re.findall(r"(?m)^\?- (.*)\.$", transcript)
    quoted = (query.replace("\\", "\\\\").replace("'", "\\'") for query in queries)
    facts = "".join(f"query('{query}').\n" for query in quoted)
    return (HERE / "transcribe.pl").read_text("utf-8") + facts


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("name", TRANSCRIPTS)
def test_answers(name, policy):
    assert output(replaying(TRANSCRIPTS[name]), "main", policy) == TRANSCRIPTS[name]


@needs_swipl
@pytest.mark.parametrize("name", TRANSCRIPTS)
def test_swipl_agrees(name):
    assert swipl(replaying(TRANSCRIPTS[name]), "main") == TRANSCRIPTS[name]
