"""The REPL. `toplevel` answers what a console reads: a pipe, or a terminal with line editing."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from prolog_ib.cli.repl.commands import obey
from prolog_ib.cli.repl.console import Console
from prolog_ib.cli.repl.toplevel import TopLevel
from prolog_ib.cli.status import OK
from prolog_ib.policies import Policy
from prolog_ib.startup import new_program


def run(files: Sequence[str], policy: Policy, sandbox: bool = False) -> int:
    """Load the files, and answer queries until the input ends. `halt/0` raises `Halt`."""
    program = new_program(sandbox=sandbox)
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        from prolog_ib.cli.repl.terminal import Terminal

        console: Console = Terminal(program)
    else:
        console = Console(program)
    top = TopLevel(program, policy, console)
    top.load(files)
    while (entry := console.read(top.status())) is not None:
        with top.reporting():
            if not obey(top, entry):
                top.ask(entry)
    return OK
