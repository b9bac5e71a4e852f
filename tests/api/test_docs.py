import doctest
import re
import shlex
from pathlib import Path

from prolog_ib.cli import main

PAGE = Path(__file__).parents[2] / "docs" / "api.md"
COMMANDS = PAGE.with_name("commands.md")


def test_every_example_on_the_api_page():
    failed, attempted = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert attempted > 30
    assert not failed


def test_the_sessions_on_the_commands_page(capsys, monkeypatch):
    monkeypatch.chdir(PAGE.parents[1])
    sessions = re.findall(r"(?m)^\$ prolog-ib (.*)\n((?:[^$`].*\n)+)", COMMANDS.read_text())
    assert sessions
    for arguments, shown in sessions:
        main(shlex.split(arguments))
        assert capsys.readouterr().out == shown
