PUZZLE = """\
digit(1). digit(2). digit(3).
pair(A, B, C) :-
    digit(A), digit(B), digit(C),
    A + B =:= 5,
    longer(C).
longer(N) :- length(_, K), K > N, !.
main :- write(start), pair(A, B, C), write(A-B-C).
slots(L) :- L = [_, _], member(a, L), L = [b|_].
"""


def rows(out):
    return [" ".join(line.split()) for line in out.splitlines()]


def test_each_choice_is_followed_by_its_tests_with_their_lines(command):
    result = command("plan", "p.pl", "-g", "main", program=PUZZLE)
    assert (result.status, result.err) == (0, "")
    shown = rows(result.out)
    first = shown.index("1. A from 1..3 p.pl:3")
    assert shown[first + 2 : first + 5] == [
        "2. B from 1..3 p.pl:3",
        "A + B = 5 p.pl:4",
        "3. C from 1..3 p.pl:3",
    ]
    assert shown[-1] == "longer(C) p.pl:5"
    assert "start" not in result.out and "def search" not in result.out


def test_the_python_is_shown_when_asked_for(command):
    assert "def search" in command("plan", "p.pl", "-g", "main", "--python", program=PUZZLE).out


def test_the_goal_that_prevents_a_plan_is_named(command):
    result = command("plan", "p.pl", "-g", "slots(L)", program=PUZZLE)
    assert result.status == 1
    assert (
        "p.pl:8: member(a, L) cannot be planned: it binds a slot that a permutation" in result.out
    )


def test_an_error_of_the_goal_is_reported(command):
    result = command("plan", "p.pl", "-g", "pear(A)", program=PUZZLE)
    assert result.status == 2 and "pear/1" in result.err


def test_lookahead_none_holds_for_directives_too(command):
    program = (
        ":- numlist(1, 9, L), permutation(L, [A, _, _, _, _, _, _, _, B]), A - B > 7, write(A)."
    )
    limit = ["--max-inferences", "50000"]
    assert command("run", "p.pl", *limit, program=program)[:2] == (0, "9")
    assert command("run", "p.pl", *limit, "--lookahead", "none").status == 3
