"""Messages go to standard error."""

import re

import pytest

from tests.support import error, output

PROGRAM = """
prolog:message(low(Item)) --> ['Low on ~w'-[Item], nl, 'Order more', nl].
message_hook(quiet(Note), _, _) :- write(Note).
"""


@pytest.mark.parametrize(
    ("goal", "told"),
    [
        ("print_message(error, format('a ~w', [b]))", "ERROR: a b\n"),
        ("print_message(informational, format(a, []))", "% a\n"),
        ("print_message(silent, format(a, []))", ""),
        ("print_message(warning, low(tea))", "Warning: Low on tea\nWarning: Order more\n"),
        ("print_message(warning, f('A'))", "Warning: Unknown message: f('A')\n"),
        ("debug(a, no, []), debug(a), debug(a, 'on ~w', [1]), debug(b, no, [])", "% on 1\n"),
        ("assertion(X = 1), var(X)", ""),
    ],
)
def test_message(goal, told, capsys):
    assert output(PROGRAM, f"{goal}, write(done)") == "done"
    assert capsys.readouterr().err == told


def test_a_hook_takes_a_message_over(capsys):
    assert output(PROGRAM, "print_message(error, quiet(taken))") == "taken"
    assert not capsys.readouterr().err


def test_an_error_is_put_into_words():
    goal = "catch(atom_length(f(x), _), E, message_to_string(E, S)), write(S)"
    assert "f(x)" in output("", goal)


def test_a_failed_assertion_raises():
    assert error("", "assertion(1 > 2)") == "assertion_error(fail,user:(1>2))"


def test_time_reports_each_answer(capsys):
    assert output("", "forall(time(member(X, [a, b])), write(X))") == "ab"
    line = r"% [\d,]+ inferences, [\d.]+ CPU in [\d.]+ seconds \(\d+% CPU, \d+ Lips\)\n"
    assert re.fullmatch(line * 2, capsys.readouterr().err)
