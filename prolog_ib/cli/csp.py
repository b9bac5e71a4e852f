"""`prolog-ib csp`: solves a DIMACS formula, graph colouring or maximum clique."""

from __future__ import annotations

import argparse
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from prolog_ib.cli.status import NO_ANSWER, OK, report, tell
from prolog_ib.csp import Problem, Stats, dimacs, models
from prolog_ib.csp.meter import SearchMeter
from prolog_ib.csp.options import CHOICES, Options, settle
from prolog_ib.errors import LimitExceeded, PrologError

_STDIN = "<stdin>"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a DIMACS .cnf, .col or .clq file, or one of them in .gz; - for standard input",
    )
    question = parser.add_mutually_exclusive_group()
    question.add_argument(
        "--colours",
        "--colors",
        type=_whole_number,
        metavar="K",
        help="colour the graph with K colours (default for .col: as few as possible)",
    )
    question.add_argument(
        "--clique",
        type=_whole_number,
        metavar="K",
        help="find a clique of K or more vertices (default for .clq: the largest)",
    )
    parser.add_argument("--stats", action="store_true", help="report the work done")

    search = parser.add_argument_group("search options (those left out are chosen for speed)")
    for name, text in [
        ("policy", "where to go back to at a dead end"),
        ("lookahead", "forward checking, arc consistency, or neither"),
        ("unit_order", "which unit to take next"),
        ("label_order", "which label to try first"),
        ("filtering", "how far forward checking filters the future sets"),
        ("stacking", "when forward checking copies the future sets"),
        ("form", "how random search unassigns units"),
    ]:
        choices = [choice or "none" for choice in CHOICES[name]]
        search.add_argument(f"--{name.replace('_', '-')}", choices=choices, help=text)
    search.add_argument(
        "--learn", action=argparse.BooleanOptionalAction, help="record nogoods, and restart"
    )
    search.add_argument("--seed", type=int, metavar="N", help="make random search repeatable")
    search.add_argument("--noise", type=int, metavar="N", help="units unassigned at a dead end")
    search.add_argument("--timeout", type=float, metavar="S", help="give up after S seconds")
    search.add_argument("--max-assignments", type=int, metavar="N", help="give up after N of them")


def _whole_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number, 0 or more, not {text!r}")
    return int(text)


def run(args: argparse.Namespace) -> int:
    searches = _Searches(args)
    content = _read(args.file)
    for warning in content.warnings:
        tell(f"Warning: {warning}")
    try:
        status = _answer(content, args, searches)
    except LimitExceeded as error:
        status = report(error)
    if args.stats:
        counts = asdict(searches.meter.stats)
        seconds = counts.pop("seconds")
        shown = [f"{name} {n:,}" for name, n in counts.items() if n or name == "assignments"]
        tell(", ".join([*shown, f"seconds {seconds:.3f}"]))
    return status


def _read(file: str) -> dimacs.Formula | dimacs.Graph:
    if file != "-":
        return dimacs.read(file)
    if sys.stdin is None:
        raise PrologError("cannot read standard input: it is closed")
    return dimacs.decode(sys.stdin.buffer.read(), _STDIN)


class _Searches:
    """Solves one problem after another within the same limits, and shows progress on a terminal."""

    def __init__(self, args: argparse.Namespace) -> None:
        given = {name: getattr(args, name, None) for name in Options._fields}
        self.options: dict[str, Any] = {name: v for name, v in given.items() if v is not None}
        if args.lookahead == "none":
            self.options["lookahead"] = None
        settled = settle(self.options, [])
        self.complete = settled.policy is not None
        self.meter = SearchMeter(settled.timeout, settled.max_assignments)

    def first(self, problem: Problem, task: str) -> dict[Any, Any] | None:
        meter, options = self.meter, dict(self.options)
        if "timeout" in options:
            options["timeout"] = max(0, meter.seconds_left())
        if "max_assignments" in options:
            options["max_assignments"] -= meter.stats.assignments
        with _progress_line(task) as show:
            solutions = problem.solve(progress=show, **options)
            try:
                return next(solutions, None)
            except LimitExceeded as error:  # tell of the whole limit, and not what was left of it
                if error.limit == "policy":
                    raise
                timed_out = error.limit == "timeout"
                raise meter.out_of_time() if timed_out else meter.out_of_assignments() from None
            finally:
                meter.stats.add(solutions.stats)
                meter.pause()


