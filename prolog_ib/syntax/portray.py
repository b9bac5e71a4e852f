"""Clauses laid out as `listing/1` shows them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import TypeAlias

from prolog_ib.syntax.chars import SYMBOLS, outline
from prolog_ib.syntax.cycles import without_cycles
from prolog_ib.syntax.operators import STANDARD, Operators
from prolog_ib.syntax.writer import variable_name, write_term
from prolog_ib.terms import CONS, NIL, Term, Var, deref, is_compound, is_cyclic, split_list

#: Text, or a part still to lay out: the method for it, its term, column and highest priority.
_Part: TypeAlias = "str | tuple[Callable[[Term, int, int], list[_Part]], Term, int, int]"

_WIDTH = 78
_VARIABLE_WIDTH = 6  # SWI-Prolog measures a line before it names the variables
_MAX_COLUMN = 200  # what would begin further right is written on one line

#: Which arguments of the common meta-predicates are goals.
_GOAL_ARGUMENTS = {
    **dict.fromkeys([(name, 1) for name in ("call", "once", "ignore", "not", "time")], (1,)),
    **dict.fromkeys([("forall", 2), ("call_cleanup", 2)], (1, 2)),
    **dict.fromkeys([("findall", 3), ("findall", 4), ("aggregate_all", 3)], (2,)),
    **dict.fromkeys([("freeze", 2), ("when", 2), ("limit", 2), ("distinct", 2)], (2,)),
    **dict.fromkeys([("with_output_to", 2), ("call_with_time_limit", 2)], (2,)),
    ("catch", 3): (1, 3),
    ("setup_call_cleanup", 3): (1, 2, 3),
}


def _is_any(term: Term, *names: str) -> bool:
    term = deref(term)
    return type(term) is tuple and len(term) == 3 and term[0] in names


def _line(column: int) -> str:
    return "\n" + " " * column


def _joined(parts: Sequence[_Part], column: int) -> list[_Part]:
    """The parts one below the other, with commas."""
    comma = "," + _line(column)
    return [piece for part in parts for piece in (comma, part)][1:]


class _Layout:
    def __init__(self, operators: Operators, names: Mapping[Var, str]) -> None:
        self.operators = operators
        self.names = names
        self.blanks = dict.fromkeys(names, "_" * _VARIABLE_WIDTH)

    def text(self, clause: Term) -> str:
        pieces = []
        pending = self._clause(clause)[::-1]
        while pending:
            part = pending.pop()
            if isinstance(part, str):
                pieces.append(part)
                continue
            lay_out, term, column, limit = part
            if column > _MAX_COLUMN:
                pieces.append(self._flat(term, min(limit, 999)))
            else:
                pending += reversed(lay_out(deref(term), column, limit))
        return "".join(pieces)

    def _flat(self, term: Term, limit: int) -> str:
        return write_term(
            term,
            self.operators,
            quoted=True,
            numbervars=True,
            spacing=True,
            priority=limit,
            names=self.names,
        )

    def _priority(self, term: Term) -> int:
        """That of the operator that a term is written with, or 0."""
        definition = self.operators.principal(term)
        return definition[0] if definition else 0

    def _clause(self, term: Term) -> list[_Part]:
        if _is_any(term, ":-", "-->", "=>"):
            neck, head, body = term
            if neck == ":-" and type(deref(body)) is str and deref(body) == "true":
                return [self._flat(head, 1199)]
            return [self._flat(head, 1199), f" {neck}{_line(4)}", (self._body, body, 4, 1199)]
        if is_compound(term, ":-", 1) or is_compound(term, "?-", 1):
            return [term[0] + " ", (self._body, term[1], 3, 1199)]
        if _is_any(term, ",", ";", "->", "*->") or is_compound(term, "\\+", 1):
            return [(self._body, term, 0, 1200)]
        return [self._flat(term, 999)]

    def _body(self, term: Term, column: int, limit: int) -> list[_Part]:
        if _is_any(term, ";", "->", "*->"):
            return ["(   ", (self._branches, term, column, limit), _line(column) + ")"]
        if self._priority(term) > limit:
            return ["( ", (self._body, term, column + 2, 1200), _line(column) + ")"]
        if _is_any(term, ","):
            goals = [(self._body, term[1], column, 999), (self._body, term[2], column, 1000)]
            return _joined(goals, column)
        if is_compound(term, "\\+", 1) and "\\+" in self.operators.prefix:
            return ["\\+ ", (self._body, term[1], column + 3, 900)]
        if is_compound(term, "{}", 1):
            return ["{ ", (self._body, term[1], column + 2, 1200), _line(column) + "}"]
        if type(term) is tuple:
            goals_at = _GOAL_ARGUMENTS.get((term[0], len(term) - 1), ())
            if any(_is_any(term[index], ",", ";", "->", "*->") for index in goals_at):
                return self._stacked(term, column, goals_at)
        elif type(term) is str and term in self.operators:
            return [f"({self._flat(term, limit)})"]
        return self._data(term, column, limit if type(term) is tuple and len(term) == 3 else 999)

    def _branches(self, term: Term, column: int, limit: int) -> list[_Part]:
        if not _is_any(term, ";"):
            return self._branch(term, column, limit)
        first, rest = (self._branch, term[1], column, 0), (self._branches, term[2], column, 0)
        return [first, _line(column) + ";   ", rest]

    def _branch(self, term: Term, column: int, limit: int) -> list[_Part]:
        if not _is_any(term, "->", "*->"):
            return [(self._body, term, column + 4, 1000)]
        condition, then = ((self._body, part, column + 4, 1000) for part in term[1:])
        return [condition, _line(column) + term[0].ljust(4), then]

    def _data(self, term: Term, column: int, limit: int) -> list[_Part]:
        """On one line if it fits, or else one argument or element a line."""
        if type(term) is not tuple or term[0] in ("{}", "$VAR") or self._priority(term):
            return [self._flat(term, limit)]
        if column + len(write_term(term, self.operators, quoted=True, names=self.blanks)) <= _WIDTH:
            return [self._flat(term, limit)]
        if not _is_any(term, CONS):
            return self._stacked(term, column, ())
        items, tail = split_list(term)
        parts = _joined([(self._data, item, column + 2, 999) for item in items], column + 2)
        if tail is not NIL:
            parts += [_line(column) + "| ", (self._data, tail, column + 2, 999)]
        return ["[ ", *parts, _line(column) + "]"]

    def _stacked(self, term: Term, column: int, goals_at: Sequence[int]) -> list[_Part]:
        opening = self._flat(term[0], 0) + "("
        column += len(opening)
        args = [
            (self._body if index in goals_at else self._data, term[index], column, 999)
            for index in range(1, len(term))
        ]
        return [opening, *_joined(args, column), ")"]


def _name_variables(term: Term, given: Mapping[Var, str]) -> dict[Var, str]:
    """A, B, ... for the variables that have no name yet, and `_` for those that occur once."""
    repeated: dict[Var, bool] = {}
    pending = [term]
    while pending:
        term = deref(pending.pop())
        if type(term) is tuple:
            pending += term[:0:-1]
        elif type(term) is Var:
            repeated[term] = term in repeated
    taken = set(given.values())
    letters = (name for name in map(variable_name, count()) if name not in taken)
    return {
        var: given.get(var) or (next(letters) if again else "_") for var, again in repeated.items()
    }


def portray_clause(
    term: Term, operators: Operators | None = None, names: Mapping[Var, str] | None = None
) -> str:
    """The clause, with its final dot and a new line."""
    term = without_cycles(term, numbered=True) if is_cyclic(term) else deref(term)
    text = _Layout(operators or STANDARD, _name_variables(term, names or {})).text(term)
    return text + (" .\n" if outline(text[-1]) in SYMBOLS else ".\n")
