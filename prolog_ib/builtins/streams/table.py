"""The streams of one program, and how a built-in finds the one that it is given."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from prolog_ib.builtins.streams.inputs import Input, StandardInput
from prolog_ib.builtins.streams.outputs import Capture, Output, StandardError, StandardOutput
from prolog_ib.builtins.streams.stream import Stream
from prolog_ib.engine.registry import Function, builtin
from prolog_ib.terms import Handle, Term, Var, deref
from prolog_ib.terms.errors import (
    domain_error,
    existence_error,
    instantiation_error,
    permission_error,
)

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program

REDIRECT = "output"  # in `m.local`: the current output, inside `with_output_to/2`


class Streams:
    def __init__(self) -> None:
        self.stdout = StandardOutput(self, "stdout", 1)
        self.stderr = StandardError(self, "stderr", 2)
        self.stdin = StandardInput(self, self.stdout)
        self.standard: dict[str, Stream] = {
            "user_input": self.stdin,
            "user_output": self.stdout,
            "user_error": self.stderr,
        }
        self.aliases = dict(self.standard)
        self.files: list[Stream] = []  # the open ones
        self.input: Input = self.stdin
        self.output: Output = self.stdout
        self.suspended: dict[Stream, Stream] = {}  # what `seen/0` and `told/0` go back to

    def __getstate__(self) -> dict[str, Any]:
        """A copy has no open files."""
        aliases = {name: each for name, each in self.aliases.items() if each not in self.files}
        return self.__dict__ | {
            "aliases": self.standard | aliases,
            "files": [],
            "input": self.stdin if self.input in self.files else self.input,
            "output": self.stdout if self.output in self.files else self.output,
            "suspended": {},
        }

    def known(self) -> list[Stream]:
        return list(dict.fromkeys([*self.standard.values(), *self.aliases.values(), *self.files]))


def fresh_line(program: Program) -> None:
    """End the line on standard output, if the program has left one unfinished."""
    stdout = program.state(Streams).stdout
    stdout.follow()
    if stdout.column:
        stdout.write("\n")


def find(m: Machine, term: Term) -> Stream:
    """The open stream that a handle or an alias names."""
    streams = m.program.state(Streams)
    term = deref(term)
    if type(term) is str:
        stream = streams.aliases.get(term)
        if term == "current_output":
            stream = sink(m)
        elif term == "current_input":
            stream = streams.input
    elif type(term) is Handle and isinstance(term.value, Stream):
        stream = term.value
    elif type(term) is Var:
        raise instantiation_error()
    else:
        raise domain_error("stream_or_alias", term)
    if stream is None or stream.closed or stream.owner is not streams:
        raise existence_error("stream", term)
    return stream


def sink(m: Machine, term: Term = None) -> Output:
    """The output stream that `term` names, or else the current one."""
    if term is None:
        return m.local.get(REDIRECT) or m.program.state(Streams).output
    stream = find(m, "user_output" if type(term) is str and term == "user" else term)
    if not isinstance(stream, Output):
        raise permission_error("output", "stream", term)
    return stream


def find_input(m: Machine, term: Term) -> Input:
    stream = find(m, "user_input" if type(term) is str and term == "user" else term)
    if not isinstance(stream, Input):
        raise permission_error("input", "stream", term)
    return stream


def source(m: Machine, term: Term = None) -> Input:
    """The input stream that `term` names, or else the current one, ready to be read."""
    stream = m.program.state(Streams).input if term is None else find_input(m, term)
    if type(stream) is StandardInput:
        if m.program.sandbox:
            raise permission_error("input", "sandboxed_stream", "user_input")
        stream.follow()
    return stream


def select(m: Machine, stream: Stream) -> None:
    """Make a stream the current input or the current output."""
    if isinstance(stream, Input):
        m.program.state(Streams).input = stream
    elif REDIRECT in m.local:
        m.local[REDIRECT] = stream
    elif isinstance(stream, Output):
        m.program.state(Streams).output = stream


def close(m: Machine, stream: Stream) -> None:
    """Close a stream. Where it was in use, a standard one takes its place."""
    streams = m.program.state(Streams)
    if stream not in streams.standard.values():
        with m.program.lock:
            kept = {name: each for name, each in streams.aliases.items() if each is not stream}
            streams.aliases = streams.standard | kept
            streams.files = [each for each in streams.files if each is not stream]
            streams.suspended.pop(stream, None)
            if streams.input is stream:
                streams.input = streams.stdin
            if streams.output is stream:
                streams.output = streams.stdout
        if m.local.get(REDIRECT) is stream:
            m.local[REDIRECT] = streams.stdout
    stream.close()


def begin_capture(m: Machine) -> Capture:
    """Collect this query's current output, until `end_capture`."""
    capture = Capture(m.program.state(Streams), m.reserve)
    capture.previous = m.local.get(REDIRECT)
    m.local[REDIRECT] = capture
    return capture


def end_capture(m: Machine, capture: Capture) -> None:
    close(m, capture)
    if capture.previous is None:
        m.local.pop(REDIRECT, None)
    else:
        m.local[REDIRECT] = capture.previous


def stream_builtin(*names: str) -> Callable[[Function], Function]:
    """Declare `function(m, stream, *args)`, and its form without a stream, which passes None."""

    def register(function: Function) -> Function:
        forms: list[Callable[..., bool]] = [
            lambda m: function(m, None),
            lambda m, first: function(m, None, first),
            lambda m, first, second: function(m, None, first, second),
        ]
        builtin(*names)(forms[function.__code__.co_argcount - 2])
        return builtin(*names)(function)

    return register
