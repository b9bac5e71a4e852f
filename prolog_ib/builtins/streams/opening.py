"""Opening, choosing and closing streams."""

from __future__ import annotations

import errno
import os
from functools import partial
from time import sleep
from typing import TYPE_CHECKING, Any

from prolog_ib.builtins.arguments import atom, boolean, one_of, options, refusal, text
from prolog_ib.builtins.streams.attributes import checked, choice, configure
from prolog_ib.builtins.streams.encodings import BYTE_ORDER_MARKS, CODECS, encoding_named
from prolog_ib.builtins.streams.inputs import FileInput, Input
from prolog_ib.builtins.streams.outputs import FileOutput, Output
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.builtins.streams.table import Streams, close, find, find_input, select, sink
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import NIL, Handle, Term, Var, deref, fresh, is_compound, list_items, make_list
from prolog_ib.terms.errors import (
    Thrown,
    domain_error,
    error,
    instantiation_error,
    permission_error,
    type_error,
)

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_MODES = {"read": "rb", "write": "wb", "append": "ab", "update": "r+b"}
_OF_OPEN = ("buffer", "close_on_abort", "eof_action", "locale", "newline")
_OPEN_DEFAULTS = (("wait", "true"), ("reposition", "false"))
_PERMISSIONS = {"read": 0o444, "write": 0o222, "execute": 0o111, "default": 0o666, "all": 0o777}
_LOCK_SECONDS = 0.02


def path_of(term: Term) -> str:
    """The host's name for a file."""
    term = deref(term)
    if type(term) is int or type(term) is float:
        raise type_error("text", term)
    path = text(term)
    try:
        if b"\0" not in os.fsencode(path):
            return os.path.expanduser(path)
    except UnicodeEncodeError:
        pass
    raise domain_error("file_name", term)


def file_error(cause: OSError, action: str, kind: str, file: Term) -> Thrown:
    """The Prolog error for the host's."""
    formal: Term = ("permission_error", action, kind, file)
    if cause.errno in (errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EEXIST):
        formal = ("existence_error", kind, file)
    elif cause.errno in (errno.EMFILE, errno.ENFILE):
        formal = ("resource_error", "max_files")
    return error(formal, ("context", fresh(), cause.strerror or str(cause)))


def open_file(m: Machine, file: Term, mode: str, settings: dict[str, Term]) -> Stream:
    from weakref import finalize

    streams = m.program.state(Streams)
    if is_compound(deref(file), "pipe", 1):
        raise refusal("pipe", deref(file)[1])
    path = path_of(file)
    binary = choice("type", settings.get("type", "text"), "text binary") == "binary"
    encoding = encoding_named(atom(settings.get("encoding", "octet" if binary else "utf8")))
    reads_text = mode == "read" and not binary and CODECS[encoding].startswith("utf")
    marked = boolean(settings.get("bom", "true" if reads_text else "false"))
    alias = atom(settings["alias"]) if "alias" in settings else None
    if alias in streams.aliases:
        raise permission_error("open", "source_sink", ("alias", alias))
    # All is checked before the file is opened, which may empty it.
    attributes = {name: checked(name, settings[name]) for name in _OF_OPEN if name in settings}
    lock = choice("lock", settings.get("lock", "none"), "none read shared write exclusive")
    waits, needs_positions = (boolean(settings.get(*each)) for each in _OPEN_DEFAULTS)
    creator = partial(os.open, mode=_permissions(settings.get("create", make_list(["default"]))))
    try:
        how = "wb" if mode == "update" and not os.path.exists(path) else _MODES[mode]
        opened: Any = open(path, how, opener=creator)  # noqa: SIM115
    except OSError as cause:
        raise file_error(cause, "open", "source_sink", file) from None
    stream: Stream
    if mode == "read":
        stream = FileInput(streams, opened, path)
    else:
        stream = FileOutput(streams, opened, path, mode)
    finalize(stream, opened.close)  # what a program forgets to close is still written
    stream.binary, stream.encoding = binary, encoding
    for name, value in attributes.items():
        configure(stream, name, value)
    if needs_positions and not stream.reposition:
        raise permission_error("open", "source_sink", ("reposition", "true"))
    if lock != "none":
        _lock(m, opened, file, lock, waits)
    if marked and isinstance(stream, FileInput):
        stream.skip_byte_order_mark()
    elif marked and "\ufeff".encode(CODECS[encoding], "ignore") in BYTE_ORDER_MARKS:
        opened.write("\ufeff".encode(CODECS[encoding]))
    with m.program.lock:
        streams.files.append(stream)
        if alias is not None:
            streams.aliases[alias] = stream
    return stream


