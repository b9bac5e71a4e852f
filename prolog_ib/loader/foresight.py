"""Finds the directives that are queries: Wolfram writes `:- Goal.` above the program."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import unqualified
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.errors import PrologSyntaxError
from prolog_ib.loader.clauses import callable_key, conjuncts, defined_key
from prolog_ib.syntax import Operators, Reader
from prolog_ib.terms import Key, Term, is_compound, split_list

if TYPE_CHECKING:
    from collections.abc import Callable

    from prolog_ib.engine.program import Program

_CONTROL = {(",", 2): "00", (";", 2): "00", ("->", 2): "00", ("*->", 2): "00", ("\\+", 1): "0"}
_CONTROL |= {("^", 2): ".0"}
# A directive that guards its goal with these expects that it may not exist.
_GUARDS = {("catch", 3), ("initialization", 1), ("initialization", 2)}


class Foresight:
    """Knows what the rest of a text defines. It reads ahead once, and only if it has to."""

    def __init__(self, program: Program, reader: Reader, poll: Callable[[], None]) -> None:
        self._program = program
        self._reader = reader
        self._poll = poll
        self._last_clause: dict[Key, int] | None = None  # the offset at which each ends

    def is_query(self, goal: Term) -> bool:
        """Whether a directive, just read, calls a predicate that only the rest defines."""
        for position, key in enumerate(self._called(goal)):
            if key in self._program.predicates:
                continue
            known = self._program.lookup(key)
            # A library predicate that the text will override counts only as the first goal:
            # elsewhere it is likely a step in some work that the load needs.
            suspect = known is None or (position == 0 and self._may_override(known, key))
            if suspect and self._defined_later(key):
                return True
        return False

    def _may_override(self, known: object, key: Key) -> bool:
        if isinstance(known, Builtin) and (known.reads is None or known.meta):
            return False
        start = re.compile(rf"(?:^|\.\s+){re.escape(key[0])}\(", re.MULTILINE)
        return start.search(self._reader.text, self._reader.offset) is not None

    def _called(self, goal: Term) -> Iterator[Key]:
        """The predicates that a goal names as goals, from left to right, conjunctions aside."""
        pending = [(goal, 0)]
        while pending:
            goal, extra = pending.pop()
            goal, key = unqualified(goal), callable_key(goal)
            if key is None or key in _GUARDS:
                continue
            key = key[0], key[1] + extra
            if key != (",", 2):
                yield key
            if type(goal) is tuple:
                for mode, argument in reversed(list(zip(self._meta(key), goal[1:], strict=False))):
                    if mode.isdigit() or mode == "^":
                        pending.append((argument, int(mode.replace("^", "0"))))
                    elif mode == "/":
                        pending.append((argument, 2))

    def _meta(self, key: Key) -> str:
        if key in _CONTROL:
            return _CONTROL[key]
        definition = BUILTINS.get(key) or self._program.lookup(key)
        return getattr(definition, "meta", "")

    def _defined_later(self, key: Key) -> bool:
        if self._last_clause is None:
            self._last_clause = dict(self._read_ahead())
        return self._last_clause.get(key, 0) > self._reader.offset

    def _read_ahead(self) -> Iterator[tuple[Key, int]]:
        operators = self._program.operators.copy()
        reader = Reader(self._reader.text, operators, self._program.flags)
        reader.offset = self._reader.offset
        while True:
            self._poll()
            try:
                read = reader.read()
            except PrologSyntaxError:
                continue  # reported when the load gets there
            if read is None or read.term == "end_of_file":
                return
            if is_compound(read.term, ":-", 1) or is_compound(read.term, "?-", 1):
                _declare_operators(operators, read.term[1])
            elif key := defined_key(read.term):
                yield key, reader.offset


def _declare_operators(operators: Operators, goal: Term) -> None:
    for part in conjuncts(goal):
        if is_compound(part, "op", 3):
            _, priority, kind, names = part
            if type(priority) is int and kind in ("xfx", "xfy", "yfx", "fx", "fy", "xf", "yf"):
                for name in split_list(names)[0] or [names]:
                    if type(name) is str:
                        operators.add(priority, kind, name)
