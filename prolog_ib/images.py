"""A program apart from its compiled code: what is needed to copy it, or to pickle it."""

from __future__ import annotations

from copy import deepcopy
from typing import Any

from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.program import Program, Saved, Snapshot
from prolog_ib.startup import new_program
from prolog_ib.terms.flat import Flattened


class Image:
    """The clauses, operators, flags, Python predicates and global state of a program."""

    def __init__(self, program: Program) -> None:
        with program.lock:
            self.sandbox = program.sandbox
            self.snapshot = program.snapshot()
            self.registered = list(program.registered.values())
            self.states = dict(program.states)

    def program(self) -> Program:
        """A new program, which takes over the image's global state."""
        program = new_program(sandbox=self.sandbox)
        program.states.update(self.states)
        for builtin in self.registered:
            program.register(builtin)
        program.restore(self.snapshot)
        return program

    def __getstate__(self) -> dict[str, Any]:
        saved = self.snapshot
        rows = {
            key: (dynamic, tabling, [_row(clause) for clause in clauses])
            for key, (dynamic, tabling, clauses) in saved.predicates.items()
        }
        flat_flags = {name: Flattened(value) for name, value in saved.flags.items()}
        return self.__dict__ | {"snapshot": (rows, saved.operators, flat_flags, *saved[3:])}

    def __setstate__(self, state: dict[str, Any]) -> None:
        rows, *others = state["snapshot"]
        predicates = {
            key: Saved(dynamic, tabling, [Clause(*row) for row in clauses])
            for key, (dynamic, tabling, clauses) in rows.items()
        }
        self.__dict__.update(state, snapshot=Snapshot(predicates, *others))


def _row(clause: Clause) -> tuple[Any, ...]:
    if clause.flat:
        return clause.head, clause.body, clause.source
    return Flattened(clause.head), Flattened(clause.body), clause.source


def copy_program(program: Program) -> Program:
    """A program that starts as this one is now. It has no open files."""
    image = Image(program)
    image.states = deepcopy(image.states)
    return image.program()
