"""Reading and writing characters, codes, bytes and lines."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from prolog_ib.arithmetic import evaluate
from prolog_ib.builtins.arguments import CELL_BYTES, code_list, expected, natural, text
from prolog_ib.builtins.streams.encodings import CODECS
from prolog_ib.builtins.streams.inputs import Input
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.builtins.streams.table import Streams, sink, source, stream_builtin
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import CONS, NIL, Str, Term, Var, make_list
from prolog_ib.terms.errors import permission_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _character(term: Term) -> str:
    """A character that is given as an atom, a code, or a string or list of length one."""
    if type(term) is int:
        if 0 <= term <= sys.maxunicode:
            return chr(term)
    elif type(term) is str:
        if len(term) == 1:
            return term
    elif type(term) is Str:
        if len(term.text) == 1:
            return term.text
    elif type(term) is tuple and term[0] == CONS and len(text(term, "character")) == 1:
        return text(term)
    raise expected("character", term)


def _code(char: str) -> int:
    return ord(char) if char else -1


def _check_bytes(stream: Stream, action: str, term: Term) -> None:
    if CODECS[stream.encoding] != "latin-1":
        raise permission_error(action, "text_stream", f"current_{action}" if term is None else term)


def _unify_character(m: Machine, term: Term, found: Term) -> bool:
    if m.unify(term, found):
        return True
    if not (type(term) in (int, str) and term in (-1, "end_of_file")):
        _character(term)
    return False


def _get(m: Machine, stream: Input) -> str:
    return stream.consume(stream.peek(m))


@stream_builtin("get_char")
def get_char(m: Machine, stream: Term, char: Term) -> bool:
    return _unify_character(m, char, _get(m, source(m, stream)) or "end_of_file")


@stream_builtin("peek_char")
def peek_char(m: Machine, stream: Term, char: Term) -> bool:
    return _unify_character(m, char, source(m, stream).peek(m) or "end_of_file")


@stream_builtin("get_code", "get0")
def get_code(m: Machine, stream: Term, code: Term) -> bool:
    return _unify_character(m, code, _code(_get(m, source(m, stream))))


@stream_builtin("peek_code")
def peek_code(m: Machine, stream: Term, code: Term) -> bool:
    return _unify_character(m, code, _code(source(m, stream).peek(m)))


@stream_builtin("get_byte")
def get_byte(m: Machine, term: Term, byte: Term) -> bool:
    stream = source(m, term)
    _check_bytes(stream, "input", term)
    return m.unify(byte, _code(_get(m, stream)))


@stream_builtin("peek_byte")
def peek_byte(m: Machine, term: Term, byte: Term) -> bool:
    stream = source(m, term)
    _check_bytes(stream, "input", term)
    return m.unify(byte, _code(stream.peek(m)))


@stream_builtin("get")
def get(m: Machine, term: Term, code: Term) -> bool:
    stream = source(m, term)
    while (char := _get(m, stream)).isspace():
        pass
    return m.unify(code, _code(char))


@stream_builtin("skip")
def skip(m: Machine, stream: Term, char: Term) -> bool:
    source(m, stream).read_through(m, _character(char))
    return True


@stream_builtin("at_end_of_stream")
def at_end_of_stream(m: Machine, stream: Term) -> bool:
    return not source(m, stream).peek(m)


@builtin("get_single_char", unsafe=True)
def get_single_char(m: Machine, code: Term) -> bool:
    """The first character of the next line that is not a blank."""
    line = source(m, "user_input").read_through(m, "\n")
    return m.unify(code, _code(line.lstrip(" \t")[:1]))


@builtin("peek_string")
def peek_string(m: Machine, stream: Term, length: Term, string: Term) -> bool:
    return m.unify(string, Str(source(m, stream).peek(m, natural(length))))


def _without_line_end(line: str) -> str:
    return line.removesuffix("\n").removesuffix("\r")


@builtin("read_line_to_string")
def read_line_to_string(m: Machine, stream: Term, string: Term) -> bool:
    line = source(m, stream).read_through(m, "\n")
    return m.unify(string, Str(_without_line_end(line)) if line else "end_of_file")


@builtin("read_line_to_codes")
def read_line_to_codes(m: Machine, stream: Term, codes: Term, tail: Term = None) -> bool:
    line = source(m, stream).read_through(m, "\n")
    if tail is None:
        return m.unify(codes, code_list(m, _without_line_end(line)) if line else "end_of_file")
    return m.unify(codes, _codes_before(m, line, tail)) and ("\n" in line or m.unify(tail, NIL))


@builtin("read_stream_to_codes")
def read_stream_to_codes(m: Machine, stream: Term, codes: Term, tail: Term = NIL) -> bool:
    return m.unify(codes, _codes_before(m, source(m, stream).read_through(m, ""), tail))


def _codes_before(m: Machine, value: str, tail: Term) -> Term:
    m.reserve(CELL_BYTES * len(value))
    return make_list(list(map(ord, value)), tail)


@builtin("read_string")
def read_string(m: Machine, term: Term, length: Term, string: Term) -> bool:
    stream = source(m, term)
    if type(length) is Var:
        rest = stream.read_through(m, "")
        return m.unify(length, len(rest)) and m.unify(string, Str(rest))
    size = natural(length)
    return m.unify(string, Str(stream.consume(stream.peek(m, size)) if size else ""))


@builtin("read_string")
def read_field(m: Machine, term: Term, ends: Term, pad: Term, end: Term, string: Term) -> bool:
    stream = source(m, term)
    separators, padding = text(ends), text(pad)
    while (char := stream.peek(m)) and char in padding:
        stream.consume(char)
    field = stream.read_through(m, separators)
    found = field[-1:] if field[-1:] in separators else ""
    return m.unify(end, _code(found)) and m.unify(
        string, Str(field.removesuffix(found).rstrip(padding))
    )


@builtin("copy_stream_data")
def copy_stream_data(m: Machine, origin: Term, target: Term) -> bool:
    sink(m, target).write(source(m, origin).read_through(m, ""))
    return True


@stream_builtin("put_char", "put_code", "put")
def put_char(m: Machine, stream: Term, char: Term) -> bool:
    sink(m, stream).write(_character(char))
    return True


@stream_builtin("put_byte")
def put_byte(m: Machine, term: Term, byte: Term) -> bool:
    stream = sink(m, term)
    if type(byte) is not int or not 0 <= byte <= 255:
        raise expected("byte", byte)
    _check_bytes(stream, "output", term)
    stream.write(chr(byte))
    return True


@stream_builtin("nl")
def nl(m: Machine, stream: Term) -> bool:
    sink(m, stream).write("\n")
    return True


@stream_builtin("tab")
def tab(m: Machine, term: Term, expression: Term) -> bool:
    stream = sink(m, term)
    count = evaluate(m, expression)
    if type(count) is not int:
        raise type_error("integer_expression", expression)
    stream.write(repeated(m, " ", count))
    return True


def repeated(m: Machine, piece: str, count: int) -> str:
    if count > 1000:
        m.poll()
        m.reserve(count * len(piece))
    return piece * max(count, 0)


@stream_builtin("flush_output")
def flush_output(m: Machine, stream: Term) -> bool:
    sink(m, stream).flush()
    return True


@builtin("ttyflush")
def ttyflush(m: Machine) -> bool:
    return flush_output(m, "user_output")


@builtin("prompt")
def prompt(m: Machine, old: Term, new: Term) -> bool:
    stdin = m.program.state(Streams).stdin
    if not m.unify(old, stdin.prompt):
        return False
    stdin.prompt = text(new)
    return True


@builtin("prompt1")
def prompt1(m: Machine, once: Term) -> bool:
    m.program.state(Streams).stdin.next_prompt = text(once)
    return True
