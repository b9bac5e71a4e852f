"""What `open/4` and `set_stream/2` can set."""

from __future__ import annotations

from prolog_ib.builtins.arguments import atom, boolean, natural, number, refusal
from prolog_ib.builtins.streams.encodings import encoding_named
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.terms import Term
from prolog_ib.terms.errors import domain_error

DEFAULTS: dict[str, Term] = {
    "buffer": "full",
    "close_on_abort": "false",
    "close_on_exec": "true",
    "locale": "default",
    "representation_errors": "error",
    "write_errors": "error",
}
_CHOICES = {
    "buffer": "full line false",
    "eof_action": "eof_code error reset",
    "newline": "posix dos detect",
    "representation_errors": "error prolog unicode xml",
    "type": "text binary",
}
_TRUTHS = ("close_on_abort", "close_on_exec", "record_position", "tty")
_FIXED = ("close_on_abort", "close_on_exec", "locale", "write_errors")  # only their defaults


def choice(name: str, value: Term, allowed: str) -> str:
    if atom(value) not in allowed.split():
        raise domain_error("stream_option", (name, value))
    return atom(value)


def checked(name: str, value: Term) -> Term:
    """The value as `configure` takes it."""
    if name in _TRUTHS:
        value = "true" if boolean(value) else "false"
    if name in _FIXED and atom(value) != DEFAULTS[name]:
        raise refusal(name, value)
    if name in _CHOICES:
        return choice(name, value, _CHOICES[name])
    if name == "buffer_size":
        raise refusal(name, natural(value))
    if name == "line_position":
        return natural(value)
    if name == "timeout":
        return float("inf") if value in ("inf", "infinite") else number(value)
    if name == "encoding":
        return encoding_named(atom(value))
    if name == "file_name" or name in _TRUTHS or name in _FIXED:
        return atom(value)
    raise domain_error("stream_attribute", (name, value))


def configure(stream: Stream, name: str, value: Term) -> None:
    if name == "eof_action":
        stream.eof_action = value
    elif name == "line_position":
        stream.column = value
    elif name == "file_name":
        stream.file_name = value
    elif name == "newline":
        stream.set_newline(value)
    elif name == "encoding":
        stream.set_encoding(value)
    elif name == "type":
        stream.binary = value == "binary"
        stream.set_encoding("octet" if stream.binary else "utf8")
    else:
        stream.set(name, value)
