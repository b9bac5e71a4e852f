"""What the system built-ins may not reach: other programs, and from a sandbox the host."""

import io
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError
from tests.support import output

STATE = [
    ("nb_setval(k, 1)", "nb_current(k, 1)"),
    ("bb_put(k, 1)", "bb_get(k, 1)"),
    ("flag(k, _, 1)", "get_flag(k, 1)"),
    ("gensym(k, _)", "gensym(k, k2)"),
    ("recordz(k, 1)", "recorded(k, 1)"),
    ("op(700, xfx, likes)", "current_op(_, _, likes)"),
    ("set_prolog_flag(unknown, fail)", "current_prolog_flag(unknown, fail)"),
]


@pytest.mark.parametrize(("change", "changed"), STATE)
def test_state_belongs_to_one_program_and_travels_with_it(change, changed):
    prolog = Prolog("")
    prolog.once(change)
    assert Prolog("").once(changed) is None
    assert pickle.loads(pickle.dumps(prolog)).once(changed) is not None
    assert prolog.once(changed) is not None


def test_each_program_draws_its_own_random_numbers():
    programs = [Prolog(":- set_random(seed(1)).") for _ in range(2)]
    first, second = (prolog.once("random(X), Y is random(1000000)") for prolog in programs)
    assert dict(first) == dict(second)


def test_threads_take_each_clause_once():
    prolog = Prolog(":- forall(between(1, 2000, N), assertz(job(N))).")
    goal = "findall(N, (between(1, 500, _), once(retract(job(N)))), Ns)"
    with ThreadPoolExecutor(4) as pool:
        shares = pool.map(lambda _: prolog.once(goal)["Ns"], range(4))
        assert sorted(job for share in shares for job in share) == list(range(1, 2001))


def test_the_blackboard():
    goal = """bb_put(k, f(X, X)), bb_get(k, f(1, A)), bb_update(k, f(2, B), 3), bb_delete(k, C),
              \\+ bb_get(k, _), print([A, B, C])"""
    assert output("", goal) == "[1,2,3]"


@pytest.mark.parametrize(
    "goal",
    [
        *("open(new, write, _)", "tell(new)", "append(new)", "see(old)", "delete_file(old)"),
        *("read_file_to_string(old, _, [])", "read_file_to_terms(old, _, [])", "exists_file(old)"),
        *("rename_file(old, new)", "make_directory(new)", "directory_files('.', _)"),
        *("absolute_file_name(old, _)", "working_directory(D, D)", "tmp_file_stream(text, _, _)"),
        *("getenv('PATH', _)", "read(_)", "get_char(user_input, _)", "get_single_char(_)"),
        *("read_line_to_string(user_input, _)", "at_end_of_stream", "expand_file_name(*, _)"),
        *("shell(true)", "setenv(a, b)", "copy_file(old, new)", "make_directory_path(new)"),
        *("delete_directory_contents(.)", "csv_write_file(new, [])", "at_halt(true)"),
        "set_prolog_flag(stack_limit, 100000000000)",
    ],
)
def test_a_sandbox_refuses(goal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.stdin", io.StringIO("typed.\n"))
    (tmp_path / "old").write_text("kept.")
    answer = Prolog("", sandbox=True).once(f"catch({goal}, error(Error, _), true)")
    assert answer["Error"].name == "permission_error"
    assert [path.name for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "goal",
    [
        "tab(1000000000000)",
        "tab(10**30)",
        "format('~1000000000000|')",
        "format('~t~*+', [1000000000000])",
        "format('~1000000000000c', [0'a])",
        "format('~1000000000000n')",
        "format('~1000000000000d', [1])",
        "format('~1000000000000f', [1.0])",
        "writef('%r', [a, 1000000000000])",
        "randseq(1000000000000, 1000000000000, _)",
    ],
)
def test_a_huge_step_is_refused(goal):
    with pytest.raises(LimitExceeded):
        Prolog("", sandbox=True).once(goal)
    with pytest.raises(PrologError) as raised:
        Prolog("").once(goal)
    assert raised.value.term.args[0].name == "resource_error"


def test_a_timeout_ends_a_sleep():
    with pytest.raises(LimitExceeded):
        Prolog("").once("sleep(1000)", timeout=0.05)


@pytest.mark.parametrize("goal", ["write", "writeq", "print", "write_canonical", "portray_clause"])
def test_a_timeout_ends_the_writing_of_an_enormous_term(goal):
    prolog = Prolog("doubled(0, a) :- !.  doubled(N, f(T, T)) :- M is N - 1, doubled(M, T).")
    with pytest.raises(LimitExceeded):
        prolog.once(f"doubled(60, _T), {goal}(_T)", timeout=0.05)
