"""Clauses of every size and shape compile, whatever Python's limits on nesting are."""

import pytest

from prolog_ib.compiler import python_source
from prolog_ib.policies import POLICIES as BY_NAME
from tests.support import POLICIES, answers, machine


def joined(template, count, separator=", "):
    return separator.join(template.format(n, n + 1) for n in range(count))


def nested(opening, core, closing, depth):
    return opening * depth + core + closing * depth


SHAPES = {
    "many arguments": f"p({joined('{0}', 300)}). go(X) :- p({joined('_', 299)}, Y), X is Y - 298.",
    "many variables": f"s(X, X). go(X200) :- X0 = 1, {joined('s(X{0}, X{1})', 200)}.",
    "many tests": f"go(X) :- X = 1, {joined('X =< {1}', 500)}.",
    "a long list in a head": f"p([{joined('{0}', 400)}, X], X). "
    "go(X) :- numlist(0, 399, L), append(L, [1], M), p(M, X).",
    "a deep head": f"p({nested('f(', 'X', ')', 150)}, X). go(X) :- p(T, 1), p(T, X).",
    "a deep expression": f"go(X) :- Y = 1, X is {nested('(0 + ', 'Y', ')', 150)}.",
    "a long else chain": f"go(X) :- Y = 99, ({joined('Y =:= {0} -> X is {0} - 98', 100, ';')}).",
    "deep then branches": f"go(X) :- {nested('( true, 1 < 2 -> ', 'X = 1', ' ; fail )', 60)}.",
    "deep negation": "go(1) :- " + nested("\\+ (true, ", "true", ")", 60) + ".",
    "deep findall": "go(1) :- " + nested("findall(x, ", "true", ", _)", 600) + ".",
    "branches in a row": f"go(X40) :- X0 = 1, {joined('(X{0} > 0 -> X{1} = 1 ; X{1} = 0)', 40)}.",
    "many cuts": f"t. go(1) :- {joined('t, !', 100)}. go(2).",
    "many guarded clauses": joined("p(X, {0}) :- X =< {0}, !.", 16, " ")
    + " go(X) :- p(15, Y), X is Y - 14.",
    "a literal in place of a variable": "go(X) :- Y = 3, Z = Y, X is Z - 2, Y > X, 3 = Y.",
    "a chain of direct calls": joined("p{0}(X) :- p{1}(X).", 1200, " ")
    + " p1200(1). go(X) :- p0(X).",
}


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("shape", SHAPES)
def test_it_runs(shape, policy):
    assert answers(SHAPES[shape], "go(X)", policy) == ["X = 1"]


@pytest.mark.parametrize("policy", POLICIES)
def test_the_index_tells_constants_apart_by_type(policy):
    text = "k(1, int) :- true, !. k(1.0, float). k(\"1\", string). k('1', atom). "
    text += "k(f(_), f). k([], nil)."
    goal = "member(_X, [1.0, 1, '1', \"1\", f(1), f(1, 2), [], '[]']), k(_X, K)"
    assert answers(text, goal, policy) == [
        f"K = {k}" for k in ["float", "int", "atom", "string", "f", "nil"]
    ]


def test_an_output_with_more_keys_does_not_hide_the_first_argument():
    m, _ = machine("p(N, s(X)) :- N > 0, M is N - 1, p(M, X). p(0, z).", "p(3, _)")
    assert m.next() and not m.has_choices()


def test_the_index_looks_inside_an_argument():
    m, _ = machine("run([]). run([a|T]) :- run(T). run([b|T]) :- run(T).", "run([a, b, a])")
    assert m.next() and not m.has_choices()


@pytest.mark.parametrize("policy", POLICIES)
def test_no_text_of_the_program_enters_the_python(policy):
    text = "'p\\nimport os'('a\\nimport os', X) :- X = \"b\\nimport os\", 'q\\nimport os'(X), true."
    m, _ = machine(text, "true")
    source = python_source(m.program, ("p\nimport os", 2), BY_NAME[policy])
    assert "def predicate" in source
    assert all(line.startswith("#") for line in source.splitlines() if "import" in line)
