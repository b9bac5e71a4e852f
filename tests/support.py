"""Short ways for tests to run Prolog."""

import contextlib
import io
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from prolog_ib import policies
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.loader import load
from prolog_ib.startup import new_program
from prolog_ib.syntax import read_term, write_term
from prolog_ib.terms import deref, is_compound
from prolog_ib.terms.errors import Thrown

POLICIES = list(policies.POLICIES)
needs_swipl = pytest.mark.skipif(not shutil.which("swipl"), reason="swipl is not installed")


def machine(text, goal, policy="backjump", **options):
    """A machine that is ready to run, and the goal's variables by name."""
    program, policy = new_program(), policies.policy_named(policy)
    load(program, text, policy=policy)
    read = read_term(goal, program.operators, program.flags)
    options.setdefault("limits", Limits(timeout=120))
    return Machine(program, read.term, policy, names=read.names, **options), read.names


def answers(text, goal, policy="backjump", **options):
    """Each answer as "X = 1, Y = a", or "true"."""
    m, names = machine(text, goal, policy, **options)
    found = []
    while m.next():
        shown = [f"{name} = {_writeq(m, var)}" for name, var in names.items() if name[0] != "_"]
        found.append(", ".join(shown) or "true")
    return found


def output(text, goal, policy="backjump", **options):
    """What loading the program and the goal's first solution write."""
    with contextlib.redirect_stdout(io.StringIO()) as written:
        m, _ = machine(text, goal, policy, **options)
        m.next()
        m.close()
    return written.getvalue()


def error(text, goal, policy="backjump"):
    """The formal part of the error that the goal raises, or any other ball whole."""
    m, _ = machine(text, goal, policy)
    with pytest.raises(Thrown) as caught:
        while m.next():
            pass
    ball = deref(caught.value.ball)
    return _writeq(m, ball[1] if is_compound(ball, "error", 2) else ball)


def swipl(text, goal):
    """What swipl writes for the goal's first solution."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.pl")
        path.write_text(text, encoding="utf-8")
        command = ["swipl", "-q", "-f", "none", "-g", goal, "-t", "halt", str(path)]
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=600
        )
    return done.stdout


def _writeq(m, term):
    return write_term(term, m.program.operators, quoted=True, numbervars=True)
