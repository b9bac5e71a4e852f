"""Programs of several files. Each output in modules.txt is that of SWI-Prolog 9.0.4."""

import pickle
import re
from pathlib import Path

import pytest

from prolog_ib import Prolog, PrologError

SHOW = """
show(G) :- catch(( G *-> shown(G) ; writeln(no) ), error(E, _), shown(E)), fail.
show(_).
shown(T) :- \\+ \\+ ( numbervars(T, 0, _), print(T), nl ).
"""
CASES = re.split(r"(?m)^== ", Path(__file__).with_name("modules.txt").read_text())[1:]


@pytest.mark.parametrize("policy", ["chronological", "backjump", "adaptive"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.partition("\n")[0])
def test_as_in_swipl(loading, capsys, case, policy):
    _, *parts = re.split(r"(?m)^-- (.*)\n", case)
    files = dict(zip(parts[::2], parts[1::2], strict=True))
    expected = files.pop("output")
    for name, text in files.items():
        loading.write(name, text)
    prolog = Prolog(SHOW, policy)
    prolog.consult(Path("main.pl"))
    assert prolog.once("main") is not None
    assert capsys.readouterr().out.rstrip() == expected.rstrip()


def test_a_name_that_one_module_defines_is_found_from_anywhere(loading):
    loading.consult("a.pl", ":- module(a, []). :- op(200, xfx, to). p(1 to 2). r(a).")
    loading.consult("b.pl", ":- module(b, [q/1]). q(X) :- p(X to _). r(b).")
    assert loading.values("p(to(_, X)) ; q(X)") == ["2", "1"]
    loading.load(":- r(_).")
    assert loading.errors == [
        "<text>:1: Unknown procedure: r/1\n"
        "    There are a:r/1 and b:r/1: import one, or name its module"
    ]


def test_the_host_adds_facts_where_a_query_would_look():
    prolog = Prolog(":- module(m, [reach/1]). :- dynamic edge/2. reach(X) :- edge(a, X).")
    prolog.add_facts("edge", [("a", "b")])
    assert [answer["X"] for answer in prolog.query("reach(X)")] == ["b"]


def test_a_pickle_keeps_modules():
    prolog = Prolog(":- module(m, [p/1, w/2]). :- meta_predicate w(:, -). w(M:_, M). p(X) :- q(X).")
    prolog.consult("m:q(m). q(user).")
    copy = pickle.loads(pickle.dumps(prolog))
    assert dict(copy.once("p(X), n:w(a, Y)")) == {"X": "m", "Y": "n"}


def test_a_load_that_fails_leaves_no_module():
    prolog = Prolog("p(user).")
    with pytest.raises(PrologError):
        prolog.consult(":- module(m, [op(200, xfx, to)]). p(m). :- throw(x).")
    assert prolog.once("current_module(m) ; current_op(_, _, to)") is None
    assert prolog.once("m:p(X)")["X"] == "user"


def test_a_sandbox_is_closed_from_every_module():
    prolog = Prolog(":- module(m, [go/0]). go :- open(f, read, _).", sandbox=True)
    for goal in ("go", "lists:open(f, read, _)", "m:consult(f)", "use_module(alias(f))"):
        with pytest.raises(PrologError, match="No permission"):
            prolog.once(goal)


def test_make_imports_what_a_module_has_come_to_export(loading):
    loading.write("a.pl", ":- module(a, [p/1]). p(1).")
    loading.consult("b.pl", ":- module(b, []). :- use_module(a). r(X) :- p(X) ; q(X). user:q(no).")
    loading.write("a.pl", ":- module(a, [p/1, q/1]). p(2). q(3).")
    assert loading.values("make, b:r(X)") == ["2", "3"]


@pytest.mark.parametrize(
    ("text", "warning", "value"),
    [
        (":- use_module(a), use_module(b).", "b:p/1 is not imported: user already has that", "a"),
        ("p(user). :- use_module(a).", "a:p/1 is not imported: user has its own", "user"),
        (":- use_module(a). p(user).", "Local definition of p/1 overrides the import", "user"),
        (":- module(c, [p/1, z/0]). p(c).", "Exported procedure c:z/0 is not defined", "c"),
        (":- require([last/2, z/0]). p(c).", "z/0 is required, and is in no library", "c"),
    ],
)
def test_warnings(loading, capsys, text, warning, value):
    for name in "ab":
        loading.write(f"{name}.pl", f":- module({name}, [p/1]). p({name}).")
    loading.consult("main.pl", text)
    (line,) = capsys.readouterr().err.splitlines()
    assert warning in line
    assert loading.values("p(X)") == [value]


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("load_files(a, [expand(true)])", "`load_files_option' expected, found `expand(true)'"),
        ("load_files(a, [odd(true)])", "`load_files_option' expected, found `odd(true)'"),
        ("load_files(a, [must_be_module(true)])", "`module_header' expected"),
        ("load_files(a, [encoding(ascii)])", "it is not in the encoding ascii"),
        ("[nofile]", "consult/1: File `nofile' does not exist"),
        ("meta_predicate(p(odd))", "`meta_argument_specifier' expected"),
    ],
)
def test_refusals(loading, goal, message):
    loading.write("a.pl", "p('é').")
    loading.load(f":- call({goal}).")
    assert message in loading.errors[0]


def test_a_file_can_be_unloaded(loading):
    loading.consult("a.pl", ":- det(p/1). p(1). q(1).")
    assert loading.values("unload_file(a), current_predicate(X)") == []
