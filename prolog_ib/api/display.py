"""Answers as a table, for a notebook or for IPython in a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from prolog_ib.errors import PrologError
from prolog_ib.syntax import write_term
from prolog_ib.syntax.writer import variable_name
from prolog_ib.terms import Handle, Term, Var, list_items, variables

if TYPE_CHECKING:
    from prolog_ib.api.answers import Answer
    from prolog_ib.engine.program import Program

ROWS = 20
_DEPTH = 200  # a cell shows so many elements of a list, or levels of a term
_WIDTH = 2000  # characters


class _TooLong(Exception):
    pass


class AnswerTable:
    """`found` may end with an error, and has more than `limit` items if there are more."""

    def __init__(
        self, found: Sequence[Answer | PrologError], limit: int, program: Program, goal: str = ""
    ) -> None:
        self._program = program
        self.goal = goal and f"?- {goal}."
        rows = [self._row(each) for each in found[:limit] if not isinstance(each, PrologError)]
        self.columns = list(dict.fromkeys(column for row in rows for column in row))
        self.rows = [[row.get(column, "") for column in self.columns] for row in rows]
        if found and isinstance(found[-1], PrologError):
            self.note = f"Error: {found[-1]}"
        elif len(found) > limit:
            self.note = f"The first {limit:,}; there are more." if limit > 1 else "There are more."
        else:
            self.note = "" if self.columns else "true." if rows else "false."

    def _row(self, answer: Answer) -> dict[str, str]:
        terms = answer._terms
        names = {term: name for name, term in reversed(terms.items()) if type(term) is Var}
        others = [v for v in variables(("", *terms.values(), answer._residual)) if v not in names]
        names.update((var, f"_{variable_name(number)}") for number, var in enumerate(others))
        row = {name: self._text(term, names) for name, term in terms.items()}
        if goals := list_items(answer._residual):
            row["where"] = ", ".join(self._text(goal, names) for goal in goals)
        return row

    def _text(self, term: Term, names: dict[Var, str]) -> str:
        if type(term) is Handle and term.kind == "py":
            return str(term.value)[:_WIDTH]
        patience = iter(range(100))

        def poll() -> None:
            if next(patience, None) is None:
                raise _TooLong

        options: dict[str, Any] = {"quoted": True, "spacing": True, "names": names}
        try:
            text = write_term(term, self._program.operators, max_depth=_DEPTH, poll=poll, **options)
        except _TooLong:  # its parts are shared
            text = write_term(term, self._program.operators, max_depth=6, **options)
        return text if len(text) <= _WIDTH else f"{text[:_WIDTH]}..."

    def _repr_html_(self) -> str:
        parts = [_paragraph(self.goal)]
        if self.columns:
            body = "".join(_html_row("td", row) for row in self.rows)
            head = _html_row("th", self.columns)
            parts.append(f"<table><thead>{head}</thead><tbody>{body}</tbody></table>")
        return "".join([*parts, _paragraph(self.note)])

    def __repr__(self) -> str:
        table = [self.columns, *self.rows] if self.columns else []
        widths = [max(map(len, column)) for column in zip(*table)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        return "\n".join(filter(None, [self.goal, *lines, self.note]))


def _paragraph(text: str) -> str:
    return text and f"<pre>{escape(text)}</pre>"


def _html_row(tag: str, cells: list[str]) -> str:
    # <code> keeps MathJax away from a `$`.
    opening = f'<{tag} style="text-align:left"><code style="background:none">'
    return f"<tr>{''.join(f'{opening}{escape(cell)}</code></{tag}>' for cell in cells)}</tr>"
