import json

import pytest

from tests.support import POLICIES

FACTS = "p(1). p(2). loop :- loop.\n"


@pytest.mark.parametrize(
    ("text", "options", "status", "out"),
    [
        ("", ["-g", "p(X)"], 0, "X = 1\nX = 2\n"),
        ("", ["-g", "p(X)", "--limit", "1"], 0, "X = 1\n"),
        ("", ["-g", "p(3)"], 1, "false\n"),
        ("", ["-g", "write(a)"], 0, "a\ntrue\n"),
        ("", ["-g", "write(a), fail"], 1, "a\nfalse\n"),
        ("", ["-g", "p(3)", "-g", "p(1)"], 1, "?- p(3).\nfalse\n?- p(1).\ntrue\n"),
        ("", [], 0, ""),
        (":- write(hello).", [], 0, "hello"),
        ("?- p(X).", [], 0, "X = 1\nX = 2\n"),
        ("?- p(X).", ["-g", "p(2)"], 0, "true\n"),
        (":- q(X).\nq(a).", [], 0, "X = a\n"),
        (":- initialization(main, main). main :- p(X), print(X).", [], 0, "1"),
        (":- initialization(main). main :- write(a), halt. ?- p(X).", [], 0, "a"),
        (":- initialization(main, main). main(As) :- print(As).", ["--", "-g", 1], 0, "['-g','1']"),
        ("?- p(X).\n:- halt.\np(3).", [], 0, "X = 1\nX = 2\n"),
        ("", ["-g", "write(a), halt(7)"], 7, "a"),
        ("", ["-g", "p(X), X > 1", "--lookahead", "forward"], 0, "X = 2\n"),
        *[("", ["-g", "p(X), X > 1", "--policy", name], 0, "X = 2\n") for name in POLICIES],
    ],
)
def test_answers(command, text, options, status, out):
    assert command("run", "p.pl", *options, program=FACTS + text) == (status, out, "")


@pytest.mark.parametrize(
    ("text", "options", "status", "out", "message"),
    [
        ("q(.\nq(1).", ["-g", "q(X)"], 2, "X = 1\n", "p.pl:2:2: syntax error"),
        (":- foo.\n:- halt.", [], 2, "", "p.pl:2: Unknown procedure: foo/0"),
        ("?- foo.\n?- p(1).", [], 2, "?- foo.\n?- p(1).\ntrue\n", "p.pl:2: Unknown procedure"),
        ("", ["-g", "p(X), 1 < 2 / (2 - X)"], 2, "X = 1\n", "zero_divisor"),
        ("", ["-g", "p(X"], 2, "", "<goal>:1:"),
        (":- loop.", ["--max-inferences", "99"], 3, "", "99 inferences"),
        ("", ["-g", "length(_, 100000000)", "--max-memory", "5"], 3, "", "memory limit"),
        ("", ["-g", "open('p.pl', read, _)", "--sandbox"], 2, "", "No permission"),
        (":- initialization(fail, main).", [], 1, "", "main goal failed"),
        ("", ["-g", "p(1)", "--stats"], 0, "true\n", "backtracks 0"),
        ("", ["-g", "p(2)", "--trace"], 0, "true\n", "assign p(2)"),
    ],
)
def test_messages(command, text, options, status, out, message):
    result = command("run", "p.pl", *options, program=FACTS + text)
    assert (result.status, result.out) == (status, out)
    assert message in result.err


def test_a_timeout_keeps_the_answers_before_it(command, monkeypatch):
    ticks = iter(range(10**9))  # one for each look at the clock, however slow the machine
    monkeypatch.setattr("prolog_ib.engine.limits.monotonic", lambda: next(ticks) / 4000)
    result = command("run", "p.pl", "-g", "p(X) ; loop", "--timeout", "0.05", program=FACTS)
    assert (result.status, result.out) == (3, "X = 1\nX = 2\n")
    assert "0.05 seconds" in result.err


def test_files_and_options_in_any_order(command, tmp_path):
    (tmp_path / "q.pl").write_text("q(X) :- p(X).")
    assert command("run", "p.pl", "-g", "q(1)", "q", program=FACTS) == (0, "true\n", "")


def test_json_keeps_standard_output_for_answers(command):
    result = command("run", "p.pl", "-g", "p(X), write(X)", "--json", program=FACTS)
    assert [json.loads(line) for line in result.out.splitlines()] == [{"X": 1}, {"X": 2}]
    assert result.err.split() == ["1", "2"]
    assert command("run", "p.pl", "-g", "fail", "--json") == (1, "", "")
