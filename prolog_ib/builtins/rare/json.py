"""JSON as terms: `json([Name=Value, ...])`, lists, numbers, atoms and `@(Constant)`."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from prolog_ib.builtins.arguments import (
    atomic_text,
    boolean,
    code_list,
    expected,
    natural,
    one_of,
    options,
)
from prolog_ib.builtins.streams.inputs import Input
from prolog_ib.builtins.streams.table import sink, source
from prolog_ib.builtins.streams.writing import plain
from prolog_ib.cells import with_cells
from prolog_ib.engine.registry import builtin
from prolog_ib.syntax import format_number
from prolog_ib.terms import (
    NIL,
    Str,
    Term,
    Var,
    compare,
    deref,
    is_compound,
    is_cyclic,
    list_items,
    make_list,
    split_list,
)
from prolog_ib.terms.errors import Thrown, error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_CONSTANTS = {"true": True, "false": False, "null": None}
_PIECE = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_START = re.compile(r"\s*+(?:(?=[\[{\"])|([\w.+-]++|.))", re.DOTALL)


def _constants(settings: dict[str, Term]) -> dict[str, Term]:
    return {name: settings.get(name, ("@", name)) for name in _CONSTANTS}


def _value_end(text: str, start: int) -> int | None:
    """Where the first value ends, so that no more of a stream is waited for than it takes."""
    first = _START.match(text, start)
    if first is None or first[1]:
        return first.end() if first and first.end() < len(text) else None
    depth = 0
    for piece in _PIECE.finditer(text, start):
        depth += (piece[0] in "[{") - (piece[0] in "]}")
        if depth == 0 and (piece[0][0] != '"' or piece.end() < len(text)):
            return piece.end()
    return None


def _syntax_error(stream: Input, what: str) -> Thrown:
    place = ("stream", stream.handle, stream.line, stream.column, stream.chars)
    return error(("syntax_error", ("json", what)), place)


@builtin("json_read")
def json_read(m: Machine, origin: Term, term: Term, wanted: Term = NIL) -> bool:
    stream, settings = source(m, origin), options(wanted, refused="qqdict")
    form = one_of("string", settings.get("string", "atom"), "atom string codes")
    constants = {_CONSTANTS[name]: value for name, value in _constants(settings).items()}

    def converted(value: Any) -> Term:
        if type(value) is str:
            return (
                value if form == "atom" else Str(value) if form == "string" else code_list(m, value)
            )
        if type(value) is list:
            return make_list([converted(item) for item in value])
        return constants[value] if value is None or type(value) is bool else value

    def pairs(found: list[tuple[str, Any]]) -> Term:
        m.glance()
        return ("json", make_list([("=", name, converted(value)) for name, value in found]))

    def refuse(constant: str) -> None:
        raise json.JSONDecodeError(constant, "", 0)

    content = stream.peek_through(m, _value_end)
    if not content.strip() and settings.get("end_of_file", "error") != "error":
        stream.consume(content)
        return m.unify(term, settings["end_of_file"])
    try:
        value = json.loads(content, object_pairs_hook=pairs, parse_constant=refuse, strict=False)
    except json.JSONDecodeError as mistake:
        stream.consume(content[: mistake.pos + 1])
        has_ended = mistake.pos >= len(content)
        raise _syntax_error(
            stream, "unexpected_end_of_file" if has_ended else "illegal_json"
        ) from None
    stream.consume(content)
    return m.unify(term, with_cells(m.program.mutable, converted(value)))


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("</", "<\\/")


class _Group:
    """An object or an array. Each part is what goes before a value, and the value."""

    def __init__(self, brackets: str, parts: list[tuple[str, str | _Group]]) -> None:
        self.brackets, self.parts = brackets, parts
        sizes = (len(key) + bool(key) + len(value) + 2 for key, value in parts)
        self.width = max(2, sum(sizes))  # as SWI-Prolog reckons it

    def __len__(self) -> int:
        return self.width


class _JsonLayout:
    def __init__(self, m: Machine, wanted: Term) -> None:
        settings = options(wanted)
        self.m, self.constants = m, _constants(settings)
        self.takes_anything = boolean(settings.get("serialize_unknown", "false"))
        sizes = {"width": 72, "step": 2, "tab": 8, "indent": 0}
        self.width, self.step, self.tab, self.indent = (
            natural(settings.get(name, default)) for name, default in sizes.items()
        )

    def node(self, term: Term) -> str | _Group:
        term = deref(term)
        self.m.glance()
        for name, constant in self.constants.items():
            if not compare(term, constant):
                return name
        if type(term) is int or type(term) is float:
            return format_number(term)
        if type(term) is str or type(term) is Str:
            return _quoted(atomic_text(term))
        if is_compound(term, "json", 1):
            return _Group("{}", [self._member(pair) for pair in list_items(term[1])])
        items, tail = split_list(term)
        if tail is NIL:
            return _Group("[]", [("", self.node(item)) for item in items])
        if self.takes_anything and type(term) is not Var:
            return _quoted(plain(self.m, term))
        raise expected("json_term", term)

    def _member(self, pair: Term) -> tuple[str, str | _Group]:
        if is_compound(pair, "=", 2) or is_compound(pair, "-", 2):
            pair = pair[1:]
        elif type(pair) is not tuple or len(pair) != 2:
            raise expected("pair", pair)
        return _quoted(atomic_text(pair[0])) + ":", self.node(pair[1])

    def _line(self, indent: int) -> str:
        tabs, spaces = divmod(indent, self.tab) if self.tab > 1 else (0, indent)
        self.m.reserve(indent)
        return "\n" + "\t" * tabs + " " * spaces

    def pieces(self, node: str | _Group, indent: int, starts_line: bool) -> Iterator[str]:
        if isinstance(node, str):
            yield node
            return
        yield node.brackets[0] if starts_line else " " + node.brackets[0]
        fits = not self.width or not node.parts or indent + node.width <= self.width
        inner = indent if fits else indent + self.step
        for index, (key, value) in enumerate(node.parts):
            yield ("," if index else "") + ((" " if index else "") if fits else self._line(inner))
            yield key
            yield from self.pieces(value, inner, not fits and not key)
        if not fits:
            yield self._line(indent)
        yield " ]" if fits and node.parts and node.brackets == "[]" else node.brackets[1]


@builtin("json_write")
def json_write(m: Machine, target: Term, term: Term, wanted: Term = NIL) -> bool:
    stream, layout = sink(m, target), _JsonLayout(m, wanted)
    if is_cyclic(term):
        raise type_error("acyclic_term", term)
    stream.follow()
    starts_line = stream.column <= layout.indent
    stream.write("".join(layout.pieces(layout.node(term), layout.indent, starts_line)))
    return True
