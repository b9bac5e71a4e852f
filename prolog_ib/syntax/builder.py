"""Makes terms from the tokens and the structure that the precedence pass finds."""

from __future__ import annotations

from collections.abc import Mapping
from sys import intern

from prolog_ib.syntax.brackets import Token
from prolog_ib.syntax.numbers import number_value
from prolog_ib.syntax.quoting import unescape
from prolog_ib.terms import CONS, NIL, Str, Term, Var, fresh, make_list


def atom_name(token: Token) -> str:
    text = token.text
    if text[0] == "'":
        text = unescape(text[1:-1], "'", token.start_pos + 1)
    elif text[0] in "[{":
        text = text[0] + text[-1]
    return intern(text)


def text_term(text: str, form: Term) -> Term:
    """Quoted text, in the form that a flag such as `double_quotes` names."""
    if form == "codes":
        return make_list([ord(char) for char in text])
    if form == "chars":
        return make_list(text)
    return intern(text) if form == "atom" else Str(text)


class Builder:
    """Builds the term of one clause."""

    def __init__(self, flags: Mapping[str, Term]) -> None:
        self.flags = flags
        self.names: dict[str, Var] = {}
        self.repeated: set[str] = set()

    def leaf(self, token: Token) -> Term:
        kind, text = token.type, token.text
        if kind == "VARIABLE":
            if self.flags.get("var_prefix") is True and text[0] != "_":
                return intern(text)
            if text in self.names:
                self.repeated.add(text)
                return self.names[text]
            var = fresh()
            if text != "_":
                self.names[text] = var
            return var
        if kind == "NUMBER":
            return number_value(text, token.start_pos)
        if kind == "STRING":
            flag, default = ("back_quotes", "codes") if text[0] == "`" else ("double_quotes", "")
            content = unescape(text[1:-1], text[0], token.start_pos + 1)
            return text_term(content, self.flags.get(flag, default))
        return NIL if text[0] == "[" else atom_name(token)

    def compound(self, name: str, args: list[Term], token: Token) -> Term:
        """`token` is the operator, or the group that holds the arguments."""
        if name == "." and len(args) == 2 and self.flags.get("dotlists") is True:
            name = CONS
        return (name, *args)

    def sequence(self, items: list[Term], tail: Term, group: Token) -> Term:
        """A list. `tail` is None where there is no bar."""
        return make_list(items, NIL if tail is None else tail)

    def bracketed(self, term: Term, group: Token) -> Term:
        return term
