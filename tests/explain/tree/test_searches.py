"""Queries and finite problems, from the public entries to the page."""

import html
import re
from pathlib import Path

import pytest

from prolog_ib import Prolog, PrologError
from prolog_ib.csp import models
from prolog_ib.explain.tree import model, problem_tree

SECTION_9 = Path(__file__).parents[3] / "programs" / "section9.pl"
DIGITS = "d(1). d(2). d(3). first(X) :- d(X), !."


def drawn(tree, kind):
    titles = re.findall(rf'class="node {kind}"[^>]*><title>(.*?)</title>', tree.html)
    return list(map(html.unescape, titles))


def ways_to_answers(tree):
    """The labels above each answer."""
    nodes = re.findall(r'class="node (\w+)"[^>]*><title>(.*?)</title>', tree.html)
    parents = re.findall(r'"parent":(\w+)', tree.html)
    ways = [[]]
    for (kind, text), parent in list(zip(nodes, parents))[1:]:
        ways.append(ways[int(parent)] + [text] * (kind == "taken"))
    return [way for way, (kind, _) in zip(ways, nodes) if kind == "answer"]


def test_section_9():
    tree = Prolog(SECTION_9).tree("g(X, Y)", "adaptive", limit=1)
    assert drawn(tree, "answer") == ["X = b, Y = e"]
    struck = re.findall(r'<title>([^<]*)</title>.*class="strike"', tree.html)
    assert struck == ["f1(a, b)", "h(b, c)"]
    assert tree.html.count('class="jump"') == 1


@pytest.mark.parametrize(
    ("goal", "skipped"),
    [
        ("d(X), d(Y), X > 1", ["d(2)", "d(3)"]),
        ("d(X), between(1, 9, Y), X > 1", ["…"]),
        ("d(X), first(Y), d(Z), X > 1", ["d(2)", "d(3)"]),  # what the cut removed is not skipped
        ("(X = 1 ; X = 2), d(Y), X > 1", ["d(2)", "d(3)"]),
    ],
)
def test_what_a_jump_skips(goal, skipped):
    assert drawn(Prolog(DIGITS).tree(goal, "backjump", limit=1), "skipped") == skipped


@pytest.mark.parametrize(
    ("goal", "ways"),
    [
        ("first(X), d(3)", [["first(X)", "d(1)", "d(3)"]]),
        ("d(1), \\+ d(4)", [["d(1)"]]),
        ("findall(X, d(X), L), d(2)", [["d(2)"]]),
        ("(\\+ d(_) ; true)", [[]]),
        ("(d(1) ; d(2))", [["d(1)"], ["d(2)"]]),
        ("catch((d(_), throw(a)), a, d(2))", [["d(2)"]]),
        ("freeze(X, d(X)), between(3, 4, X)", [["between(3, 4, 3)", "d(3)"]]),
    ],
)
def test_an_answer_hangs_from_the_labels_that_prove_it(goal, ways):
    assert ways_to_answers(Prolog(DIGITS).tree(goal, "backjump")) == ways


def test_with_its_helpers_hidden_the_six_sets_program_is_the_papers_tree():
    program = Prolog(SECTION_9.with_name("six_sets.pl"))
    tree = program.tree("representatives(L)", hide=["unused/2", "representatives"])
    assert [counts["assignments"] for counts in tree.counts.values()] == [74, 50, 43]
    assert drawn(tree, "skipped")[:2] == ["u5(7)", "u3(5)"]


def test_a_hidden_goal_that_fails_is_drawn_as_a_test():
    tree = Prolog(f"{DIGITS} big(3).").tree("d(X), big(X)", "backjump", hide="big")
    assert drawn(tree, "failed") == ["big(1)", "big(2)"]


def test_effects_reach_neither_the_program_nor_the_next_policy(capsys):
    program = Prolog(":- dynamic d/1. d(1).")
    tree = program.tree("d(X), assertz(d(2)), write(X)")
    assert [counts["answers"] for counts in tree.counts.values()] == [1, 1, 1]
    assert len(list(program.query("d(X)"))) == 1
    assert capsys.readouterr().out == ""


def test_an_endless_search_is_stopped_and_folded(monkeypatch):
    monkeypatch.setattr(model, "MAX_STEPS", 1500)
    tree = Prolog("p :- p.").tree("p", "chronological", size=50)
    assert tree.folded == {"chronological": "2,950 of 3,000 nodes are folded"}
    assert "Not finished: gave up after 1,500 steps" in tree.html


def test_the_page_needs_no_network_and_goes_inline():
    tree = Prolog("p('</script><b>').").tree("p(X), X \\== '</title>'")
    assert drawn(tree, "answer") == ["X = '</script><b>'"] * 3
    assert tree.html.count("</script>") == 2
    assert not re.search(r"https?:|src=|href=|@import", tree.html)
    assert html.unescape(re.search('srcdoc="([^"]*)"', tree._repr_html_())[1]) == tree.html


def test_a_finite_problem_takes_the_options_of_solve():
    problem = models.queens(6)
    options = {"lookahead": "forward", "unit_order": "mrv", "label_order": "lcv"}
    solutions = problem.solve("backjump", **options)
    assert len(list(solutions)) == 4
    counts = problem_tree(problem, "backjump", **options).counts["backjump"]
    assert (counts["assignments"], counts["answers"]) == (solutions.stats.assignments, 4)


@pytest.mark.parametrize("options", [{"policies": "quick"}, {"size": 0}, {"limit": "2"}])
def test_a_bad_option_is_refused(options):
    with pytest.raises(PrologError, match=r"quick|size|limit"):
        problem_tree(models.queens(4), **options)
