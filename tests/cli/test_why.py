import json

import pytest

PROGRAM = """\
:- writeln(loading).
parent(thomas, bob).
loop :- loop.
?- parent(thomas, X),
   parent(X, _).
"""


@pytest.mark.parametrize(
    ("goal", "status", "phrase"),
    [
        ("parent(thomas, X)", 0, "parent(thomas, bob)   p.pl:2"),
        ("parent(tom, X)", 1, "Did you mean thomas"),
        ("parent(tom)", 2, "Did you mean parent/2?"),
        ("loop", 3, "it loops"),
    ],
)
def test_status_and_words(command, goal, status, phrase):
    result = command("why", "p.pl", "-g", goal, program=PROGRAM)
    assert (result.status, result.err) == (status, "")
    assert phrase in result.out


def test_json_of_a_query_in_the_file(command):
    result = command("why", "p.pl", "--json", program=PROGRAM)
    found = json.loads(result.out)
    assert (found["verdict"], found["minimal"], result.err) == ("fails", True, "loading\n")
    assert found["conflict"]["goals"] == [
        {"text": "parent(thomas, X)", "file": "p.pl", "line": 4},
        {"text": "parent(X, _)", "file": "p.pl", "line": 5},
    ]


def test_a_goal_is_needed(command):
    result = command("why", "p.pl", program="a.")
    assert result.status == 2 and "there is no goal" in result.err
