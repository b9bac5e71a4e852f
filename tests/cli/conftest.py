from typing import NamedTuple

import pytest

from prolog_ib.cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs `prolog-ib` in an empty directory. A `program` is saved there first, as p.pl."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, program=None):
        if program is not None:
            (tmp_path / "p.pl").write_text(program, encoding="utf-8")
        status = main([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return run
