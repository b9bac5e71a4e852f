import itertools
import math

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError, Term, Variable
from tests.support import POLICIES


@pytest.fixture
def prolog():
    return Prolog("digit(D) :- between(0, 9, D). loop :- loop.")


def values(prolog, goal, *policy):
    return [answer["X"] for answer in prolog.query(goal, *policy)]


@pytest.mark.parametrize("pure", [False, True])
@pytest.mark.parametrize("policy", POLICIES)
def test_tests_functions_and_generators(prolog, policy, pure):
    @prolog.predicate(pure=pure)
    def odd(n):
        return n % 2

    @prolog.function(pure=pure)
    def scaled(n, factor=10):
        return n * factor

    @prolog.function(pure=pure)
    def below(n):
        yield from range(n)

    assert values(prolog, "below(5, N), odd(N), scaled(N, X)", policy) == [10, 30]
    assert values(prolog, "digit(X), scaled(X, 2, 8)", policy) == [4]
    assert values(prolog, "digit(X), digit(Y), Y < 1, below(X, 7)", policy) == [8, 9]
    assert odd(3) == 1


def test_names_and_arities(prolog):
    prolog.function(math.hypot, arity=3)
    prolog.function("no thing", pure=True)(lambda: None)
    assert values(prolog, "hypot(3, 4, X) ; 'no thing'(X)") == [5.0, None]


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda: 1, {}, "give name="),
        (lambda *args: 1, {"name": "f"}, "give arity="),
        (lambda: 1, {"name": "f", "arity": 0}, "must be 1 or more"),
        (1, {}, "expected a function"),
        (lambda: 1, {"name": "digit"}, "No permission"),
        (lambda x: 1, {"name": "is"}, "No permission"),
    ],
)
def test_mistakes(prolog, function, options, message):
    with pytest.raises(PrologError, match=message):
        prolog.function(function, **options)


def test_variables_pass_through_a_function(prolog):
    @prolog.function
    def twice(value):
        assert isinstance(value, Variable)
        return Term("pair", (value, value))

    assert values(prolog, "twice(V, X), V = 1") == [Term("pair", (1, 1))]


@pytest.mark.parametrize(("pure", "expected"), [(False, 100), (True, 10)])
def test_only_pure_predicates_are_jumped_over(prolog, pure, expected):
    calls = []

    @prolog.predicate(pure=pure)
    def negative(n):
        calls.append(n)
        return n < 0

    assert values(prolog, "digit(X), digit(_), negative(X)", "backjump") == []
    assert len(calls) == expected


def test_a_generator_is_lazy_and_is_closed(prolog):
    log = []

    @prolog.function
    def natural():
        try:
            for n in itertools.count():
                log.append(n)
                yield n
        finally:
            log.append("closed")

    assert prolog.once("natural(X), X > 1") == {"X": 2}
    assert log == [0, 1, 2, "closed"]


def divide(n):
    return 1 / n


def divide_later(n):
    yield "first"
    yield 1 / n


@pytest.mark.parametrize("function", [divide, divide_later])
def test_exceptions(prolog, function):
    prolog.function(function, name="f")
    caught = prolog.once("catch((f(0, _), fail), error(python_error(Type, Text), _), true)")
    assert caught == {"Type": "ZeroDivisionError", "Text": "division by zero"}
    for run in (prolog.once, lambda goal: prolog.consult(f":- {goal}.")):
        with pytest.raises(PrologError, match="ZeroDivisionError") as raised:
            run("catch((f(0, _), fail), other, true)")
        assert isinstance(raised.value.__cause__, ZeroDivisionError)


def test_a_ball_that_is_thrown_again_keeps_its_cause(prolog):
    prolog.function(divide)
    for ball, cause in ("E", ZeroDivisionError), ("error(other, _)", type(None)):
        with pytest.raises(PrologError) as raised:
            prolog.once(f"catch(divide(0, _), E, throw({ball}))")
        assert type(raised.value.__cause__) is cause


def test_a_function_may_run_a_query(prolog):
    @prolog.function
    def factorial(n):
        goal = "M is N - 1, factorial(M, G), F is N * G"
        return prolog.once(goal, inputs={"N": n})["F"] if n else 1

    prolog.predicate(prolog.once, name="ask", arity=1)
    assert values(prolog, "factorial(10, X)") == [3628800]
    assert values(prolog, "catch(ask('throw(inner(1))'), inner(X), true)") == [1]


def test_endless_nesting_is_an_error(prolog):
    prolog.predicate(lambda: prolog.once("again"), name="again")
    with pytest.raises(PrologError, match=r"resources|Stack"):
        prolog.once("again")
    assert prolog.once("digit(1)")


@pytest.mark.parametrize("limit", [{"timeout": 0.05}, {"max_inferences": 5000}])
def test_a_nested_query_is_bound_by_the_outer_limits(prolog, limit):
    prolog.predicate(lambda: prolog.once("loop"), name="nested")
    with pytest.raises(LimitExceeded) as caught:
        prolog.once("catch(nested, _, true)", **limit)
    assert caught.value.limit in limit


def test_a_query_cannot_advance_itself(prolog):
    prolog.predicate(lambda: next(answers), name="itself")
    answers = prolog.query("itself")
    with pytest.raises(PrologError, match="inside itself"):
        next(answers)