def _permissions(wanted: Term) -> int:
    bits = 0
    for name in list_items(wanted):
        bits |= _PERMISSIONS[one_of("file_access", name, " ".join(_PERMISSIONS))]
    return bits


def _lock(m: Machine, opened: Any, file: Term, kind: str, waits: bool) -> None:
    try:
        import fcntl
    except ImportError:
        raise refusal("lock", kind) from None
    how = fcntl.LOCK_SH if kind in ("read", "shared") else fcntl.LOCK_EX
    while True:
        try:
            fcntl.lockf(opened, how | fcntl.LOCK_NB)
            return
        except OSError as cause:
            if not waits or cause.errno not in (errno.EACCES, errno.EAGAIN):
                raise file_error(cause, "lock", "source_sink", file) from None
        sleep(_LOCK_SECONDS)
        m.poll()


@builtin("open", unsafe=True)
def open_(m: Machine, file: Term, mode: Term, stream: Term, settings: Term = NIL) -> bool:
    if type(file) is Var:
        raise instantiation_error()
    if atom(mode) not in _MODES:
        raise domain_error("io_mode", mode)
    if type(stream) is not Var:
        raise error(("uninstantiation_error", stream))
    return m.unify(stream, open_file(m, file, mode, options(settings)).handle)


@builtin("open_string")
def open_string(m: Machine, content: Term, stream: Term) -> bool:
    opened = Input(m.program.state(Streams), text(content))
    if max(opened.text, default="") <= "\xff":
        opened.encoding = "iso_latin_1"
    return m.unify(stream, opened.handle)


@builtin("open_null_stream")
def open_null_stream(m: Machine, stream: Term) -> bool:
    return m.unify(stream, Output(m.program.state(Streams)).handle)


@builtin("close")
def close_(m: Machine, stream: Term, settings: Term = NIL) -> bool:
    force = boolean(options(settings).get("force", "false"))
    try:
        close(m, find(m, stream))
    except Thrown:
        if not force:
            raise
    return True


@builtin("current_input")
def current_input(m: Machine, stream: Term) -> bool:
    return _is(m, stream, m.program.state(Streams).input)


@builtin("current_output")
def current_output(m: Machine, stream: Term) -> bool:
    return _is(m, stream, sink(m))


def _is(m: Machine, term: Term, stream: Stream) -> bool:
    return m.unify(term, stream.handle) if type(term) is Var else find(m, term) is stream


@builtin("set_input")
def set_input(m: Machine, stream: Term) -> bool:
    select(m, find_input(m, stream))
    return True


@builtin("set_output")
def set_output(m: Machine, stream: Term) -> bool:
    select(m, sink(m, stream))
    return True


def _switch(m: Machine, target: Term, mode: str) -> bool:
    """Make a stream current, or a file: one that was switched to before is still open."""
    streams = m.program.state(Streams)
    reading = mode == "read"
    is_alias = type(target) is str and (target == "user" or target in streams.aliases)
    if is_alias or type(target) is Handle:
        select(m, find_input(m, target) if reading else sink(m, target))
        return True
    path = path_of(target)
    if m.program.sandbox:
        raise permission_error("open", "sandboxed_file", target)
    for stream in list(streams.suspended):
        if stream.file_name == path and isinstance(stream, Input) == reading:
            break
    else:
        stream = open_file(m, target, mode, {})
        streams.suspended[stream] = streams.input if reading else sink(m)
    select(m, stream)
    return True


def _switch_back(m: Machine, stream: Stream) -> bool:
    previous = m.program.state(Streams).suspended.get(stream)
    close(m, stream)
    if previous is not None and not previous.closed:
        select(m, previous)
    return True


@builtin("see")
def see(m: Machine, target: Term) -> bool:
    return _switch(m, target, "read")


@builtin("tell")
def tell(m: Machine, target: Term) -> bool:
    return _switch(m, target, "write")


@builtin("append")
def append(m: Machine, target: Term) -> bool:
    return _switch(m, target, "append")


@builtin("seen")
def seen(m: Machine) -> bool:
    return _switch_back(m, m.program.state(Streams).input)


@builtin("told")
def told(m: Machine) -> bool:
    return _switch_back(m, sink(m))


@builtin("seeing")
def seeing(m: Machine, stream: Term) -> bool:
    streams = m.program.state(Streams)
    return m.unify(stream, "user" if streams.input is streams.stdin else streams.input.handle)


@builtin("telling")
def telling(m: Machine, stream: Term) -> bool:
    output = sink(m)
    return m.unify(stream, "user" if output is m.program.state(Streams).stdout else output.handle)
