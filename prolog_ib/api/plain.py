"""An answer as the lists, dictionaries, strings and numbers that JSON has."""

from __future__ import annotations

from collections.abc import Mapping, Set
from enum import Enum
from math import isfinite
from typing import Any

from prolog_ib.api.rows import fields_of
from prolog_ib.api.values import Term, Variable
from prolog_ib.errors import PrologError


def plain_answer(answer: Mapping[str, Any]) -> dict[str, Any]:
    numbers: dict[Variable, int] = {}
    plain = {}
    for name, value in answer.items():
        try:
            plain[name] = _plain(value, numbers)
        except RecursionError:
            raise PrologError(f"{name} is cyclic, or is nested too deeply for JSON") from None
    return plain


def _plain(value: Any, numbers: dict[Variable, int]) -> Any:
    if isinstance(value, Enum):
        return _plain(value.value, numbers)
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, float):
        return value if isfinite(value) else str(value)
    if isinstance(value, Term):
        return {"name": value.name, "args": _plain(value.args, numbers)}
    if isinstance(value, Variable):
        return {"variable": numbers.setdefault(value, len(numbers))}
    if isinstance(value, (list, tuple, Set)):
        return [_plain(item, numbers) for item in value]
    if (record := value if isinstance(value, Mapping) else fields_of(value)) is not None:
        return {str(key): _plain(item, numbers) for key, item in record.items()}
    return value.isoformat() if hasattr(type(value), "isoformat") else str(value)
