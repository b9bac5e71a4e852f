"""Splits the top of the search tree into tasks for a `concurrent.futures.Executor`."""

from __future__ import annotations

import concurrent.futures
import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from math import prod
from time import time
from typing import NamedTuple

import cloudpickle  # type: ignore[import-untyped]

from prolog_ib.csp.assembly import complete_search, new_branch
from prolog_ib.csp.constraints import Constraint, UnitScope
from prolog_ib.csp.meter import SearchMeter, Stats
from prolog_ib.csp.network import ConstraintNetwork
from prolog_ib.csp.options import Options
from prolog_ib.csp.search import Search
from prolog_ib.errors import LimitExceeded, PrologError

_TASKS = 64  # enough for the executor to even out subtrees of unequal size
_PATIENCE = 0.1  # seconds between looks at the clock while waiting

Prefix = list[tuple[int, int]]  # the assignments above one subtree


class Job(NamedTuple):
    """What every task of one search needs."""

    scope: UnitScope
    constraints: Sequence[Constraint]
    options: Options
    counting: bool
    deadline: float  # by the wall clock, since a task may wait long in the executor's queue


class Outcome(NamedTuple):
    solutions: list[Sequence[int]]  # empty when only counting
    stats: Stats
    limit: str  # the limit that stopped the task, if one did


class _Top(Search):
    """Stops where the tree has become wide enough, and takes each branch there for a solution."""

    def at_leaf(self) -> bool:
        return super().at_leaf() or prod([len(c.labels) for c in self.choices]) >= _TASKS


def _search_subtrees(packed: Job | bytes, prefixes: list[Prefix]) -> Outcome:
    job: Job = pickle.loads(packed) if isinstance(packed, bytes) else packed
    meter = SearchMeter(job.deadline - time(), job.options.max_assignments)
    found: list[Sequence[int]] = []
    try:
        network = ConstraintNetwork(job.scope, job.constraints, meter.poll)
        for prefix in prefixes:
            branch = new_branch(network, job.options, meter)
            for unit, label in prefix:
                branch.alive[unit] = branch.domains[unit] = 1 << label
            for value in complete_search(branch, job.options).solutions():
                meter.stats.solutions += 1
                if not job.counting:
                    found.append(tuple(value))
    except LimitExceeded as error:
        return Outcome(found, meter.stats, error.limit)
    return Outcome(found, meter.stats, "")


def _shares_objects(executor: Executor) -> bool:
    """An `InterpreterPoolExecutor`, of Python 3.14, is a kind of thread pool that does not."""
    isolating = getattr(concurrent.futures, "InterpreterPoolExecutor", ())
    return isinstance(executor, ThreadPoolExecutor) and not isinstance(executor, isolating)


def _pack(job: Job) -> bytes:
    """Plain `pickle`, which a process pool would use, cannot send a lambda."""
    try:
        return bytes(cloudpickle.dumps(job))
    except (pickle.PicklingError, TypeError) as error:
        message = f"cannot send the problem to the executor: {error}; use a ThreadPoolExecutor"
        raise PrologError(message) from None


def _wait(future: Future[Outcome], meter: SearchMeter) -> Outcome:
    while True:
        meter.poll()
        try:
            return future.result(_PATIENCE)
        except TimeoutError:
            if future.done():  # it ended just now, or the error is a constraint's own
                return future.result()


def outcomes(
    scope: UnitScope,
    network: ConstraintNetwork,
    options: Options,
    meter: SearchMeter,
    counting: bool,
) -> Iterator[Outcome]:
    """What each task found, in the order of the tree. Closing this cancels the waiting tasks."""
    executor = options.executor
    assert executor
    options = options._replace(executor=None, progress=None)
    top = complete_search(new_branch(network, options, meter), options._replace(learn=False), _Top)
    prefixes = [[(unit, value[unit]) for unit in top.branch.path] for value in top.solutions()]

    job = Job(scope, network.constraints, options, counting, time() + meter.seconds_left())
    packed = job if _shares_objects(executor) else _pack(job)
    step = len(prefixes) // _TASKS + 1
    futures: list[Future[Outcome]] = []
    try:
        for start in range(0, len(prefixes), step):
            futures.append(
                executor.submit(_search_subtrees, packed, prefixes[start : start + step])
            )
        futures.reverse()
        while futures:
            outcome = _wait(futures[-1], meter)
            futures.pop()
            meter.stats.add(outcome.stats)
            yield outcome
            if outcome.limit == "timeout":
                raise meter.out_of_time()
            if outcome.limit or meter.stats.assignments > meter.max_assignments:
                raise meter.out_of_assignments()
    finally:
        for future in futures:
            future.cancel()
