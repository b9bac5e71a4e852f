"""The second pass: resolves operators, with stacks in place of recursion."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from prolog_ib.syntax import hints
from prolog_ib.syntax.brackets import Token
from prolog_ib.syntax.builder import Builder, atom_name
from prolog_ib.syntax.mistake import Mistake
from prolog_ib.syntax.operators import Definition, Operators
from prolog_ib.syntax.quoting import quote_atom
from prolog_ib.terms import Term

#: An operator that waits for its right operand: its definition, name, token, and left operand
#: (None for a prefix operator).
_Waiting: TypeAlias = tuple[Definition, str, Token, Term]

_LEAVES = frozenset({"VARIABLE", "NUMBER", "STRING"})
_SEPARATORS = {"FUNCTOR": ",", "LIST": ",|"}  # elsewhere these are operators
_END = 1201


class Resolver:
    """Turns the nested tokens of one clause into a term.

    `operand` is the term just read, or None where one is expected; `priority` is its priority;
    `waiting` holds the operators to its left, within the argument that is being read.
    """

    def __init__(self, source: str, operators: Operators, builder: Builder) -> None:
        self.source = source
        self.operators = operators
        self.builder = builder
        self.waiting: list[_Waiting] = []
        self.operand: Term = None
        self.priority = 0

    def resolve(self, items: list[Token]) -> Term:
        leaf = self.builder.leaf
        group = Token("CLAUSE", "", 0, len(self.source) + 1)
        group.items = items
        rest = iter(items)
        args: list[Term] = []
        outer: list[tuple[Token, Iterator[Token], list[Term], list[_Waiting]]] = []
        while True:
            for token in rest:
                kind = token.type
                if kind == "SEPARATOR" and token.text in _SEPARATORS.get(group.type, ""):
                    args.append(self._finish(token.start_pos))
                    if token.text == "|":
                        _check_tail(token, group)
                        args.append(None)
                    continue
                if kind == "NAME" or kind == "SEPARATOR":
                    self._name(token, group)
                    continue
                if self.operand is not None:
                    token = self._split_operator(token, group)
                if kind in _LEAVES:
                    self.operand, self.priority = leaf(token), 0
                elif kind == "FUNCTOR" and token.type == kind and not token.items:
                    self.operand, self.priority = leaf(token), 0  # f() is the atom f
                else:
                    outer.append((group, rest, args, self.waiting))
                    group, rest, args, self.waiting = token, iter(token.items), [], []
                    break
            else:
                args.append(self._finish(group.end - 1))
                if not outer:
                    return args[0]
                self.operand, self.priority = self._close(group, args), 0
                group, rest, args, self.waiting = outer.pop()

    def _close(self, group: Token, args: list[Term]) -> Term:
        if group.type == "FUNCTOR":
            return self.builder.compound(atom_name(group), args, group)
        if group.type == "PAREN":
            return self.builder.bracketed(args[0], group)
        if group.type == "CURLY":
            return self.builder.compound("{}", args, group)
        if len(args) > 2 and args[-2] is None:
            return self.builder.sequence(args[:-2], args[-1], group)
        return self.builder.sequence(args, None, group)

    def _name(self, token: Token, group: Token) -> None:
        """Take a name as a prefix, infix or postfix operator, or else as an atom."""
        operators, name = self.operators, atom_name(token)
        # Quotes make a plain atom of an operator, unless it cannot be written without them.
        if token.text[0] != "'" or quote_atom(name) != name:
            if self.operand is None and name in operators.prefix:
                self.waiting.append((operators.prefix[name], name, token, None))
                return
            definition = operators.infix.get(name) or operators.postfix.get(name)
            if definition:
                if self.operand is None and self.waiting:
                    self._reconsider(definition[1])
                if self.operand is not None:
                    self._operator(definition, name, token)
                    return
        if self.operand is not None:
            raise hints.operator_expected(self.source, token, group)
        if token.type == "SEPARATOR":
            raise hints.term_expected(self.source, token.start_pos, self._last_operator())
        self.operand, self.priority = self.builder.leaf(token), 0

    def _split_operator(self, token: Token, group: Token) -> Token:
        """After a term, `-1` and `mod(` begin with an infix operator. Gives what follows it."""
        start = token.start_pos
        if token.type == "FUNCTOR":
            name, middle = atom_name(token), start + len(token.text)
            after = Token("PAREN", "(", middle, token.end)
            after.items = token.items
        elif token.text[0] == "-":
            name, middle = "-", start + 1
            after = Token("NUMBER", token.text[1:], middle, token.end)
        else:
            raise hints.operator_expected(self.source, token, group)
        if name not in self.operators.infix:
            raise hints.operator_expected(self.source, token, group)
        self._operator(self.operators.infix[name], name, Token("NAME", name, start, middle))
        return after

    def _operator(self, definition: Definition, name: str, token: Token) -> None:
        """Take an infix or postfix operator, to the right of `operand`."""
        self._reduce(definition[1])
        if self.priority > definition[1]:
            raise hints.priority_clash(token)
        if len(definition[3]) == 3:
            self.waiting.append((definition, name, token, self.operand))
            self.operand = None
        else:
            self.operand = self.builder.compound(name, [self.operand], token)
            self.priority = definition[0]

    def _reconsider(self, limit: int) -> None:
        """No operand follows the last operator: it may be an atom, or a postfix operator."""
        definition, name, token, left = self.waiting[-1]
        if definition[0] >= limit:
            return
        if left is None:
            self.waiting.pop()
            self.operand, self.priority = self.builder.leaf(token), 0
        elif name in self.operators.postfix:
            self.waiting.pop()
            self.operand = left
            self._operator(self.operators.postfix[name], name, token)

    def _reduce(self, limit: int) -> None:
        """Apply the waiting operators whose priority is at most `limit`."""
        waiting = self.waiting
        while waiting and waiting[-1][0][0] <= limit:
            (priority, _, right, _), name, token, left = waiting.pop()
            if self.priority > right:
                raise hints.priority_clash(token)
            args = [self.operand] if left is None else [left, self.operand]
            self.operand, self.priority = self.builder.compound(name, args, token), priority

    def _finish(self, offset: int) -> Term:
        """The whole argument, which ends at `offset`."""
        if self.operand is None:
            if self.waiting:
                self._reconsider(_END)
            if self.operand is None:
                raise hints.term_expected(self.source, offset, self._last_operator())
        if self.waiting:
            self._reduce(_END)
        term, self.operand = self.operand, None
        return term

    def _last_operator(self) -> Token | None:
        return self.waiting[-1][2] if self.waiting else None


def _check_tail(bar: Token, group: Token) -> None:
    for token in reversed(group.items):
        if token is bar:
            return
        if token.type == "SEPARATOR":
            raise Mistake("expected `]`: only one term can follow `|` in a list", token.start_pos)
