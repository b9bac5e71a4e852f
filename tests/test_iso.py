"""The cases of the INRIA conformance suite (J.P.E. Hodgson, 1999) that SWI-Prolog 9 passes."""

import json
from itertools import islice
from pathlib import Path
from types import SimpleNamespace

import pytest

from prolog_ib.engine.unify import unify
from prolog_ib.syntax import read_term
from prolog_ib.terms import compare, variables
from prolog_ib.terms.errors import Thrown
from tests.outcomes import solutions
from tests.support import POLICIES

SUITE = Path(__file__).parents[2] / "shared" / "outside" / "iso.jsonl"
if not SUITE.exists():
    pytest.skip("the INRIA suite is not beside this checkout", allow_module_level=True)
CASES = [json.loads(line) for line in SUITE.read_text(encoding="utf-8").splitlines()]


def is_variant(term, text):
    expected = read_term(text).term
    pairs = list(zip(variables(expected), variables(term)))
    for wanted, found in pairs:
        wanted.ref = found
    return compare(term, expected) == 0


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case, policy):
    query, expect = read_term(case["goal"]), case["expect"]
    found = solutions(query.term, query.names, policy)
    if expect["kind"] == "error":
        with pytest.raises(Thrown) as raised:
            list(found)
        pattern = read_term(expect["formal"]).term
        assert unify(SimpleNamespace(trail=[]), pattern, raised.value.ball[1])
    elif expect["kind"] == "answers":
        for answer, wanted in zip(found, expect["bindings"], strict=True):
            assert all(is_variant(answer[name], text) for name, text in wanted.items())
    else:
        assert len(list(islice(found, 1))) == (expect["kind"] == "success")
