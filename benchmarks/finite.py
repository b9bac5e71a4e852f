"""Finite search beside python-constraint2: python -m benchmarks.finite [DIMACS_FOLDER]

Both get the same Python functions as constraints, and their default options. A time is CPU
seconds, and includes stating the problem. Every solution is checked.
"""

from __future__ import annotations

import argparse
import signal
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice
from pathlib import Path
from statistics import geometric_mean
from time import thread_time
from typing import Any, NamedTuple

from prolog_ib.csp import Problem, dimacs

Solution = dict[int, int]

#: The published chromatic number, or size of the largest clique: each graph is solved for that.
BEST_KNOWN = {
    "DSJC125.1.col": 5,
    "anna.col": 11,
    "jean.col": 10,
    "le450_5a.col": 5,
    "myciel3.col": 4,
    "myciel4.col": 5,
    "myciel5.col": 6,
    "queen5_5.col": 5,
    "queen6_6.col": 7,
    "C125.9.clq": 34,
    "MANN_a9.clq": 16,
    "hamming6-4.clq": 4,
    "johnson8-2-4.clq": 4,
}


class Task(NamedTuple):
    units: range
    labels: Sequence[int]
    constraints: list[tuple[Callable[..., bool], Sequence[int]]]
    least_sum: int = 0  # of the labels; each solver has its own constraint for this
    every_solution: bool = False
    exact_sum: int | None = None

    def solved_by(self, solution: Solution) -> bool:
        total = sum(solution.values())
        return (
            total >= self.least_sum
            and self.exact_sum in (None, total)
            and all(
                function(*[solution[unit] for unit in units])
                for function, units in self.constraints
            )
        )


def queens(size: int) -> Task:
    def peaceful(apart: int) -> Callable[..., bool]:
        return lambda a, b: a != b and abs(a - b) != apart

    pairs = combinations(range(size), 2)
    return Task(range(size), range(size), [(peaceful(j - i), (i, j)) for i, j in pairs], 0, True)


def clause(literals: list[int]) -> tuple[Callable[..., bool], Sequence[int]]:
    falsifying = tuple(int(literal < 0) for literal in literals)
    return lambda *labels: labels != falsifying, [abs(literal) for literal in literals]


def from_file(path: Path) -> Task:
    content = dimacs.read(path)
    if isinstance(content, dimacs.Formula):
        # The peer wants each unit named once, so repeats and tautologies are left out for both.
        distinct = [list(dict.fromkeys(each)) for each in content.clauses]
        clauses = [clause(each) for each in distinct if not any(-n in each for n in each)]
        return Task(range(1, content.variables + 1), (0, 1), clauses)
    best = BEST_KNOWN[path.name]
    if path.suffix == ".col":
        return Task(
            content.vertices, range(best), [(lambda a, b: a != b, e) for e in content.edges]
        )
    strangers = sorted(set(combinations(content.vertices, 2)) - set(content.edges))
    return Task(
        content.vertices, (0, 1), [(lambda a, b: not (a and b), e) for e in strangers], best
    )


def ours(task: Task) -> list[Solution]:
    problem = Problem(dict.fromkeys(task.units, task.labels))
    for function, units in task.constraints:
        problem.require(function, *units)
    if task.least_sum:
        problem.bound_cost(lambda _, label: -label, -task.least_sum)
    if task.exact_sum is not None:
        problem.require_sum(task.units, "==", task.exact_sum)
    return list(islice(problem.solve(), None if task.every_solution else 1))


def peer(task: Task) -> list[Solution]:
    import constraint  # type: ignore[import-untyped]

    problem = constraint.Problem()
    problem.addVariables(task.units, list(task.labels))
    for function, units in task.constraints:
        problem.addConstraint(function, list(units))
    if task.least_sum:
        problem.addConstraint(constraint.MinSumConstraint(task.least_sum))
    if task.exact_sum is not None:
        problem.addConstraint(constraint.ExactSumConstraint(task.exact_sum))
    if task.every_solution:
        return list(problem.getSolutions())
    first = problem.getSolution()
    return [first] if first else []


def timed(work: Callable[[], Any], limit: float) -> tuple[float, Any]:
    """The CPU seconds that `work` took, and its result; or `limit` and None."""

    def stop(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, limit)
    start = thread_time()  # the process clock turns coarse while a timer runs
    try:
        result = work()
        return thread_time() - start, result
    except TimeoutError:
        return limit, None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def shown(seconds: float, limit: float) -> str:
    return f"> {limit:g}" if seconds >= limit else f"{seconds:.3f}"


def best_time(solver: Callable[[Task], Any], task: Task, limit: float) -> tuple[float, int | None]:
    """The best of five runs, or of those that fit in three seconds; and the number of solutions."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < min(3, limit):
        seconds, solutions = timed(partial(solver, task), limit)
        times.append(seconds)
        if solutions is None:
            return limit, None
        if not all(map(task.solved_by, solutions)):
            raise SystemExit(f"{solver.__name__} gave a wrong solution")
    return min(times), len(solutions)


def compare(name: str, task: Task, limit: float) -> tuple[float, float]:
    """Print a row of the table, and give our time and the peer's."""
    (our_time, ours_found), (peer_time, peer_found) = (
        best_time(solver, task, limit) for solver in (ours, peer)
    )
    counts = {ours_found, peer_found} - {None}
    if len(counts) > 1:
        raise SystemExit(f"{name}: we found {ours_found} solutions, and the peer {peer_found}")
    bound = "> " if peer_found is None else "< " if ours_found is None else ""
    ratio = f"{bound}{peer_time / our_time:,.1f}" if counts else ""
    cells = [name, *(counts or ["?"]), shown(our_time, limit), shown(peer_time, limit), ratio]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return our_time, peer_time


def files_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir(), key=lambda path: (path.suffix, path.name.lower())):
        if path.suffix == ".cnf" or path.name in BEST_KNOWN:
            yield path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="DIMACS files")
    parser.add_argument("--limit", type=float, default=60, help="CPU seconds for each run")
    args = parser.parse_args()
    print("| Problem | Solutions found | Ours | Peer | Peer ÷ ours |\n|---|--:|--:|--:|--:|")
    compare("10 queens, all solutions", queens(10), args.limit)
    compare("30 digits that sum to 200", Task(range(30), range(10), [], exact_sum=200), args.limit)
    if not args.folder:
        return
    times = [compare(path.name, from_file(path), args.limit) for path in files_in(args.folder)]
    for who, decisive in [("either solves", min), ("both solve", max)]:
        if ratios := [pair[1] / pair[0] for pair in times if decisive(pair) < args.limit]:
            mean = geometric_mean(ratios)
            print(f"\nGeometric mean of the {len(ratios)} files that {who}: {mean:.1f}")


if __name__ == "__main__":
    main()
