from pathlib import Path

import pytest

from prolog_ib import Prolog
from prolog_ib.csp import models
from prolog_ib.events import Event
from prolog_ib.explain.trace import Tracer, readable

SECTION_9 = Path(__file__).parents[2] / "programs" / "section9.pl"


def lines_of(search):
    written = []
    search(Tracer(written.append))
    return "".join(written).splitlines()


def finite_trace(sets):
    problem = models.distinct_representatives(sets)
    return lines_of(lambda trace: list(problem.solve("adaptive", lookahead=None, trace=trace)))


def test_the_six_sets_read_as_in_the_paper():
    lines = finite_trace([[2, 8], [3, 5], [4, 5], [1, 3], [6, 7], [1, 3]])
    assert lines[4:15] == [
        "        [5] assign u5 = 6",
        "          [6] fail u6 = 1, because of [4] u4 = 1",
        "          [6] fail u6 = 3, because of [2] u2 = 3",
        "          [6] fail u6: no label left, because of [2] u2 = 3, [4] u4 = 1",
        "      jump from [6] back to [4] u4 = 1, over [5]",
        "      [4] fail u4 = 3, because of [2] u2 = 3",
        "      [4] fail u4: no label left, because of [2] u2 = 3",
        "  jump from [4] back to [2] u2 = 3, over [3]",
        "  [2] delete u2 = 3: it fails whatever else is chosen",
        "  [2] assign u2 = 5",
        "    [3] assign u3 = 4",
    ]
    assert "answer 8: u1 = 8, u2 = 5, u3 = 4, u4 = 3, u5 = 7, u6 = 1" in lines


def test_a_jump_to_the_root():
    assert finite_trace([[1, 2], []])[-1] == "jump from [2] back to the root, over [1]"


def test_section_9_names_the_deleted_clauses():
    program = Prolog(SECTION_9, "adaptive")
    lines = lines_of(lambda trace: program.once("g(X, Y)", trace=trace))
    deleted = [line.split("delete ")[1].split(":")[0] for line in lines if "] delete " in line]
    assert deleted == ["h(b, c)", "f1(a, b)"]
    assert lines[-1] == "answer 1: X = b, Y = e"


def test_lines_stay_short_however_deep_the_search():
    def search(trace):
        for level in range(500):
            trace(Event("assign", "p/0", 1, level, "p", "p", 1))
        trace(Event("fail", "q/1", 0, 500, f"q({'a' * 900})", cause=tuple(range(500))))

    lines = lines_of(search)
    assert max(map(len, lines)) < 250
    assert lines[-1].endswith("[499] p, [500] p and 496 older")


@pytest.mark.parametrize(
    ("text", "shown"),
    [("é", "é"), ("a\nb\x1b", r"a\nb\x1b"), ("\ud800", r"\ud800"), ("x" * 11, "xxxxxxx...")],
)
def test_text_is_one_printable_line(text, shown):
    assert readable(text, 10) == shown


def test_a_library_call_and_a_test():
    program = Prolog()
    assert lines_of(lambda trace: program.once("member(X, [f(_)]), X == a", trace=trace)) == [
        "[1] assign member(X, [f(_1)]) <- member(f(_1), [f(_1)]) (solution 1)",
        "  [2] fail f(_1) == a, because of [1] member(f(_1), [f(_1)])",
        "[1] fail member(X, [f(_1)]): no solution left",
    ]


def test_showing_variables_does_not_change_their_order():
    program = Prolog("p(_). q(f(A, B), Order) :- compare(Order, B, A).")
    goal = "functor(_T, f, 2), p(_T), q(_T, Order)"
    assert program.once(goal, trace=lambda event: None) == program.once(goal)
