"""The REPL. `toplevel` answers what a console reads: a pipe, or a terminal with line editing."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from prolog_ib.cli.repl.commands import obey
from prolog_ib.cli.repl.console import Console
from prolog_ib.cli.repl.toplevel import TopLevel
from prolog_ib.cli.status import ERROR, OK
from prolog_ib.errors import Halt
from prolog_ib.policies import Policy
from prolog_ib.startup import new_program
from prolog_ib.terms import make_list


def run(
    files: Sequence[str],
    policy: Policy,
    sandbox: bool,
    argv: list[str],
    lookahead: str | None = "auto",
) -> int:
    """Load the files, and answer queries until the input ends. `halt/0` raises `Halt`."""
    program = new_program(sandbox, plans=lookahead is not None)
    program.flags["argv"] = make_list(argv)
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        from prolog_ib.cli.repl.terminal import Terminal

        console: Console = Terminal(program)
    else:
        console = Console(program)
    top = TopLevel(program, policy, console, lookahead)
    status = OK
    try:
        if not top.load(files) and not console.interactive:  # a person has seen the message
            status = ERROR
        while (entry := console.read(top.status())) is not None:
            with top.reporting():
                if not obey(top, entry):
                    top.ask(entry)
    except Halt as halt:
        raise Halt(halt.status or status) from None
    return status
