"""The standard streams are the host's of the moment; all others belong to one program."""

import contextlib
import io
import os
import pickle

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError
from tests.support import output


class ClosedPipe(io.StringIO):
    def write(self, text):
        raise BrokenPipeError


def written_by(prolog, goal):
    with contextlib.redirect_stdout(io.StringIO()) as written:
        assert prolog.once(goal) is not None
    return written.getvalue()


def test_output_follows_the_host_and_starts_there_at_column_0():
    prolog = Prolog("")
    assert written_by(prolog, "write(first)") == "first"
    assert written_by(prolog, "format('~Na~4|b')") == "a   b"


def test_user_error_is_the_hosts(capsys):
    Prolog("").once("write(user_error, complaint), write(result)")
    assert capsys.readouterr() == ("result", "complaint")


def test_a_character_that_the_host_cannot_encode_is_escaped():
    stdout = io.TextIOWrapper(io.BytesIO(), encoding="ascii", write_through=True)
    with contextlib.redirect_stdout(stdout):
        Prolog("").once("write('caf\\xe9\\')")
    assert stdout.buffer.getvalue() == b"caf\\xE9\\"


def test_a_closed_pipe_cannot_be_caught():
    with contextlib.redirect_stdout(ClosedPipe()), pytest.raises(BrokenPipeError) as raised:
        Prolog("").once("repeat, catch(write(a), _, true), fail", timeout=10)
    assert isinstance(raised.value, PrologError)


@pytest.mark.parametrize(
    ("typed", "goal", "printed"),
    [
        ("f(a,\n b). c.\n", "read(X), read(Y), read(Z), print([X,Y,Z])", "[f(a,b),c,end_of_file]"),
        ("yes.", "read(X), print(X)", "yes"),
        ("Ann Lee\n", "read_line_to_string(user_input, X), print(X)", '"Ann Lee"'),
        ("y\n", "get_char(X), get_char(Y), get_char(Z), print([X,Y,Z])", "[y,'\\n',end_of_file]"),
        ("y\nn\n", "get_single_char(X), get_single_char(Y), print([X,Y])", "[121,110]"),
    ],
)
def test_standard_input(typed, goal, printed, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert output("", goal) == printed


def test_the_host_reads_on_from_the_next_line(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("mine.\nthe host's\n"))
    assert Prolog("").once("read(X)")["X"] == "mine"
    assert input() == "the host's"


@pytest.mark.skipif(os.name != "posix", reason="only POSIX can wait on a pipe with a time limit")
def test_a_timeout_ends_the_wait_for_input(monkeypatch):
    reading, writing = os.pipe()
    with open(reading) as stdin, open(writing, "w"):
        monkeypatch.setattr("sys.stdin", stdin)
        with pytest.raises(LimitExceeded):
            Prolog("").once("read(_)", timeout=0.05)


def test_programs_share_no_streams(tmp_path):
    one, other = Prolog(""), Prolog("")
    one.once("open(F, write, S, [alias(log)]), set_output(S)", inputs={"F": str(tmp_path / "f")})
    assert written_by(other, "\\+ is_stream(log), write(screen)") == "screen"
    assert written_by(one, "write(file), close(log)") == ""
    assert (tmp_path / "f").read_text() == "file"


def test_a_pickled_program_has_no_open_files(tmp_path):
    prolog = Prolog("")
    prolog.once("tell(F)", inputs={"F": str(tmp_path / "f")})
    assert written_by(pickle.loads(pickle.dumps(prolog)), "write(screen)") == "screen"
    prolog.once("told")


@pytest.mark.skipif(os.name != "posix", reason="only POSIX can wait on a pipe with a time limit")
@pytest.mark.parametrize("errors", ["strict", "surrogateescape"])
@pytest.mark.parametrize("cut", [0, 1, 3, 4, 5, 6])
def test_a_line_that_comes_in_two_parts_is_not_damaged(cut, errors, monkeypatch):
    """The first part alone must not keep the read waiting beyond its timeout."""
    reading, writing = os.pipe()
    line, prolog = "ab€c\n".encode(), Prolog("")
    with open(reading, encoding="utf-8", errors=errors) as stdin, open(writing, "wb", 0) as pipe:
        monkeypatch.setattr("sys.stdin", stdin)
        pipe.write(line[:cut])
        with pytest.raises(LimitExceeded):
            prolog.once("read_line_to_string(user_input, _)", timeout=0.02)
        pipe.write(line[cut:] + b"the host's\n")
        assert written_by(prolog, "read_line_to_string(user_input, S), write(S)") == "ab€c"
        assert stdin.readline() == "the host's\n"


@pytest.mark.skipif(os.name != "posix", reason="only POSIX can wait on a pipe with a time limit")
def test_input_that_ends_inside_a_character_is_an_error(monkeypatch):
    reading, writing = os.pipe()
    os.write(writing, "a€".encode()[:-1])
    os.close(writing)
    with open(reading, encoding="utf-8") as stdin, pytest.raises(PrologError) as raised:
        monkeypatch.setattr("sys.stdin", stdin)
        Prolog("").once("read_line_to_string(user_input, _)", timeout=10)
    assert raised.value.term.args[0].name == "io_error"


@pytest.mark.skipif(os.name != "posix", reason="only POSIX can wait on a pipe with a time limit")
def test_a_stream_has_a_timeout_of_its_own(monkeypatch):
    reading, writing = os.pipe()
    goal = "set_stream(user_input, timeout(0.01)), catch(read(_), error(E, _), true)"
    with open(reading) as stdin, open(writing, "w"):
        monkeypatch.setattr("sys.stdin", stdin)
        assert Prolog("").once(goal, timeout=10)["E"].name == "timeout_error"


def test_binary_standard_input_gives_the_bytes(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"\xc3\xbc\xff"), "utf-8"))
    goal = "set_stream(user_input, type(binary)), read_stream_to_codes(user_input, B), print(B)"
    assert output("", goal) == "[195,188,255]"
