"""`prolog-ib run`: answers goals, one answer a line."""

from __future__ import annotations

import argparse
import sys
from contextlib import closing, nullcontext, redirect_stdout
from functools import partial
from typing import TYPE_CHECKING, TextIO

from prolog_ib.api.queries import goal_text, start
from prolog_ib.builtins.streams.table import fresh_line
from prolog_ib.cli.bindings import answer_json, answer_line
from prolog_ib.cli.common import Script, add_goal_argument, add_program_arguments, positive
from prolog_ib.cli.options import add_lookahead_argument
from prolog_ib.cli.status import NO_ANSWER, tell
from prolog_ib.loader import Query

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Stats

MAIN_FAILED = "Warning: the main goal failed"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_program_arguments(parser)
    add_goal_argument(parser)
    parser.add_argument("--limit", type=positive, metavar="N", help="stop a goal at N answers")
    add_lookahead_argument(parser)
    parser.add_argument("--stats", action="store_true", help="report the work done")
    parser.add_argument("--trace", action="store_true", help="report each step of the search")
    parser.add_argument(
        "--json",
        action="store_true",
        help="print each answer as a JSON object; what the program writes goes to standard error",
    )


def run(args: argparse.Namespace) -> int:
    out = sys.stdout
    with redirect_stdout(sys.stderr) if args.json else nullcontext():
        script = Script(args)
        goals = script.goals()
        for query in goals:
            if len(goals) > 1 and not args.json:
                fresh_line(script.program)
                print(f"?- {goal_text(query)}.")
            if not _ask(script, query, args, out) and not args.json:
                print("false", flush=True)
        if script.main is not None and not args.goals:
            main = Query(script.main, {}, 0, "", None)
            if not _ask(script, main, args, None):
                tell(MAIN_FAILED)
    return script.status


def _ask(script: Script, query: Query, args: argparse.Namespace, out: TextIO | None) -> bool:
    """Print the answers as they come; with no `out`, just run to the first. False if it fails."""
    limits, trace, found = script.limits(), None, 0
    if args.trace:
        from prolog_ib.explain.trace import Tracer

        trace = Tracer(partial(tell, end=""))
    machine = start(script.program, query, script.policy, limits, trace, args.lookahead)
    failed = False
    with script.reporting(query), closing(machine):
        while found != (args.limit if out else 1) and machine.next():
            found += 1
            if out:
                limits.check()  # the time to print an answer counts too
                text = (answer_json if args.json else answer_line)(machine, query.names)
                fresh_line(script.program)
                print(text, file=out, flush=True)
        if failed := not found:
            fresh_line(script.program)
            script.note(NO_ANSWER)
    if args.stats:
        tell(stats_text(machine.stats))
    return not failed


def stats_text(stats: Stats) -> str:
    counts = stats._asdict()
    elapsed, direct, planned = counts.pop("seconds"), stats.direct, stats.planned
    text = ", ".join([*(f"{name} {n:,}" for name, n in counts.items()), f"seconds {elapsed:.3f}"])
    if direct or planned:
        text += f"\nof the inferences, {direct:,} ran as direct code and {planned:,} in plans"
    return text
