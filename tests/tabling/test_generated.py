import shutil

import pytest

from tests.tabling.generator import differences


@pytest.mark.skipif(not shutil.which("swipl"), reason="swipl is not installed")
def test_generated_programs_have_the_answers_that_swipl_gives():
    assert next(differences(range(12)), None) is None
