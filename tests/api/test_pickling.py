import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from math import sqrt

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError

PROGRAM = """
:- op(700, xfx, likes).
:- set_prolog_flag(double_quotes, codes).
:- dynamic empty/1.
ann likes [].
same(X, X) :- X \\== 1.0.
loop :- loop.
"""


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy, copy.copy])
def test_a_copy_has_everything_and_shares_nothing(duplicate):
    original = Prolog(PROGRAM, max_inferences=5000)
    original.function(sqrt)
    original.once("nb_setval(n, f(_)), recordz(k, 1), assertz(added(1)), same(a, _), write('')")
    waiting = original.query("repeat")
    next(waiting)
    twin = duplicate(original)
    assert twin.once('ann likes "", \\+ empty(_), same(A, b), sqrt(4, B)') == {"A": "b", "B": 2}
    assert twin.once("nb_getval(n, f(_)), recorded(k, 1), retract(added(1)), nb_setval(n, 0)")
    assert original.once("added(1), nb_getval(n, f(_))")
    with pytest.raises(LimitExceeded):
        twin.once("loop")


def test_deep_and_cyclic_terms_in_a_program():
    prolog = Prolog()
    prolog.once("numlist(1, 20000, L), assertz(big([_|L])), nb_setval(l, L), recordz(r, L)")
    prolog.once("X = f(X), nb_setval(cycle, X)")
    check = "big([_|_L]), nb_getval(l, _L), recorded(r, _L), last(_L, N)"
    assert pickled(prolog).once(f"{check}, nb_getval(cycle, f(f(_)))") == {"N": 20000}


def test_a_sandbox_stays_a_sandbox():
    with pytest.raises(PrologError, match="No permission"):
        pickled(Prolog(sandbox=True)).once("exists_file(x)")


def test_variables_stay_shared_in_an_answer():
    answer = pickled(Prolog().once("T = f(X, Y)"))
    assert answer["T"].args == (answer["X"], answer["Y"])
    assert answer["X"] != answer["Y"]


@pytest.mark.parametrize("text", [":- throw(f(1)).", "p(.", ":- halt(3).", "p :- p. :- p."])
def test_errors_pickle(text):
    with pytest.raises(PrologError) as caught:
        Prolog(text, max_inferences=100)
    twin = pickled(caught.value)
    assert (type(twin), str(twin), vars(twin)) == (
        caught.type,
        str(caught.value),
        vars(caught.value),
    )


def test_a_batch_over_a_process_pool():
    prolog = Prolog(PROGRAM)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(prolog.once, ["X likes []", "fail"])) == [{"X": "ann"}, None]
        with pytest.raises(PrologError, match="Unknown procedure"):
            pool.submit(prolog.once, "absent").result()
