"""Finding, decoding and reloading files."""

import io
from pathlib import Path

import pytest

from prolog_ib.startup import new_program

TEXT = "p('café').\np(2).\n"


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.rstrip(),
        TEXT.replace("(2", "(\u00a02"),
        "#!/usr/bin/env swipl\n" + TEXT,
    ],
)
def test_files_as_people_save_them(loading, capsys, content):
    loading.consult("notes.txt", content)
    assert loading.values("p(X)") == ["café", "2"]
    assert not loading.errors
    assert not capsys.readouterr().err


def test_a_legacy_encoding_gets_a_warning(loading, capsys):
    loading.consult("a.pl", TEXT.encode("cp1252"))
    assert loading.values("p(X)") == ["café", "2"]
    assert "a.pl: the file is not UTF-8" in capsys.readouterr().err


def test_what_cannot_be_read(loading):
    loading.write("folder/image.png", b"\x89PNG\0\0\0\x01\x02")
    for name in ("missing", "folder", "folder/image.png"):
        loading.load(Path(name))
    assert loading.errors == [
        "File `missing' does not exist",
        "No permission to read file `folder' (it is a directory)",
        "folder/image.png:1:1: syntax error: expected Prolog source text, but this file is binary",
    ]


@pytest.mark.parametrize(
    "goal", ["ensure_loaded(b)", "use_module(b)", "consult('b.pl')", "[b]", 'include("b")']
)
def test_a_file_is_found_beside_the_one_that_names_it(loading, goal):
    loading.write("src/b.pl", "p(1).")
    loading.consult("src/a.pl", f":- {goal}.")
    assert loading.values("p(X)") == ["1"]


def test_an_import_may_give_a_second_name(loading):
    loading.write("b.pl", "p(1).")
    text = """
        :- use_module(b, [p/1 as q]), use_module(library(lists), except([last/2 as final])).
        last(_, mine).
    """
    loading.consult("a.pl", text)
    loading.consult("a.pl", text)
    assert loading.values("q(X) ; final([a, b], X) ; last([a], X)") == ["1", "b", "mine"]


def test_include_puts_clauses_in_place_and_errors_name_its_file(loading):
    loading.write("b.pl", "p(2).\np(x y).")
    loading.consult("a.pl", "p(1). :- include(b). p(3).")
    assert loading.values("p(X)") == ["1", "2", "3"]
    assert loading.errors[0].startswith("b.pl:2:")


def test_files_that_load_each_other_are_read_once(loading, capsys):
    loading.write("b.pl", ":- consult(a). :- write(b).")
    loading.consult("a.pl", ":- ensure_loaded(b), ensure_loaded(b). :- include(a). :- write(a).")
    assert capsys.readouterr().out == "ba"


def test_a_reload_replaces_what_the_file_gave(loading):
    loading.consult("a.pl", ":- dynamic d/1. d(1). p(1). gone(1).")
    loading.load(":- assertz(d(asserted)).")
    loading.consult("a.pl", ":- dynamic d/1. d(2). p(2).")
    assert loading.values("p(X) ; d(X) ; current_predicate(gone/X)") == ["2", "asserted", "2"]


def test_a_reload_with_a_syntax_error_changes_nothing(loading, capsys):
    loading.consult("a.pl", "p(1). q(X) :- p(X).")
    assert loading.values("q(X)") == ["1"]
    loaded = loading.consult("a.pl", ":- op(700, xfx, is_a). p(2). q(a b). new(1). ?- p(_).")
    assert loading.values("q(X) ; current_predicate(new/X) ; current_op(X, _, is_a)") == ["1"]
    assert not loaded.queries
    assert "a.pl was not reloaded" in capsys.readouterr().err
    loading.consult("a.pl", "p(3). q(X) :- p(X).")
    assert loading.values("q(X)") == ["3"]


def test_a_second_file_takes_a_predicate_over_unless_it_is_multifile(loading, capsys):
    loading.consult("a.pl", ":- multifile m/1. p(a). m(a).")
    loading.consult("b.pl", "p(b). m(b).")
    assert loading.values("p(X) ; m(X)") == ["b", "a", "b"]
    assert "Redefined static procedure p/1" in capsys.readouterr().err


def test_make_reloads_what_has_changed(loading, capsys):
    loading.write("part.pl", "p(1).")
    loading.consult("a.pl", ":- include(part).")
    loading.consult("b.pl", ":- write(b).")
    loading.write("part.pl", "p(22).")
    assert loading.values("make, p(X)") == ["22"]
    assert capsys.readouterr().out == "b"


def test_consult_as_a_goal_runs_the_queries_of_the_file(loading, capsys):
    loading.write("a.pl", ":- p(X), write(X).\n?- write(first).\np(1).")
    assert loading.values("consult(a), p(X), source_file(F), F \\== none") == ["1"]
    assert capsys.readouterr().out == "first1"


def test_clauses_typed_at_the_keyboard(loading, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("p(1).\nend_of_file.\np(2).\n"))
    assert loading.values("[user], p(X)") == ["1"]


def test_a_directive_knows_its_directory(loading):
    loading.consult("src/a.pl", ":- prolog_load_context(directory, D), assertz(p(D)).")
    assert loading.values("p(D), file_base_name(D, X)") == ["src"]


@pytest.mark.parametrize("goal", ["consult(b)", "include(b)", "[user]", "call(ensure_loaded, b)"])
def test_a_sandbox_loads_no_file(loading, goal):
    loading.write("b.pl", "p(1).")
    loading.program = new_program(sandbox=True)
    loading.load(f":- use_module(library(lists)).\n:- {goal}.")
    (message,) = loading.errors
    assert "No permission to load file" in message
    assert loading.values("current_predicate(p/X)") == []


def test_a_style_check_holds_for_the_files_that_a_file_loads(loading, capsys):
    loading.write("b.pl", "p(X).")
    loading.consult("a.pl", ":- no_style_check(single_var). :- consult(b).")
    assert not capsys.readouterr().err
    loading.consult("c.pl", "q(X).")
    assert "Singleton" in capsys.readouterr().err
