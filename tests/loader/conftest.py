import pytest

from prolog_ib.engine.machine import Machine
from prolog_ib.loader import load
from prolog_ib.policies import policy_named
from prolog_ib.startup import new_program
from prolog_ib.syntax import read_term, write_term


class Loading:
    """A program, a folder for its files, and the errors that its loads have reported."""

    def __init__(self, folder):
        self.folder = folder
        self.program = new_program()
        self.errors = []

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path.relative_to(self.folder)

    def load(self, source, **options):
        options.setdefault("on_error", lambda problem: self.errors.append(str(problem)))
        return load(self.program, source, policy=policy_named("backjump"), **options)

    def consult(self, name, content, **options):
        return self.load(self.write(name, content), **options)

    def values(self, goal):
        """What `X` is in each answer."""
        read = read_term(goal, self.program.operators)
        machine = Machine(self.program, read.term, policy_named("backjump"))
        found = []
        while machine.next():
            found.append(write_term(read.names["X"], self.program.operators, quoted=True))
        return found


@pytest.fixture
def loading(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Loading(tmp_path)
