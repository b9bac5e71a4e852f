import pytest

from prolog_ib.analysis import Trait
from prolog_ib.analysis.traits import DECLARED
from prolog_ib.engine.index import Predicate
from prolog_ib.syntax import read_term
from tests.support import machine

PROGRAM = """
pure(1).
even(0). even(N) :- M is N - 1, odd(M).
odd(N) :- M is N - 1, even(M).
loud(X) :- write(X).
ping :- pong. pong :- ping. pong :- loud(1).
quiet --> [a], { pure(_) }.
noisy --> [a], { loud(1) }.
"""


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("even(4)", False),
        ("ping", True),
        ("missing", True),
        ("G", True),
        ("\\+ (pure(X) ; even(X))", False),
        ("\\+ (pure(X) ; loud(X))", True),
        ("maplist(pure, L)", False),
        ("maplist(loud, L)", True),
        ("maplist(maplist(loud), L)", True),
        ("maplist(call, [pure], L)", True),
        ("maplist([X]>>pure(X), L)", False),
        ("maplist([X]>>loud(X), L)", True),
        ("setof(X, Y^pure(X), L)", False),
        ("setof(X, Y^loud(X), L)", True),
        ("phrase((quiet, [b]), L)", False),
        ("phrase((quiet, noisy), L)", True),
        ("X is 1 + 2", False),
        ("X is 1 + random(2)", True),
        ("user:loud(1)", True),
    ],
)
def test_whether_a_goal_may_have_an_effect(goal, expected):
    m, _ = machine(PROGRAM, "true")
    assert m.program.compiler.has_effect(read_term(goal).term) is expected


def test_it_is_decided_again_when_the_program_changes():
    program = machine(":- dynamic hook/0. go :- hook.", "true")[0].program
    assert not program.compiler.has_effect("go")
    program.add_clause((":-", "hook", "nl"), dynamic=True)
    assert program.compiler.has_effect("go")


TRAITS = """
:- dynamic stored/1.
one(X) :- member(X, [1, 2]), !.
one(3).
two(X) :- one(X).
two(4).
count(N) :- findall(X, two(X), L), sort(L, N).
down(0) :- !.
down(N) :- M is N - 1, down(M).
above :- down(3).
checked(X) :- must_be(integer, X).
"""


@pytest.mark.parametrize(
    ("goal", "trait", "expected"),
    [
        ("one(X)", Trait.CHOOSES, False),
        ("two(X)", Trait.CHOOSES, True),
        ("count(N)", Trait.CHOOSES, False),
        ("(two(X) -> true ; true)", Trait.CHOOSES, False),
        ("(one(X) -> two(X) ; true)", Trait.CHOOSES, True),
        ("(two(X) *-> true ; true)", Trait.CHOOSES, True),
        ("above", Trait.RECURSIVE, True),
        ("count(N)", Trait.RECURSIVE, False),
        ("\\+ stored(1)", Trait.DYNAMIC, True),
        ("count(N)", Trait.DYNAMIC, False),
        ("two(X)", Trait.RAISES, False),
        ("above", Trait.RAISES, True),
        ("checked(1)", Trait.CHECKS, True),
        ("checked(1)", Trait.WRITES, False),
        ('format("~w", [a])', Trait.WRITES, False),
        ('format("~@", [a])', Trait.WRITES, True),
        ("maplist([X]>>assertz(stored(X)), L)", Trait.WRITES, True),
    ],
)
def test_the_traits_of_a_goal(goal, trait, expected):
    analysis = machine(TRAITS, "true")[0].program.compiler.analysis
    assert (trait in analysis.traits(read_term(goal).term)) is expected


def test_print_may_do_whatever_portray_does():
    for text, expected in [("", False), ("portray(X) :- assertz(seen(X)).", True)]:
        analysis = machine(text, "true")[0].program.compiler.analysis
        assert (Trait.WRITES in analysis.traits(("print", 1))) is expected


def test_a_new_rule_can_close_a_cycle():
    program = machine(":- dynamic hook/0. go :- hook.", "true")[0].program
    analysis, go = program.compiler.analysis, program.lookup(("go", 0))
    assert not analysis.is_recursive(go)
    program.add_clause((":-", "hook", "go"), dynamic=True)
    assert analysis.is_recursive(go)


def test_no_declaration_hides_an_effect():
    program = machine("", "true")[0].program
    for key, declared in DECLARED.items():
        target = program.lookup(key, "system")
        if isinstance(target, Predicate) and not declared & Trait.PINS:
            assert not program.compiler.analysis.traits_of(target) & Trait.PINS, key
        elif target is not None and not declared & Trait.PINS:
            assert target.reads is not None, key
    assert program.compiler.has_effect(("append", "file"))
