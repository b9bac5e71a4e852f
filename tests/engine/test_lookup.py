from random import Random

import pytest

from prolog_ib.engine.index import SMALL
from prolog_ib.engine.lookup import bound_arguments, narrow
from prolog_ib.startup import new_program
from prolog_ib.terms import Str, copy_term, fresh
from tests.support import POLICIES, answers, machine


def chain_length(program, key, *args):
    bucket = program.predicates[key].bucket
    node, length = narrow(program.lock, bucket, bound_arguments(args, False), False)[0], 0
    while node is not None:
        node, length = node[1], length + 1
    return length


def test_any_argument_and_any_part_of_one_is_indexed():
    program = new_program()
    for n in range(1000):
        program.add_clause(("row", n % 2, f"name{n}", ("at", n % 40, n // 40)))
    assert chain_length(program, ("row", 3), 1, "name7", fresh()) <= SMALL
    assert chain_length(program, ("row", 3), fresh(), fresh(), ("at", 3, 4)) <= SMALL
    assert chain_length(program, ("row", 3), fresh(), fresh(), fresh()) == 1000


@pytest.mark.parametrize("seed", range(5))
def test_an_index_finds_what_a_scan_finds_while_clauses_come_and_go(seed):
    rng, (m, _) = Random(seed), machine("", "true")
    program, kept = m.program, []

    def term():
        return rng.choice(
            [fresh(), 1, 1.0, 2, "a", Str("a"), ("f", rng.randrange(3)), ("f", fresh())]
        )

    for _ in range(300):
        if kept and rng.random() < 0.3:
            program.erase(kept.pop(rng.randrange(len(kept))))
        else:
            first = rng.random() < 0.3
            clause = program.add_clause(("p", term(), term()), dynamic=True, first=first)
            kept.insert(0 if first else len(kept), clause)
        goal = ("p", term(), term())
        found = program.candidates(program.predicates["p", 2], goal)
        matches = [
            [c for c in clauses if m.can_unify(goal, copy_term(c.head))]
            for clauses in (found, kept)
        ]
        assert matches[0] == matches[1]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("clause", ["p(3)", "(p(Y) :- Y = 3)"])
def test_a_dynamic_predicate_that_has_been_compiled_still_changes(clause, policy):
    text = f"""
        :- dynamic p/1.
        p(1). p(2).
        often :- forall(between(1, 2500, N), (M is N mod 2 + 1, p(M))).
        go(A, B) :- often, findall(X, (p(X), assertz({clause})), A),
                    often, retract(p(1)), findall(X, p(X), B).
    """
    assert answers(text, "go(A, B)", policy) == ["A = [1,2], B = [2,3,3]"]
