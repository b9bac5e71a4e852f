"""Terms as text, spaced and bracketed as SWI-Prolog does it, without recursion."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from prolog_ib.syntax.chars import ALPHANUMERICS, SYMBOLS, UPPER, outline
from prolog_ib.syntax.cycles import without_cycles
from prolog_ib.syntax.numbers import format_number
from prolog_ib.syntax.operators import STANDARD, Operators
from prolog_ib.syntax.quoting import quote_atom, quote_text
from prolog_ib.terms import CONS, NIL, Str, Term, Var, age, deref, is_cyclic, split_list

_PLAIN_STEPS = 5000  # pieces written before the writer looks for a cycle, and between polls
_UNLIMITED = 1 << 60

# Beside punctuation, the writer's stack holds (role, term or text, priority, depth left).
_ARGUMENT, _OPERAND, _INFIX, _TOKEN = range(4)


def variable_name(number: int) -> str:
    """A, B, ... Z, A1, B1, ..."""
    turn, letter = divmod(number, 26)
    return chr(ord("A") + letter) + (str(turn) if turn else "")


class Style(NamedTuple):
    """The rarer choices of `write_term/2`."""

    list_name: str = ""  # the name under which a list is written as a compound
    escapes: str = (
        "prolog"  # as for `quoting.escape`; with "", control characters stand as they are
    )
    highest: str = "\U0010ffff"  # the last character that the stream can take
    string_quote: str = '"'
    float_text: Callable[[float], str] = format_number
    after: str = " "  # the character before, which the term must not run into

    def quote(self, text: str, quote: str) -> str:
        if not self.escapes:
            return quote + text.replace("\\", "\\\\").replace(quote, 2 * quote) + quote
        return quote_text(text, quote, self.escapes, self.highest)


_USUAL = Style()


class _Writer:
    def __init__(
        self,
        operators: Operators,
        quoted: bool,
        ignore_ops: bool,
        numbervars: bool,
        spacing: bool,
        brace_terms: bool,
        names: Mapping[Var, str],
        style: Style,
    ) -> None:
        self.style = style
        self.operators = operators
        self.quoted = quoted
        self.ignore_ops = ignore_ops
        self.numbervars = numbervars
        self.space = " " if spacing else ""
        self.brace_terms = brace_terms
        self.names = names
        self.pieces: list[str] = []
        self.last = style.after  # the last character written
        self.prefix = ""  # the prefix operator, if that was the last thing written
        self.pending: list[Any] = []

    def write(self, whole: Term, priority: int, depth: int, poll: Callable[[], None]) -> str | None:
        """The text, or None if it would never end."""
        pending, pieces = self.pending, self.pieces
        pending.append((_ARGUMENT, whole, priority, depth))
        check_at, may_loop = _PLAIN_STEPS, depth == _UNLIMITED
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
                    if may_loop and is_cyclic(whole):
                        return None
                    poll()
                    check_at, may_loop = len(pieces) + len(pending) + _PLAIN_STEPS, False
                self._compound(term, priority, depth - 1)
            elif role == _OPERAND and type(term) is str and term in self.operators:
                self._token("(")
                pieces += (self._atom(term), ")")
            else:
                if type(term) is Str and not self.quoted:
                    self.last = " "  # no space is put before the text of a string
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
        if not self.quoted:
            return name
        text = quote_atom(name)
        if self.style is _USUAL or (text == name and max(name) <= self.style.highest):
            return text
        return self.style.quote(name, "'")

    def constant(self, term: Term) -> str:
        kind = type(term)
        if kind is str:
            return self._atom(term)
        if kind is int:
            return format_number(term)
        if kind is float:
            return self.style.float_text(term)
        if kind is Var:
            return self.names.get(term) or f"_{age(term)}"
        if kind is Str:
            return (
                self.style.quote(term.text, self.style.string_quote) if self.quoted else term.text
            )
        return "[]" if term is NIL else f"<{term.kind}>({id(term.value):#x})"

    def _compound(self, term: Term, priority: int, depth: int) -> None:
        name, arity = term[0], len(term) - 1
        if arity == 2 and name == CONS and not self.style.list_name:
            self._list(term, depth)
        elif arity == 2 and name == CONS:
            self._token(self.style.list_name)
            self.pending.append(")")
            self._arguments(term[1:], depth, 0)
            self.pending.append("(")
        elif arity == 1 and name == "{}" and self.brace_terms:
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
        pending, comma = self.pending, "," + self.space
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
        definition = operators.principal(term)
        if definition is None:
            return False
        priority, left, right, kind = definition
        if priority > limit:
            self._token("(")
            pending.append(")")
        if kind[-1] == "y" and (inner := operators.principal(deref(term[-1]))):
            right -= inner[1] == priority  # unbracketed, it would take all this as its left operand
        if kind[-1] != "f":
            pending.append((_OPERAND, term[-1], right, depth))
        if kind[0] == "f":
            self._token(self._atom(name))
            self.prefix = name
            return True
        if name in (",", "|"):
            pending.append(name + self.space)
        else:
            pending.append((_TOKEN if kind[-1] == "f" else _INFIX, self._atom(name), 0, 0))
        pending.append((_OPERAND, term[1], left, depth))
        return True


def _numbered(label: Term) -> str | None:
    """How `'$VAR'(Label)` is written, if not as a compound."""
    label = deref(label)
    if type(label) is str and ALPHANUMERICS.issuperset(shape := outline(label)):
        return label if "A" <= shape[:1] <= "Z" or shape[:1] in ("_", UPPER) else None
    if type(label) is not int or label.bit_length() > 63:
        return None
    return variable_name(label) if label >= 0 else f"S_{-label}"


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
    brace_terms: bool = True,
    names: Mapping[Var, str] | None = None,
    style: Style = _USUAL,
    poll: Callable[[], None] = lambda: None,
) -> str:
    """The options are those of `write_term/2`; `spacing` is `spacing(next_argument)`.

    `write_canonical/1` turns `brace_terms` off, to write `{a}` as `{}(a)`. `poll` is called now
    and then, and may raise: a small term with shared parts can have an enormous text.
    """
    operators, names = operators or STANDARD, names or {}
    options = (operators, quoted, ignore_ops, numbervars, spacing, brace_terms, names, style)
    term = deref(term)
    if type(term) is not tuple and style.after == " ":
        return _Writer(*options).constant(term)
    depth = max_depth if max_depth > 0 else _UNLIMITED
    while (text := _Writer(*options).write(term, priority, depth, poll)) is None:
        term = without_cycles(term, numbervars)
    return text
