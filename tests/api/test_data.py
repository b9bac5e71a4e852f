"""Rows, equal values, single clauses, JSON and named texts."""

import copy
import json
import pickle
from collections import namedtuple
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from prolog_ib import Prolog, PrologError, Term, Variable

Age = namedtuple("Age", "name years")
Swapped = namedtuple("Swapped", "years name")


@dataclass(frozen=True)
class Person:
    name: str
    years: int


def rows(prolog, goal):
    return [tuple(answer.values()) for answer in prolog.query(goal)]


@pytest.mark.parametrize(
    "table",
    [
        [{"name": "ada", "years": 36}, {"years": 41, "name": "alan"}],
        [Age("ada", 36), Swapped(41, "alan")],
        [Person("ada", 36), {}, {"years": 41, "name": "alan"}],
        [("ada", 36), Person("alan", 41)],
    ],
)
def test_cells_are_taken_by_name(table):
    prolog = Prolog()
    assert prolog.add_facts("age", table) == 2
    assert rows(prolog, "age(N, Y)") == [("ada", 36), ("alan", 41)]


def test_a_row_with_other_keys_adds_nothing():
    prolog = Prolog()
    with pytest.raises(PrologError, match="row 2 of age lacks 'years' and has 'age'"):
        prolog.add_facts("age", [{"name": "ada", "years": 36}, {"name": "alan", "age": 41}])
    assert not prolog.once("current_predicate(age/2)")


def test_a_data_frame_goes_in_and_comes_out():
    pandas = pytest.importorskip("pandas")
    days = pandas.to_datetime(["2020-01-02", None])
    frame = pandas.DataFrame({"N": ["ada", "alan"], "Y": [36, 41], "D": days}, index=[7, 8])
    prolog = Prolog()
    assert prolog.add_facts("age", frame) == 2
    assert prolog.once("age(ada, 36, D)", inputs={"D": datetime(2020, 1, 2)})
    assert pandas.DataFrame(prolog.query("age(N, Y, _)")).values.tolist() == [
        ["ada", 36],
        ["alan", 41],
    ]


@pytest.mark.parametrize(
    "make",
    [
        lambda n: date(2020, 1, n),
        lambda n: Decimal(n) / 4,
        lambda n: Person("ada", n),
        lambda n: frozenset({n}),
        lambda n: bytes([n, n]),
    ],
)
@pytest.mark.parametrize("size", [3, 28])
def test_equal_values_are_one_term(make, size):
    prolog = Prolog()
    prolog.add_facts("at", [(make(n), n) for n in range(1, size + 1)])
    for twin in (prolog, copy.copy(prolog), pickle.loads(pickle.dumps(prolog))):
        answers = twin.query("at(K, N)", inputs={"K": make(2)})
        assert [answer["N"] for answer in answers] == [2]
        assert answers.stats.backtracks == 0
    same = {"A": make(1), "B": make(1), "C": make(2)}
    assert prolog.once("A == B, A \\= C, f(A) =@= f(B), sort([A, C, B], [_, _])", inputs=same)
    assert len({Term("f", [value]) for value in same.values()}) == 2


def test_each_of_two_equal_values_comes_back_as_itself():
    answer = Prolog().once("A = B, L = [A, B]", inputs={"A": Decimal("1.0"), "B": Decimal("1.00")})
    assert list(map(str, answer["L"])) == ["1.0", "1.00"]


def test_dates_sort_as_dates_among_values_that_python_cannot_compare():
    days = [date(2020, 1, n) for n in (3, 1, 2)]
    others = [
        datetime(2020, 1, 1),
        datetime(2020, 1, 1, tzinfo=UTC),
        Decimal("NaN"),
        Decimal(1),
        {},
    ]
    ordered = Prolog().once("msort(L, S)", inputs={"L": days + others})["S"]
    assert [value for value in ordered if type(value) is date] == sorted(days)


def test_assertz_and_retract_take_values():
    prolog = Prolog()
    prolog.assertz("likes", "O'Neil", "a). halt. b(")
    prolog.assertz("likes(Who, tea)", inputs={"Who": "Ann"})
    prolog.assertz(Term("likes", ("bob", [1, 2])))
    prolog.assertz("happy(X) :- likes(X, tea).")
    assert rows(prolog, "happy(X)") == [("Ann",)]
    anything = Variable()
    assert prolog.retract("likes", anything, "tea")
    assert not prolog.retract("likes", anything, "tea")
    assert rows(prolog, "likes(X, Y)") == [("O'Neil", "a). halt. b("), ("bob", [1, 2])]
    prolog.retractall("likes", anything, Variable())
    assert not prolog.once("likes(_, _)")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("fixed", 2), "No permission"),
        (("p(X)", 1), "inputs="),
        ((3,), "a str or a Term"),
        ((":-", "a", "b"), "cannot have facts"),
        (("p(",), "syntax error"),
    ],
)
def test_a_faulty_assertz(arguments, words):
    with pytest.raises(PrologError, match=words):
        Prolog("fixed(1).").assertz(*arguments)


def test_json():
    goal = 'A = f(X, "s", [Y, X]), B is inf'
    inputs = {"Y": [date(2020, 1, 2), Decimal("1.50"), Person("ada", 36), None]}
    plain = ["2020-01-02", "1.50", {"name": "ada", "years": 36}, None]
    unbound = {"variable": 0}
    assert json.loads(Prolog().once(goal, inputs=inputs).to_json(allow_nan=False)) == {
        "A": {"name": "f", "args": [unbound, "s", [plain, unbound]]},
        "X": unbound,
        "Y": plain,
        "B": "inf",
    }
    with pytest.raises(PrologError, match="X is cyclic"):
        Prolog().once("X = f(X)").to_json()


def test_a_named_text_replaces_its_earlier_self():
    prolog = Prolog("other(1).")
    prolog.consult("p(1). gone(1).", name="rules")
    prolog.consult("p(2).", name="rules")
    with pytest.raises(PrologError, match="rules:1:"):
        prolog.consult("p(3). p(", name="rules")
    assert rows(prolog, "p(X), other(Y)") == [(2, 1)]
    assert not prolog.once("current_predicate(gone/1)")


def test_a_goal_that_is_asked_again_is_read_under_the_syntax_of_the_moment():
    prolog = Prolog()
    goal = 'X = (1 + 2 * 3), X =.. [Op|_], T = "a"'
    first = prolog.query(goal)
    assert next(first)["Op"] == "+"
    prolog.once("op(200, yfx, +)")
    assert prolog.once(goal)["Op"] == "*"
    prolog.once("set_prolog_flag(double_quotes, codes)")
    assert prolog.once(goal)["T"] == [97]


def test_a_goal_that_is_asked_again_has_fresh_variables():
    prolog = Prolog()
    assert prolog.once("X = Y", inputs={"X": 1})["Y"] == 1
    assert prolog.once("X = Y", inputs={"Y": 2})["X"] == 2
