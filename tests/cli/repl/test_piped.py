"""The REPL with piped input. Commands and hints are the same on a terminal."""

import io
import subprocess
import sys

import pytest

from prolog_ib.cli import main

PROGRAM = "colour(red). colour(green).\n"


@pytest.fixture
def repl(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "colours.pl").write_text(PROGRAM)

    def run(typed, *arguments, status=0):
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        assert main(["colours.pl", *arguments]) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("", ""),
        ("colour(X).\n", "X = red\nX = green\n"),
        ("colour(pink).\ncolour(red).\n", "false\ntrue\n"),
        ("?- X =\n  'a.\\nb', % a note.\n Y = 2.\n", "X = 'a.\\nb', Y = 2\n"),
        ("/* a\n b */\n:policy\n", "policy: backjump\n"),
        ("X = 1. X = 2.\nX = 3", "X = 1\nX = 2\nX = 3\n"),
        ("colour(X).\n;\n.\ntrue.\n", "X = red\nX = green\ntrue\n"),
        ("write(hello).\n", "hello\ntrue\n"),
        ("dif(X, a).\n", "dif(X, a)\n"),
        ("read(X).\nfoo(bar).\nY = 1.\n", "X = foo(bar)\nY = 1\n"),
        ("[user].\np(1).\nend_of_file.\np(X).\n", "true\nX = 1\n"),
        (":- dynamic p/1.\np(X).\n", "true\nfalse\n"),
        ("op(700, xfx, ===>).\nX = (a ===> b).\n", "true\nX = (a===>b)\n"),
        ("listing(colour/1).\n", "colour(red).\ncolour(green).\n\ntrue\n"),
        ("halt.\nX = 1.\n", ""),
        ("quit.\nX = 1.\n", ""),
        ("assertz(quit).\nquit.\n", "true\ntrue\n"),
        (":policy adaptive.\n:policy\n", "policy: adaptive\n" * 2),
        (":stats\n", "no query has run yet\n"),
    ],
)
def test_plain_answers(repl, typed, shown):
    assert tuple(repl(typed)) == (shown, "")


@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ("colour(X Y).", "1:10: syntax error"),
        ("X is foo + 1.", "`foo/0' is not a function"),
        ("color(X).", "Did you mean colour/1?"),
        ("likes(sam, tea).", "assertz(likes(sam, tea))."),
        ("warm(X) :- colour(X).", "assertz((warm(X) :- colour(X)))."),
        ("greeting --> [hi].", "[user]."),
        ("[missing].", "`missing' does not exist"),
        (":policy quick", ":policy takes chronological or backjump or adaptive"),
        (":polcy", "there is no command :polcy"),
        (":why", "give a goal"),
        (":compare foo(", "syntax error"),
    ],
)
def test_a_mistake_is_told_and_the_next_query_runs(repl, typed, told):
    out, err = repl(f"{typed}\nX = 1.\n")
    assert out == "X = 1\n"
    assert told in err


def test_only_the_goal_itself_is_taken_for_a_clause(repl):
    err = repl("assertz((p(X) :- q(X))).\np(1).\n").err
    assert "q/1" in err
    assert "assertz" not in err


def test_make_loads_a_changed_file(repl):
    out, _ = repl("tell('colours.pl'), writeln('colour(pink).'), told.\nmake.\ncolour(X).\n")
    assert out.endswith("X = pink\n")


def test_a_missing_file_does_not_stop_the_start(repl):
    out, err = repl("colour(red).\n", "missing.pl", status=2)
    assert (out, "missing.pl" in err) == ("true\n", True)


def test_halt_does_not_hide_an_error_in_a_file(repl, tmp_path):
    (tmp_path / "bad.pl").write_text("p(.\np(1).\n")
    assert repl("p(X).\nhalt.\n", "bad.pl", status=2).out == "X = 1\n"


def test_the_main_goal_gets_the_arguments_and_prints_no_answer(repl, tmp_path):
    (tmp_path / "main.pl").write_text(":- initialization(main, main).\nmain(As) :- print(As).\n")
    assert repl("", "main.pl", "--", "a").out == "[a]\n"


def test_the_queries_of_a_file_are_asked(repl, tmp_path):
    (tmp_path / "ask.pl").write_text("?- colour(X).\n")
    assert repl("", "ask.pl").out == "?- colour(X).\nX = red\nX = green\n"


def test_halt_gives_the_status(repl):
    assert repl("halt(4).\n", status=4).out == ""


def test_trace_and_stats_are_switches(repl):
    err = repl(":trace\ncolour(red).\n:trace off\n:stats on\ncolour(green).\n").err
    assert "[1] assign colour(red)" in err
    assert "assign colour(green)" not in err
    assert err.count("inferences 1,") == 1


def test_commands_use_the_last_query(repl, tmp_path):
    (tmp_path / "tree.html").write_text("mine")
    out, _ = repl("colour(gren).\n:why\n:compare\n:tree\n")
    assert "green" in out
    assert "The policies agree: there is no answer." in out
    assert "colour(gren)" in (tmp_path / "tree-2.html").read_text(encoding="utf-8")
    assert (tmp_path / "tree.html").read_text() == "mine"


def test_plan_runs_the_goal_on_a_copy(repl):
    goal = "assertz(seen(1)), between(1, 9, A), between(1, 9, B), A + B =:= 3"
    out, _ = repl(f":plan {goal}\ncatch(seen(_), _, write(unseen)).\n")
    assert "A + B = 3" in out and "unseen" in out


def test_help_names_every_command(repl):
    out = repl(":help\n").out
    assert all(
        f":{name} " in out for name in ["policy", "why", "compare", "tree", "trace", "stats"]
    )


def test_a_closed_pipe_ends_it_quietly_and_prompt_toolkit_is_not_imported():
    script = "import sys; from prolog_ib.cli import main\n"
    script += "sys.exit(main([]) or 'prompt_toolkit' in sys.modules)"
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        child.stdin.write(b"between(1, inf, X).\n")
        child.stdin.close()
        assert child.stdout.readline() == b"X = 1\n"
        child.stdout.close()
        assert (child.stderr.read(), child.wait(60)) == (b"", 0)


def test_the_end_of_the_line_that_was_read_is_not_left_for_the_next_query(repl):
    typed = "read(X).\nhello.\nread_line_to_string(user_input, S).\nthere\n"
    assert repl(typed).out == 'X = hello\nS = "there"\n'
