"""`prolog-ib why`: why a goal has no answer."""

from __future__ import annotations

import argparse
import json
import sys
from contextlib import redirect_stdout

from prolog_ib.builtins.streams.table import fresh_line
from prolog_ib.cli.common import Script, add_goal_argument, add_program_arguments
from prolog_ib.cli.status import ERROR, GAVE_UP, NO_ANSWER, OK, terminal_width
from prolog_ib.explain.why import why
from prolog_ib.explain.why.lab import INFERENCES, TIMEOUT

_STATUS = {"succeeds": OK, "fails": NO_ANSWER, "error": ERROR, "undecided": GAVE_UP}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_program_arguments(parser)
    add_goal_argument(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object for each goal")
    budget = f"Each goal has {TIMEOUT:g} seconds and {INFERENCES:,} inferences"
    parser.description = f"{parser.description} {budget} unless told otherwise."


def run(args: argparse.Namespace) -> int:
    with redirect_stdout(sys.stderr if args.json else sys.stdout):  # what directives write
        script = Script(args)
        fresh_line(script.program)
    for number, query in enumerate(script.goals(required=True)):
        explanation = why(script.program, query, script.limits())
        if args.json:
            print(json.dumps(explanation.as_dict()), flush=True)
        else:
            print("\n" * bool(number) + explanation.text(terminal_width()), flush=True)
        script.note(_STATUS[explanation.verdict])
    return script.status
