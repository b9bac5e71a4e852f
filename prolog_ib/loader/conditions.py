"""Conditional compilation: `:- if`, `:- elif`, `:- else` and `:- endif`."""

from __future__ import annotations

from collections.abc import Callable

from prolog_ib.loader.clauses import callable_key
from prolog_ib.terms import Term, is_compound
from prolog_ib.terms.errors import error

_DIRECTIVES = (("if", 1), ("elif", 1), ("else", 0), ("endif", 0))


class _Block:
    def __init__(self, line: int, outer_active: bool) -> None:
        self.line = line
        self.outer_active = outer_active
        self.settled = not outer_active  # no later branch may be taken


class Conditions:
    """The open `:- if` blocks of one text."""

    def __init__(self, holds: Callable[[Term], bool]) -> None:
        self.active = True  # whether clauses are being kept
        self._holds = holds
        self._blocks: list[_Block] = []

    def handle(self, term: Term, line: int) -> bool:
        """Obey the term if it is one of the four directives, and say whether it was."""
        key = callable_key(term[1]) if is_compound(term, ":-", 1) else None
        if key is None or key not in _DIRECTIVES:
            return False
        name = key[0]
        if name == "if":
            self._blocks.append(_Block(line, self.active))
        elif not self._blocks:
            raise error(("syntax_error", f"`:- {name}` without `:- if`"))
        block = self._blocks[-1]
        self.active = False  # and it stays so if the condition raises an error
        if name == "endif":
            self.active = self._blocks.pop().outer_active
        elif not block.settled:
            self.active = block.settled = name == "else" or self._holds(term[1][-1])
        return True

    def open_lines(self) -> list[int]:
        return [block.line for block in self._blocks]
