"""The recorded database: `recorda/2,3`, `recordz/2,3`, `recorded/2,3` and `erase/1`."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected
from prolog_ib.builtins.globals import Stored, key_of
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.terms import Handle, Term, Var, fresh
from prolog_ib.terms.errors import error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


class _Record(Stored):
    __slots__ = ("erased", "key")

    def __init__(self, key: Hashable, term: Term) -> None:
        super().__init__(term)
        self.key = key
        self.erased = False


class _Records(dict[Hashable, deque[_Record]]):
    """The records of each key, in order."""


def _key_term(key: Hashable) -> Term:
    return (key[0], *(fresh() for _ in range(key[1]))) if type(key) is tuple else key


def _record(m: Machine, key: Term, term: Term, reference: Term, first: bool) -> bool:
    if reference is not None and type(reference) is not Var:
        raise error(("uninstantiation_error", reference))
    record = _Record(key_of(key), term)
    with m.program.lock:
        records = m.program.state(_Records).setdefault(record.key, deque())
        (records.appendleft if first else records.append)(record)
    return reference is None or m.unify(reference, Handle(record, "record"))


@builtin("recorda")
def recorda(m: Machine, key: Term, term: Term, reference: Term = None) -> bool:
    return _record(m, key, term, reference, first=True)


@builtin("recordz")
def recordz(m: Machine, key: Term, term: Term, reference: Term = None) -> bool:
    return _record(m, key, term, reference, first=False)


def _referred(reference: Term) -> _Record:
    if type(reference) is Handle and type(reference.value) is _Record:
        return reference.value
    raise expected("db_reference", reference)


@solutions("recorded")
def recorded(
    m: Machine, key: Term, term: Term, reference: Term = None
) -> Iterator[tuple[Term, ...]]:
    table = m.program.state(_Records)
    with m.program.lock:
        if reference is not None and type(reference) is not Var:
            records = [_referred(reference)]
        elif type(key) is Var:
            records = [record for records in table.values() for record in records]
        else:
            records = list(table.get(key_of(key), ()))
    for record in records:
        if not record.erased:
            found = (_key_term(record.key), record.value(), Handle(record, "record"))
            yield found[:2] if reference is None else found


@builtin("erase")
def erase(m: Machine, reference: Term) -> bool:
    record = _referred(reference)
    with m.program.lock:
        records = m.program.state(_Records).get(record.key, deque())
        if record not in records:
            return False
        record.erased = True
        records.remove(record)
    return True


@builtin("instance")
def instance(m: Machine, reference: Term, term: Term) -> bool:
    record = _referred(reference)
    return not record.erased and m.unify(term, record.value())


@solutions("current_key")
def current_key(m: Machine, key: Term) -> list[tuple[Term]]:
    return [(_key_term(each),) for each, held in list(m.program.state(_Records).items()) if held]
