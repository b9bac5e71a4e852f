"""The console for a person: line editing, a key for each next answer, and Ctrl-C."""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from prompt_toolkit import PromptSession
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import has_focus
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.output import ColorDepth

from prolog_ib import __version__
from prolog_ib.builtins.streams.table import fresh_line
from prolog_ib.cli.bindings import answer_parts
from prolog_ib.cli.repl.colours import STYLE, PrologLexer
from prolog_ib.cli.repl.completion import PrologCompleter
from prolog_ib.cli.repl.console import Console
from prolog_ib.cli.repl.entries import is_whole
from prolog_ib.cli.repl.history import open_history
from prolog_ib.cli.repl.keys import read_key
from prolog_ib.cli.repl.screen import Screen
from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.program import Program
from prolog_ib.errors import LimitExceeded
from prolog_ib.spying import Switches, is_on
from prolog_ib.terms import Var

_NEXT = (";", " ", "n", "r", Keys.Tab)
_STOP = (".", "a", "c", "q", Keys.Enter, Keys.ControlJ, Keys.ControlC, Keys.ControlD, Keys.Escape)
_DEBUGGER_KEYS: dict[str, str] = {
    **dict.fromkeys((Keys.Enter, Keys.ControlJ), "c"),
    **dict.fromkeys((Keys.ControlC, Keys.ControlD), "a"),
}
_KEY_HELP = "; or Space: the next answer. Enter or .: stop. w: write this one in full."
_LONG_ANSWER = 2000  # characters; a longer one is cut to `_SHORT_DEPTH`
_SHORT_DEPTH = 30


class Terminal(Console):
    interactive = True

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._screen = Screen()
        colours = ColorDepth.MONOCHROME if os.environ.get("NO_COLOR") else None
        self._queries: PromptSession[str] = PromptSession(
            lambda: f"{self._mode()}?- ",
            multiline=True,
            prompt_continuation="|  ",
            key_bindings=_bindings(),
            lexer=PrologLexer(),
            completer=PrologCompleter(program),
            complete_while_typing=False,
            reserve_space_for_menu=4,
            history=open_history(),
            style=STYLE,
            color_depth=colours,
        )
        self._lines: PromptSession[str] = PromptSession(color_depth=colours)
        for session in self._queries, self._lines:
            session.app.renderer.cpr_not_supported_callback = None  # all else works without it
        self._stdin = _Lines(self._read_line, self._read_command)
        print(f"prolog-ib {__version__}. Type :help for help, and halt. to leave.\n")

    def _mode(self) -> str:
        if not is_on(self.program):
            return ""
        return "[trace] " if self.program.state(Switches).tracing else "[debug] "

    def fetch(self, status: str) -> str:
        while True:
            try:
                return self._queries.prompt(bottom_toolbar=status) + "\n"
            except KeyboardInterrupt:
                continue  # drops what was typed
            except EOFError:
                return ""

    def _read_line(self) -> str:
        """For `[user]` and `read/1`. What was pasted with the query comes first."""
        if not self._unread.strip():
            begun = self._screen.line  # a line that the program has begun serves as the prompt
            print("\r", end="")
            try:
                self._unread = self._lines.prompt(begun or "|: ")
            except EOFError:
                return ""
            finally:
                self._screen.line = ""
        line, _, self._unread = self._unread.lstrip("\n").partition("\n")
        return line + "\n"

    def _read_command(self, show_port: Callable[[], object]) -> str:
        """One key for the debugger."""
        keyboard = self._queries.input
        with keyboard.raw_mode():  # before the port shows, or a quick key would be echoed
            show_port()
            key = read_key(keyboard)
        return _DEBUGGER_KEYS.get(key, key)

    @contextmanager
    def working(self, limits: Limits | None = None) -> Iterator[None]:
        def progress() -> str:
            return f", {limits.inferences:,} inferences" if limits else ""

        screen, stdin = self._screen, sys.stdin
        with screen.watched(), _cancelling(limits) if limits else nullcontext():
            sys.stdin = self._stdin
            try:
                with screen.pulse(progress):
                    yield
            except (KeyboardInterrupt, LimitExceeded):
                self._unread = ""  # the rest of a paste
                raise
            finally:
                sys.stdin = stdin
                self.left_over()  # it is no part of the next query
                self._fresh_line()

    def _fresh_line(self) -> None:
        fresh_line(self.program)
        if self._screen.line:  # left by a message, or by a command
            print()

    def offer(self, machine: Machine, names: dict[str, Var]) -> bool:
        text = whole = ",\n".join(answer_parts(machine, names))
        if len(whole) > _LONG_ANSWER:
            text = ",\n".join(answer_parts(machine, names, _SHORT_DEPTH))
        self._fresh_line()
        if not machine.has_choices():
            print(f"{text}.\n")
            return False
        keyboard = self._queries.input
        with keyboard.raw_mode():  # before the answer shows, or a quick key would be echoed
            print(text, end=" ")
            while (key := read_key(keyboard)) not in _NEXT + _STOP:
                print(f"\n{whole}" if key == "w" else f"\n{_KEY_HELP}\n{text}", end=" ")
            print(";" if key in _NEXT else ".\n")
        return key in _NEXT

    def no_more(self, found: int) -> None:
        self._fresh_line()
        print("false.\n")


class _Lines(io.TextIOBase):
    """Stands in for standard input, so that keys typed ahead of a prompt are not lost."""

    def __init__(
        self, read_line: Callable[[], str], read_key: Callable[[Callable[[], object]], str]
    ) -> None:
        self._read_line = read_line
        self.read_key = read_key

    def isatty(self) -> bool:
        return True

    def readline(self, size: int = -1) -> str:  # type: ignore[override]
        return self._read_line()


def _bindings() -> KeyBindings:
    bindings = KeyBindings()

    @bindings.add("enter", filter=has_focus(DEFAULT_BUFFER))
    def accept_if_whole(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif is_whole(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.newline(copy_margin=False)

    return bindings


@contextmanager
def _cancelling(limits: Limits) -> Iterator[None]:
    """Ctrl-C stops a query between two steps, where the program is whole. A second one is blunt."""

    def cancel(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        limits.cancel()

    previous = signal.signal(signal.SIGINT, cancel)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
