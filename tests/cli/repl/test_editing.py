"""What happens while a query is being typed: colours, completion, history, and what Enter does."""

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from prolog_ib.cli.repl.colours import PrologLexer
from prolog_ib.cli.repl.completion import PrologCompleter
from prolog_ib.cli.repl.entries import is_whole
from prolog_ib.cli.repl.history import open_history
from prolog_ib.startup import new_program


@pytest.mark.parametrize("text", ["", "a.", "a. % b", "a. b.", ":why a(", "X = 0'. ."])
def test_enter_accepts(text):
    assert is_whole(text)


@pytest.mark.parametrize("text", ["a", "a. b", "X = 'a.", "X =..", "a % b.", "/* a.", ":- a"])
def test_enter_begins_a_new_line(text):
    assert not is_whole(text)


@pytest.mark.parametrize(
    ("text", "coloured"),
    [
        ("f(X, a, 1.5)", {"f": "functor", "X": "variable", "1.5": "number"}),
        (":why _Über", {":why": "command", "_Über": "variable"}),
        ("0'', Y % 'z", {"0''": "number", "Y": "variable", "% 'z": "comment"}),
        (r"'it\'s X', 'open", {r"'it\'s X'": "quoted", "'open": "quoted"}),
        ("/* A\nB */", {"/* A": "comment", "B */": "comment"}),
    ],
)
def test_colours(text, coloured):
    document = Document(text)
    lines = list(map(PrologLexer().lex_document(document), range(document.line_count)))
    assert ["".join(part for _, part in line) for line in lines] == document.lines
    assert {part: style[6:] for line in lines for style, part in line if style} == coloured


@pytest.mark.parametrize(
    ("typed", "completed"),
    [
        ("X = 1, numl", ["X = 1, numlucky", "X = 1, numlist"]),
        ("Numl", []),
        (":tr", [":tree", ":trace"]),
        (":trace o", [":trace on", ":trace off"]),
        (":why numlu", [":why numlucky"]),
        ("[fam", ["[family"]),
        ("[a, fam", ["[a, family"]),
        ("consult(fam", ["consult(family"]),
        ("consult('fam", ["consult('family.pl'"]),
        ("open(fam", ["open('family.pl'"]),
        ("[My", ["['My work/"]),
        ("['My work/", [r"['My work/it\'s.pl'"]),
        ("[nowhere/", []),
        ("X = [numlu", ["X = [numlucky"]),
    ],
)
def test_completion(typed, completed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "My work").mkdir()
    (tmp_path / "My work" / "it's.pl").touch()
    (tmp_path / "family.pl").touch()
    program = new_program()
    program.add_clause(("numlucky", 7))
    offers = PrologCompleter(program).get_completions(Document(typed), CompleteEvent())
    assert [typed[: len(typed) + each.start_position] + each.text for each in offers] == completed


def test_history_that_cannot_be_kept_is_only_a_warning(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PROLOG_IB_HISTORY", str(tmp_path))
    history = open_history()
    history.append_string("true.")
    assert history.get_strings() == ["true."]
    assert "history will not be kept" in capsys.readouterr().err
