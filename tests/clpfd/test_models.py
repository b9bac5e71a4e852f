from prolog_ib.clpfd import store
from tests.clpfd.models import differences_from_swipl, policies_differ
from tests.support import answers, needs_swipl

LIBRARY = ":- use_module(library(clpfd)).\n"


def test_the_policies_agree():
    assert [seed for seed in range(15) if policies_differ(seed)] == []


@needs_swipl
def test_swipl_agrees():
    assert differences_from_swipl(range(20)) == []


def test_a_commit_must_blame_what_it_narrowed(monkeypatch):
    goal = "X in 1..3, member(A, [0, 2]), X #> A, once((X #< 3 ; true)), Y in 3..4, X #>= Y"
    assert answers(LIBRARY, goal) == ["X = 3, A = 2, Y = 3"]
    monkeypatch.setattr(store._Changes, "why", property(lambda _: 0, lambda *_: None))
    assert answers(LIBRARY, goal) == []
