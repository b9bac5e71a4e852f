"""Terms as text, spaced and bracketed as SWI-Prolog does it, without recursion."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from prolog_ib.syntax.chars import ALPHANUMERICS, SYMBOLS, outline
from prolog_ib.syntax.numbers import format_number
from prolog_ib.syntax.operators import STANDARD, Operators
from prolog_ib.syntax.quoting import quote_atom, quote_text
from prolog_ib.terms import (
    CONS,
    NIL,
    Str,
    Term,
    Var,
    age,
    deref,
    is_cyclic,
    make_list,
    resolve,
    split_list,
)

_PLAIN_STEPS = 5000  # subterms written before the writer looks for a cycle
_UNLIMITED = 1 << 60

# Beside punctuation, the writer's stack holds (role, term or text, priority, depth left).
_ARGUMENT, _OPERAND, _INFIX, _TOKEN = range(4)


def variable_name(number: int) -> str:
    """A, B, ... Z, A1, B1, ..."""
    turn, letter = divmod(number, 26)
    return chr(ord("A") + letter) + (str(turn) if turn else "")


def without_cycles(term: Term) -> Term:
    """A cyclic term as `@(Template, Equations)`."""
    term = resolve(term)  # its only bound variables are new, and close the cycles
    knots: dict[int, Var] = {}
    seen = set()
    pending = [term]
    while pending:
        part = pending.pop()
        if type(part) is Var and part.ref is not None:
            knots[id(part.ref)] = part
        elif type(part) is tuple and id(part) not in seen:
            seen.add(id(part))
            pending += part[:0:-1]
    equations = [("=", knot, knot.ref) for knot in knots.values()]
    for knot in knots.values():
        knot.ref = None
    return ("@", knots.get(id(term), term), make_list(equations))


class _Writer:
    def __init__(
        self,
        operators: Operators,
        quoted: bool,
        ignore_ops: bool,
        numbervars: bool,
        spacing: bool,
        names: Mapping[Var, str],
    ) -> None:
        self.operators = operators
        self.quoted = quoted
        self.ignore_ops = ignore_ops
        self.numbervars = numbervars
        self.comma = ", " if spacing else ","
        self.names = names
        self.pieces: list[str] = []
        self.last = " "  # the last character written
        self.prefix = ""  # the prefix operator, if that was the last thing written
        self.pending: list[Any] = []

    def write(self, whole: Term, priority: int, depth: int) -> str | None:
        """The text, or None if it would never end."""
        pending, pieces = self.pending, self.pieces
        pending.append((_ARGUMENT, whole, priority, depth))
        check_at = _PLAIN_STEPS if depth == _UNLIMITED else _UNLIMITED
        while pending:
            task = pending.pop()
            if type(task) is str:
                pieces.append(task)
                self.last = " "
                continue
            role, term, priority, depth = task
            if role >= _INFIX:
                if self._token(term) and role == _INFIX:
                    pending.append(" ")
                continue
            while type(term) is Var and term.ref is not None:
                term = term.ref
            if depth <= 0:
                self._token("...")
            elif type(term) is tuple:
                if len(pieces) + len(pending) > check_at:
                    if is_cyclic(whole):
                        return None
                    check_at = _UNLIMITED
                self._compound(term, priority, depth - 1)
            elif role == _OPERAND and type(term) is str and term in self.operators:
                self._token("(")
                pieces += (self._atom(term), ")")
            else:
                self._token(self.constant(term))
        return "".join(pieces)

    def _token(self, text: str) -> bool:
        """Write a token, after a space if it would run into the last one. Says whether it did."""
        if not text:
            return False
        last, first = self.last, text[0]
        if last == " ":
            apart = False
        else:
            last, first = outline(last), outline(first)
            apart = (
                (last in ALPHANUMERICS and first in ALPHANUMERICS)
                or (last in SYMBOLS and first in SYMBOLS)
                or (first == "'" and (last == "'" or last.isdigit()))
                or (self.prefix != "" and first in "({")
                or (self.prefix == "-" and first.isdigit())
            )
        self.pieces.append(" " + text if apart else text)
        self.last, self.prefix = text[-1], ""
        return apart

    def _atom(self, name: str) -> str:
        return quote_atom(name) if self.quoted else name

    def constant(self, term: Term) -> str:
        kind = type(term)
        if kind is str:
            return self._atom(term)
        if kind is int or kind is float:
            return format_number(term)
        if kind is Var:
            return self.names.get(term) or f"_G{age(term)}"
        if kind is Str:
            return quote_text(term.text, '"') if self.quoted else str(term.text)
        return "[]" if term is NIL else f"<{term.kind}>({id(term.value):#x})"

    def _compound(self, term: Term, priority: int, depth: int) -> None:
        name, arity = term[0], len(term) - 1
        if arity == 2 and name == CONS:
            self._list(term, depth)
        elif arity == 1 and name == "{}":
            self._token("{")
            self.pending += ("}", (_ARGUMENT, term[1], 1200, depth))
        elif arity == 1 and name == "$VAR" and self.numbervars and (text := _numbered(term[1])):
            self._token(text)
        elif self.ignore_ops or not self._operation(term, priority, depth):
            self._token(name if name == "[]" else self._atom(name))
            self.pending.append(")")
            self._arguments(term[1:], depth, 0)
            self.pending.append("(")

    def _arguments(self, args: Any, depth: int, step: int) -> None:
        """Push terms with commas between them, each `step` deeper than the one before."""
        pending, comma = self.pending, self.comma
        depth -= step * len(args)
        for arg in reversed(args):
            depth += step
            pending += ((_ARGUMENT, arg, 999, depth), comma)
        if args:
            pending.pop()

    def _list(self, term: Term, depth: int) -> None:
        items, tail = split_list(term)
        if type(tail) is tuple and tail[0] == CONS and len(tail) == 3 and depth < _PLAIN_STEPS:
            while len(items) <= depth:  # go round a cyclic list as far as the depth allows
                more, tail = split_list(tail)
                items += more
        if len(items) > max(depth, 1):
            items, tail = items[: max(depth, 1)], "..."
        self._token("[")
        self.pending.append("]")
        if tail is not NIL:
            self.pending += ((_ARGUMENT, tail, 999, depth - len(items)), "|")
        self._arguments(items, depth, 1)

    def _operation(self, term: Term, limit: int, depth: int) -> bool:
        """Write a term with its name as an operator, if it is one."""
        operators, pending, name = self.operators, self.pending, term[0]
        if len(term) == 3:
            definition = operators.infix.get(name)
        elif len(term) == 2:
            definition = operators.prefix.get(name) or operators.postfix.get(name)
        else:
            return False
        if definition is None:
            return False
        priority, left, right, kind = definition
        if priority > limit:
            self._token("(")
            pending.append(")")
        if kind[-1] != "f":
            pending.append((_OPERAND, term[-1], right, depth))
        if kind[0] == "f":
            self._token(self._atom(name))
            self.prefix = name
            return True
        if name in (",", "|"):
            pending.append(self.comma if name == "," else name)
        else:
            pending.append((_TOKEN if kind[-1] == "f" else _INFIX, self._atom(name), 0, 0))
        pending.append((_OPERAND, term[1], left, depth))
        return True


def _numbered(number: Term) -> str | None:
    """How `'$VAR'(Number)` is written, if not as a compound."""
    number = deref(number)
    if type(number) is not int or number.bit_length() > 63:
        return None
    return variable_name(number) if number >= 0 else f"S_{-number}"


def write_term(
    term: Term,
    operators: Operators | None = None,
    *,
    quoted: bool = False,
    ignore_ops: bool = False,
    numbervars: bool = False,
    max_depth: int = 0,
    priority: int = 1200,
    spacing: bool = False,
    names: Mapping[Var, str] | None = None,
) -> str:
    """The options are those of `write_term/2`; `spacing` is `spacing(next_argument)`."""
    options = (operators or STANDARD, quoted, ignore_ops, numbervars, spacing, names or {})
    term = deref(term)
    if type(term) is not tuple:
        return _Writer(*options).constant(term)
    depth = max_depth if max_depth > 0 else _UNLIMITED
    while (text := _Writer(*options).write(term, priority, depth)) is None:
        term = without_cycles(term)
    return text
