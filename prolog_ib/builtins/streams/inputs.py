"""Streams that are read: text in memory, files, and the host's standard input."""

from __future__ import annotations

import codecs
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Any, BinaryIO

from prolog_ib.builtins.streams.encodings import BYTE_ORDER_MARKS, CODECS
from prolog_ib.builtins.streams.outputs import StandardOutput
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.terms.errors import error, permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_CHUNK = 1 << 16
_POLL_SECONDS = 0.05


class Input(Stream):
    """Reads the text that it is given. Subclasses fetch theirs piece by piece."""

    reposition = True

    def __init__(self, owner: object, text: str = "") -> None:
        super().__init__(owner)
        self.text = text  # what has been fetched
        self.at = 0  # how much of it has been read
        self.past = False  # whether the end has been read

    def fetch(self, m: Machine, size: int) -> str:
        """Some more text, of which `size` characters would be welcome; "" at the end."""
        return ""

    def extend(self, m: Machine) -> bool:
        """Add to the unread text, unless the stream has ended."""
        unread = len(self.text) - self.at
        more = self.fetch(m, max(_CHUNK, unread))
        while self.newline != "posix" and "\r" in more:
            more = more.replace("\r", "") or self.fetch(m, _CHUNK)
        if more:
            m.poll()
            m.reserve(unread + len(more))
            self.text, self.at = self.text[self.at :] + more, 0
        return bool(more)

    def set_newline(self, newline: str) -> None:
        self.newline = newline
        if newline != "posix":
            self.text, self.at = self.text[self.at :].replace("\r", ""), 0

    def peek(self, m: Machine, size: int = 1) -> str:
        """The next characters: fewer than `size` only at the end."""
        while len(self.text) - self.at < size and self.extend(m):
            pass
        return self.text[self.at : self.at + size]

    def peek_through(self, m: Machine, find_end: Callable[[str, int], int | None]) -> str:
        """The text up to the offset that `find_end(text, start)` gives, or else all the rest."""
        while (end := find_end(self.text, self.at)) is None and self.extend(m):
            pass
        return self.text[self.at : end]

    def consume(self, text: str) -> str:
        """Move past text that was peeked at. The empty text stands for the end."""
        if text:
            self.at += len(text)
            self.advance(text)
        elif self.past and self.eof_action == "error":
            raise permission_error("input", "past_end_of_stream", self.handle)
        self.past = not text
        return text

    def read_through(self, m: Machine, separators: str) -> str:
        """Read up to and including the first of the separators, or else all the rest."""

        def find_end(text: str, start: int) -> int | None:
            end = None
            for separator in separators:
                end = text.find(separator, start, end) + 1 or end
            return end

        return self.consume(self.peek_through(m, find_end))

    def size(self) -> int:
        return super().size() if self.file else len(self.text)

    def seek(self, chars: int, line: int, column: int, byte_count: int) -> None:
        self.at, self.past = min(chars, len(self.text)), False
        super().seek(chars, line, column, byte_count)


class FileInput(Input):
    def __init__(self, owner: object, file: BinaryIO, file_name: str | None) -> None:
        super().__init__(owner)
        self.file = file
        self.file_name = file_name
        self.file_no = None if file_name is None else file.fileno()
        self.reposition = file.seekable()
        self.undecoded = b""  # the start of a character that the last fetch cut in two
        self.all_ascii = True

    def skip_byte_order_mark(self) -> None:
        start = self.file.peek(3) if self.reposition else b""
        for mark, encoding in BYTE_ORDER_MARKS.items():
            if start.startswith(mark):
                self.file.read(len(mark))
                self.encoding, self.settings["bom"] = encoding, "true"

    def fetch(self, m: Machine, size: int) -> str:
        while True:
            try:
                data = self.file.read1(size)
                text = self._decode(m, self.undecoded + data, final=not data)
            except (OSError, ValueError) as cause:
                raise self.failure("read", cause) from None
            if text or not data:
                return text

    def _decode(self, m: Machine, data: bytes, final: bool) -> str:
        """A file that is plain ASCII up to a byte that is not UTF-8 is read as source files are."""
        decoder = codecs.getincrementaldecoder(CODECS[self.encoding])("surrogateescape")
        text = decoder.decode(data, final)
        if self.encoding == "utf8" and self.all_ascii and not text.isascii():
            self.all_ascii = False
            if "\udc80" <= next(char for char in text if not char.isascii()) <= "\udcff":
                m.program.warn(f"{self.file_name} is not UTF-8, and is read as Windows-1252")
                self.encoding = "windows_1252"
                return self._decode(m, data, final)
        self.undecoded = decoder.getstate()[0]
        return text

    def _unread_bytes(self) -> bytes:
        unread = self.text[self.at :].encode(CODECS[self.encoding], "surrogateescape")
        return unread + self.undecoded

    def set_newline(self, newline: str) -> None:
        super().set_newline(newline)
        self.reposition &= newline == "posix"  # the text no longer tells how many bytes it took

    def set_encoding(self, encoding: str) -> None:
        self.undecoded, self.text, self.at = self._unread_bytes(), "", 0
        self.encoding = encoding

    def byte_count(self) -> int:
        if not self.reposition:
            return self.chars
        return int(self.file.tell()) - len(self._unread_bytes())

    def seek(self, chars: int, line: int, column: int, byte_count: int) -> None:
        try:
            self.file.seek(byte_count)
        except (OSError, ValueError, OverflowError) as cause:
            raise self.failure("read", cause) from None
        self.text, self.undecoded = "", b""
        super().seek(chars, line, column, byte_count)

    def close(self) -> None:
        super().close()
        self.file.close()


