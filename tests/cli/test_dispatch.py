import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from prolog_ib import __version__
from prolog_ib.cli.dispatch import COMMANDS

ROOT = Path(__file__).parents[2]


def test_version(command):
    assert command("--version") == (0, f"prolog-ib {__version__}\n", "")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_and_is_documented(command, name):
    assert re.search(rf"^  {name} ", command("--help").out, re.MULTILINE)
    assert command(name, "--help").out.startswith(f"usage: prolog-ib {name}")
    assert f"`prolog-ib {name}" in (ROOT / "docs" / "commands.md").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run"], "nothing to do"),
        (["run", "absent.pl", "-g", "write(ran)"], "does not exist"),
        (["run", "."], "it is a directory"),
        (["run", "binary.pl"], "binary"),
        (["run", "p.pl", "--fast"], "unrecognized arguments"),
        (["run", "p.pl", "--policy", "fast"], "invalid choice"),
        (["run", "p.pl", "--limit", "0"], "1 or more"),
        (["run", "p.pl", "--timeout", "nan"], "seconds above 0"),
        (["run", "p.pl", "-g", ""], "empty"),
        (["run", "p.pl", "-g", "p, 1"], "callable"),
        (["compare", "p.pl"], "there is no goal"),
        (["compiled", "p.pl", "-p", "q/1"], "q/1 has no clauses"),
        (["examples", "p.pl"], "p.pl: File exists"),
        (["--fast"], "unrecognized arguments"),
    ],
)
def test_mistakes(command, tmp_path, arguments, message):
    (tmp_path / "binary.pl").write_bytes(bytes(range(256)))
    result = command(*arguments, program="p.")
    assert (result.status, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize(
    "arguments",
    [
        "--policy adaptive run p.pl -g why",
        "-g why run p.pl",
        "-g why p.pl",
        "p.pl --goal=why --limit 1",
    ],
)
def test_ways_to_ask_for_run(command, arguments):
    assert command(*arguments.split(), program="why.") == (0, "true\n", "")


def test_compiled_prints_python(command):
    program = "app([], L, L). app([H|T], L, [H|R]) :- app(T, L, R)."
    result = command("compiled", "p.pl", "-p", "app/3", program=program)
    assert "def " in result.out
    compile(result.out, "app/3", "exec")
    assert command("compiled", "p.pl") == result
    assert command("compiled", "p.pl", "--policy", "chronological").out != result.out


def test_examples_are_listed_and_copied_without_overwriting(command, tmp_path):
    assert "six_sets.pl" in command("examples").out
    assert command("examples", "a/b").status == 0
    assert command("run", "a/b/section9.pl", "--limit", "1").out == "X = b, Y = e\n"
    (tmp_path / "a/b/queens.pl").write_text("mine.")
    assert command("examples", "a/b").status == 2
    assert (tmp_path / "a/b/queens.pl").read_text() == "mine."


def spawn(*arguments, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", "prolog_ib", *arguments],
        cwd=ROOT,
        stdin=subprocess.PIPE,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


@posix
@pytest.mark.parametrize("goal", ["repeat", "repeat, catch(writeln(true), _, true), fail"])
def test_a_closed_pipe_ends_the_command_quietly(goal):
    with spawn("run", "-g", goal, "--timeout", "60") as process:
        assert process.stdout.readline() == b"true\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_ctrl_c_while_code_is_generated_keeps_the_exit_status(tmp_path):
    (tmp_path / "interrupted.py").write_text(
        "import runpy\n"
        "from prolog_ib.engine.machine import Machine\n"
        "Machine.next = lambda m: exec('raise KeyboardInterrupt')\n"
        "runpy.run_module('prolog_ib', run_name='__main__')\n"
    )
    command = [sys.executable, "-m", "interrupted", "run", "-g", "true"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert (done.stderr, done.returncode) == ("Interrupted\n", 130)


@posix
def test_answers_are_flushed_and_ctrl_c_stops_cleanly():
    with spawn("run", "-g", "true ; between(1, inf, _N), _N < 0", "--timeout", "60") as process:
        assert process.stdout.readline() == b"true\n"
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"Interrupted\n", 130)


@posix
@pytest.mark.parametrize("encoding", ["ascii", "ascii:surrogateescape"])
def test_an_answer_that_the_terminal_cannot_encode(encoding):
    with spawn("run", "-g", "char_code(X, 955)", PYTHONIOENCODING=encoding) as process:
        assert process.communicate() == (b"X = \\u03bb\n", b"")


@posix
def test_a_program_on_standard_input():
    with spawn("run", "-", "-g", "p(X)") as process:
        assert process.communicate(b"p(1).") == (b"X = 1\n", b"")