@contextmanager
def _progress_line(task: str) -> Iterator[Callable[[Stats], None] | None]:
    def show(stats: Stats) -> None:
        text = f"{task}: {stats.seconds:.1f} s, {stats.assignments:,} assignments"
        text += f", {stats.backtracks:,} dead ends"
        overwrite(text[: shutil.get_terminal_size().columns - 1])

    def overwrite(text: str) -> None:
        tell(f"\r{text}\x1b[K", end="")

    if not sys.stderr.isatty():
        yield None
        return
    try:
        yield show
    finally:
        overwrite("")


def _answer(
    content: dimacs.Formula | dimacs.Graph, args: argparse.Namespace, searches: _Searches
) -> int:
    file = _STDIN if args.file == "-" else args.file
    suffix = Path(file.lower().removesuffix(".gz")).suffix
    if isinstance(content, dimacs.Formula):
        if args.colours is not None or args.clique is not None:
            raise PrologError(f"{file} holds a formula; --colours and --clique need a graph")
        return _satisfy(content, searches)
    if args.colours is not None:
        colours = _colour(content, args.colours, searches)
        if colours is None:
            print(f"not colourable with {args.colours} colours")
            return NO_ANSWER
        _print_answer(f"colourable with {args.colours} colours", colours)
    elif args.clique is not None:
        clique = _clique(content, args.clique, searches)
        if clique is None:
            print(f"no clique of {args.clique} vertices")
            return NO_ANSWER
        _print_answer(f"clique of {len(clique)} vertices", clique)
    elif suffix == ".col":
        _fewest_colours(content, searches)
    elif suffix == ".clq":
        _largest_clique(content, searches)
    else:
        raise PrologError(f"{file} is not named .col or .clq: give --colours K or --clique K")
    return OK


def _print_answer(verdict: str, values: Iterable[int]) -> None:
    print(verdict)
    print("v", *values)


def _satisfy(formula: dimacs.Formula, searches: _Searches) -> int:
    model = searches.first(models.satisfiability(formula.clauses, formula.variables), "searching")
    if model is None:
        print("UNSATISFIABLE")
        return NO_ANSWER
    _print_answer("SATISFIABLE", [*(n if true else -n for n, true in model.items()), 0])
    return OK


def _colour(graph: dimacs.Graph, colours: int, searches: _Searches) -> list[int] | None:
    """The colour of each vertex, renumbered from 1 in the order of first use."""
    # No graph needs more colours than its highest degree and one.
    degrees = Counter(end for edge in graph.edges for end in edge)
    enough = min(colours, max(degrees.values(), default=0) + 1)
    problem = models.colouring(graph.vertices, graph.edges, enough, break_symmetry=True)
    found = searches.first(problem, f"trying {enough} colours")
    if found is None:
        return None
    numbers = {colour: n for n, colour in enumerate(dict.fromkeys(found.values()), 1)}
    return [numbers[colour] for colour in found.values()]


def _clique(graph: dimacs.Graph, size: int, searches: _Searches) -> list[int] | None:
    problem = models.clique(graph.vertices, graph.edges, size)
    found = searches.first(problem, f"trying a clique of {size}")
    return None if found is None else [vertex for vertex, taken in found.items() if taken]


def _fewest_colours(graph: dimacs.Graph, searches: _Searches) -> None:
    """Complete search counts up, since too few colours are soon ruled out. Random search cannot."""
    best, least = list(graph.vertices), 1
    try:
        best = _colour(graph, len(best), searches) or best
        while least < max(best, default=0):
            better = _colour(graph, least if searches.complete else max(best) - 1, searches)
            if better:
                best = better
            else:
                least += 1
    except LimitExceeded:
        _print_answer(f"chromatic number at least {least}, at most {max(best, default=0)}", best)
        raise
    _print_answer(f"chromatic number {max(best, default=0)}", best)


def _largest_clique(graph: dimacs.Graph, searches: _Searches) -> None:
    best: list[int] = []
    try:
        while better := _clique(graph, len(best) + 1, searches):
            best = better
    except LimitExceeded:
        _print_answer(f"maximum clique at least {len(best)}", best)
        raise
    _print_answer(f"maximum clique {len(best)}", best)
