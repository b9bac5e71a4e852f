"""The test at a predicate's entry that hands a call over to direct code."""

from __future__ import annotations

from prolog_ib.compiler.source import Writer
from prolog_ib.engine.index import Predicate


def write_handover(out: Writer, predicate: Predicate, names: tuple[str, ...]) -> None:
    """Written before the entry's loop, where `m`, the arguments `names`, `w` and `k` are bound."""
