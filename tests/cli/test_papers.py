from pathlib import Path

from prolog_ib.cli import papers
from prolog_ib.cli.papers.figures import Figure

PAGE = Path(__file__).parents[2] / "docs" / "papers.md"


def rows_of(text):
    """The cells of each row that holds a figure."""
    rows = [line.strip("|").split("|") for line in text.splitlines() if line.startswith("| ")]
    return [[cell.strip() for cell in row] for row in rows if not row[0].startswith(" -")]


def test_the_page_shows_what_the_command_prints(command):
    result = command("papers")
    assert (result.status, result.err) == (0, "")
    documented = rows_of(PAGE.read_text(encoding="utf-8"))
    for printed, row in zip(rows_of(result.out), documented, strict=True):
        assert printed in (row, [*row[:-1], "(--all)"])


def test_long_runs_are_made_on_request(command, monkeypatch):
    figures = [Figure("Count", None, None, lambda: 1234, long=True)]
    monkeypatch.setattr(papers, "PAPERS", {"Title": lambda: figures})
    assert rows_of(command("papers").out) == [["Figure", "Prolog"], ["Count", "(--all)"]]
    assert rows_of(command("papers", "--all").out)[1] == ["Count", "1,234"]
