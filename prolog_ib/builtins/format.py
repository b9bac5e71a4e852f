"""`format/1,2,3`."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import list_text, text
from prolog_ib.builtins.format_numbers import NUMBER_DIRECTIVES, wrong_argument
from prolog_ib.builtins.streams.characters import repeated
from prolog_ib.builtins.streams.outputs import Output
from prolog_ib.builtins.streams.table import sink
from prolog_ib.builtins.streams.writing import (
    canonical,
    check_text_sink,
    deliver,
    output_of,
    plain,
    printed,
    quoted,
    with_options,
)
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import NIL, Str, Term, split_list
from prolog_ib.terms.errors import Thrown, error, existence_error, representation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

# The text before a directive, the directive's letter, and its numeric argument.
Directive = tuple[str, str, int | None]

_FROM_ARGUMENTS = -1  # the numeric argument `*`
_LONGEST_CACHED = 400
_FEW_PARTS = 8
_TERM_DIRECTIVES: dict[str, Callable[[Machine, Term], str]] = {
    "w": plain,
    "q": quoted,
    "p": printed,
    "k": canonical,
}


def _mistake(message: str) -> Thrown:
    return error(("format", message))


def _parse(template: str) -> list[Directive]:
    """The directives of a template. The last has no letter, and holds the closing text."""
    directives: list[Directive] = []
    literal, start = "", 0
    for match in re.finditer(r"(?s)~(\*|`.|[0-9]{1,18})?:?(.?)", template):
        argument, letter = match.groups()
        literal += template[start : match.start()]
        start = match.end()
        if letter == "~" or (letter == "n" and argument is None):
            literal += "~" if letter == "~" else "\n"
            continue
        count = None
        if argument == "*":
            count = _FROM_ARGUMENTS
        elif argument:
            count = ord(argument[1]) if argument[0] == "`" else int(argument)
        directives.append((literal, letter or "\0", count))
        literal = ""
    directives.append((literal + template[start:], "", None))
    return directives


_parse_cached = lru_cache(maxsize=512)(_parse)


class OwnDirectives(dict[str, tuple[Term, int]]):
    """The predicate, and its arity, that `format_predicate/2` has given each letter."""


class _Formatter:
    """One call of `format`. What it has made so far is in `parts`."""

    __slots__ = ("arguments", "column", "fills", "m", "measured", "parts", "stop")

    def __init__(self, m: Machine, column: int, arguments: Term) -> None:
        items, tail = split_list(arguments)
        self.m = m
        self.arguments = items[::-1] if tail is NIL else [arguments]
        self.parts: list[str] = []
        self.column = column  # the column after the first `measured` parts
        self.measured = 0
        self.stop = 0  # the column of the last column stop
        self.fills: list[tuple[int, str]] = []  # each `~t` since then: its part, its character

    def run(self, template: str) -> bool:
        parts, own = self.parts, self.m.program.states.get(OwnDirectives)
        parse = _parse_cached if len(template) <= _LONGEST_CACHED else _parse
        for literal, letter, count in parse(template):
            parts.append(literal)
            if count == _FROM_ARGUMENTS:
                count = self.take()
                if type(count) is not int or count < 0:
                    raise _mistake("no or negative integer for `*' argument")
            if own and letter in own:
                parts.append(self.call_own(count, *own[letter]))
            elif letter in _TERM_DIRECTIVES:
                parts.append(_TERM_DIRECTIVES[letter](self.m, self.take()))
            elif letter in NUMBER_DIRECTIVES:
                parts.append(NUMBER_DIRECTIVES[letter](self.m, letter, count, self.take()))
            elif letter:
                piece = self.directive(letter, count)
                if piece is None:
                    return False
                parts.append(piece)
        if self.arguments:
            raise _mistake("too many arguments")
        return True

    def text(self, start: int = 0) -> str:
        parts = self.parts[start:]
        if len(parts) > _FEW_PARTS:  # they may all be one long atom
            self.m.reserve(sum(map(len, parts)))
        return "".join(parts)

    def take(self) -> Term:
        if not self.arguments:
            raise _mistake("not enough arguments")
        return self.arguments.pop()

    def call_own(self, count: int | None, closure: Term, arity: int) -> str:
        given = ["default" if count is None else count, *(self.take() for _ in range(arity - 1))]
        return output_of(self.m, ("call", closure, *given)) or ""

    def directive(self, letter: str, count: int | None) -> str | None:
        """The text for a directive, or None if its goal fails."""
        match letter:
            case "a":
                atomic = self.take()
                if type(atomic) not in (str, Str, int, float):
                    raise wrong_argument(letter, atomic)
                return plain(self.m, atomic)
            case "s":
                return _string(self.take())[:count]
            case "c":
                code = self.take()
                if type(code) is not int or code < 0:
                    raise wrong_argument(letter, code)
                return repeated(self.m, _character(code), 1 if count is None else count)
            case "n":
                return repeated(self.m, "\n", count or 0)
            case "N":
                return "\n" if self.measure() else ""
            case "t":
                self.fills.append((len(self.parts), " " if count is None else _character(count)))
            case "|":
                self.pad_to(self.measure() if count is None else count)
            case "+":
                self.pad_to(self.stop + (8 if count is None else count))
            case "i":
                self.take()
            case "W":
                return with_options(self.m, self.take(), self.take())
            case "@":
                return output_of(self.m, self.take())
            case _:
                raise existence_error("format_character", letter)
        return ""

    def measure(self) -> int:
        """The column that the text has reached."""
        written = self.text(self.measured)
        if "\n" in written:
            self.column, written = 0, written.rpartition("\n")[2]
        first, *after_tabs = written.split("\t")
        self.column += len(first)
        for piece in after_tabs:  # SWI-Prolog's format counts a tab one short of its streams
            self.column = ((self.column + 1) | 7) + len(piece)
        self.measured = len(self.parts)
        return self.column

    def pad_to(self, stop: int) -> None:
        """Share the missing width among the fills; what is left over goes from the middle out."""
        width = max(0, stop - self.measure())
        self.parts.append("")
        fills = self.fills or [(len(self.parts) - 1, " ")]
        share, extra = divmod(width, len(fills))
        middle = len(fills) // 2 + 0.25  # of two that are as near, the right one comes first
        for rank, place in enumerate(sorted(range(len(fills)), key=lambda n: abs(n - middle))):
            index, char = fills[place]
            self.parts[index] = repeated(self.m, char, share + (rank < extra))
        self.measured = len(self.parts)
        self.stop = self.column = stop  # even if the text went past it, so later fields keep width
        self.fills = []


def _character(code: int) -> str:
    try:
        return chr(code)
    except (ValueError, OverflowError):
        raise representation_error("code_point") from None


def _string(term: Term) -> str:
    try:
        value = term if type(term) is str else list_text(term)
    except Thrown:
        value = None
    if value is None:
        raise wrong_argument("s", term)
    return value


def _template(term: Term) -> str:
    if type(term) is Str:
        return term.text
    if type(term) is int or type(term) is float:
        raise type_error("text", term)
    return text(term)


def formatted(m: Machine, template: Term, arguments: Term) -> str | None:
    """The text that `format/2` makes from column 0, or None if it fails."""
    formatter = _Formatter(m, 0, arguments)
    return formatter.text() if formatter.run(_template(template)) else None


def _write(m: Machine, stream: Output, template: Term, arguments: Term) -> bool:
    stream.follow()
    formatter = _Formatter(m, stream.column, arguments)
    try:
        return formatter.run(_template(template))
    finally:
        stream.write(formatter.text())  # what comes before a mistake is written too


@builtin("format")
def format_(m: Machine, template: Term, arguments: Term = NIL) -> bool:
    return _write(m, sink(m), template, arguments)


@builtin("format")
def format_to(m: Machine, target: Term, template: Term, arguments: Term) -> bool:
    if type(target) is not tuple:
        return _write(m, sink(m, target), template, arguments)
    check_text_sink(target)
    value = formatted(m, template, arguments)
    return value is not None and deliver(m, target, value)
