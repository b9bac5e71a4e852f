import re
from pathlib import Path

import pytest

from prolog_ib.cli import main

PROGRAM = """
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
fill(N) :- assertz(seen(N)).
sign(N, zero) :- N =:= 0.
sign(N, plus) :- N > 0.
sign(N, minus) :- N < 0.
any(N, a) :- N > 0.
any(N, b) :- N > 1.
"""


@pytest.fixture
def shown(tmp_path, capsys):
    def run(call, status=0):
        (tmp_path / "p.pl").write_text(PROGRAM)
        assert main(["compiled", str(tmp_path / "p.pl"), "--direct", call]) == status
        return "".join(capsys.readouterr()).strip()

    return run


def test_the_manual_shows_what_is_printed(shown):
    page = (Path(__file__).parents[2] / "docs" / "direct-code.md").read_text()
    examples = re.findall(r"--direct '(.*)'\n((?:[# d].*\n)+)", page)
    assert len(examples) == 2
    for call, expected in examples:
        assert shown(call) == expected.strip()


@pytest.mark.parametrize(
    ("call", "is_generator"),
    [("app(+, +, -)", False), ("app(-, -, +)", True), ("sign(+, -)", False), ("any(+, -)", True)],
)
def test_only_a_call_with_several_solutions_is_a_generator(shown, call, is_generator):
    assert ("yield" in shown(call)) == is_generator


def test_a_call_of_nothing_is_an_error(shown):
    assert "nothing/1 has no clauses" in shown("nothing(+)", status=2)
