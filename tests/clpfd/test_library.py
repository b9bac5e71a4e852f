"""What the library does beyond SWI-Prolog's, and how it meets the rest of the product."""

import json
import re
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from prolog_ib import LimitExceeded, Prolog, Term
from prolog_ib.cli import main
from prolog_ib.cli.bindings import answer_line
from prolog_ib.clpfd.conflicts import Recorder
from prolog_ib.engine.machine import Machine
from tests.support import POLICIES, answers, machine, output

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "constraints.md").read_text(encoding="utf-8")
LIBRARY = ":- use_module(library(clpfd)).\n"
LOOSE = "length(Loose, 5), Loose ins 1..3"
TIGHT = "length(Tight, 4), Tight ins 1..3, all_different(Tight)"


def shown(text, goal):
    m, names = machine(text, goal)
    assert m.next()
    return answer_line(m, names)


def backtracks(goal, policy):
    m, _ = machine(LIBRARY, goal, policy)
    assert not m.next()
    return m.stats.backtracks


@pytest.mark.parametrize(
    "search",
    [
        "append(Loose, Tight, All), label(All)",
        "label(Loose), label(Tight)",
        "maplist(indomain, Loose), maplist(indomain, Tight)",
        "maplist(between(1, 3), Loose), label(Tight)",
        "Loose = [X|_], dif(X, 7), append(Loose, Tight, All), label(All)",
    ],
)
def test_a_jump_passes_over_unrelated_choices(search):
    goal = f"{LOOSE}, {TIGHT}, {search}"
    assert backtracks(goal, "backjump") < 20
    assert backtracks(goal, "chronological") > 3**5


def test_a_later_test_jumps_into_a_labelling():
    goal = f"X in 1..3, {LOOSE}, label([X|Loose]), X > 3"
    assert backtracks(goal, "backjump") == 2


def test_a_trace_shows_each_variable_as_a_unit():
    events = []
    goal = "[X, Y, Z] ins 1..2, all_different([X, Y, Z]), A in 1..2, label([A, X, Y, Z])"
    assert answers(LIBRARY, goal, trace=events.append) == []
    steps = [(e.kind, e.goal, e.label) for e in events if e.predicate == "indomain/1"]
    assert steps[:2] == [("assign", "indomain(A)", "A = 1"), ("fail", "indomain(X)", "X = 1")]
    assert [e.kind for e in events].count("jump") == 1


@pytest.mark.parametrize("policy", POLICIES)
def test_random_options_give_one_order(policy):
    goal = f"{TIGHT.replace('3', '4')}, labeling([random_value(3), random_variable(5)], Tight)"
    found = answers(LIBRARY, goal, policy)
    assert found == answers(LIBRARY, goal, "chronological")
    assert found != sorted(found)
    assert len(set(found)) == 24


def test_a_programs_own_predicate_wins():
    text = LIBRARY + "sum(A, B, C) :- C #= A + B.\ntranspose(_, mine)."
    assert answers(text, "sum(1, 2, X), transpose([], Y)") == ["X = 3, Y = mine"]


def test_known_integers_need_no_network():
    m, _ = machine(LIBRARY + "p(X, Y) :- Y #= X * 2, Y #> X.", "p(3, Y), call(#=, Z, Y + 1)")
    assert m.next()
    assert "clpfd" not in m.local
    assert not m.code.mode.careful


def test_no_attribute_outlasts_its_variable():
    m, _ = machine(LIBRARY, "[X, Y] ins 1..2, dif(X, Y), label([X, Y])")
    assert m.next()
    assert not m.suspensions


