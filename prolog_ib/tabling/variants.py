"""Canonical forms: two terms are variants just if their tokens are equal.

    p(X, f(Y, X), 1)    gives    ("p", V0, <node for f(V1, V0)>, 1)

Equal compounds share one node, and a ground one is known again by its identity. So a call on a
part of an earlier call's argument, as a parser makes, costs the same however large that part is.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from operator import is_
from typing import Any, TypeAlias

from prolog_ib.terms import Term, Var, copy_term, fresh
from prolog_ib.terms.errors import type_error

Tokens: TypeAlias = tuple[Any, ...]
#: The standard variable for each of a term's variables, in the order in which they were met.
Numbering: TypeAlias = dict[Var, Var]


class _StandardVariables(dict[int, Var]):
    def __missing__(self, number: int) -> Var:
        return self.setdefault(number, fresh())


#: These are never bound.
STANDARD = _StandardVariables()


class Node:
    """The token of a compound or a float."""

    __slots__ = ("is_ground", "term")

    def __init__(self, term: Term, is_ground: bool) -> None:
        self.term = term
        self.is_ground = is_ground


class Nodes:
    def __init__(self) -> None:
        self._by_parts: dict[Any, Node] = {}
        self._by_identity: dict[int, Node] = {}  # each node keeps its term alive

    def tokens(self, terms: Iterable[Term], numbering: Numbering) -> Tokens:
        """`numbering` gains the variables that are new to it."""
        tokens = []
        for term in terms:
            while type(term) is Var:
                if term.ref is None:
                    term = numbering.setdefault(term, STANDARD[len(numbering)])
                    break
                term = term.ref
            if type(term) is tuple:
                term = self._by_identity.get(id(term)) or self._compound(term, numbering)
            elif type(term) is float:
                term = self._float(term)
            tokens.append(term)
        return tuple(tokens)

    def _float(self, number: float) -> Node:
        text = repr(number)  # Python takes 1.0 for 1, and -0.0 for 0.0
        return self._by_parts.get(text) or self._by_parts.setdefault(text, Node(number, True))

    def _compound(self, root: Term, numbering: Numbering) -> Node:
        met: dict[int, Node | None] = {id(root): None}  # None while the walk is inside it
        parents: list[tuple[Term, Iterator[Term], list[Any]]] = []
        term, rest = root, iter(root)
        parts: list[Any] = []
        while True:
            for arg in rest:
                while type(arg) is Var:
                    if arg.ref is None:
                        arg = numbering.setdefault(arg, STANDARD[len(numbering)])
                        break
                    arg = arg.ref
                if type(arg) is tuple:
                    node = self._by_identity.get(id(arg)) or met.get(id(arg))
                    if node is None:
                        if id(arg) in met:
                            raise type_error("acyclic_term", root)
                        met[id(arg)] = None
                        parents.append((term, rest, parts))
                        term, rest, parts = arg, iter(arg), []
                        break
                    arg = node
                elif type(arg) is float:
                    arg = self._float(arg)
                parts.append(arg)
            else:
                key = tuple(parts)
                node = met[id(term)] = self._by_parts.get(key) or self._new(key, term)
                if not parents:
                    return node
                term, rest, parts = parents.pop()
                parts.append(node)

    def _new(self, parts: Tokens, original: Term) -> Node:
        term = terms_of(parts)
        if all(map(is_, term, original)):
            term = original
        is_ground = not any(type(p) is Var or (type(p) is Node and not p.is_ground) for p in parts)
        node = self._by_parts.setdefault(parts, Node(term, is_ground))
        if is_ground:
            self._by_identity[id(node.term)] = node
        return node


def terms_of(tokens: Tokens) -> tuple[Term, ...]:
    """Their variables are the standard ones."""
    return tuple([token.term if type(token) is Node else token for token in tokens])


def instance(tokens: Tokens, count: int) -> tuple[tuple[Term, ...], list[Var]]:
    """The terms with fresh variables in place of the `count` standard ones; and those variables."""
    renaming: dict[Var, Term] = {STANDARD[number]: fresh() for number in range(count)}
    terms = []
    for token in tokens:
        if type(token) is Var:
            token = renaming[token]
        elif type(token) is Node:
            token = token.term if token.is_ground else copy_term(token.term, renaming)
        terms.append(token)
    return tuple(terms), [*renaming.values()]
