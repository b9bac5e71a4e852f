"""What every stream has: a name, a mode and a position."""

from __future__ import annotations

from typing import Any

from prolog_ib.errors import PrologError
from prolog_ib.terms import Handle, Term, fresh
from prolog_ib.terms.errors import error


def _column_after(column: int, text: str) -> int:
    """The column that is reached by writing `text` from `column`."""
    start = max(text.rfind("\n"), text.rfind("\r")) + 1
    if start:
        column, text = 0, text[start:]
    if "\t" not in text and "\b" not in text:
        return column + len(text)
    for char in text:
        if char == "\t":
            column = (column | 7) + 1
        else:
            column = max(0, column - 1) if char == "\b" else column + 1
    return column


class Stream:
    """A binary stream is a text stream in the encoding `octet`: one character for each byte."""

    mode = "read"
    file: Any = None  # the host's file object, where there is one
    file_name: str | None = None
    file_no: int | None = None
    binary = False
    encoding = "utf8"
    eof_action = "eof_code"
    reposition = False
    closed = False
    newline = "posix"
    last = " "  # the last text that passed

    def __init__(self, owner: object) -> None:
        self.owner = owner  # the table of the program that the stream belongs to
        self.handle = Handle(self, "stream")
        self.chars = 0
        self.line = 1
        self.column = 0
        self.settings: dict[str, Term] = {}  # those that are rarely set, such as `buffer`

    def __getstate__(self) -> dict[str, Any]:
        """A copy in another process cannot share an open file, so there it is closed."""
        if self.file is None:
            return self.__dict__
        return self.__dict__ | {"file": None, "closed": self.file_name is not None}

    def follow(self) -> None:
        """Catch up with the host, which may replace a standard stream at any time."""

    def advance(self, text: str) -> None:
        self.chars += len(text)
        self.last = text or self.last
        if text.isprintable():
            self.column += len(text)
        elif text[-1] == "\n":
            self.line += text.count("\n")
            self.column = 0
        else:
            self.line += text.count("\n")
            self.column = _column_after(self.column, text)

    def set_encoding(self, encoding: str) -> None:
        self.encoding = encoding

    def set_newline(self, newline: str) -> None:
        self.newline = newline

    def set(self, name: str, value: Term) -> None:
        self.settings[name] = value

    def position(self) -> Term:
        return ("$stream_position", self.chars, self.line, self.column, self.byte_count())

    def byte_count(self) -> int:
        return self.chars

    def size(self) -> int:
        """In the units of `byte_count`. Only for a stream with `reposition`."""
        here = self.file.tell()
        end = self.file.seek(0, 2)
        self.file.seek(here)
        return int(end)

    def seek(self, chars: int, line: int, column: int, byte_count: int) -> None:
        """Go back, or on, to a position. Only for a stream with `reposition`."""
        self.chars, self.line, self.column = chars, line, column

    def close(self) -> None:
        self.closed = True

    def failure(self, action: str, cause: Exception) -> PrologError:
        """The Prolog error for the host's."""
        reason = getattr(cause, "strerror", None) or str(cause)
        return error(("io_error", action, self.handle), ("context", fresh(), reason))
