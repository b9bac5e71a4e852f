"""A share of the planted bugs, and all of the right failures. `planted.py` runs every case."""

import pytest

from prolog_ib import Prolog
from tests.explain.why.planted import FILES, cases, lines_named

CASES = [case for file in FILES for case in cases(file)]
BY_NAME = {case.name: case for case in CASES}


def why(program, goal):
    return Prolog(program).why(goal, timeout=120, max_inferences=600_000)


@pytest.mark.parametrize(
    ("name", "is_likely", "phrase"),
    [
        ("lists: N = M + 1", True, "= does not evaluate M+1. With N is M+1,"),
        ("numbers: fact(N - 1, G)", True, "N-1 is not evaluated in an argument"),
        ("shop: item(chery, 1)", True, "chery may be a misspelling of cherry (line 3)"),
        ("shop: [iten(banana, 6)]", True, "iten may be a misspelling of item"),
        ("grammar: noun --> [muose]", True, "muose may be a misspelling of mouse (the query)"),
        ("grammar: verb_prase --> verb, noun", True, "is no clause of verb_phrase/2"),
        ('family: female("pam")', True, '"pam" is a string, and pam (line 1) is an atom'),
        ("automaton: step(odd, '0', odd)", True, "'0' is an atom, and 0 (line 3) is an integer"),
        ("shop: price(Price, Name)", True, "the arguments are swapped"),
        ("university: teaches(algebra, jones)", True, "With teaches(jones, algebra),"),
        ("numbers: F is FA + Fb", True, "Fb occurs only once"),
        ("family: ancestor(A, D)", True, "With ancestor(Child, D),"),
        ("family: S \\= X, parent(P, S),", True, "S \\= X comes too early"),
        ("lists: app([H,T], L, [H|R])", True, "With app([H|T], L, [H|R]),"),
        ("lists: rev([])", True, "With rev([], []),"),
        ("lists: len([], 1)", False, "it holds with len([], 0) for len([], 1)"),
        ("sorting: insert(Rest, H, Sorted)", False, "arguments swapped, insert(H, Rest, Sorted)"),
    ],
)
def test_the_cause_comes_first(name, is_likely, phrase):
    case = BY_NAME[name]
    explanation = why(case.program, case.goal)
    cause = explanation.causes[0]
    assert (cause.place.line, cause.is_likely) == (case.line, is_likely)
    assert phrase in explanation.text(200).splitlines()[1]
    assert case.line in lines_named(explanation)
    assert max(map(len, explanation.text(60).splitlines())) <= 60


def test_the_programs_are_right_without_their_bugs():
    loaded = {program: Prolog(program) for program in {case.correct for case in CASES}}
    for case in CASES:
        assert (loaded[case.correct].once(case.goal) is None) == (case.line is None), case.name


@pytest.mark.parametrize("name", [case.name for case in CASES if case.line is None])
def test_a_right_failure_gets_no_hint(name):
    explanation = why(BY_NAME[name].program, BY_NAME[name].goal)
    assert (explanation.verdict, explanation.causes) == ("fails", [])
    assert "Hint" not in str(explanation)


def test_the_edits_leave_the_program_as_it_was():
    prolog = Prolog("twice(X, Y) :- Y = X * 2.")
    assert prolog.why("twice(2, 4)").causes
    assert prolog.once("twice(2, 4)") is None


def test_an_error_is_known_by_its_term_and_not_by_its_words():
    explanation = Prolog("g(X) :- atom_length(f(sandbox), X).").why("g(X)")
    assert explanation.verdict == "error"
    explanation = Prolog().why("X = f(_), throw('not sufficiently instantiated'(X))")
    assert not explanation.hints


def test_a_result_may_be_checked_by_a_later_goal():
    case = BY_NAME["lists: len([], 1)"]
    assert why(case.program, "len([a, b], N), N == 2").causes[0].place.line == case.line


PEOPLE = """\
person(ann, 31). person(bob, 25).
age_of(N, A) :- person(N, A).
likes(john, [wine, futball]).
fan(P, T) :- likes(P, L), member(T, L).
mem(X, [X|_]).
mem(X, [_|T]) :- mem(X, T).
"""


@pytest.mark.parametrize(
    ("goal", "causes"),
    [
        ("age_of(A, ann)", [(None, "age_of(ann, A)")]),
        ('age_of(ann, "31")', [(None, "age_of(ann, 31)")]),
        ("fan(john, football)", [(3, "likes(john, [wine, football])")]),
        ("mem(car, [cat, dog])", []),
    ],
)
def test_the_query_or_the_program_or_neither(goal, causes):
    assert [(each.place.line, each.change) for each in why(PEOPLE, goal).causes] == causes


def test_a_recursion_that_goes_on_after_its_solution():
    explanation = why("sum(0, 0).\nsum(N, S) :- M is N - 1,\n  sum(M, T), S is T + N.", "sum(3, 7)")
    assert (explanation.verdict, explanation.calls[-1].text[:5]) == ("undecided", "sum(-")
    assert 3 in lines_named(explanation)


def test_a_slip_in_a_long_table():
    rows = "".join(f"road(town{n}, town{n + 1}).\n" for n in range(50))
    program = f"{rows}road(town50, londn).\nport(london).\nsea(T) :- port(P), road(T, P)."
    assert why(program, "sea(T)").causes[0].place.line == 51
