"""Finds the clauses whose heads may match a goal, and the reason why the others do not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from prolog_ib.engine.clauses import Clause, index_key
from prolog_ib.engine.index import SMALL, Bucket, Node
from prolog_ib.terms import Term, Var

#: For each argument that has a value: its position, its index key, the reason for it, the value.
Bound: TypeAlias = list[tuple[Any, Any, int, Term]]

_DEEPEST = 4  # how far an index reaches into an argument
_MOST_PATHS = 24


def bound_arguments(args: Sequence[Term], reasons: bool) -> Bound:
    bound = []
    position = 0
    for arg in args:
        position += 1  # noqa: SIM113
        why = 0
        while type(arg) is Var:
            if arg.ref is None:
                break
            if reasons:
                why |= arg.why
            arg = arg.ref
        else:
            key = arg if type(arg) is str or type(arg) is int else index_key(arg)
            bound.append((position, key, why, arg))
    return bound


def narrow(lock: Any, bucket: Bucket, bound: Bound, reasons: bool) -> tuple[Node, int]:
    """The first node of a short chain that holds every match, and why the rest cannot match."""
    bucket, passed = narrowest(lock, bucket, bound, reasons)
    return bucket.first, passed


def narrowest(lock: Any, bucket: Bucket, bound: Bound, reasons: bool) -> tuple[Bucket, int]:
    passed = 0
    paths = bound[:]
    for path, key, why, term in paths:
        if bucket.size <= SMALL:
            break
        try:
            index = bucket.indexes[path]  # type: ignore[index]
        except (KeyError, TypeError):
            with lock:
                index = bucket.build_index(path)
        if index is None:
            continue
        size, bucket = bucket.size, index.buckets.get(key, index.others)
        if bucket.size < size:
            passed |= why
        if type(term) is tuple and bucket.size > SMALL and len(paths) < _MOST_PATHS:
            above = (path,) if type(path) is int else path
            if len(above) < _DEEPEST:
                for position, inner, more, value in bound_arguments(term[1:], reasons):
                    paths.append(((*above, position), inner, why | more, value))
    return bucket, passed


def find(node: Node, generation: int, bound: Bound, passed: int) -> tuple[Node, int]:
    """The next node whose clause may match. `passed` gains the reasons of those that do not."""
    while node is not None:
        clause = node[0]
        if clause.born <= generation < clause.erased:
            keys = clause.keys
            for position, key, why, _ in bound:
                if keys[position] != key and keys[position] is not None:
                    passed |= why
                    break
            else:
                break
        node = node[1]
    return node, passed


def matching(node: Node, generation: int, bound: Bound) -> Iterator[Clause]:
    while (node := find(node, generation, bound, 0)[0]) is not None:
        clause, node = node
        yield clause
