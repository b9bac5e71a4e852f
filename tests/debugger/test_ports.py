"""The debugger through a pipe."""

import io
import sys
from random import Random

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError
from prolog_ib.cli import main
from tests.differential.generator import PRELUDE, generate

PROGRAM = """\
p(1). p(2).
q(a). q(b).
r(X) :- X > 1.
g(X) :- p(X), r(X).
h(X) :- p(X), q(_), r(X).
either(X) :- ( X = 1 ; X = 2 ).
midway :- q(_), start, r(2), notrace, p(_).
start :- trace.
s --> [a].
"""


@pytest.fixture
def debug(monkeypatch, capsys):
    def run(goal, commands="", program=PROGRAM, **options):
        """The ports, without the commands that they echo."""
        monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{c}\n" for c in commands)))
        Prolog(program).once(goal, **options)
        lines = capsys.readouterr().err.splitlines()
        return " | ".join(line.split(" ? ")[0].strip().replace(":", "", 1) for line in lines)

    return run


@pytest.mark.parametrize(
    ("goal", "commands", "ports"),
    [
        (
            "trace, g(X)",
            "",
            "Call (1) g(X) | Call (2) p(X) | Exit (2) p(1) | Call (2) r(1) | Call (3) 1>1"
            " | Fail (3) 1>1 | Fail (2) r(1) | Redo (2) p(X) | Exit (2) p(2) | Call (2) r(2)"
            " | Call (3) 2>1 | Exit (3) 2>1 | Exit (2) r(2) | Exit (1) g(2)",
        ),
        ("trace, g(X)", "s", "Call (1) g(X) | Exit (1) g(2)"),
        ("trace, g(X)", "cu", "Call (1) g(X) | Call (2) p(X) | Exit (1) g(2)"),
        ("trace, g(X)", "l", "Call (1) g(X)"),
        ("trace, g(X)", "f", "Call (1) g(X) | Fail (1) g(X)"),
        ("trace, g(X)", "srn", "Call (1) g(X) | Exit (1) g(2) | Call (1) g(X)"),
        ("trace, g(1)", "srs", "Call (1) g(1) | Fail (1) g(1) | Call (1) g(1) | Fail (1) g(1)"),
        ("spy(r/1), g(X)", "lln", "* Call (2) r(1) | * Fail (2) r(1) | * Call (2) r(2)"),
        ("spy(r), nospy(r/1), g(X)", "", ""),
        ("spy(r), nodebug, g(X)", "", ""),
        ("spy(s//0), phrase(s, [a])", "", "* Call (2) s([a], []) | * Exit (2) s([a], [])"),
        ("midway", "", "Call (2) r(2) | Call (3) 2>1 | Exit (3) 2>1 | Exit (2) r(2)"),
        ("visible([fail]), trace, g(X)", "", "Fail (3) 1>1 | Fail (2) r(1)"),
        ("visible([redo]), trace, either(X), X > 1", "", "Redo (1) either(X)"),
        ("visible([redo]), trace, member(X, [1, 2]), X > 1", "", "Redo (1) member(X, [1, 2])"),
        ("visible([exit]), trace, maplist(p, [1])", "", "Exit (2) p(1) | Exit (1) maplist(p, [1])"),
        ("visible([jump]), trace, h(X)", "", "Jump (2) back to p(X), over q(_1)"),
        ("visible([jump]), trace, q(Y), r(0)", "", "Jump (0) out of the query, over q(Y)"),
    ],
)  # fmt: skip
def test_ports(debug, goal, commands, ports):
    assert debug(goal, commands).removeprefix("Exit (2) start | ") == ports


def test_chronological_backtracking_has_no_jump(debug):
    assert debug("visible([jump]), trace, h(X)", policy="chronological") == ""


def test_abort_cannot_be_caught(debug):
    with pytest.raises(PrologError, match="aborted"):
        debug("trace, catch(g(X), _, true)", "ca")


def test_a_limit_stops_a_traced_loop(debug):
    with pytest.raises(LimitExceeded):
        debug("trace, loop", program="loop :- loop.", max_inferences=200)


def test_a_sandbox_reads_no_command(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.StringIO("a\n"))
    assert Prolog(PROGRAM, sandbox=True).once("trace, p(X)")["X"] == 1
    assert (sys.stdin.read(), capsys.readouterr().err.count("\n")) == ("a\n", 2)


@pytest.mark.parametrize("goal", ["spy(nothing)", "spy(_)", "spy(p/a)", "leash(sideways)"])
def test_a_bad_setting_is_refused(goal):
    with pytest.raises(PrologError):
        Prolog(PROGRAM).once(goal)


def test_a_program_may_define_spy_and_trace(debug):
    assert debug("spy(bond), trace", program="spy(bond). trace.") == ""


def test_the_repl_takes_the_line_that_is_no_command(tmp_path, monkeypatch, capsys):
    (tmp_path / "p.pl").write_text(PROGRAM)
    monkeypatch.setattr(sys, "stdin", io.StringIO("trace.\nr(2).\n\nskip\nnotrace.\nq(X).\n"))
    assert main([str(tmp_path / "p.pl")]) == 0
    out, err = capsys.readouterr()
    assert out == "true\ntrue\ntrue\nX = a\nX = b\n"
    assert err == (
        "   Call: (1) r(2) ? creep\n   Call: (2) 2>1 ? skip\n"
        "   Exit: (2) 2>1 ? creep\n   Exit: (1) r(2)\n"
    )


def test_modules_and_tables(debug, tmp_path):
    (tmp_path / "m.pl").write_text(
        ":- module(m, [t/1]).\n:- table path/1.\n"
        "t(X) :- maplist(p, [X]), path(X).\np(own).\npath(X) :- path(X).\npath(own).\n"
    )
    program = f":- use_module('{tmp_path / 'm.pl'}'). p(other)."
    ports = debug("visible([exit]), trace, t(X)", program=program)
    assert ports.startswith("Exit (3) p(own) | ")
    assert ports.endswith("Exit (2) path(own) | Exit (1) t(own)")


def outcome(text, goal, capsys, **options):
    try:
        ending = Prolog(text).once(goal, **options) is None
    except PrologError as error:
        ending = type(error)
    return ending, capsys.readouterr().out


def check_seed(seed, capsys):
    program = generate(Random(seed))
    text = PRELUDE + program.text
    expected = outcome(text, program.goal, capsys, policy="chronological", max_inferences=1000)
    if expected[0] is not LimitExceeded and "open_choices" not in text:
        assert outcome(text, f"visible(-all), trace, {program.goal}", capsys) == expected, text


@pytest.mark.parametrize("seed", range(25))
def test_the_debugger_changes_no_answer_and_no_output(seed, capsys):
    check_seed(seed, capsys)


def test_a_trace_that_the_query_cannot_reach_costs_nothing():
    with_trace = Prolog(PROGRAM).query("h(X)")
    without = Prolog(PROGRAM.replace("start :- trace.", "start.")).query("h(X)")
    assert len(list(with_trace)) == len(list(without)) == 2
    assert with_trace.stats.inferences == without.stats.inferences
