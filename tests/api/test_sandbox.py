import io
import math

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError, solve
from prolog_ib.api.budgets import default_allowance

FORBIDDEN = [
    "open('data.pl', read, _)",
    "open('new.txt', write, _)",
    "see('data.pl')",
    "tell('new.txt')",
    "consult(data)",
    "[data]",
    "[user]",
    "ensure_loaded(data)",
    "use_module(data)",
    "exists_file('data.pl')",
    "delete_file('data.pl')",
    "directory_files('.', _)",
    "read_file_to_terms('data.pl', _, [])",
    "getenv('PROLOG_IB_TEST', _)",
    "read(_)",
    "get_char(user_input, _)",
    "read_line_to_string(user_input, _)",
    "atom_concat(op, en, Name), call(Name, 'new.txt', write, _)",
    "assertz((later :- open('new.txt', write, _))), later",
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "data.pl").write_text("fact.\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PROLOG_IB_TEST", "1")
    monkeypatch.setattr("sys.stdin", stdin := io.StringIO("fact.\n"))
    yield tmp_path
    assert [path.name for path in tmp_path.iterdir()] == ["data.pl"]
    assert stdin.tell() == 0


@pytest.mark.parametrize("goal", FORBIDDEN)
def test_no_files_no_input_no_loading(folder, goal):
    with pytest.raises(PrologError, match="No permission"):
        Prolog(sandbox=True).once(goal)
    with pytest.raises(PrologError, match="No permission"):
        Prolog(f":- {goal}.", sandbox=True)


def test_no_include(folder):
    with pytest.raises(PrologError, match="No permission"):
        Prolog(":- include(data).", sandbox=True)


def test_what_is_still_allowed(folder, capsys):
    prolog = Prolog(folder / "data.pl", sandbox=True)
    prolog.consult(":- use_module(library(lists)).")
    prolog.function(str.upper, arity=2)
    assert prolog.once("fact, assertz(seen(a)), seen(X), upper(X, Y), write(Y)")
    assert capsys.readouterr().out == "A"


@pytest.mark.parametrize(
    "goal",
    [
        "X is 9 ** (9 ** 9)",
        "X is 1 << 10 ** 12",
        "length(L, 1000000000000)",
        "numlist(1, 1000000000000, L)",
        "functor(T, f, 1000000000000)",
        "format(atom(A), '~1000000000000c', [0'x])",
        "format(atom(A), '~t~1000000000000|', [])",
        "format(atom(A), '~1000000000000f', [1.0])",
    ],
)
def test_one_huge_step_is_refused(goal):
    with pytest.raises(PrologError, match=r"resources|memory limit"):
        next(solve("", goal, sandbox=True))


def test_default_limits(monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr("prolog_ib.engine.limits.monotonic", lambda: next(ticks))
    with pytest.raises(LimitExceeded, match="after 10 seconds"):
        Prolog("loop :- loop. :- loop.", sandbox=True)
    with pytest.raises(LimitExceeded, match="after 10 seconds"):
        Prolog("loop :- loop.", sandbox=True).once("loop")


def test_default_limits_can_be_changed_or_lifted():
    assert default_allowance(sandbox=True).replaced(math.inf, 5, None) == (None, 5, 256 << 20)
