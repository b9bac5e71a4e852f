"""The REPL through a real pseudo-terminal. Each wait is for some output, and never for a time."""

import os
import re
import sys
from pathlib import Path

import pytest

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")

REPL = Path(__file__).parents[3] / "repl.py"
PROGRAM = "colour(red). colour(green). colour(blue). xylophone.\nforever :- forever.\n"
CTRL_C, CTRL_D, UP = "\x03", "\x04", "\x1b[A"
# prompt_toolkit turns bracketed paste on for as long as a prompt is up.
PROMPT, ACCEPTED = "\x1b[?2004h", "\x1b[?2004l"
COLOUR = re.compile(r"\x1b\[(\d+;)*[39]\d(;\d+)*m")


class Terminal:
    def __init__(self, folder, **environment):
        self.folder = folder
        (folder / "colours.pl").write_text(PROGRAM)
        inherited = {k: v for k, v in os.environ.items() if not re.match("NO_COLOR|PRO", k)}
        own = {"TERM": "xterm", "HOME": str(folder), "XDG_STATE_HOME": str(folder / "state")}
        self.child = pexpect.spawn(
            sys.executable,
            [str(REPL), "colours.pl"],
            cwd=folder,
            env=inherited | own | environment,
            dimensions=(40, 120),
            encoding="utf-8",
            timeout=60,
        )
        self.child.delaybeforesend = None
        self.raw = ""
        self.until(PROMPT)

    def until(self, text):
        """What is shown before this text, without escape sequences."""
        start = len(self.raw)
        while True:
            found = self.child.expect_exact([text, "\x1b[6n"])
            self.raw += self.child.before
            if found == 0:
                return re.sub(r"\x1b\[[?\d;]*[ a-zA-Z]|\r", "", self.raw[start:])
            self.child.send("\x1b[1;1R")  # a terminal tells where its cursor is

    def enter(self, keys, until=PROMPT):
        """Type at a prompt, and press Enter. Gives the output that follows."""
        self.child.send(keys + "\r")
        self.until(ACCEPTED)
        return self.until(until)

    def press(self, keys, until=PROMPT):
        self.child.send(keys)
        return self.until(until)

    def leave(self, keys):
        self.press(keys, pexpect.EOF)
        self.child.close()
        return self.child.exitstatus


@pytest.fixture(scope="module")
def repl(tmp_path_factory):
    terminal = Terminal(tmp_path_factory.mktemp("repl"))
    yield terminal
    terminal.child.close(force=True)


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("X = 1, Y = [a, 'B'].", "X = 1,\nY = [a, 'B'].\n\n"),
        ("colour(red).", "true.\n\n"),
        ("colour(pink).", "false.\n\n"),
        ("X =\r'a. b',\rY = 2.", "X = 'a. b',\nY = 2.\n\n"),
        ("dif(X, a).", "dif(X, a).\n\n"),
        ("write(hello).", "hello\ntrue.\n\n"),
        ("X = 1. X = 2.", "X = 1.\n\nX = 2.\n\n"),
    ],
)
def test_no_key_is_asked_for_where_no_choice_is_left(repl, typed, shown):
    assert repl.enter(typed) == shown


def test_one_key_gives_the_next_answer(repl):
    repl.enter("colour(X).", until="X = red ")
    assert repl.press(";", until="X = green ") == ";\n"
    assert repl.press(" ") == ";\nX = blue.\n\n"


@pytest.mark.parametrize("key", [".", "\r", CTRL_C, CTRL_D, "\x1b"])
def test_one_key_stops(repl, key):
    repl.enter("colour(X).", until="X = red ")
    assert repl.press(key) == ".\n\n"


def test_keys_may_be_typed_ahead(repl):
    repl.press("colour(X), X \\== blue.\r;;", until=ACCEPTED)
    assert repl.until(PROMPT) == "X = red ;\nX = green ;\nfalse.\n\n"


def test_a_long_answer_is_cut_short_until_w_is_pressed(repl):
    assert "999" not in repl.enter("numlist(1, 1000, L) ; true.", until="] ")
    assert "the next answer" in repl.press("?", until="] ")
    assert repl.press("w.").endswith("999, 1000] .\n\n")


def test_a_long_query_shows_life_and_ctrl_c_keeps_the_program(repl):
    assert " inferences" in repl.enter("forever.", until="Ctrl-C stops it")
    assert "Interrupted" in repl.press(CTRL_C)
    assert repl.enter("colour(blue).") == "true.\n\n"


def test_ctrl_c_drops_what_was_typed(repl):
    repl.press(f"colour({CTRL_C}")
    assert repl.enter("true.") == "true.\n\n"


def test_clauses_are_typed_after_user(repl):
    repl.enter("[user].")
    repl.enter("likes(sam, X) :-")
    repl.enter("  colour(X).")
    assert repl.press(CTRL_D).endswith("true.\n\n")
    assert repl.enter("likes(sam, blue).") == "true.\n\n"


def test_clauses_may_be_pasted_with_user(repl):
    pasted = "[user].\rpasted(1).\rend_of_file.\rpasted(X)."
    assert repl.enter(f"\x1b[200~{pasted}\x1b[201~") == "true.\n\nX = 1.\n\n"


def test_a_program_reads_from_the_keyboard(repl):
    assert repl.enter("write('Name? '), read(X).").startswith("Name? ")
    assert repl.enter("ann.") == "X = ann.\n\n"


@pytest.mark.parametrize(
    ("start", "completed", "rest", "shown"),
    [
        ("X = f(xy", "lophone", ").", "X = f(xylophone).\n\n"),
        ("[colo", "urs", "].", "true.\n\n"),
    ],
)
def test_tab_completes(repl, start, completed, rest, shown):
    repl.press(f"{start}\t", until=completed)
    assert repl.enter(rest) == shown


def test_the_status_line_has_the_policy_and_the_counts(repl):
    repl.enter(":policy adaptive")
    repl.enter("colour(blue).")
    repl.until("adaptive | inferences 1, ")
    repl.enter(":policy backjump")


def test_input_is_coloured(repl):
    repl.raw = ""
    repl.enter("X = 'a'.")
    assert COLOUR.search(repl.raw)


def test_history_lasts_and_no_color_is_honoured(tmp_path):
    first = Terminal(tmp_path)
    first.enter("X =\rremembered.")
    assert first.leave(CTRL_D) == 0
    second = Terminal(tmp_path, NO_COLOR="1")
    second.until(":help lists")  # the status line is drawn last
    second.press(UP, until="remembered")
    assert second.enter("") == "X = remembered.\n\n"
    assert second.leave("halt(3).\r") == 3
    assert not COLOUR.search(second.raw)


def test_the_debugger_takes_single_keys(repl):
    assert repl.enter("trace, xylophone.", " ? ").endswith("Call: (1) xylophone")
    assert repl.press("\r", " ? ") == "creep\n   Exit: (1) xylophone"
    assert repl.press("r", " ? ") == "retry\n   Call: (1) xylophone"
    assert "Execution aborted" in repl.press("a")
    repl.until("[trace] ?-")
    assert "true." in repl.enter("nodebug.")
