"""`prolog-ib compiled`: the Python that the compiler makes."""

from __future__ import annotations

import argparse

from prolog_ib.cli.common import Script, add_program_arguments
from prolog_ib.compiler import python_source
from prolog_ib.direct.listing import direct_source
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import strip_module
from prolog_ib.engine.program import Program
from prolog_ib.errors import PrologError
from prolog_ib.syntax import read_term
from prolog_ib.terms import Key


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_program_arguments(parser)
    parser.add_argument(
        "-p",
        "--predicate",
        action="append",
        dest="predicates",
        metavar="NAME[/ARITY]",
        help="may be repeated (default: every predicate of the files)",
    )
    parser.add_argument(
        "-d",
        "--direct",
        action="append",
        dest="calls",
        default=[],
        metavar="CALL",
        help="show the direct code for a call such as 'app(+, +, -)' or 'app([1], [2], Xs)'",
    )


def run(args: argparse.Namespace) -> int:
    if not args.files:
        raise PrologError("give the FILE that holds the predicates")
    script = Script(args)
    program = script.program
    names = args.predicates or []
    calls = [*args.calls, *[text for text in names if text.endswith(")")]]
    keys = [key for text in names if text not in calls for key in _keys(program, text)]
    for key in keys if keys or calls else list(program.predicates):
        print(python_source(program, key, script.policy).rstrip(), end="\n\n")
    for text in calls:
        print(_direct(program, text))
    return script.status


def _direct(program: Program, text: str) -> str:
    module, goal = strip_module(read_term(text, program.operators, program.flags).term)
    if type(goal) is not tuple and type(goal) is not str:
        raise PrologError(f"{text} is not a call; write one such as 'app(+, +, -)'")
    name, *args = goal if type(goal) is tuple else (goal,)
    predicate = program.lookup((name, len(args)), module)
    if not isinstance(predicate, Predicate):
        raise PrologError(f"{name}/{len(args)} has no clauses, in the files or in the library")
    return direct_source(program, predicate, args)


def _keys(program: Program, text: str) -> list[Key]:
    keys = [
        key
        for key in sorted(program.known())
        if text in (key[0], f"{key[0]}/{key[1]}") and isinstance(program.lookup(key), Predicate)
    ]
    if not keys:
        raise PrologError(f"{text} has no clauses, in the files or in the library")
    return keys
