"""What a program remembers of where its clauses came from."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.modules import USER, FullKey
from prolog_ib.loader.files import Stamp

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

#: As in SWI-Prolog, any file may add to these, and so may `assertz/1`.
HOOKS: set[FullKey] = {
    *((USER, (name, arity)) for name in ("term_expansion", "goal_expansion") for arity in (2, 4)),
    *((USER, key) for key in (("file_search_path", 2), ("library_directory", 1))),
    *((USER, key) for key in (("portray", 1), ("message_hook", 3))),
    *(("prolog", (name, 3)) for name in ("message", "error_message")),
    *(("plunit", key) for key in (("$test", 4), ("$test_unit", 2))),
}


class SourceFile:
    def __init__(self, context: str) -> None:
        self.parts: dict[str, Stamp] = {}  # by name: the file itself, then those that it includes
        self.keys: set[FullKey] = set()  # the predicates that it gives clauses to
        self.context = context  # the module that it was loaded into
        self.module: str | None = None  # the one that it declares
        self.importers: list[str] = []  # the modules that import all that it exports


class Sources:
    """One for each program: `program.state(Sources)`."""

    def __init__(self) -> None:
        self.files: dict[str, SourceFile] = {}  # by real path
        self.owners: dict[FullKey, str] = {}  # the real path of the file that defines a predicate
        self.multifile = set(HOOKS)
        self.discontiguous: set[FullKey] = set()
        self.wrapped: dict[FullKey, str] = {}  # the name that its clauses are stored under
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
        self.wrapped = dict(saved.wrapped)

    def may_be_apart(self, key: FullKey) -> bool:
        return key in self.discontiguous or key in self.multifile

    def unload(self, program: Program, path: str) -> None:
        """Remove the clauses that a file gave. Those asserted, or from elsewhere, stay."""
        record = self.files.pop(path)
        for full_key in record.keys:
            module, key = full_key
            if self.owners.get(full_key) == path:
                del self.owners[full_key]
            if full_key in self.wrapped and full_key not in self.multifile:
                program.remove((self.wrapped.pop(full_key), key[1]), module)
                program.remove(key, module)
            key = self.wrapped.get(full_key, key[0]), key[1]
            predicate = program.module(module).predicates.get(key)
            if predicate is None:
                continue
            clauses = predicate.clauses()
            given = [each for each in clauses if each.source and each.source.file in record.parts]
            if len(given) == len(clauses) and not (predicate.dynamic or full_key in self.multifile):
                program.remove(key, module)
            else:
                for clause in given:
                    program.erase(clause)
