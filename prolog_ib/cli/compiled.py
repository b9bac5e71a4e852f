"""`prolog-ib compiled`: the Python that the compiler makes."""

from __future__ import annotations

import argparse

from prolog_ib.cli.common import Script, add_program_arguments
from prolog_ib.compiler import python_source
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.program import Program
from prolog_ib.errors import PrologError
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


def run(args: argparse.Namespace) -> int:
    if not args.files:
        raise PrologError("give the FILE that holds the predicates")
    script = Script(args)
    program = script.program
    keys = [key for text in args.predicates or () for key in _keys(program, text)]
    for key in keys or list(program.predicates):
        print(python_source(program, key, script.policy).rstrip(), end="\n\n")
    return script.status


def _keys(program: Program, text: str) -> list[Key]:
    keys = [
        key
        for key in sorted(program.known())
        if text in (key[0], f"{key[0]}/{key[1]}") and isinstance(program.lookup(key), Predicate)
    ]
    if not keys:
        raise PrologError(f"{text} has no clauses, in the files or in the library")
    return keys
