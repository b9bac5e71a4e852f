import concurrent.futures
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import combinations
from multiprocessing import get_context

import pytest

from prolog_ib.csp import Problem, models, parallel
from prolog_ib.errors import LimitExceeded, PrologError
from tests.csp.problems import PLAIN, brute_force, random_problem, rows


@pytest.fixture(scope="module")
def threads():
    with ThreadPoolExecutor(2) as executor:
        yield executor


@pytest.fixture(scope="module")
def processes():
    # A spawned worker has seen none of our lambdas, as a forked one might have.
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        yield executor


@pytest.fixture(scope="module")
def dask():
    distributed = pytest.importorskip("distributed", reason="needs the extra 'dask'")
    with (
        distributed.LocalCluster(
            host="127.0.0.1",
            n_workers=1,
            threads_per_worker=1,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client.get_executor()


@pytest.fixture(scope="module")
def interpreters():
    if not hasattr(concurrent.futures, "InterpreterPoolExecutor"):
        pytest.skip("needs Python 3.14")
    with concurrent.futures.InterpreterPoolExecutor(2) as executor:
        yield executor


@pytest.fixture(params=["threads", "processes", "interpreters", "dask"])
def executor(request):
    return request.getfixturevalue(request.param)


def lambda_queens(size):
    problem = Problem(dict.fromkeys(range(size), range(size)))
    for i, j in combinations(range(size), 2):
        problem.require(lambda a, b, apart=j - i: abs(a - b) not in (0, apart), i, j)
    return problem


def test_lambdas_reach_the_workers(executor):
    problem = lambda_queens(7)
    assert problem.count(executor=executor) == 40
    solutions = problem.solve(executor=executor, **PLAIN)
    assert list(solutions) == list(problem.solve(**PLAIN))
    assert solutions.stats.solutions == 40
    assert solutions.stats.assignments > 1000


def test_an_error_in_a_worker_reaches_the_caller(executor):
    problem = Problem(dict.fromkeys("abc", range(64)))
    problem.require(lambda a, b, c: 1 / (a + b + c), *"abc")
    with pytest.raises(ZeroDivisionError):
        problem.count(executor=executor)


@pytest.mark.parametrize("limit", [{"timeout": 0.1}, {"max_assignments": 500}])
def test_limits_hold_across_tasks(processes, limit):
    with pytest.raises(LimitExceeded) as raised:
        models.queens(20).count(executor=processes, **limit)
    assert raised.value.limit in limit


@pytest.mark.parametrize("options", [{}, PLAIN, {"lookahead": "arc"}, {"filtering": "partial"}])
def test_a_split_search_matches_brute_force(threads, monkeypatch, options):
    monkeypatch.setattr(parallel, "_TASKS", 4)
    for seed in range(40):
        problem, checks = random_problem(seed)
        expected = rows(brute_force(problem.domains, checks))
        assert rows(problem.solve(executor=threads, **options)) == expected


def test_what_cannot_be_sent_is_a_clear_error(processes):
    lock = threading.Lock()
    with pytest.raises(PrologError, match=r"cannot send the problem.*ThreadPoolExecutor"):
        Problem({"x": [1]}, lambda _: not lock.locked()).count(executor=processes)


def test_sums_reach_the_workers(executor):
    problem = Problem(dict.fromkeys("abc", range(10)))
    problem.require_sum("abc", "==", 9)
    assert problem.count(executor=executor) == 55
