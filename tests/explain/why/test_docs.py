import doctest
from pathlib import Path

import pytest


@pytest.mark.parametrize("page", ["why.md", "debugger.md"])
def test_the_examples_run(page):
    path = Path(__file__).parents[3] / "docs" / page
    failed, attempted = doctest.testfile(str(path), module_relative=False, encoding="utf-8")
    assert attempted and not failed
