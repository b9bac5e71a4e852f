"""Python objects as atomic terms. Those that are hashable and equal are the same term.

Equality is settled once, as a value enters. Unification, indexing and sorting then run none of the
host's code, and each handle still gives back the very object that it was made from.
"""

from __future__ import annotations

import copyreg
from _thread import RLock
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary, ref

from prolog_ib.terms.types import Handle, Peers

# Kinds whose values sort by their own order, by the name of a class that they derive from.
_ORDERED = {
    "builtins.bytes": "bytes",
    "datetime.date": "date",
    "datetime.datetime": "datetime",
    "datetime.time": "time",
    "datetime.timedelta": "timedelta",
    "decimal.Decimal": "number",
    "fractions.Fraction": "number",
    "uuid.UUID": "uuid",
}


class _EqualValues(Peers):
    __slots__ = ("__weakref__", "_hash", "rank", "value")

    def __init__(self, value: Any) -> None:
        self.value = value
        self._hash = hash(value)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: Any) -> bool:
        try:
            return self.value is other.value or bool(self.value == other.value)
        except (TypeError, ValueError):  # a value such as pandas.NA will not say
            return False


_known: WeakKeyDictionary[_EqualValues, ref[_EqualValues]] = WeakKeyDictionary()
_lock = RLock()
_arrivals = count()


def handle_for(value: object) -> Handle:
    if type(value).__eq__ is object.__eq__:
        return Handle(value)
    try:
        new = _EqualValues(value)
    except (TypeError, ValueError):  # not hashable
        return Handle(value)
    with _lock:
        while (peers := _known.setdefault(new, ref(new))()) is None:
            pass  # the last of its peers was collected just now
        if peers is new:
            new.rank = _rank(value)
    return Handle(value, peers=peers)


def _rank(value: Any) -> tuple[str, Any]:
    for kind in type(value).__mro__:
        group = _ORDERED.get(f"{kind.__module__}.{kind.__name__}")
        if group and value == value:  # NaN has no place among numbers
            is_aware = group in ("datetime", "time") and value.utcoffset() is not None
            return group + " with a zone" * is_aware, value
    return "~", next(_arrivals)


def _reduce(handle: Handle) -> Any:
    """A value finds its peers anew in another process."""
    if handle.identity is handle.value:
        return Handle, (handle.value, handle.kind)
    return handle_for, (handle.value,)


copyreg.pickle(Handle, _reduce)
