"""Tests of a list blame few choices. Here any choice may be the one to blame."""

import re
from random import Random

import pytest

from tests.support import answers

HELPERS = """
:- style_check(-singleton).
clash(3, [1|_]).
clash(E, L) :- member(M, L), M == E.
lacks(E, L) :- member(M, L), M = E, !, fail.
lacks(_, _).
first(L, M) :- member(M, L), nonvar(M), !.
first(_, 3).
"""
QUERY = "go(X, Y, Z), numbervars(X-Y-Z, 0, _)"
#: `e` stands for an element, `l` for a list of elements, and `p` for a list of pairs.
TESTS = [
    "is_set(<l>)",
    "\\+ member(<e>, <l>)",
    "\\+ memberchk(<e>-_, <p>)",
    "\\+ \\+ member(<e>, <l>)",
    "memberchk(<e>, <l>)",
    "memberchk(<e>-V, <p>), V = <e>",
    "memberchk(V-V, <p>), V == <e>",
    "(member(<e>-V, <p>) -> true ; V = 3), V == <e>",
    "(memberchk(1-V, <p>), <e> \\== 1 -> true ; V = 3), V == <e>",
    "(member(V, <l>), nonvar(V) -> true ; V = 3), V == <e>",
    "once((member(V, [1, 2]), member(V-U, <p>))), U == <e>",
    "first(<l>, V), V == <e>",
    "\\+ (member(V, <l>), V == <e>)",
    "\\+ (member(V, <l>), var(V))",
    "\\+ (member(V, <l>), V = 1)",
    "L = <p>, \\+ (member(1-V, L), member(2-V, L))",
    "L = <l>, \\+ (nth1(I, L, V), nth0(J, L, V), I =< J)",
    "numlist(4, 200, N), append(N, <l>, L), \\+ (member(V, L), V == <e>)",
    "forall(member(V, <l>), V \\== <e>)",
    "forall(member(V, [1, 2]), memberchk(V, <l>))",
    "forall(member(V-U, <p>), \\+ member(V-U, <p>))",
    "\\+ clash(<e>, <l>)",
    "lacks(<e>, <l>)",
]


def generate(rng, test):
    """Choices that bind elements and tails, or leave an element unbound, and then the test."""

    def element():
        return rng.choice(["X", "Y", "Z", "X", "Y", "1", "2"])

    def pair():
        return f"{element()}-{element()}"

    def some(item, least):
        return ", ".join(item() for _ in range(rng.randint(least, 2)))

    def choice(name, labels):
        ways = ["true" if label == "_" else f"{name} = {label}" for label in rng.sample(labels, 2)]
        return f"({' ; '.join(ways)})"

    choices = [choice(name, ["1", "2", "1", "2", "_"]) for name in "XYZ"]
    choices.append(choice("T", [f"[{some(element, 0)}]" for _ in range(2)]))
    choices.append(choice("P", [f"[{some(pair, 0)}]" for _ in range(2)]))
    rng.shuffle(choices)
    parts = {
        "e": element,
        "l": lambda: f"[{some(element, 1)}|T]",
        "p": lambda: f"[{some(pair, 1)}|P]",
    }
    filled = re.sub("<([elp])>", lambda found: parts[found[1]](), test)
    return f"go(X, Y, Z) :- {', '.join(choices)}, {filled}."


@pytest.mark.parametrize("test", TESTS)
def test_the_policies_agree(test):
    for seed in range(20):
        clause = generate(Random(seed), test)
        expected = answers(HELPERS + clause, QUERY, "chronological")
        for policy, prefix in [("backjump", ""), ("adaptive", ""), ("backjump", "dif(_, _), ")]:
            assert answers(HELPERS + clause, prefix + QUERY, policy) == expected, clause
