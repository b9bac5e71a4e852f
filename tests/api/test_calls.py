import collections
import copy
import itertools
import math
import pickle
from types import SimpleNamespace

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError, Term


@pytest.fixture
def prolog():
    prolog = Prolog()
    prolog.expose(math=math, collections=collections, itertools=itertools, sorted=sorted)
    return prolog


def ask(prolog, goal):
    thing = SimpleNamespace(size=3, name="Ada Byron", row={"k": 1, "items": 2})
    return prolog.once(f"_ = T, {goal}", inputs={"T": thing})["X"]


@pytest.mark.parametrize(
    ("goal", "value"),
    [
        ("py_call(T:size, X)", 3),
        ("py_call(T:name:upper():split(' '), X)", ["ADA", "BYRON"]),
        ("py_call(T:row:k, X)", 1),
        ("py_call(T:row:keys(), X)", ["k", "items"]),
        ("py_call(math:pi, X)", math.pi),
        ("py_call(math:pow(2, eval(T:size)), X)", 8.0),
        ("py_call(sorted([1, 3, 2], reverse = @(true)), X)", [3, 2, 1]),
        ("py_call(T:size = 4), py_call(T:size, X)", 4),
        ("py_setattr(T, new, f(1)), py_call(T:new, X)", Term("f", [1])),
        ("py_call(collections:deque(), D), py_call(D:append(1)), py_call(D:pop(), X)", 1),
        ("py_call(sorted([1]), L, [py_object(true)]), py_is_object(L), py_call(L:pop(), X)", 1),
        ("py_call(T:name, X, [py_string_as(string)]), string(X)", "Ada Byron"),
        ("py_iter(itertools:count(5), X), X > 6", 7),
    ],
)
def test_calls(prolog, goal, value):
    assert ask(prolog, goal) == value


@pytest.mark.parametrize(
    ("goal", "formal"),
    [
        ("py_call(os:getcwd(), _)", "existence_error(py_object,os)"),
        ("py_call(T:'__class__', _)", "permission_error(access,private_attribute,'__class__')"),
        ("py_call(math:sqrt(-1), _)", "python_error('ValueError',"),
        ("py_call(T:absent, _)", "python_error('AttributeError',"),
        ("py_call(_:size, _)", "instantiation_error"),
        ("py_call(T:size, _, [odd(1)])", "domain_error(py_call_option,odd(1))"),
        (
            "current_output(S), stream_property(O, alias(user_error)), py_call(O:a, S)",
            "type_error(",
        ),
    ],
)
def test_errors(prolog, goal, formal):
    assert str(ask(prolog, f"catch(({goal}), error(X, _), true)")).startswith(formal)


def test_an_endless_iterator_meets_the_limit(prolog):
    with pytest.raises(LimitExceeded):
        prolog.once("py_call(itertools:count(), _)", timeout=0.05)


def test_the_sandbox_has_none_of_it():
    stranger = Prolog(sandbox=True)
    with pytest.raises(PrologError, match="sandbox"):
        stranger.expose(math=math)
    for goal in ("py_call(T:size, _)", "py_iter(T:row, _)", "py_setattr(T, size, 1)"):
        assert ask(stranger, f"catch({goal}, error(X, _), true)").name == "permission_error"


def test_exposed_modules_travel_with_a_copy(prolog):
    for twin in (copy.copy(prolog), pickle.loads(pickle.dumps(prolog))):
        assert ask(twin, "py_call(math:floor(2.5), X)") == 2
