"""What Tab offers: commands and their arguments, file names, and predicates."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from prolog_ib.cli.repl.commands import COMMANDS
from prolog_ib.engine.program import Program
from prolog_ib.syntax import write_term

_COMMAND = re.compile(r"\s*:(\w*)(?:\s+(\w*))?")
_FILE = re.compile(
    r"""
    (?: (?:\A\s*|\b(?:consult|ensure_loaded|use_module)\()\[ (?:[^\]]*,)?  # in a list of files
      | \b(?:consult|ensure_loaded|use_module|(?P<data>open|see|tell|exists_file))\( )
    \s* (?: '(?P<quoted>[^']*) | (?P<bare>[\w./~-]*) ) \Z
    """,
    re.VERBOSE,
)
_PLAIN_PATH = re.compile(r"[a-z]\w*(?:/[a-z]\w*)*/?", re.ASCII)  # needs no quotes
_NAME = re.compile(r"(?<![\w'\"])[^\W\d_]\w*\Z")


class PrologCompleter(Completer):
    def __init__(self, program: Program) -> None:
        self._program = program

    def get_completions(self, document: Document, _: CompleteEvent) -> Iterator[Completion]:
        text = document.text_before_cursor
        command = _COMMAND.fullmatch(text)
        if command and command[2] is None:
            for name, known in COMMANDS.items():
                if name.startswith(command[1]):
                    yield Completion(name, -len(command[1]), display_meta=known.summary)
        elif command and command[1] in COMMANDS and (words := COMMANDS[command[1]].words):
            yield from (Completion(w, -len(command[2])) for w in words if w.startswith(command[2]))
        elif file := _FILE.search(text):
            yield from _files(file)
        elif name_so_far := _NAME.search(text):
            yield from self._predicates(name_so_far[0])

    def _predicates(self, start: str) -> Iterator[Completion]:
        """The program's own come first."""
        arities = defaultdict(list)
        for name, arity in sorted(self._program.known()):
            if name.startswith(start) and write_term(name, quoted=True) == name:
                arities[name].append(f"/{arity}")
        own = {name for name, _ in self._program.predicates}
        for name in sorted(arities, key=lambda name: name not in own):
            yield Completion(name, -len(start), display_meta=" ".join(arities[name]))


def _files(typed: re.Match[str]) -> Iterator[Completion]:
    """Each is put in quotes if Prolog needs that. A directory's quote is left open."""
    start, quoted = typed["quoted"] or typed["bare"] or "", typed["quoted"] is not None
    directory, prefix = os.path.split(start)
    try:
        entries = sorted(os.scandir(os.path.expanduser(directory) or "."), key=lambda e: e.name)
    except OSError:
        return
    for entry in entries:
        if entry.name.startswith(prefix) and (prefix or not entry.name.startswith(".")):
            slash = "/" if os.path.isdir(entry) else ""
            path = os.path.join(directory, entry.name) + slash
            text = path if typed["data"] else path.removesuffix(".pl")
            if quoted or not _PLAIN_PATH.fullmatch(text):
                escaped = path.replace("\\", "\\\\").replace("'", "\\'")
                text = f"'{escaped}" if slash else f"'{escaped}'"
            yield Completion(text, -len(start) - quoted, display=entry.name + slash)
