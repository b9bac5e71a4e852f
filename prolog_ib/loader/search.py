"""From the term that names a source to its file: `library(Name)`, other aliases, and paths."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from prolog_ib.loader import files
from prolog_ib.loader.clauses import Solver
from prolog_ib.loader.libraries import AVAILABLE
from prolog_ib.terms import Term, deref, fresh, is_compound, list_items
from prolog_ib.terms.errors import Thrown, error, existence_error

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program
    from prolog_ib.loader.session import Session

_DEEPEST = 16  # aliases that stand for aliases


def our_library(spec: Term) -> str | None:
    """The name in a dereferenced `library(Name)`, if that library is part of this Prolog."""
    if not is_compound(spec, "library", 1):
        return None
    name = files.path_text(spec[1]).removesuffix(".pl")
    return name if name in AVAILABLE else None


def locate(session: Session, spec: Term) -> str:
    """The file that a dereferenced term names."""
    beside = session.current.file if session.current else None
    if not is_compound(spec, "library", 1):
        refuse_in_sandbox(session, spec)
    if not is_alias(spec):
        return files.find(files.path_text(spec), beside)
    if not session.program.sandbox:
        for path in alias_paths(session.program, spec, session.solved):
            with suppress(Thrown):
                return files.find(path, beside)
    raise existence_error("source_sink", spec)


def is_alias(spec: Term) -> bool:
    return type(spec) is tuple and len(spec) == 2


def alias_paths(program: Program, spec: Term, solved: Solver, depth: int = 0) -> Iterator[str]:
    """Each path that `Alias(Path)` may stand for, by `file_search_path/2`, in order."""
    if not is_alias(spec):
        yield files.path_text(spec)
        return
    rest, directory = files.path_text(spec[1]), fresh()
    hooks: list[Term] = [("library_directory", directory)] * (spec[0] == "library")
    for hook in (*hooks, ("file_search_path", spec[0], directory)):
        if depth < _DEEPEST and program.defined((hook[0], len(hook) - 1)):
            found = solved(("findall", directory, hook, fresh()))
            for each in list_items(found[3]) if found else ():
                for path in alias_paths(program, deref(each), solved, depth + 1):
                    yield os.path.join(path, rest)


def refuse_in_sandbox(session: Session, spec: Term) -> None:
    if session.program.sandbox:
        formal = ("permission_error", "load", "file", spec)
        raise error(formal, ("context", fresh(), "a sandbox has no files and no standard input"))
