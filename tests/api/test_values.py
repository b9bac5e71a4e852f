import copy
import enum
import math
import pickle
from decimal import Decimal

import pytest

from prolog_ib import Prolog, PrologError, String, Term, Variable

DEEP = 10_000
PROLOG = Prolog("nest(0, z) :- !. nest(N, s(T)) :- M is N - 1, nest(M, T).")


def value_of(text):
    return PROLOG.once(f"X = ({text})")["X"]


def echo(value):
    return PROLOG.once("copy_term(In, Out)", inputs={"In": value})["Out"]


def nested(depth, leaf="z"):
    for _ in range(depth):
        leaf = Term("s", (leaf,))
    return leaf


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("abc", "abc"),
        ('"text"', "text"),
        ("true", "true"),
        ("'[]'", "[]"),
        ("-3", -3),
        ("1.0", 1.0),
        ("[]", []),
        ('[1, [a, []], "s"]', [1, ["a", []], "s"]),
        ("f(1, [g(x)])", Term("f", (1, [Term("g", ("x",))]))),
        ("[1|tail]", Term("[|]", (1, "tail"))),
        ("@(none)", None),
        ("@(other)", Term("@", ("other",))),
    ],
)
def test_terms_as_values(text, expected):
    assert value_of(text) == expected
    assert type(value_of(text)) is type(expected)


@pytest.mark.parametrize(
    "value",
    [
        *[
            "O'Neil",
            r"C:\new\table",
            "a). halt. b(",
            "",
            "X",
            "[]",
            "1",
            "\0\n\U0001f600",
            "\ud800",
        ],
        *[None, True, False, 0, 1, -1.5, math.inf, pytest.param(7**9000, id="huge")],
        *[[], [[], [None, [True]]], Term("-", ("a b", [1.0]))],
    ],
    ids=ascii,
)
def test_values_come_back_as_they_went_in(value):
    assert echo(value) == value
    assert type(echo(value)) is type(value)


class Size(enum.IntEnum):
    LARGE = 3


class Colour(enum.StrEnum):
    RED = "red"


@pytest.mark.parametrize(
    ("value", "test"),
    [
        ("text", "atom(X)"),
        (String("text"), 'X == "text"'),
        (True, "X == @(true)"),
        ((1, (2,)), "X == [1, [2]]"),
        (Size.LARGE, "X == 3"),
        (Colour.RED, "X == red"),
        (Variable(), "var(X)"),
        (object(), "atomic(X)"),
    ],
)
def test_values_as_terms(value, test):
    assert PROLOG.once(test, inputs={"X": value})


@pytest.mark.parametrize("thing", [object(), {"a": 1}, {1}, b"bytes", Decimal(1), len])
def test_other_objects_are_handles(thing):
    assert echo(thing) is thing
    assert echo(Term("f", ([thing],))).args[0][0] is thing
    assert PROLOG.once("A == B", inputs={"A": thing, "B": thing})


def test_equal_objects_are_different_handles():
    assert not PROLOG.once("A = B", inputs={"A": {}, "B": {}})


def test_variables_keep_their_identity_within_an_answer():
    answer = PROLOG.once("T = f(A, B, A)")
    assert isinstance(answer["A"], Variable)
    assert answer["T"].args == (answer["A"], answer["B"], answer["A"])
    assert len({answer["A"], answer["B"], *answer["T"].args}) == 2


def test_a_query_binds_only_its_own_copy_of_a_variable():
    shared = Variable()
    term = Term("f", (shared,))
    for value in (1, 2):
        answer = PROLOG.once("T = f(N)", inputs={"T": term, "N": value})
        assert answer["T"] == Term("f", (value,))
    assert PROLOG.once("T = f(1), V == 1", inputs={"T": term, "V": shared})
    assert term.args == (shared,)


def test_terms_compare_as_in_prolog():
    assert Term("f", (1,)) != Term("f", (1.0,))
    assert Term("f", ([1],)) == Term("f", [(1,)])
    assert Term("f", (1,)) != ("f", 1)
    assert len({Term("f", ([1, "a"],)), value_of("f([1, a])"), value_of("f([1, b])")}) == 2
    ordered = [value_of(text) for text in ("f(2)", "f(a)", "g(1)", "a(1, 1)")]
    assert sorted(reversed(ordered)) == ordered


@pytest.mark.parametrize("text", ["f('A b',\"s\",[1,2.0])", "1+2*3", "[a|b]", "a:-b,c", "{x}"])
def test_terms_print_as_prolog_and_go_back_unchanged(text):
    term = value_of(text)
    assert str(term) == repr(term) == text
    assert PROLOG.once(f"X == ({text})", inputs={"X": term})


def test_a_term_cannot_be_changed():
    items = [1]
    term = Term("f", (items,))
    items.append(2)
    assert term.args == ([1],)
    with pytest.raises(AttributeError):
        term.name = "g"


@pytest.mark.parametrize(("name", "args"), [(1, (1,)), ("f", "abc"), ("f", 1), ("f", ())])
def test_a_malformed_term_is_refused(name, args):
    with pytest.raises(PrologError):
        Term(name, args)


def test_a_deep_term():
    term = PROLOG.once("nest(N, T)", inputs={"N": DEEP})["T"]
    twin = nested(DEEP)
    assert term == twin == echo(twin)
    assert hash(term) == hash(twin) != hash(nested(DEEP, "y"))
    assert nested(DEEP, "y") < term
    assert repr(term) == "s(" * DEEP + "z" + ")" * DEEP
    assert pickle.loads(pickle.dumps(term)) == copy.deepcopy(term) == term


def test_a_deep_list():
    deep = []
    for _ in range(DEEP):
        deep = [deep]
    answer = pickle.loads(pickle.dumps(PROLOG.once("_A = B", inputs={"_A": deep})))
    assert repr(answer) == "{'B': " + "[" * (DEEP + 1) + "]" * (DEEP + 1) + "}"
    depth, inner = 0, answer["B"]
    while inner:
        depth, inner = depth + 1, inner[0]
    assert depth == DEEP


def test_long_lists():
    assert echo(list(range(DEEP))) == list(range(DEEP))
    cell, length = PROLOG.once(f"numlist(1, {DEEP}, _L), append(_L, end, X)")["X"], 0
    while cell != "end":
        cell, length = cell.args[1], length + 1
    assert length == DEEP


def test_shared_subterms_are_not_unfolded():
    first, second = "leaf", "leaf"
    for _ in range(200):
        first, second = Term("t", (first, first)), Term("t", (second, second))
    assert echo(first) == second
    assert hash(first) == hash(second)


def test_cyclic_terms():
    answer = PROLOG.once("X = f(X), Y = f(f(Y)), L = [1|L], M = [M]")
    assert answer["X"] == answer["X"].args[0] == answer["Y"] == echo(answer["X"])
    assert hash(answer["X"]) == hash(answer["Y"])
    assert pickle.loads(pickle.dumps(answer["X"])) == answer["X"]
    assert answer["L"].args == (1, answer["L"])
    assert answer["M"][0] is answer["M"]
    assert str(answer["X"]).startswith("@(")


def test_a_list_that_contains_itself_is_refused():
    loop = [1]
    loop.append([loop])
    with pytest.raises(PrologError, match="contains itself"):
        echo(loop)
