import csv
import gzip
import io
import sys
from itertools import combinations
from pathlib import Path

import pytest

from prolog_ib.csp import dimacs, meter

PUBLIC = Path(__file__).parents[3] / "shared" / "outside" / "dimacs"
RING = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n"
FILES = {
    "yes.cnf": "p cnf 3 3\n1 0\n-1 -2 0\n2 3 0\n",
    "no.cnf": "p cnf 2 4\n1 2 0\n1 -2\n-1 2 0\n-1 -2 0\n",
    "ring.col": RING,
    "ring.clq": RING,
    "ring.txt": RING,
    "empty.col": "p edge 0 0\n",
}


@pytest.fixture
def csp(command, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "ring.col.gz").write_bytes(gzip.compress(RING.encode()))
    return lambda line: command("csp", *line.split())


@pytest.mark.parametrize(
    ("line", "status", "verdict"),
    [
        ("yes.cnf", 0, "SATISFIABLE\nv 1 -2 3 0\n"),
        ("yes.cnf --policy random --form replay --seed 1 --noise 2", 0, "SATISFIABLE\n"),
        ("no.cnf", 1, "UNSATISFIABLE\n"),
        ("no.cnf --policy backjump --lookahead none --unit-order degree", 1, "UNSATISFIABLE\n"),
        ("ring.col", 0, "chromatic number 3\nv 1 2 "),
        ("ring.col --filtering partial --stacking partial", 0, "chromatic number 3\n"),
        ("ring.col.gz", 0, "chromatic number 3\n"),
        ("ring.col --colours 2", 1, "not colourable with 2 colours\n"),
        ("ring.txt --colors 1000000000", 0, "colourable with 1000000000 colours\n"),
        ("ring.clq", 0, "maximum clique 2\nv 1 2\n"),
        ("ring.col --clique 3", 1, "no clique of 3 vertices\n"),
        ("empty.col", 0, "chromatic number 0\n"),
        ("ring.col --policy random --max-assignments 99", 3, "chromatic number at least 1, at mo"),
        ("ring.clq --policy random --max-assignments 99", 3, "maximum clique at least 2\n"),
    ],
)
def test_verdicts(csp, line, status, verdict):
    result = csp(line)
    assert (result.status, result.out[: len(verdict)]) == (status, verdict)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("no.cnf --policy random", 3, "Limit: gave up"),
        ("no.cnf --max-assignments 1 --stats", 3, "after 1 assignments\nassignments 1,"),
        ("absent.cnf", 2, "cannot read absent.cnf"),
        ("yes.cnf --colours 3", 2, "need a graph"),
        ("ring.txt", 2, "give --colours K or --clique K"),
        ("ring.col --colours -1", 2, "0 or more"),
        ("yes.cnf --noise 3", 2, "policy='random' only"),
    ],
)
def test_no_verdict(csp, line, status, message):
    result = csp(line)
    assert (result.status, result.out) == (status, "")
    assert message in result.err


def test_progress_is_shown_only_on_a_terminal(csp, monkeypatch):
    monkeypatch.setattr(meter, "_REPORT_EVERY", 0)
    assert csp("yes.cnf").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = csp("yes.cnf").err
    assert "\rsearching: " in shown
    assert shown.endswith("\r\x1b[K")


def public_cases():
    """Each file with its published answer. The two longest proofs are left out."""
    if not PUBLIC.is_dir():
        return [pytest.param("", "", [], marks=pytest.mark.skip(reason=f"{PUBLIC} is absent"))]
    with (PUBLIC / "INDEX.tsv").open() as index:
        answers = {row["file"]: row["answer"] for row in csv.DictReader(index, delimiter="\t")}
    del answers["C125.9.clq"], answers["myciel5.col"]
    return [
        *[(name, answer, []) for name, answer in answers.items()],
        ("uf100-01.cnf", "SAT", ["--policy", "random", "--seed", "1"]),
    ]


@pytest.mark.parametrize(("name", "answer", "flags"), public_cases())
def test_public_instances(command, name, answer, flags):
    result = command("csp", PUBLIC / name, *flags)
    if answer == "UNSAT":
        assert (result.status, result.out) == (1, "UNSATISFIABLE\n")
        return
    assert result.status == 0
    verdict, line = result.out.splitlines()
    values, content = list(map(int, line.split()[1:])), dimacs.read(PUBLIC / name)
    if answer == "SAT":
        assert list(map(abs, values)) == [*range(1, content.variables + 1), 0]
        assert all(set(values).intersection(clause) for clause in content.clauses)
    elif name.endswith(".col"):
        assert verdict == answer == f"chromatic number {len(set(values))}"
        assert all(values[one - 1] != values[other - 1] for one, other in content.edges)
    else:
        assert verdict.split()[-1] == answer.split()[-1] == str(len(values))
        assert set(combinations(values, 2)) <= set(content.edges)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_standard_input(csp, monkeypatch, pack):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(pack(RING.encode()))))
    result = csp("- --colours 2")
    assert (result.status, result.out) == (1, "not colourable with 2 colours\n")
