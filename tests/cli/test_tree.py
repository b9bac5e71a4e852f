from pathlib import Path

import pytest

from prolog_ib.cli import main

FILES = {
    "p.pl": "p(1). p(2).\n?- p(X).\n",
    "f.cnf": "p cnf 2 2\n1 2 0\n-1 0\n",
    "g.col": "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


@pytest.mark.parametrize(
    ("arguments", "status", "told"),
    [
        ("p.pl", 0, "adaptive: assignments 2, jumps 0, skipped 0, deleted 0, answers 2"),
        ("p.pl -g p(3)", 0, "answers 0"),
        ("p.pl -g p(X),halt", 0, "answers 0"),
        ("p.pl -g p(X),p(Y) --size 2", 0, "nodes are folded"),
        ("p.pl -g p(X),q", 2, "Unknown procedure: q/0"),
        ("-g repeat,fail --max-inferences 50", 3, "gave up after 50 inferences"),
        ("f.cnf", 0, "answers 1"),
        ("g.col --colours 3 --policy adaptive", 0, "answers 6"),
    ],
)
def test_the_page_is_written(arguments, status, told, capsys):
    assert main(["tree", *arguments.split(), "-o", "out.html"]) == status
    assert "".join(capsys.readouterr()).count(told) in (1, 3)
    assert Path("out.html").read_text(encoding="utf-8").startswith("<!doctype html>")


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("p.pl -o p.pl", "would overwrite p.pl"),
        ("p.pl -o nowhere/out.html", "cannot write nowhere/out.html"),
        ("p.pl -g p(1) -g p(2)", "one goal"),
        ("p.pl --hide p/2", "no predicate p/2"),
        ("g.col", "--colours K"),
        ("f.cnf --colours 2", "needs a graph"),
        ("f.cnf -g true", "with no goal"),
    ],
)
def test_a_mistake_writes_nothing(arguments, told, capsys):
    assert main(["tree", *arguments.split()]) == 2
    assert told in capsys.readouterr().err
    assert {path.name: path.read_text() for path in Path().iterdir()} == FILES
