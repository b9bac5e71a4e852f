"""Programs on which a Prolog may silently differ from SWI-Prolog 9.0.4, run as a user runs them."""

import atexit
import io
import json
import sys
from pathlib import Path

import pytest

from prolog_ib.cli import main
from tests.support import POLICIES

LINES = (Path(__file__).parent / "cases" / "dialect.jsonl").read_text("utf-8").splitlines()
CASES = {case["id"]: case for case in map(json.loads, LINES)}


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("name", CASES)
def test_main_prints_what_swipl_prints(name, policy, tmp_path, monkeypatch):
    path = tmp_path / "case.pl"
    path.write_text(CASES[name]["program"] + ":- initialization(main, main).\n", "utf-8")
    stdout, at_exit = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="", write_through=True), []
    monkeypatch.setattr(sys, "stdout", stdout)
    monkeypatch.setattr(atexit, "register", at_exit.append)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    status = main(["run", str(path), "--policy", policy])
    for hook in at_exit:
        hook()
    assert (stdout.buffer.getvalue().decode(), status) == (CASES[name]["output"], 0)
