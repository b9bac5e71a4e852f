"""The first pass: Lark turns one clause into tokens, nested by their brackets."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from prolog_ib.syntax.chars import outline
from prolog_ib.syntax.mistake import Mistake
from prolog_ib.syntax.scan import comment_end

if TYPE_CHECKING:
    from lark import Lark

MAX_DEPTH = 100_000  # brackets inside brackets

_CLOSERS = {"FUNCTOR": ")", "PAREN": ")", "LIST": "]", "CURLY": "}"}


class Token:
    """Lighter than Lark's own. An opening bracket comes to stand for its whole group."""

    __slots__ = ("end", "items", "start_pos", "text", "type")
    items: list[Token]  # what a group holds
    line = column = end_line = end_column = end_pos = None  # Lark asks the last token for these

    def __init__(self, type: str, text: str, start: int, end: int) -> None:
        self.type = type
        self.text = text
        self.start_pos = start
        self.end = end


class _Nesting:
    """What to build for each rule of the grammar."""

    def start(self, children: list[Any]) -> Any:
        return children[0]

    def items(self, children: list[Any]) -> Any:
        if not children:
            return []
        items, item = children
        items.append(item)
        return items

    def group(self, children: list[Any]) -> Any:
        opener, opener.items, closer = children
        opener.end = closer.end
        return opener


@cache
def _parser() -> Lark:
    from lark import Lark
    from lark.lexer import Lexer

    class Ready(Lexer):
        """Hands on the tokens that `tokenize` found with the grammar's terminals."""

        def __init__(self, configuration: object) -> None:
            pass

        def lex(self, tokens: Any) -> Any:  # type: ignore[override]
            return tokens

    with open(os.path.join(os.path.dirname(__file__), "prolog.lark"), encoding="utf-8") as file:
        grammar = file.read()
    return Lark(grammar, parser="lalr", lexer=Ready, transformer=_Nesting())


@cache
def _token_pattern() -> re.Pattern[str]:
    terminals = {terminal.name: terminal.pattern.to_regexp() for terminal in _parser().terminals}
    layout = terminals.pop("LAYOUT")
    terminals["NAME"] = rf"(?:{terminals['NAME']})\(?"
    choices = "|".join(f"(?P<{name}>{pattern})" for name, pattern in terminals.items())
    return re.compile(rf"(?:{layout})*(?:(?P<COMMENT>/\*)|{choices}|(?P<STRAY>.)|\Z)")


def tokenize(source: str) -> Iterator[Token]:
    """A FUNCTOR's text leaves out its bracket. What starts no token is a STRAY."""
    shape, match_at, end = outline(source), _token_pattern().match, 0
    while (match := match_at(shape, end)) and (kind := match.lastgroup):
        start, end = match.span(kind)
        if kind == "NAME" and source[end - 1] == "(":
            yield Token("FUNCTOR", source[start : end - 1], start, end)
        elif kind == "COMMENT":
            end = comment_end(source, start) or len(source)
        else:
            yield Token(kind, source[start:end], start, end)


def _stray(token: Token) -> Mistake:
    from unicodedata import name

    char = token.text
    if char in "'\"`":
        return Mistake(f"this quote is never closed: expected another {char}", token.start_pos)
    description = f"U+{ord(char):04X} {name(char, '')}".strip()
    return Mistake(f"the character {description} can only stand in quotes", token.start_pos)


def _checked(tokens: Iterable[Token]) -> Iterator[Token]:
    """The same tokens, until one shows what is wrong with them."""
    opened: list[tuple[int, str]] = []
    for token in tokens:
        if token.type in _CLOSERS:
            opened.append((token.end - 1, _CLOSERS[token.type]))
            if len(opened) > MAX_DEPTH:
                raise Mistake(f"brackets are nested more than {MAX_DEPTH:,} deep", token.end - 1)
        elif token.type.startswith("END_"):
            if not opened:
                raise Mistake(f"this `{token.text}` has no opening bracket", token.start_pos)
            _, closer = opened.pop()
            if closer != token.text:
                raise Mistake(f"expected `{closer}` before this `{token.text}`", token.start_pos)
        elif token.type == "STRAY":
            raise _stray(token)
        yield token
    if opened:
        offset, closer = opened[-1]
        reason = f"this bracket is never closed: expected `{closer}` before the end of the clause"
        raise Mistake(reason, offset)


def nest(source: str) -> list[Token]:
    """The outermost tokens and groups of a clause that lacks its final dot."""
    parser = _parser()
    tokens: Any = tokenize(source)
    if sum(map(source.count, "([{")) > MAX_DEPTH:
        tokens = iter(list(_checked(tokens)))  # refuse deep nesting before any of it is parsed
    try:
        items: Any = parser.parse(tokens)
    except _unexpected_token():
        list(_checked(tokenize(source)))  # says it in plainer words than Lark
        raise
    return items  # type: ignore[no-any-return]


def _unexpected_token() -> type[Exception]:
    from lark import UnexpectedToken

    return UnexpectedToken
