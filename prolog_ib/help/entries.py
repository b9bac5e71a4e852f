"""Reads topics/*.txt, where a line is `heads -- what they do`.

succ plus(?A, ?B)          several names may share their arguments
nl([+Stream])              an argument in brackets may be left out, the last one first
a(+X) | b(+X, -Y)          heads with other arguments
digit(?Code)//             a non-terminal
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from prolog_ib.syntax import write_term
from prolog_ib.syntax.operators import STANDARD
from prolog_ib.terms import Key


class Entry(NamedTuple):
    name: str
    modes: tuple[str, ...]
    is_nonterminal: bool
    topic: str
    summary: str

    @property
    def key(self) -> Key:
        return self.name, len(self.modes) + 2 * self.is_nonterminal

    @property
    def indicator(self) -> str:
        return f"{self.name}{'//' if self.is_nonterminal else '/'}{len(self.modes)}"

    @property
    def head(self) -> str:
        is_infix = (
            self.name in STANDARD.infix or self.name.startswith("#") or self.name in ("in", "ins")
        )
        if is_infix and len(self.modes) == 2:
            return f" {self.name} ".replace(" ,", ",").join(self.modes)
        arguments = f"({', '.join(self.modes)})" if self.modes else ""
        return write_term(self.name, quoted=True) + arguments + "//" * self.is_nonterminal


@cache
def entries() -> tuple[Entry, ...]:
    found: list[Entry] = []
    for file in sorted(files(__package__).joinpath("topics").iterdir(), key=str):
        for line in file.read_text(encoding="utf-8").splitlines():
            heads, summary = line.split(" -- ")
            for head in heads.split(" | "):
                found += [
                    Entry(*each, file.name.removesuffix(".txt"), summary) for each in _heads(head)
                ]
    return tuple(found)


def _heads(text: str) -> Iterator[tuple[str, tuple[str, ...], bool]]:
    parts = re.fullmatch(r"(.+?)(?:\((.*)\))?(//)?", text)
    assert parts, text
    modes = parts[2].split(", ") if parts[2] else []
    optional = [mode for mode in modes if mode.startswith("[")]
    for name in parts[1].split():
        for count in range(len(optional) + 1):
            given = tuple(mode.strip("[]") for mode in modes if mode not in optional[count:])
            yield name.strip("'"), given, bool(parts[3])
