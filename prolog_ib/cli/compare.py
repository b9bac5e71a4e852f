"""`prolog-ib compare`: every policy side by side."""

from __future__ import annotations

import argparse

from prolog_ib.api.queries import goal_text
from prolog_ib.builtins.streams.table import fresh_line
from prolog_ib.cli.common import Script, add_goal_argument, add_program_arguments, positive
from prolog_ib.cli.status import ERROR, GAVE_UP, NO_ANSWER
from prolog_ib.errors import PrologError
from prolog_ib.explain.compare import TIMEOUT, compare


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_program_arguments(parser, policy=False)
    add_goal_argument(parser)
    parser.add_argument("--limit", type=positive, metavar="N", help="stop a goal at N answers")
    parser.description = f"{parser.description} Each has {TIMEOUT:g} seconds unless told otherwise."


def run(args: argparse.Namespace) -> int:
    script = Script(args)
    fresh_line(script.program)
    program = script.program
    allowance = script.allowance.replaced(args.timeout or TIMEOUT, None, None)
    for number, query in enumerate(script.goals(required=True)):
        print("\n" * bool(number) + f"?- {goal_text(query)}.", flush=True)
        comparison = compare(program, query.term, args.limit, *allowance)
        print(comparison, flush=True)
        runs = comparison.runs
        for message in dict.fromkeys(each.error for each in runs if each.error):
            script.report(PrologError(message))
        if comparison.disagree:
            script.note(ERROR)
        elif any(each.gave_up for each in runs):
            script.note(GAVE_UP)
        elif not runs[0].answers:
            script.note(NO_ANSWER)
        # A later goal sees what this one asserted, as it would under `run`.
        program = max(runs, key=lambda each: each.finished).program
    return script.status
