"""What `read_term/2` can tell about the text: where subterms and comments stand."""

from __future__ import annotations

from collections.abc import Iterator

from prolog_ib.syntax.brackets import Token, nest, tokenize
from prolog_ib.syntax.builder import Builder
from prolog_ib.syntax.operators import Operators
from prolog_ib.syntax.precedence import Resolver
from prolog_ib.syntax.scan import comment_end, skip_layout, skip_term
from prolog_ib.terms import Term, make_list


class _Positions(Builder):
    """Builds the terms of the option `subterm_positions`. Each starts with its two offsets."""

    def __init__(self, base: int) -> None:
        self.base = base

    def _ends(self, token: Token) -> tuple[int, int]:
        return self.base + token.start_pos, self.base + token.end

    def leaf(self, token: Token) -> Term:
        return ("string_position" if token.type == "STRING" else "-", *self._ends(token))

    def compound(self, name: str, args: list[Term], token: Token) -> Term:
        start, end = self._ends(token)
        if token.type == "CURLY":
            return ("brace_term_position", start, end, args[0])
        whole = min(start, args[0][1]), max(end, args[-1][2])
        return ("term_position", *whole, start, start + len(token.text), make_list(args))

    def sequence(self, items: list[Term], tail: Term, group: Token) -> Term:
        return ("list_position", *self._ends(group), make_list(items), tail or "none")

    def bracketed(self, term: Term, group: Token) -> Term:
        return ("parentheses_term_position", *self._ends(group), term)


def subterm_positions(text: str, operators: Operators, base: int) -> Term:
    """Of the first clause of a text that starts at the offset `base`."""
    start = skip_layout(text, 0)
    source = text[start : skip_term(text, start)]
    return Resolver(source, operators, _Positions(base + start)).resolve(nest(source))


def comments(text: str) -> Iterator[tuple[int, str]]:
    """The offset and text of each comment up to the end of the first clause."""
    start = skip_layout(text, 0)
    source = text[: skip_term(text, start)]
    at = 0
    for stop, end in [*((each.start_pos, each.end) for each in tokenize(source)), (len(source), 0)]:
        while at < stop:
            after = at + 1
            if source.startswith("/*", at):
                after = comment_end(source, at) or stop
            elif source[at] == "%":
                after = _line_end(source, at)
                while source.startswith("\n%", after):  # lines that follow each other are one
                    after = _line_end(source, after + 1)
            if source[at] in "/%":
                yield at, source[at:after]
            at = after
        at = end


def _line_end(text: str, start: int) -> int:
    end = text.find("\n", start)
    return len(text) if end < 0 else end
