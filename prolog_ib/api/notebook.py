"""The magics of `%load_ext prolog_ib`."""

from __future__ import annotations

import re
import shlex
from argparse import ArgumentParser, Namespace
from importlib import import_module
from typing import Any, NoReturn

from prolog_ib.api.display import ROWS, AnswerTable
from prolog_ib.api.prolog import Prolog
from prolog_ib.errors import PrologError
from prolog_ib.syntax.scan import skip_layout, skip_term

_VARIABLE = "prolog"  # the notebook's name for the program


class _Options(ArgumentParser):
    def __init__(self) -> None:
        super().__init__("%%prolog", add_help=False)
        self.add_argument("name", nargs="?")
        self.add_argument("--limit", type=int, default=ROWS)
        self.add_argument("--policy")
        self.add_argument("--timeout", type=float)
        view = self.add_mutually_exclusive_group()
        view.add_argument("--why", action="store_true")
        view.add_argument("--tree", action="store_true")

    def error(self, message: str) -> NoReturn:
        raise PrologError(f"{message}\n{self.format_usage().strip()}")

    def read(self, line: str) -> Namespace:
        try:
            options = self.parse_args(shlex.split(line))
        except ValueError as problem:
            self.error(str(problem))
        if options.limit < 1:
            self.error("--limit must be 1 or more")
        if options.why and options.policy:
            self.error("--why takes no --policy")
        return options


class Notebook:
    """The program of one IPython shell, and the cells that have added to it."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._own = Prolog()
        self._names: dict[str, str] = {}  # what messages call each cell
        shell.user_ns.setdefault(_VARIABLE, self._own)

    def register(self) -> None:
        def prolog(line: str, cell: str | None = None) -> None:
            """`%prolog Goal` asks a goal. `%%prolog` loads a cell and answers its `?- Goal.`s.

            %%prolog [NAME] [--limit N] [--policy POLICY] [--timeout SECONDS] [--why | --tree]

            A cell that is run again replaces its clauses. The variable `prolog` is the program.
            """
            try:
                self._run(line, cell)
            except PrologError as problem:  # IPython shows this one without a traceback
                raise import_module("IPython.core.error").UsageError(str(problem)) from None

        prolog._ipython_magic_no_var_expand = True  # type: ignore[attr-defined]  # {X} is Prolog
        self._shell.register_magic_function(prolog, "line_cell", "prolog")

    @property
    def _prolog(self) -> Prolog:
        chosen = self._shell.user_ns.get(_VARIABLE)
        return chosen if isinstance(chosen, Prolog) else self._own

    def _run(self, line: str, cell: str | None) -> None:
        if cell is None:
            return self._ask(line.strip().removeprefix("?-").removesuffix("."), _Options().read(""))
        options = _Options().read(line)
        clauses, goals = split_cell(cell)
        name = options.name or self._name_of(clauses)
        self._prolog.consult(clauses, name=name, timeout=options.timeout)
        for goal in goals:
            self._ask(goal, options)

    def _name_of(self, clauses: str) -> str:
        """Not every front end says which cell runs. Then it is known by its first predicate."""
        request = getattr(self._shell, "parent_header", None) or {}
        key = request.get("metadata", {}).get("cellId") or _first_name(clauses)
        return self._names.setdefault(key, f"<cell {len(self._names) + 1}>")

    def _ask(self, goal: str, options: Namespace) -> None:
        prolog, goal, timeout = self._prolog, goal.strip(), options.timeout
        display = import_module("IPython.display").display
        if options.why:
            display(prolog.why(goal, timeout=timeout))
        elif options.tree:
            display(prolog.tree(goal, options.policy, limit=options.limit, timeout=timeout))
        else:
            with prolog.query(goal, options.policy, timeout=timeout) as answers:
                found = answers._peek(options.limit + 1)
            problem = found.pop() if found and isinstance(found[-1], PrologError) else None
            if found or problem is None:
                display(AnswerTable(found, options.limit, prolog._program, goal))
            if isinstance(problem, PrologError):
                raise problem


def split_cell(cell: str) -> tuple[str, list[str]]:
    """The text without its queries, and with its lines where they were; and the queries' goals."""
    kept: list[str] = []
    goals = []
    done = 0
    for start, stop in _clauses(cell):
        if cell.startswith("?-", start):
            goals.append(cell[start + 2 : stop])
            kept += cell[done:start], re.sub(".", " ", cell[start : stop + 1])
            done = stop + 1
    return "".join(kept) + cell[done:], goals


def _clauses(text: str) -> list[tuple[int, int]]:
    """Where each clause starts, and where its final dot is, or else the end of the text."""
    spans = []
    stop = -1
    while stop < len(text) - 1 and (start := skip_layout(text, stop + 1)) < len(text):
        stop = skip_term(text, start)
        if not text.startswith(".", stop):
            stop = len(text)
        spans.append((start, stop))
    return spans


def _first_name(text: str) -> str:
    clauses = [text[start:stop] for start, stop in _clauses(text)]
    first = next((clause for clause in clauses if not clause.startswith(":-")), text)
    return re.split(r"[\s(]", first)[0]
