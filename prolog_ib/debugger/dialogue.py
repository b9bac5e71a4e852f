"""Writes to standard error, and reads commands from a terminal or a pipe."""

from __future__ import annotations

import sys
from functools import partial
from typing import TYPE_CHECKING

from prolog_ib.builtins.streams.table import Streams
from prolog_ib.errors import PrologError
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: By key: the command's name, and what it does.
COMMANDS = {
    "c": ("creep", "go on to the next port; so do Enter and Space"),
    "s": ("skip", "go on until this goal exits or fails"),
    "u": ("up", "go on until its caller exits or fails"),
    "l": ("leap", "go on to the next spy point"),
    "r": ("retry", "go back to the call of this goal"),
    "f": ("fail", "make this goal fail"),
    "g": ("goals", "list the goals that wait for this one"),
    "+": ("spy", "set a spy point on this predicate"),
    "-": ("nospy", "take the spy point away"),
    "n": ("nodebug", "go on without the debugger"),
    "a": ("abort", "stop the query"),
    "h": ("help", "this list"),
}
HELP = "".join(f"    {key}  {name:9}{text}\n" for key, (name, text) in COMMANDS.items())
_MEANINGS = {
    **{word: name for key, (name, _) in COMMANDS.items() for word in (key, name)},
    "": "creep",
    "?": "help",
}


class Dialogue:
    def __init__(self, m: Machine) -> None:
        self.streams = m.program.state(Streams)
        self.is_attended = not m.program.sandbox  # somebody may still give commands

    def write(self, text: str) -> None:
        screen = self.streams.stdout
        screen.follow()
        if screen.column and sys.stdout.isatty():
            screen.write("\n")
        screen.flush()
        print(text, end="", file=sys.stderr, flush=True)

    def ask(self, m: Machine, line: str) -> str:
        """Show a port, and give the name of the command for it."""
        if not self.is_attended:
            self.write(f"{line}\n")
            return "creep"
        keyboard, prompt = self.streams.stdin, partial(self.write, f"{line} ? ")
        keyboard.follow()
        if read_key := getattr(sys.stdin, "read_key", None):  # the REPL's terminal
            command = _MEANINGS.get(read_key(prompt).strip(), "help")
        elif keyboard.is_terminal():
            prompt()
            keyboard.next_prompt = ""
            if typed := keyboard.read_through(m, "\n"):
                return _MEANINGS.get(typed.strip(), "help")  # the terminal has echoed it
            command, self.is_attended = "creep", False
        else:
            prompt()
            try:
                command = self._piped(m)
            except PrologError:  # a limit
                self.write("\n")
                raise
        self.write(f"{command}\n")
        return command

    def _piped(self, m: Machine) -> str:
        """A line that is no command is left for the next reader, and the debugger creeps on."""
        keyboard = self.streams.stdin
        while True:
            try:
                line = keyboard.peek_through(m, lambda text, at: text.find("\n", at) + 1 or None)
            except Thrown as thrown:
                if thrown.ball == "time_limit_exceeded":
                    raise
                line = ""  # standard input cannot be read
            word = line.strip()
            if not line or (word != ";" and word not in _MEANINGS):
                self.is_attended = False
                return "creep"
            keyboard.consume(line)
            if word != ";":  # meant for an answer, which does not wait in a pipe
                return _MEANINGS[word]
