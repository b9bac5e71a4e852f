import json

import pytest


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("var(X), _Hidden = 1", "true"),
        ("X = Y", "X = Y"),
        ("X = Y, Y = Z, W = f(X)", "X = Y, Y = Z, W = f(Z)"),
        ("X = 1, Y = 1", "X = 1, Y = 1"),
        ("X = f(Y, _, _W)", "X = f(Y, _, _W)"),
        ("length(L, 2)", "L = [_, _]"),
        ("length(L, 2), M = [L]", "L = [_A, _B], M = [[_A, _B]]"),
        ("copy_term([V, V], X), Y = g(_A)", "X = [_B, _B], Y = g(_A)"),
        ("X = (a :- b, c), Y = (a = b), Z = (-)", "X = (a:-b, c), Y = (a=b), Z = (-)"),
        ("X = \"abc\", Y = 'A b', Z = '$VAR'(1)", "X = \"abc\", Y = 'A b', Z = B"),
        ("numlist(1, 12, L)", "L = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]"),
        ("op(700, xfx, likes), X = f(likes(a, b))", "X = f(a likes b)"),
        ("X = f(X)", "X = f(X)"),
        ("X = [1|X], Y = g(X)", "X = [1|X], Y = g(X)"),
        ("X = f(_S), _S = g(_S)", "X = f(_A), _A = g(_A)"),
        ("dif(X, a), Y = f(X)", "Y = f(X), dif(X, a)"),
        ("freeze(X, write(a))", "freeze(X, write(a))"),
        ("length(L, 1), maplist(dif(a), L)", "L = [_A], dif(a, _A)"),
    ],
)
def test_as_text(command, goal, expected):
    assert command("run", "-g", goal) == (0, expected + "\n", "")


def compound(name, *args):
    return {"name": name, "args": list(args)}


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("true", {}),
        ('X = [\'a"\\n\', "é", -1, 1.0e20, []]', {"X": ['a"\n', "é", -1, 1e20, []]}),
        ("X = [1, 2|t]", {"X": compound("[|]", 1, compound("[|]", 2, "t"))}),
        (
            "X = f(Y, _)",
            {"X": compound("f", {"variable": 0}, {"variable": 1}), "Y": {"variable": 0}},
        ),
        ("X is inf", {"X": "1.0Inf"}),
        ("dif(X, a)", {"X": {"variable": 0}, "_residual": [compound("dif", {"variable": 0}, "a")]}),
    ],
)
def test_as_json(command, goal, expected):
    assert json.loads(command("run", "-g", goal, "--json").out) == expected


def test_deep_and_cyclic_terms_as_json(command):
    program = "nest(0, []) :- !. nest(N, [T]) :- M is N - 1, nest(M, T)."
    result = command("run", "p.pl", "-g", "nest(5000, X)", "--json", program=program)
    assert result.out == '{"X": ' + "[" * 5001 + "]" * 5001 + "}\n"
    assert json.loads(command("run", "-g", "X = f(X)", "--json").out)["X"]["name"] == "@"


@pytest.mark.parametrize("arguments", [["run"], ["run", "--json"], ["compare"]])
def test_an_answer_too_large_to_print_meets_the_timeout(command, arguments):
    program = "double(0, z) :- !. double(N, f(T, T)) :- M is N - 1, double(M, T). ?- double(99, X)."
    assert command(*arguments, "p.pl", "--timeout", "0.05", program=program).status == 3
