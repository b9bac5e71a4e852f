"""Where each subterm stands in the text."""

from __future__ import annotations

from typing import NamedTuple

from prolog_ib.syntax.brackets import Token
from prolog_ib.syntax.builder import Builder


class Span(NamedTuple):
    """The offsets of a term, with any brackets round it, and the spans of its arguments."""

    start: int
    end: int
    args: tuple[Span, ...] = ()


class SpanBuilder(Builder):
    """Builds spans in place of terms, for a clause that starts at `base`."""

    def __init__(self, base: int) -> None:
        self.base = base

    def leaf(self, token: Token) -> Span:
        return Span(self.base + token.start_pos, self.base + token.end)

    def compound(self, name: str, args: list[Span], token: Token) -> Span:
        start, end, _ = self.leaf(token)
        return Span(min(start, args[0].start), max(end, args[-1].end), tuple(args))

    def sequence(self, items: list[Span], tail: Span | None, group: Token) -> Span:
        end = self.base + group.end
        tail = tail or Span(end - 1, end)
        for item in reversed(items):
            tail = Span(item.start, end, (item, tail))
        return self.bracketed(tail, group)

    def bracketed(self, term: Span, group: Token) -> Span:
        return self.leaf(group)._replace(args=term.args)
