"""`prolog-ib plan`: the plan that is made for a goal's search, or why there is none."""

from __future__ import annotations

import argparse

from prolog_ib.api.queries import goal_text
from prolog_ib.builtins.streams.table import fresh_line
from prolog_ib.cli.common import Script, add_goal_argument, add_program_arguments
from prolog_ib.cli.status import NO_ANSWER
from prolog_ib.errors import PrologError
from prolog_ib.explain.plan import TIMEOUT, explain_plan
from prolog_ib.loader import Query


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_program_arguments(parser, policy=False)
    add_goal_argument(parser)
    parser.add_argument("--python", action="store_true", help="print the plan's Python too")
    parser.description = (
        f"{parser.description} The goal runs, unseen, until its first plan is made, or for "
        f"{TIMEOUT:g} seconds unless told otherwise. The exit status is 1 if there is no plan."
    )


def run(args: argparse.Namespace) -> int:
    script = Script(args)
    fresh_line(script.program)
    script.allowance = script.allowance.replaced(args.timeout or TIMEOUT, None, None)
    try:
        goals = script.goals(required=True)
    except PrologError:
        if script.main is None or args.goals:
            raise
        goals = [Query(script.main, {}, 0, "main", None)]
    for number, query in enumerate(goals):
        print("\n" * bool(number) + f"?- {goal_text(query)}.", flush=True)
        with script.reporting(query):
            report = explain_plan(script.program, query.term, query.names, script.limits())
            print(report.text, *[report.python] * (args.python and report.has_plan), sep="\n\n")
            if not report.has_plan:
                script.note(NO_ANSWER)
    return script.status
