"""The properties and positions of streams."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom, natural
from prolog_ib.builtins.streams.encodings import encoding_named
from prolog_ib.builtins.streams.inputs import Input, StandardInput
from prolog_ib.builtins.streams.opening import choice
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.builtins.streams.table import Streams, find
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.terms import Term, Var, deref, is_compound
from prolog_ib.terms.errors import Thrown, domain_error, instantiation_error, permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_POSITION_FIELDS = ("char_count", "line_count", "line_position", "byte_count")
# Accepted by `set_stream/2`; they change nothing that a program can observe here.
_ADVICE = ("buffer", "buffer_size", "close_on_abort", "close_on_exec", "record_position", "tty")


def _truth(value: bool) -> str:
    return "true" if value else "false"


def _end_of_stream(m: Machine, stream: Input) -> str:
    if stream.past:
        return "past"
    return "at" if stream.reposition and not stream.peek(m) else "not"


def _properties(m: Machine, stream: Stream) -> Iterator[Term]:
    if stream.file_name is not None:
        yield ("file_name", stream.file_name)
    yield ("mode", stream.mode)
    yield "input" if isinstance(stream, Input) else "output"
    for name, named in list(m.program.state(Streams).aliases.items()):
        if named is stream:
            yield ("alias", name)
    yield ("position", stream.position())
    if isinstance(stream, Input):
        yield ("end_of_stream", _end_of_stream(m, stream))
    yield ("eof_action", stream.eof_action)
    yield ("reposition", _truth(stream.reposition))
    yield ("type", "binary" if stream.binary else "text")
    if stream.file_no is not None:
        yield ("file_no", stream.file_no)
    yield ("encoding", stream.encoding)
    if type(stream) is StandardInput:
        stream.follow()
        if stream.is_terminal():
            yield ("tty", "true")


@solutions("stream_property")
def stream_property(m: Machine, stream: Term, wanted: Term) -> list[tuple[Term, Term]]:
    is_open = type(stream) is Var
    return [
        (each.handle if is_open else None, found)
        for each in (m.program.state(Streams).known() if is_open else [find(m, stream)])
        for found in _properties(m, each)
        if m.can_unify(wanted, found)
    ]


@builtin("is_stream")
def is_stream(m: Machine, term: Term) -> bool:
    try:
        find(m, term)
    except Thrown:
        return False
    return True


@builtin("set_stream")
def set_stream(m: Machine, term: Term, attribute: Term) -> bool:
    stream = find(m, term)
    if type(attribute) is Var:
        raise instantiation_error()
    if type(attribute) is not tuple or len(attribute) != 2:
        raise domain_error("stream_attribute", attribute)
    name, value = attribute[0], deref(attribute[1])
    if name == "alias":
        m.program.state(Streams).aliases[atom(value)] = stream
    elif name == "eof_action":
        stream.eof_action = choice(name, value, ("eof_code", "error", "reset"))
    elif name == "line_position":
        stream.column = natural(value)
    elif name == "encoding":
        stream.set_encoding(encoding_named(atom(value)))
    elif name == "type":
        stream.binary = choice(name, value, ("text", "binary")) == "binary"
        stream.set_encoding("octet" if stream.binary else "utf8")
    elif name not in _ADVICE:
        raise domain_error("stream_attribute", attribute)
    return True


def _fields(position: Term) -> list[int]:
    if type(position) is Var:
        raise instantiation_error()
    if is_compound(position, "$stream_position", len(_POSITION_FIELDS)):
        fields = [deref(field) for field in position[1:]]
        if all(type(field) is int and field >= 0 for field in fields):
            return fields
    raise domain_error("stream_position", position)


@builtin("set_stream_position")
def set_stream_position(m: Machine, term: Term, position: Term) -> bool:
    stream = find(m, term)
    fields = _fields(position)
    if not stream.reposition:
        raise permission_error("reposition", "stream", term)
    stream.seek(*fields)
    return True


@solutions("stream_position_data", reads="???")
def stream_position_data(
    m: Machine, field: Term, position: Term, value: Term
) -> list[tuple[Term, Term, Term]]:
    data = zip(_POSITION_FIELDS, _fields(position), strict=True)
    return [(name, None, number) for name, number in data if m.can_unify(field, name)]


@builtin("line_count")
def line_count(m: Machine, stream: Term, count: Term) -> bool:
    return m.unify(count, find(m, stream).line)


@builtin("line_position")
def line_position(m: Machine, stream: Term, column: Term) -> bool:
    return m.unify(column, find(m, stream).column)


@builtin("character_count")
def character_count(m: Machine, stream: Term, count: Term) -> bool:
    return m.unify(count, find(m, stream).chars)
