"""Chooses the command, and turns whatever stops it into an exit status."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import takewhile

from prolog_ib import __version__
from prolog_ib.cli.options import add_lookahead_argument
from prolog_ib.cli.status import ERROR, INTERRUPTED, OK, report, tell
from prolog_ib.errors import Halt, PrologError
from prolog_ib.policies import POLICIES

#: Each is a module of this package, with `add_arguments(parser)` and `run(args) -> int`.
COMMANDS = {
    "run": "answer a goal, or the queries in the files",
    "compare": "run a goal under every policy, side by side",
    "plan": "show the plan that is made for a search, or why there is none",
    "why": "explain why a goal has no answer",
    "tree": "draw the search as an HTML page",
    "csp": "solve a DIMACS .cnf, .col or .clq file",
    "papers": "recompute the papers' figures",
    "compiled": "print the Python that is made for a predicate",
    "examples": "list or copy the example programs",
}
_GOAL_OPTIONS = ("-g", "--goal")
_STATUSES = (
    "exit status: 0 all went well, 1 a goal had no answer, 2 an error, 3 a limit was reached"
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit status."""
    _prepare_streams()
    try:
        status = _status_of(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        _drop_output()
        return OK
    except OSError as problem:
        _drop_output()
        place = f"{problem.filename}: " if problem.filename else ""
        tell(f"Error: {place}{problem.strerror or problem}")
        return ERROR


def _status_of(arguments: Sequence[str]) -> int:
    try:
        name, rest = _chosen(list(arguments))
        argv: list[str] = []
        if name in (None, "run") and "--" in rest:
            rest, argv = rest[: rest.index("--")], rest[rest.index("--") + 1 :]
        return _command(name, rest, argv) if name else _repl(rest, argv)
    except SystemExit as stop:  # `argparse` has printed the help, or a mistake in the options
        return int(stop.code or OK)
    except Halt as halt:
        return halt.status & 0xFF
    except BrokenPipeError:  # the engine's is a `PrologError` too
        raise
    except PrologError as problem:
        return report(problem)
    except MemoryError:
        return report(PrologError("out of memory"))
    except KeyboardInterrupt:
        tell("Interrupted")
        return INTERRUPTED


def _chosen(arguments: list[str]) -> tuple[str | None, list[str]]:
    """The command, or None for the REPL, and its arguments. Options may come before its name."""
    has_goal, previous = False, ""
    for position, word in enumerate(takewhile("--".__ne__, arguments)):
        may_be_name = position == 0 or arguments[0].startswith("-")
        if word in COMMANDS and may_be_name and previous not in _GOAL_OPTIONS:
            return word, arguments[:position] + arguments[position + 1 :]
        has_goal, previous = has_goal or word.startswith(_GOAL_OPTIONS), word
    return "run" if has_goal else None, arguments


def _command(name: str, arguments: Sequence[str], argv: list[str]) -> int:
    command = import_module(f"prolog_ib.cli.{name}")
    description = f"{COMMANDS[name][0].upper()}{COMMANDS[name][1:]}."
    parser = argparse.ArgumentParser(f"prolog-ib {name}", description=description, epilog=_STATUSES)
    command.add_arguments(parser)
    parser.set_defaults(argv=argv)
    status: int = command.run(parser.parse_intermixed_args(arguments))
    return status


def _repl(arguments: Sequence[str], argv: list[str]) -> int:
    commands = "".join(f"  {name:10}{summary}\n" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "prolog-ib",
        usage="%(prog)s [options] [FILE ...]\n       %(prog)s COMMAND ...",
        description="Prolog with intelligent backtracking. With no command, start the REPL.",
        epilog=f"commands (each has --help):\n{commands}\n{_STATUSES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="Prolog files to load")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parser.add_argument("--policy", choices=POLICIES, default="backjump", help="default: backjump")
    parser.add_argument("--sandbox", action="store_true", help="no files or input, and limits")
    add_lookahead_argument(parser)
    args = parser.parse_intermixed_args(arguments)
    from prolog_ib.cli import repl

    return repl.run(args.files, POLICIES[args.policy], args.sandbox, argv, args.lookahead)


def _prepare_streams() -> None:
    """Let output go on where a stream was closed, or cannot encode a character."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _drop_output() -> None:
    """Flush what can be flushed, so that Python does not fail on the rest as it exits."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
