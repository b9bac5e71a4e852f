import csv
import io
import sqlite3
from contextlib import redirect_stdout

import pytest

from prolog_ib import Halt, LimitExceeded, Prolog, PrologError, PrologSyntaxError, Term, solve
from tests.support import POLICIES

COLOURS = "colour(red). colour(blue)."


@pytest.mark.parametrize("policy", POLICIES)
def test_solve(policy):
    answers = solve(COLOURS, "colour(X), colour(_Y)", policy)
    assert answers.stats.inferences == 0
    assert list(answers) == [{"X": "red"}, {"X": "red"}, {"X": "blue"}, {"X": "blue"}]
    assert answers.stats.inferences > 0
    assert list(answers) == []


@pytest.mark.parametrize(
    "goal", ["colour(X)", "colour(X).", "?- colour(X).", ":- colour(X).", " colour(X) % c"]
)
def test_ways_to_write_a_goal(goal):
    assert Prolog(COLOURS).once(goal) == {"X": "red"}


def test_answers_are_lazy(capsys):
    answers = solve("", "between(1, inf, N), write(N)")
    assert capsys.readouterr().out == ""
    first, second = next(answers), next(answers)
    assert capsys.readouterr().out == "12"
    assert (first["N"], second["N"]) == (1, 2)


def test_answers_are_true_only_if_there_is_one(capsys):
    assert not solve(COLOURS, "colour(pink)")
    answers = solve(COLOURS, "colour(X), write(X)")
    assert [bool(answers), bool(answers), capsys.readouterr().out] == [True, True, "red"]
    assert list(answers) == [{"X": "red"}, {"X": "blue"}]
    assert answers


def test_answers_that_gave_up_are_never_false():
    answers = solve("loop :- loop.", "loop", max_inferences=10)
    for ask in next, bool:
        with pytest.raises(LimitExceeded, match="10 inferences"):
            ask(answers)


def test_a_tree_takes_inputs():
    tree = Prolog(COLOURS).tree("colour(X)", "backjump", inputs={"X": "blue"})
    assert tree.counts["backjump"]["answers"] == 1


def test_an_answer_is_read_only_and_true():
    answer = Prolog().once("true")
    assert answer == {}
    assert answer
    with pytest.raises(TypeError):
        answer["X"] = 1


def test_residual_goals():
    answer = Prolog().once("dif(X, a)")
    assert answer.residual == [Term("dif", (answer["X"], "a"))]


def test_output_follows_stdout():
    answers = solve("", "member(X, [a, b]), write(X)")
    for expected in "ab":
        with redirect_stdout(io.StringIO()) as output:
            next(answers)
        assert output.getvalue() == expected


def test_consult_adds_text_and_reloads_files(tmp_path):
    path = tmp_path / "facts.pl"
    path.write_text("p(1).\n?- p(X).\n")
    prolog = Prolog(path)
    assert prolog.queries == ["p(X)"]
    path.write_text("p(2).\n")
    prolog.consult(path)
    prolog.consult("p(3).")
    assert [answer["X"] for answer in prolog.query("p(X)")] == [2, 3]


def test_a_failed_consult_changes_nothing():
    prolog = Prolog("p(1).")
    with pytest.raises(PrologSyntaxError) as caught:
        prolog.consult("p(2).\np(3 a).")
    assert (caught.value.line, caught.value.column) == (2, 5)
    assert list(prolog.query("p(X)")) == [{"X": 1}]


@pytest.mark.parametrize(
    "run", [lambda: Prolog().once("throw(oops([1]))"), lambda: Prolog(":- throw(oops([1])).")]
)
def test_an_uncaught_ball(run):
    with pytest.raises(PrologError, match=r"Unhandled exception: oops\(\[1\]\)") as caught:
        run()
    assert caught.value.term == Term("oops", ([1],))


def test_an_error_ends_the_query_after_its_earlier_answers():
    answers = solve("", "member(N, [1, 0, 2]), X is 2 // N")
    assert next(answers)["X"] == 2
    with pytest.raises(PrologError, match="zero_divisor"):
        next(answers)
    assert list(answers) == []


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (lambda p: p.query("colour(X"), "<goal>:1:"),
        (lambda p: p.query(""), "empty"),
        (lambda p: p.query(b"true"), "must be a str"),
        (lambda p: p.once("color(X)"), "Did you mean colour/1"),
        (lambda p: p.once("X"), "not sufficiently instantiated"),
        (lambda p: p.once("1"), "callable"),
        (lambda p: p.query("true", "fast"), "unknown policy"),
        (lambda p: p.query("true", lookahead="arc"), "unknown lookahead"),
        (lambda p: p.query("true", trace=True), "trace must be a function"),
        (lambda p: p.query("true", timeout="1"), "timeout must be a number"),
        (lambda p: p.query("true", max_inferences=-1), "max_inferences must be a number"),
        (lambda p: p.query("colour(X)", inputs={"Y": 1}), "'Y' is not a variable of the goal"),
        (lambda p: p.query("colour(X)", inputs=[1]), "inputs must map"),
        (lambda p: p.consult(b"p."), "must be a str or a path"),
        (lambda p: p.consult("family.pl"), r"pass Path\('family.pl'\)"),
        (lambda p: p.add_facts("p", "abc"), "must be an iterable"),
        (lambda p: p.add_facts("p", [(1, 2), (3,)]), "row 2 of p has 1 values, not 2"),
        (lambda p: p.add_facts("atom_length", [("a", 1)]), "No permission"),
        (lambda p: p.add_facts(":-", [("a", "halt")]), "cannot have facts"),
    ],
)
def test_mistakes(run, message):
    prolog = Prolog(COLOURS)
    with pytest.raises(PrologError, match=message):
        run(prolog)
    assert not prolog.once("current_predicate(p/_)")


def test_a_missing_file(tmp_path):
    with pytest.raises(PrologError, match=r"absent\.pl.*does not exist"):
        Prolog(tmp_path / "absent.pl")


@pytest.mark.parametrize(
    "run", [lambda: Prolog().once("catch(halt(4), _, true)"), lambda: Prolog(":- halt(4).")]
)
def test_halt_is_an_exception(run):
    with pytest.raises(Halt) as caught:
        run()
    assert caught.value.status == 4


def cursor(row_factory=None):
    database = sqlite3.connect(":memory:")
    database.row_factory = row_factory
    return database.execute("select 'O''Neil' as a, 'X' as b union all select 'b', '2'")


@pytest.mark.parametrize(
    "rows",
    [
        lambda: csv.reader(["O'Neil,X", "", "b,2"]),
        lambda: csv.DictReader(["name,value", "O'Neil,X", "b,2"]),
        cursor,
        lambda: cursor(sqlite3.Row),
    ],
)
def test_add_facts(rows):
    prolog = Prolog()
    assert prolog.add_facts("row", rows()) == 2
    assert [(a["A"], a["B"]) for a in prolog.query("row(A, B)")] == [("O'Neil", "X"), ("b", "2")]
    assert prolog.once("retract(row(b, _))")


def test_add_facts_extends_a_predicate_that_has_been_called():
    prolog = Prolog(COLOURS)
    assert not prolog.once("colour(green)")
    prolog.add_facts("colour", ["green", None])
    assert [a["X"] for a in prolog.query("colour(X)")] == ["red", "blue", "green", None]


def test_add_facts_with_no_rows():
    prolog = Prolog()
    assert prolog.add_facts("edge", [], arity=2) == 0
    assert prolog.once("edge(_, _)") is None
