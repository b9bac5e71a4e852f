"""What to tell a beginner about a syntax error."""

from __future__ import annotations

from prolog_ib.syntax.brackets import Token, tokenize
from prolog_ib.syntax.mistake import Mistake

_TYPOGRAPHIC = dict.fromkeys("\u2018\u2019\u201a\u00b4\u2032", "'") | dict.fromkeys(
    "\u201c\u201d\u201e\u00ab\u00bb", '"'
)
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_FINITE_DOMAIN = r"#= #\= #< #> #=< #>= #<==> #==> #<== #\/ #/\ #\ in ins in_set .."
_MEANT = {
    "<=": "=<",
    "=!": "\\=",
    "<>": "\\=",
    "/=": "\\=",
    "=/=": "=\\=",
    "&&": ",",
    "&": ",",
    "and": ",",
    "or": ";",
    "<-": ":-",
    "-:": ":-",
    "if": ":-",
}
_NEXT = {
    "FUNCTOR": "an operator, `,` or `)`",
    "PAREN": "an operator, `,` or `)`",
    "LIST": "an operator, `,`, `|` or `]`",
    "CURLY": "an operator, `,` or `}`",
    "CLAUSE": "an operator, `,` or the final `.`",
}


def _shown(token: Token) -> str:
    text = token.text.splitlines()[0]
    return f"`{text}`" if len(text) <= 30 else f"`{text[:27]}...`"


def _word_hint(source: str, before: Token, token: Token) -> str | None:
    """Advice about two neighbours that no operator joins."""
    touching = before.end == token.start_pos
    if token.text in _FINITE_DOMAIN.split():
        return (
            f"{_shown(token)} is not an operator: "
            "for constraints on integers, put `:- use_module(library(clpfd)).` above"
        )
    if token.text in _MEANT:
        return f"{_shown(token)} is not an operator; did you mean `{_MEANT[token.text]}`?"
    if source.startswith("!=", token.start_pos):
        return "`!=` is not an operator; did you mean `\\=`, or `=\\=` for numbers?"
    if token.text == ".":
        if touching and before.type == "VARIABLE" and source[token.end : token.end + 1].islower():
            return "dicts are not supported; a `.` that ends a clause needs a space after it"
        return "expected a space or a new line after the `.` that ends a clause"
    if before.text == "not" and before.type == "NAME":
        return "`not` is not an operator; write `\\+ Goal` or `not(Goal)`"
    if token.type == "PAREN" and before.type == "NAME" and before.text != "!":
        return f"expected no space between {_shown(before)} and its `(`"
    if token.type == "PAREN" and before.type == "VARIABLE" and touching:
        return (
            f"{_shown(before)} is a variable, so it cannot take arguments; "
            "start a name with a lower-case letter, or use call/N"
        )
    if (
        (token.text == "{}" or token.type == "CURLY")
        and touching
        and before.type in ("NAME", "VARIABLE")
    ):
        return "dicts are not supported"
    return None


def operator_expected(source: str, token: Token, group: Token) -> Mistake:
    """`token` follows a complete term in `group`."""
    before = group.items[group.items.index(token) - 1]
    if reason := _word_hint(source, before, token):
        return Mistake(reason, token.start_pos)
    if group.type == "CLAUSE" and "\n" in source[before.end : token.start_pos]:
        reason = "expected `.` to end the clause, or `,` to go on, at the end of this line"
        return Mistake(reason, before.end)
    return Mistake(f"expected {_NEXT[group.type]} before {_shown(token)}", token.start_pos)


def term_expected(source: str, offset: int, operator: Token | None) -> Mistake:
    if operator is not None:
        return Mistake(f"expected a term after {_shown(operator)}", operator.end)
    return Mistake(f"expected a term before `{source[offset : offset + 1] or '.'}`", offset)


def priority_clash(operator: Token) -> Mistake:
    reason = f"operator priority clash: expected brackets round an operand of {_shown(operator)}"
    if operator.text in (":-", "-->"):
        reason += ", or a `.` to end the clause before it"
    return Mistake(reason, operator.start_pos)


def unclosed(source: str, offset: int) -> Mistake:
    """A quote or a comment opens at `offset`, and does not close."""
    if source[offset] == "/":
        reason = "this comment is never closed: expected a `*/` for it, and for each `/*` in it"
        return Mistake(reason, offset)
    return Mistake(f"this quote is never closed: expected another {source[offset]}", offset)


def root_cause(source: str, mistake: Mistake) -> tuple[Mistake, bool]:
    """A likelier cause of a mistake, if there is one, and whether it is a quote left open."""
    for token in tokenize(source):
        start, first = token.start_pos, token.text[0]
        if first in "'\"`":
            runs_on = "\n" in token.text.replace("\\\n", "") and start <= mistake.offset
            if token.type == "STRAY" or (runs_on and ")" in token.text.partition("\n")[0]):
                return unclosed(source, start), True
        elif token.type in ("NAME", "FUNCTOR"):
            for offset, char in enumerate(token.text, start):
                if char in _TYPOGRAPHIC:
                    reason = f"{char} is a typographic quote: expected the plain quote "
                    return Mistake(reason + _TYPOGRAPHIC[char], offset), False
                if char in _DASHES:
                    reason = f"{char} is a typographic dash: expected the plain `-`"
                    return Mistake(reason, offset), False
        if start > mistake.offset + 1000:
            break
    return mistake, False
