"""A predicate's clauses, and hash indexes over them that are built on demand.

Clauses hang in a chain of `[clause, next]` nodes. A running call holds a node and a generation,
which gives it the logical update view: a chain is only ever extended, or replaced whole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from prolog_ib.engine.clauses import ALIVE, Clause, index_key
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.terms import Key, Var

Node: TypeAlias = Any
Path: TypeAlias = int | tuple[int, ...]  # an argument, or a way down into one

#: A bucket with no more clauses than this is scanned, not indexed.
SMALL = 6
_PATIENCE = 1000  # calls of a dynamic predicate, with no change between, that cost as much as code
TRIALS = 8  # calls of a predicate that are watched in case they need a plan
_ABSENT = object()  # the key of a clause that has no subterm at a path


def key_at(clause: Clause, path: Path) -> Any:
    if isinstance(path, int):
        return clause.keys[path]
    term = clause.head
    for position in path:
        if type(term) is Var:
            return None
        if type(term) is not tuple or position >= len(term):
            return _ABSENT
        term = term[position]
    return index_key(term)


class Bucket:
    """Clauses in order. Each of its indexes divides it into smaller buckets."""

    __slots__ = ("dead", "first", "indexes", "last", "size")

    def __init__(self) -> None:
        self.first: Node = None
        self.last: Node = None
        self.size = 0
        self.dead = 0  # erased clauses that are still in the chain
        self.indexes: dict[Path, Index | None] | None = None

    def __iter__(self) -> Iterator[Clause]:
        node = self.first
        while node is not None:
            clause, node = node
            if clause.erased == ALIVE:
                yield clause

    def add(self, clause: Clause, first: bool = False) -> None:
        if self.first is None:
            self.first = self.last = [clause, None]
        elif first:
            self.first = [clause, self.first]
        else:
            self.last[1] = self.last = [clause, None]
        self.size += 1
        if self.indexes:
            for path, index in self.indexes.items():
                if index is not None and not index.add(clause, first):
                    self.indexes[path] = None

    def remove(self, clause: Clause) -> None:
        """Take note that a clause has been erased."""
        self.size -= 1
        if not self.size:
            self.first = self.last = self.indexes = None
            self.dead = 0
            return
        self.dead += 1
        while self.first is not None and self.first[0].erased != ALIVE:
            self.first = self.first[1]
            self.dead -= 1
        if self.dead > self.size:
            self._rechain()
        if self.indexes:
            for index in self.indexes.values():
                if index is not None:
                    index.remove(clause)

    def clear(self, generation: int) -> None:
        """Erase every clause, as of a generation."""
        node = self.first
        while node is not None:
            clause, node = node
            if clause.erased == ALIVE:
                clause.erased = generation
        self.first = self.last = self.indexes = None
        self.size = self.dead = 0

    def copy(self) -> Bucket:
        bucket = Bucket()
        if self.size:
            for clause in self:
                bucket.add(clause)
        return bucket

    def _rechain(self) -> None:
        live = self.copy()
        self.first, self.last, self.dead = live.first, live.last, 0

    def build_index(self, path: Path) -> Index | None:
        """None where so many clauses have a variable at `path` that an index would not pay."""
        index = Index(path)
        usable = all(map(index.add, self))
        # A new dictionary, because calls in other threads read the old one without the lock.
        self.indexes = {**(self.indexes or {}), path: index if usable else None}
        return self.indexes[path]


class Index:
    """The clauses that may match each key at one path."""

    __slots__ = ("buckets", "others", "path")
    MOST_OTHERS = 16

    def __init__(self, path: Path) -> None:
        self.path = path
        self.buckets: dict[Any, Bucket] = {}
        self.others = Bucket()  # clauses with a variable there; they are in every bucket too

    def add(self, clause: Clause, first: bool = False) -> bool:
        path = self.path
        key = clause.keys[path] if type(path) is int else key_at(clause, path)
        if key is None:
            for bucket in (self.others, *self.buckets.values()):
                bucket.add(clause, first)
            return self.others.size <= self.MOST_OTHERS
        own = self.buckets.get(key)
        if own is None:
            own = self.buckets[key] = self.others.copy() if self.others.size else Bucket()
        own.add(clause, first)
        return True

    def remove(self, clause: Clause) -> None:
        path = self.path
        key = clause.keys[path] if type(path) is int else key_at(clause, path)
        if key is None:
            for bucket in (self.others, *self.buckets.values()):
                bucket.remove(clause)
        elif self.buckets[key].size == 1:
            del self.buckets[key]
        else:
            self.buckets[key].remove(clause)


class Predicate:
    def __init__(self, key: Key, dynamic: bool = False, module: str = USER) -> None:
        self.key = key
        self.name, self.arity = key
        self.dynamic = dynamic
        self.module = module
        self.meta = ""  # which arguments of a library predicate are goals; see registry.py
        self.module_arguments = ""  # of a `meta_predicate`; see modules.py
        self.stand_ins: dict[str, Predicate] | None = None  # if it is transparent: by module
        self.before_change: list[Callable[[], None]] = []  # each is called once, and dropped
        self.tabling: Any = None  # how it is tabled; its clauses must never be run as plain ones
        self.bucket = Bucket()
        self.rules = 0  # how many clauses have a body
        self.has_effect = False  # set when it is linked
        self.calls_to_settle = self.patience = _PATIENCE
        self.trials_left = TRIALS
        self.trial_beats = 0
        self.plans: dict[Any, Any] | None = None
        self.is_planned = False  # a call of it has led to a plan, which direct code would hide

    @property
    def library(self) -> bool:
        return self.module == SYSTEM

    def is_settled(self) -> bool:
        """Whether its clauses are worth compiling together: they have not changed for a while."""
        return not self.dynamic or self.calls_to_settle <= 0

    def announce_change(self) -> None:
        while self.before_change:
            self.before_change.pop()()

    def unsettle(self) -> bool:
        """Take note of a change to a dynamic predicate. True if it was settled."""
        was_settled = self.calls_to_settle <= 0
        if was_settled:
            self.patience *= 2
        self.calls_to_settle = self.patience
        return was_settled

    def clauses(self) -> list[Clause]:
        return list(self.bucket)
