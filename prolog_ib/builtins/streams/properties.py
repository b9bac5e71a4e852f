"""The properties and positions of streams."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import atom, integer, one_of
from prolog_ib.builtins.streams.attributes import DEFAULTS, checked, configure
from prolog_ib.builtins.streams.inputs import FileInput, Input
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.builtins.streams.table import Streams, find
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.terms import Term, Var, deref, is_compound
from prolog_ib.terms.errors import Thrown, domain_error, instantiation_error, permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_POSITION_FIELDS = ("char_count", "line_count", "line_position", "byte_count")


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
    if stream.settings.get("record_position") != "false":
        yield ("position", stream.position())
    if isinstance(stream, Input):
        yield ("end_of_stream", _end_of_stream(m, stream))
    yield ("eof_action", stream.eof_action)
    yield ("reposition", _truth(stream.reposition))
    yield ("type", "binary" if stream.binary else "text")
    if stream.file_no is not None:
        yield ("file_no", stream.file_no)
    yield ("encoding", stream.encoding)
    yield ("newline", stream.newline)
    yield from (DEFAULTS | stream.settings).items()
    stream.follow()
    if "tty" not in stream.settings and stream.file_name is None:
        with suppress(OSError, ValueError, AttributeError):
            if stream.file.isatty():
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
    elif name == "encoding" and value == "bom" and isinstance(stream, FileInput):
        stream.skip_byte_order_mark()
        return "bom" in stream.settings
    else:
        configure(stream, name, checked(name, value))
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


@builtin("seek")
def seek(m: Machine, term: Term, offset: Term, method: Term, place: Term) -> bool:
    stream, start = find(m, term), one_of("seek_method", method, "bof current eof")
    if not stream.reposition:
        raise permission_error("reposition", "stream", term)
    target = integer(offset) + (stream.byte_count() if start == "current" else 0)
    target += stream.size() if start == "eof" else 0
    if target < 0:
        raise domain_error("position", offset)
    stream.seek(target, stream.line if target else 1, 0, target)
    return m.unify(place, target)


@builtin("byte_count")
def byte_count(m: Machine, stream: Term, count: Term) -> bool:
    return m.unify(count, find(m, stream).byte_count())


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
