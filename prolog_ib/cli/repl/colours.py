"""Syntax colours for text that is still being typed, and so need not be well formed."""

from __future__ import annotations

import re
from collections.abc import Callable

from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.formatted_text.utils import split_lines
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.styles import Style

STYLE = Style.from_dict(
    {
        "command": "ansiblue bold",
        "comment": "ansibrightblack",
        "functor": "bold",
        "number": "ansimagenta",
        "quoted": "ansigreen",
        "variable": "ansicyan",
    }
)

_TOKEN = re.compile(
    r"""
      (?P<command> \A\s*:[a-z]+ )
    | (?P<comment> %[^\n]* | /\*.*?(?:\*/|\Z) )
    | (?P<number>  0'(?:\\.|''|.)? | \d+(?:'\w+|\.\d+(?:[eE][-+]?\d+)?|\w*) )
    | (?P<quoted>  (?P<quote>['"`]) (?:\\(?:x[0-9a-fA-F]+\\|[0-7]+\\|.)|.)*? (?:(?P=quote)|\Z) )
    | (?P<name>    \w+ )
    | .
    """,
    re.VERBOSE | re.DOTALL,
)


class PrologLexer(Lexer):
    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        tokens: StyleAndTextTuples = [
            (_style(token), token[0]) for token in _TOKEN.finditer(document.text)
        ]
        return list(split_lines(tokens)).__getitem__


def _style(token: re.Match[str]) -> str:
    if token.lastgroup != "name":
        return f"class:{token.lastgroup}" if token.lastgroup else ""
    if token[0][0].isupper() or token[0][0] == "_":
        return "class:variable"
    return "class:functor" if token.string.startswith("(", token.end()) else ""