def test_other_programs_do_not_import_the_library():
    code = (
        "import sys, prolog_ib; list(prolog_ib.solve('p(1).', 'p(X), dif(X, _)'));"
        "print([m for m in sys.modules if 'clpfd' in m or 'propagation' in m])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert done.stdout == "[]\n"


@pytest.mark.parametrize(
    "goal",
    [
        "[X, Y] ins 0..1000000000000, X #> Y, Y #> X",
        "length(L, 13), L ins 1..12, all_different(L), label(L)",
    ],
)
@pytest.mark.parametrize("limit", [{"max_inferences": 5000}, {"timeout": 0.05}])
def test_limits_stop_propagation_and_labelling(goal, limit):
    with pytest.raises(LimitExceeded):
        list(Prolog(LIBRARY).query(goal, **limit))


def test_bounds_that_would_rise_for_ever_are_left_as_goals():
    assert "#=<" in shown(LIBRARY, "X #> Y, Y #> X, X #> 0")


def test_what_is_left_in_python_and_json(capsys, tmp_path):
    (answer,) = Prolog(LIBRARY).query("X in 1..3")
    assert answer.residual == [Term("in", (answer["X"], Term("..", (1, 3))))]
    (tmp_path / "p.pl").write_text(LIBRARY)
    main(["run", str(tmp_path / "p.pl"), "-g", "X in 1..3", "--json"])
    domain = {"name": "..", "args": [1, 3]}
    residual = json.loads(capsys.readouterr().out)["_residual"]
    assert residual == [{"name": "in", "args": [{"variable": 0}, domain]}]


@pytest.mark.parametrize(
    "constraint",
    [
        "A * B #= C + 1",
        "A #< B #\\/ C #= 2 * A",
        "(A // B #= 1) #<==> (C in 1..2)",
        "A #\\= B + 1, abs(A - C) #> 1",
        "all_distinct(V), lex_chain([[A, B], [B, C]])",
        "element(A, [B, 2, C], 2), tuples_in([[B, C]], [[1, 2], [2, 2], [2, 3], [0, 1]])",
        "circuit(V)",
        "global_cardinality([A, B], [1-C, 2-_])",
        "cumulative([task(A, 2, _, 1, _), task(B, 1, C, 1, _)])",
        "serialized([A, B], [1, 2]), disjoint2([r(A, 1, B, 1), r(C, 2, 1, 2)])",
        "automaton(V, [source(s), sink(t)], [arc(s, 0, s), arc(s, 1, t), arc(t, 2, t)])",
        "zcompare(O, A, B), zcompare(O, B, C)",
    ],
)
def test_what_is_left_has_the_same_solutions(constraint):
    goal = (
        f"V = [A, B, C], V ins 0..3, {constraint}, findall(V, label(V), All), All = [_|_],"
        "copy_term(V, W, Goals), maplist(call, Goals), findall(W, label(W), All),"
        "copy_term(V, U), findall(U, label(U), All), write(same)"
    )
    assert output(LIBRARY, goal) == "same"


@pytest.mark.parametrize(
    ("goal", "blamed"),
    [
        (f"{LOOSE}, {TIGHT}, label(Loose), label(Tight)", ["ins", "all_different"]),
        ("X in 1..9, Y in 1..9, X #< 2, Y #> 4, X #> Y", ["#<", "#>", "#>"]),
        ("X #> 3, Y #> X, Z #> 0, Y = 4", ["#>", "#>", "="]),
        ("X in 1..3, indomain(X), X > 3", None),
    ],
)
def test_the_conflicting_set(goal, blamed):
    m, _ = machine(LIBRARY, goal, trace=lambda event: None)
    recorder = Recorder(m, lambda _: "here")
    assert not m.next()

    def fails(trial):
        with closing(Machine(m.program, trial, m.policy)) as other:
            return not other.next()

    found = recorder.conflict(fails)
    names = found and [each.goal[0] for each in found.constraints]
    assert names == blamed


def test_the_manual_page():
    library, module = re.findall(r"(?s)```prolog\n(.*?)```", PAGE)
    table = PAGE[PAGE.index("| Query") : PAGE.index("What is left")]
    rows = re.findall(r"(?m)^\| `(.*)` \| `(.*)` \|$", table)
    assert len(rows) == 5
    assert [(goal, shown(library, goal)) for goal, _ in rows] == rows
    assert shown(module, "one_of(X, [a, b, c]), one_of(X, [d, c, b])") == "one_of(X, [c, b])"
