"""What holds for the library as a whole, and what no transcript can show."""

import random
import re
from pathlib import Path

import pytest

from prolog_ib import library, solve
from prolog_ib.engine.registry import find_builtin
from prolog_ib.startup import new_program
from prolog_ib.terms import Var
from tests.support import POLICIES, answers, machine, needs_swipl, output, swipl

ENTRIES = {
    (name, arity): entry
    for name in library.names()
    for arity in range(10)
    if (entry := library.lookup((name, arity)))
}


def goals_of(clause):
    pending = [clause[2]] if type(clause) is tuple and clause[0] == ":-" else []
    while pending:
        goal = pending.pop()
        if type(goal) is tuple and goal[0] in (",", ";", "->", "*->", "\\+"):
            pending += goal[1:]
        elif type(goal) is not Var:
            yield (goal[0], len(goal) - 1) if type(goal) is tuple else (goal, 0)


def test_every_goal_is_defined():
    called = {key for e in ENTRIES.values() for clause in e.clauses for key in goals_of(clause)}
    program = new_program()
    assert {key for key in called if program.lookup(key) is None} == set()


def test_the_manual_lists_only_what_exists():
    page = (Path(__file__).parents[2] / "docs" / "language.md").read_text("utf-8")
    table = page[page.index("| Topic |") : page.index("`help(Name)`")]
    listed = set(re.findall(r"`([^`/]+)`", table))
    assert len(listed) > 100
    assert listed - {name for name, _ in new_program().known()} == set()


def test_nothing_is_defined_twice():
    assert [key for key in ENTRIES if find_builtin(key)] == []


@pytest.mark.parametrize(
    "goal",
    [
        "select(_, [a,b,c], _)",
        "permutation([a,b,c], _)",
        "nth1(_, [a,b,c], _)",
        "nth0(_, [a,b,c], _, _)",
        "append(_, _, [a,b])",
        "nextto(_, _, [a,b,c])",
        "maplist(pick, [_,_])",
        "foldl([_,A,A]>>pick(_), [a,b], 0, _)",
        "phrase(([a] ; [b]), _)",
        "pick(Y), reverse([Y,a], [_|_]), last([Y], _), nth1(1, [Y], _)",
        "pick(Y), subtract([1,2], [Y], _), delete([1,2], Y, _), ord_union([Y], [3], _)",
        "pick(Y), list_to_assoc([Y-a], A), put_assoc(k, A, v, B), get_assoc(Y, B, _)",
        "pick(Y), include(integer, [Y], _), pairs_keys([Y-a], _)",
    ],
)
def test_a_jump_passes_over(goal):
    program = "pick(1). pick(2). pick(3)."
    found = solve(program, f"pick(X), pick(_), {goal}, X > 2", policy="backjump")
    assert next(iter(found))["X"] == 3
    assert found.stats.backtracks == 2


@pytest.mark.parametrize(
    "goal",
    [
        "append([a], [b], _)",
        "select(b, [a,b], _)",
        "nth1(2, [a,b,c], _)",
        "last([a,b], _)",
        "reverse([a,b], _)",
        "maplist(succ, [1,2], _)",
        "foldl(plus, [1,2], 0, _)",
        "subtract([a,b], [a], _)",
        "ord_subtract([a,b], [a], _)",
        "list_to_assoc([a-1,b-2], A), put_assoc(c, A, 3, B), del_assoc(a, B, _, _)",
        "list_to_heap([1-a,2-b,3-c], H), get_from_heap(H, _, _, _)",
        "predsort(compare, [b,a], _)",
        "setof(X, member(X, [b,a]), _)",
        "aggregate_all(count, member(_, [a]), _)",
        "aggregate_all(max(X), member(X, [1]), _)",
        "limit(1, member(_, [a,b]))",
        "phrase((blanks, integer(_)), ` 12`)",
    ],
)
def test_leaves_no_choice(goal):
    m, _ = machine("", goal)
    assert m.next()
    assert not m.has_choices()


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("p(A), aggregate_all(count, (p(_X), _X =< A), 3)", ["A = 3"]),
        ("p(A), aggregate_all(sum(_X), (p(_X), p(_), _X > A), _S), _S < 10", ["A = 2", "A = 3"]),
        ("p(A), call_nth((p(_), p(B)), _N), _N > 8, A > 2", ["A = 3, B = 3"]),
        ("limit(4, (p(A), p(B))), A > 1", ["A = 2, B = 1"]),
        ("distinct(B, (p(A), p(B))), A > 1", []),
        ("(true ; A = 1), bagof(_X, p(_X, A), [_])", ["A = 2"]),
        ("(true ; A = 1), call([_X]>>(_X = A), B), B == 1", ["A = 1, B = 1"]),
    ],
)
def test_state_kept_across_backtracking_loses_no_answer(goal, expected, policy):
    program = "p(1). p(2). p(3). p(a, 1). p(b, 1). p(c, 2)."
    assert answers(program, goal, policy) == expected


def test_the_library_keeps_its_own_definitions():
    program = "select(_, _, mine). append(_, _, mine)."
    assert answers(program, "selectchk(a, [a,b], R), append([[a],[b]], L)") == [
        "R = [b], L = [a,b]"
    ]
    assert answers(program, "maplist(select(a), [[a]], R)") == ["R = [mine]"]
    assert answers("", "append([a], [b], L)") == ["L = [a,b]"]


@needs_swipl
def test_random_changes_give_the_trees_and_heaps_of_swipl():
    chance = random.Random(1)
    keys = [chance.randrange(60) for _ in range(400)]
    program = f"""
        toggle(K, A, B) :- ( del_assoc(K, A, _, B) -> true ; put_assoc(K, A, v, B) ), print(B), nl.
        queue(K, A, B) :- ( K mod 3 =:= 0, get_from_heap(A, _, X, B) -> print(X)
                          ; P is K mod 7, add_to_heap(A, P, K, B) ).
        main :- foldl(toggle, {keys}, t, _), empty_heap(H), foldl(queue, {keys}, H, _).
    """
    assert output(program, "main") == swipl(program, "main")
