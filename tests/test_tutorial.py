"""The commands and code of the tutorial, and of the pages that it leads to, do what they show."""

import io
import re
import shlex
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from prolog_ib.cli import main

DOCS = Path(__file__).parents[1] / "docs"


def blocks(page, language):
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def sessions(page):
    """Each command, with the output that the page shows for it."""
    text = "".join(blocks(page, "console"))
    return [part.split("\n", 1) for part in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]]


def without_times(text):
    return re.sub(r" +\d+\.\d{3}$", "", text, flags=re.MULTILINE)


@pytest.mark.parametrize(("command", "shown"), sessions("tutorial.md") + sessions("repl.md"))
def test_a_command_prints_what_is_shown(command, shown, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for program in blocks("tutorial.md", "prolog"):
        Path(program.split()[1]).write_text(program)  # its first line is `% name.pl`
    words = shlex.split(command)
    monkeypatch.setattr(sys, "stdin", io.StringIO(words[1] if words[0] == "echo" else ""))
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(printed):
        main(words[words.index("prolog-ib") + 1 :])
    assert without_times(printed.getvalue()) == without_times(shown)


def test_the_python_example_runs():
    (example,) = blocks("tree.md", "python")
    names = {}
    exec(example, names)
    assert "Six sets" in names["tree"].html


def test_each_step_of_the_papers_names_a_function_that_exists():
    page = (DOCS / "architecture.md").read_text(encoding="utf-8")
    named = re.findall(r"`([\w/]+\.py)` `(\w+)`", page)
    source = DOCS.parent / "prolog_ib"
    assert len(named) > 20
    assert [(f, n) for f, n in named if f"def {n}(" not in (source / f).read_text("utf-8")] == []