class StandardInput(Input):
    """The `sys.stdin` of the moment, a line at a time, so that the host can read on from there."""

    file_no = 0
    eof_action = "reset"
    reposition = False

    def __init__(self, owner: object, screen: StandardOutput) -> None:
        super().__init__(owner)
        self.screen = screen
        self.prompt = "|: "
        self.next_prompt: str | None = None  # for one line only
        self.undecoded = b""  # the start of a character whose end has not come yet

    def follow(self) -> None:
        """Where the host has put another file in place, forget the rest of the old one's line."""
        if sys.stdin is not self.file:
            self.file, self.text, self.at, self.undecoded = sys.stdin, "", 0, b""

    def set_encoding(self, encoding: str) -> None:
        self.follow()
        self.encoding = encoding
        with suppress(AttributeError, OSError, ValueError):  # possible only before the first read
            self.file.reconfigure(errors="surrogateescape")

    def is_terminal(self) -> bool:
        if "tty" in self.settings:
            return bool(self.settings["tty"] == "true")
        with suppress(OSError, ValueError, AttributeError):
            return bool(self.file.isatty())
        return False

    def fetch(self, m: Machine, size: int) -> str:
        if self.file is None:
            return ""
        terminal = self.is_terminal()
        if terminal and not self.screen.column:
            self.screen.write(self.prompt if self.next_prompt is None else self.next_prompt)
        self.next_prompt = None
        self.screen.flush()
        try:
            line = self._line(m)
        except (OSError, ValueError) as cause:
            raise self.failure("read", cause) from None
        if terminal:
            self.screen.column = 0  # the terminal has echoed the end of the line
        return line

    def _line(self, m: Machine) -> str:
        end = monotonic() + self.settings.get("timeout", float("inf"))

        def wait() -> None:
            m.poll()
            if monotonic() > end:
                raise error(("timeout_error", "read", self.handle))

        while True:
            text = _await_text(self.file, wait)
            if text.isascii() and not self.undecoded and self.encoding == "utf8":
                return text
            # Back to bytes: to join a character that came in two parts, or for another encoding.
            hosts = getattr(self.file, "encoding", None) or "utf-8"
            data = self.undecoded + text.encode(hosts, "surrogateescape")
            codec = hosts if self.encoding == "utf8" else CODECS[self.encoding]
            decoder = codecs.getincrementaldecoder(codec)("surrogateescape")
            decoded, self.undecoded = decoder.decode(data, not text), decoder.getstate()[0]
            if decoded or not text:
                return decoded

    def close(self) -> None:
        """The host's streams stay open."""


def _await_text(file: Any, wait: Callable[[], None]) -> str:
    """A line, or as much of it as has come. `wait` is called while there is nothing, and may raise.

    `select` cannot see what Python has buffered, so the file is read without blocking. Python
    then takes a pause for the end of the input, even in the middle of a character.
    """
    from select import select

    try:
        descriptor = file.fileno()
        select([descriptor], [], [], 0)
        may_wait = not file.seekable() and os.get_blocking(descriptor)
    except (OSError, ValueError, AttributeError):
        may_wait = False
    if not may_wait:
        return str(file.readline())
    unfinished = b""
    while True:
        is_ready = bool(select([descriptor], [], [], 0)[0])
        chars: list[str] = []
        os.set_blocking(descriptor, False)
        try:
            for char in iter(partial(file.read, 1), ""):  # `readline` would lose them at an error
                chars.append(char)
                if char == "\n":
                    break
        except UnicodeDecodeError as cause:
            is_cut_short = cause.end == len(cause.object) and "invalid" not in cause.reason
            if not is_cut_short or (is_ready and not chars and cause.object == unfinished):
                raise
            unfinished, is_ready = cause.object, False
        except BlockingIOError:
            pass
        finally:
            os.set_blocking(descriptor, True)
        if chars or is_ready:
            return "".join(chars)
        while not select([descriptor], [], [], _POLL_SECONDS)[0]:
            wait()
