"""Streams that are written: the host's standard ones, files, and text in memory."""

from __future__ import annotations

import codecs
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO

from prolog_ib.builtins.streams.encodings import CODECS
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.errors import PrologError
from prolog_ib.syntax.quoting import escape
from prolog_ib.terms import Term


class OutputClosed(PrologError, BrokenPipeError):
    """The reader of a pipe has gone. `catch/3` cannot catch it, or a loop might never end."""


class Output(Stream):
    """Drops what is written, as `open_null_stream/1` needs. Subclasses keep it."""

    mode = "write"

    def write(self, text: str) -> None:
        self.advance(text)

    def flush(self) -> None:
        """Hand buffered text to the host."""

    def encoded(self, text: str) -> bytes:
        codec = CODECS[self.encoding]
        if self.newline == "dos":
            text = re.sub(r"\r?\n", "\r\n", text)
        try:
            return text.encode(codec, "surrogateescape")
        except UnicodeEncodeError:
            form = self.settings.get("representation_errors", "error")
            if form == "error":
                raise
            return _escaped(text, codec, form).encode(codec)

    def is_due(self, text: str) -> bool:
        """Whether the program has asked for this text to be handed on at once."""
        buffer = self.settings.get("buffer")
        return buffer == "false" or (buffer == "line" and "\n" in text)


class StandardOutput(Output):
    """The `sys.stdout` or `sys.stderr` of the moment."""

    undecoded = b""

    def __init__(self, owner: object, name: str, file_no: int) -> None:
        super().__init__(owner)
        self.name = name
        self.file_no = file_no
        self.is_plain = True  # the host's settings are in force

    def set_encoding(self, encoding: str) -> None:
        self.encoding, self.is_plain = encoding, False
        self.settings.setdefault("representation_errors", "unicode")

    def set_newline(self, newline: str) -> None:
        self.newline, self.is_plain = newline, False

    def set(self, name: str, value: Term) -> None:
        self.settings[name], self.is_plain = value, False

    def _write_as_set(self, text: str) -> None:
        data = self.encoded(text)
        if hasattr(self.file, "buffer"):
            self.file.flush()
            self.file.buffer.write(data)
        else:  # a host that takes only text, where bytes can only mean UTF-8
            self.undecoded += data
            codec = "utf-8" if self.encoding == "octet" else CODECS[self.encoding]
            decoder = codecs.getincrementaldecoder(codec)("replace")
            self.file.write(decoder.decode(self.undecoded))
            self.undecoded = decoder.getstate()[0]
        if self.is_due(text) or getattr(self.file, "line_buffering", False):
            self.flush()

    def follow(self) -> None:
        """Where the host has put another file in place, that one starts on a fresh line."""
        file = getattr(sys, self.name)
        if file is not self.file:
            self.file, self.column = file, 0

    def write(self, text: str) -> None:
        if getattr(sys, self.name) is not self.file:  # saves a call
            self.follow()
        try:
            if self.is_plain:
                self.file.write(text)
            else:
                self._write_as_set(text)
        except UnicodeEncodeError as cause:
            escaped = _escaped(text, getattr(self.file, "encoding", None) or cause.encoding)
            if escaped == text or not self.is_plain:
                raise self.failure("write", cause) from None
            self.write(escaped)
        except (OSError, ValueError, AttributeError) as cause:
            if self.file is not None:  # a program with no console has None
                raise self.failure("write", cause) from None
        else:
            self.advance(text)

    def flush(self) -> None:
        self.follow()
        try:
            if hasattr(self.file, "flush"):
                self.file.flush()
        except (OSError, ValueError) as cause:
            raise self.failure("write", cause) from None

    def failure(self, action: str, cause: Exception) -> PrologError:
        if isinstance(cause, BrokenPipeError):
            return OutputClosed(f"{self.name} was closed by its reader")
        return super().failure(action, cause)

    def close(self) -> None:
        """The host's streams stay open."""
        self.flush()


class StandardError(StandardOutput):
    def write(self, text: str) -> None:
        # Where both streams go to one place, what was written first must come first.
        with suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
        super().write(text)


def _escaped(text: str, codec: str, form: str = "prolog") -> str:
    """Text with an escape for each character that the codec lacks."""
    return "".join(char if char.encode(codec, "ignore") else escape(char, form) for char in text)


class FileOutput(Output):
    def __init__(self, owner: object, file: BinaryIO, file_name: str | None, mode: str) -> None:
        super().__init__(owner)
        self.file = file
        self.file_name = file_name
        self.file_no = None if file_name is None else file.fileno()
        self.mode = mode
        self.reposition = file.seekable() and mode != "append"

    def write(self, text: str) -> None:
        try:
            self.file.write(self.encoded(text))
            if self.settings and self.is_due(text):
                self.file.flush()
        except (OSError, ValueError) as cause:
            raise self.failure("write", cause) from None
        self.advance(text)

    def _do(self, action: Callable[..., Any], *arguments: int) -> None:
        try:
            action(*arguments)
        except (OSError, ValueError, OverflowError) as cause:
            raise self.failure("write", cause) from None

    def flush(self) -> None:
        self._do(self.file.flush)

    def byte_count(self) -> int:
        return int(self.file.tell()) if self.reposition else self.chars

    def seek(self, chars: int, line: int, column: int, byte_count: int) -> None:
        self._do(self.file.seek, byte_count)
        super().seek(chars, line, column, byte_count)

    def close(self) -> None:
        super().close()
        self._do(self.file.close)


class Capture(Output):
    """Collects text for one query. `reserve` is that query's check of its memory limit."""

    def __init__(self, owner: object, reserve: Callable[[int], None]) -> None:
        super().__init__(owner)
        self.parts: list[str] = []
        self.reserve = reserve
        self.checked = 1 << 16  # the size up to which no check is needed
        self.previous: Output | None = None  # the redirect that this one replaced

    def __getstate__(self) -> dict[str, Any]:
        return {"owner": self.owner, "handle": self.handle, "closed": True}

    def write(self, text: str) -> None:
        self.advance(text)
        if self.chars > self.checked:
            self.reserve(self.chars)
            self.checked = 2 * self.chars
        self.parts.append(text)

    def text(self) -> str:
        return "".join(self.parts)
