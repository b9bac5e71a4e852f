"""Files in memory: library(memfile)."""

from __future__ import annotations

from io import BufferedReader, BytesIO
from typing import TYPE_CHECKING, Any

from prolog_ib.builtins.arguments import (
    atom,
    boolean,
    code_list,
    expected,
    natural,
    one_of,
    options,
    text,
)
from prolog_ib.builtins.streams.encodings import CODECS, encoding_named
from prolog_ib.builtins.streams.inputs import FileInput
from prolog_ib.builtins.streams.outputs import FileOutput
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.builtins.streams.table import Streams
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import NIL, Handle, Str, Term, Var
from prolog_ib.terms.errors import domain_error, instantiation_error, permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_CHECKED_FROM = 1 << 20  # bytes


class _MemoryFile:
    def __init__(self, data: bytes = b"", is_fixed: bool = False) -> None:
        self.data = data
        self.is_fixed = is_fixed
        self.encoding = "utf8"
        self.is_open = self.is_freed = False

    def text(self, encoding: Term = None) -> str:
        name = self.encoding if encoding is None else encoding_named(atom(encoding))
        return self.data.decode(CODECS[name], "surrogateescape")

    def replace(self, handle: Term, start: int, end: int, new: str) -> bool:
        old = self.text()
        if self.is_fixed:
            raise permission_error("modify", "memory_file", handle)
        if start > len(old):
            raise domain_error("offset", start)
        self.data = (old[:start] + new + old[end:]).encode(CODECS[self.encoding], "surrogateescape")
        return True


class _Buffer(BytesIO):
    """The bytes of a memory file while it is open. Closing hands them back."""

    def __init__(self, m: Machine, file: _MemoryFile, frees: bool) -> None:
        super().__init__(file.data)
        self.file, self.frees, self.reserve, self.checked = file, frees, m.reserve, _CHECKED_FROM
        file.is_open = True

    def write(self, data: Any) -> int:
        if (size := self.tell() + len(data)) > self.checked:
            self.reserve(size)
            self.checked = 2 * size
        return super().write(data)

    def close(self) -> None:
        if not self.closed:
            self.file.data = b"" if self.frees else self.getvalue()
            self.file.is_open, self.file.is_freed = False, self.frees or self.file.is_freed
        super().close()


def _file(handle: Term, action: str = "access") -> _MemoryFile:
    if type(handle) is not Handle or type(handle.value) is not _MemoryFile:
        raise expected("memory_file", handle)
    if handle.value.is_freed:
        raise permission_error("access", "freed_memory_file", handle)
    if handle.value.is_open and action != "free":
        raise permission_error(action, "memory_file", handle)
    return handle.value


@builtin("new_memory_file")
def new_memory_file(m: Machine, handle: Term) -> bool:
    return m.unify(handle, Handle(_MemoryFile(), "memory_file"))


@builtin("atom_to_memory_file")
def atom_to_memory_file(m: Machine, content: Term, handle: Term) -> bool:
    file = _MemoryFile(text(content).encode("utf-8", "surrogateescape"), is_fixed=True)
    return m.unify(handle, Handle(file, "memory_file"))


@builtin("free_memory_file")
def free_memory_file(m: Machine, handle: Term) -> bool:
    file = _file(handle, "free")
    file.data, file.is_freed = b"", True
    return True


@builtin("open_memory_file")
def open_memory_file(
    m: Machine, handle: Term, mode: Term, opened: Term, wanted: Term = NIL
) -> bool:
    file, settings, streams = _file(handle, "open"), options(wanted), m.program.state(Streams)
    if one_of("io_mode", mode, "read write append update") != "read" and file.is_fixed:
        raise permission_error("modify", "memory_file", handle)
    encoding = encoding_named(atom(settings.get("encoding", file.encoding)))
    buffer = _Buffer(m, file, boolean(settings.get("free_on_close", "false")))
    stream: Stream
    if mode == "read":
        stream = FileInput(streams, BufferedReader(buffer), None)
    else:
        buffer.seek(len(file.data) if mode == "append" else 0)
        if mode == "write":
            buffer.truncate()
        stream, file.encoding = FileOutput(streams, buffer, None, mode), encoding
    stream.encoding = encoding
    return m.unify(opened, stream.handle)


@builtin("size_memory_file")
def size_memory_file(m: Machine, handle: Term, size: Term, encoding: Term = None) -> bool:
    return m.unify(size, len(_file(handle, "size").text(encoding)))


@builtin("memory_file_to_atom")
def memory_file_to_atom(m: Machine, handle: Term, content: Term, encoding: Term = None) -> bool:
    return m.unify(content, _file(handle, "to_atom").text(encoding))


@builtin("memory_file_to_string")
def memory_file_to_string(m: Machine, handle: Term, content: Term, encoding: Term = None) -> bool:
    return m.unify(content, Str(_file(handle, "to_atom").text(encoding)))


@builtin("memory_file_to_codes")
def memory_file_to_codes(m: Machine, handle: Term, content: Term, encoding: Term = None) -> bool:
    return m.unify(content, code_list(m, _file(handle, "to_atom").text(encoding)))


@builtin("insert_memory_file")
def insert_memory_file(m: Machine, handle: Term, offset: Term, new: Term) -> bool:
    return _file(handle, "insert").replace(handle, natural(offset), offset, text(new))


@builtin("delete_memory_file")
def delete_memory_file(m: Machine, handle: Term, offset: Term, length: Term) -> bool:
    return _file(handle, "delete").replace(handle, natural(offset), offset + natural(length), "")


@builtin("memory_file_substring")
def memory_file_substring(
    m: Machine, handle: Term, before: Term, length: Term, after: Term, part: Term
) -> bool:
    whole, wanted = _file(handle).text(), (before, length, after)
    known = [natural(size) for size in wanted if type(size) is not Var]
    if len(known) < 2:
        raise instantiation_error()
    sizes = [len(whole) - sum(known) if type(size) is Var else size for size in wanted]
    if min(sizes) < 0 or sum(sizes) != len(whole):
        return False
    return all(map(m.unify, wanted, sizes)) and m.unify(part, Str(whole[sizes[0] :][: sizes[1]]))
