"""What a program remembers of where its clauses came from."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.loader.clauses import UNIT_TEST
from prolog_ib.loader.files import Stamp
from prolog_ib.terms import Key

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program


class SourceFile(NamedTuple):
    parts: dict[str, Stamp]  # by name: the file itself, and then those that it includes
    keys: set[Key]  # the predicates that it gives clauses to


class Sources:
    """One for each program: `program.state(Sources)`."""

    def __init__(self) -> None:
        self.files: dict[str, SourceFile] = {}  # by real path
        self.owners: dict[Key, str] = {}  # the real path of the file that defines a predicate
        self.multifile: set[Key] = {UNIT_TEST}
        self.discontiguous: set[Key] = set()
        self.typed = 0  # how many times `[user]` has been read

    def copy(self) -> Sources:
        other = Sources()
        other.restore(self)
        return other

    def restore(self, saved: Sources) -> None:
        self.files = dict(saved.files)
        self.owners = dict(saved.owners)
        self.multifile = set(saved.multifile)
        self.discontiguous = set(saved.discontiguous)

    def may_be_apart(self, key: Key) -> bool:
        return key in self.discontiguous or key in self.multifile

    def unload(self, program: Program, path: str) -> None:
        """Remove the clauses that a file gave. Those asserted, or from elsewhere, stay."""
        parts, keys = self.files.pop(path)
        for key in keys:
            if self.owners.get(key) == path:
                del self.owners[key]
            predicate = program.predicates.get(key)
            if predicate is None:
                continue
            clauses = predicate.clauses()
            given = [clause for clause in clauses if clause.source and clause.source.file in parts]
            if len(given) == len(clauses) and not (predicate.dynamic or key in self.multifile):
                program.remove(key)
            else:
                for clause in given:
                    program.erase(clause)
