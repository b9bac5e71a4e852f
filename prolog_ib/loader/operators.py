"""The arguments of `op/3`, wherever it stands: as a goal, an export or an import."""

from __future__ import annotations

from prolog_ib.engine.modules import USER, Operator, split
from prolog_ib.terms import NIL, Term, Var, deref, list_items
from prolog_ib.terms.errors import domain_error, instantiation_error, permission_error, type_error

_TYPES = ("xfx", "xfy", "yfx", "fy", "fx", "xf", "yf")


def _typed(term: Term, kind: type, name: str) -> Term:
    term = deref(term)
    if type(term) is not kind:
        raise instantiation_error() if type(term) is Var else type_error(name, term)
    return term


def operator_priority(term: Term, least: int) -> int:
    priority: int = _typed(term, int, "integer")
    if not least <= priority <= 1200:
        raise domain_error("operator_priority", priority)
    return priority


def operator_type(term: Term) -> str:
    kind: str = _typed(term, str, "atom")
    if kind not in _TYPES:
        raise domain_error("operator_specifier", kind)
    return kind


def checked_operators(
    priority: Term, kind: Term, names: Term, module: str = USER
) -> list[tuple[str, Operator]]:
    """Each operator, with the module that it is for."""
    priority, kind = operator_priority(priority, 0), operator_type(kind)
    module, names = split(names, module)
    found = []
    for item in [names] if type(names) is str else list_items(names):
        home, name = split(item, module)
        if name is NIL:
            continue
        if _typed(name, str, "atom") == ",":
            raise permission_error("modify", "operator", ",")
        if name == "|" and (len(kind) != 3 or 0 < priority <= 1000):
            raise permission_error("create", "operator", "|")
        found.append((home, (priority, kind, name)))
    return found
