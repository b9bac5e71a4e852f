"""What `help/1` and `apropos/1` print."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import groupby
from textwrap import fill, shorten
from typing import TYPE_CHECKING

from prolog_ib.arithmetic import FUNCTIONS
from prolog_ib.builtins.arguments import atom, natural, text
from prolog_ib.builtins.streams.table import sink
from prolog_ib.engine.clauses import key_of
from prolog_ib.engine.modules import full_indicator, split
from prolog_ib.engine.registry import builtin
from prolog_ib.help.entries import entries
from prolog_ib.loader.messages import show
from prolog_ib.terms import Key, Str, Term, Var, deref, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program

_WIDTH = 80
_INDENT = "    "


@builtin("help")
def help_on(m: Machine, what: Term) -> bool:
    name, arity = _subject(what)
    lines = list(_lines(m.program, name, arity)) or list(_lines(m.program, name, None))
    _print(m, lines or _suggestions(m.program, name))
    return True


@builtin("apropos")
def apropos(m: Machine, query: Term) -> bool:
    wanted = text(query).lower()
    words = wanted.split()
    found = [
        e for e in entries() if all(w in f"{e.name} {e.summary} {e.topic}".lower() for w in words)
    ]
    found.sort(key=lambda entry: (entry.name != wanted, wanted not in entry.name, entry.name))
    lines = []
    for (_, summary), group in groupby(found, lambda entry: (entry.name, entry.summary)):
        first, *others = group
        label = ",".join([first.indicator, *(str(len(each.modes)) for each in others)]).ljust(23)
        lines.append(f"{label} {shorten(summary, _WIDTH - len(label) - 1, placeholder='...')}")
    _print(m, lines or [f"No predicate's name or description holds {show(m.program, query)}."])
    return True


def _subject(what: Term) -> tuple[str, int | None]:
    """The name in `name`, `name/2`, `name//2` or `name(_, _)`, and the arity if there is one."""
    what = split(what)[1]
    if is_compound(what, "/", 2) or is_compound(what, "//", 2):
        name, arity = atom(split(what[1])[1]), deref(what[2])
        return name, None if type(arity) is Var else natural(arity) + 2 * (what[0] == "//")
    if type(what) is tuple:
        return key_of(what)
    return what.text if type(what) is Str else atom(what), None


def _lines(program: Program, name: str, arity: int | None) -> Iterator[str]:
    def is_wanted(key: Key) -> bool:
        return key[0] == name and arity in (None, key[1])

    for own in program.all_predicates():
        if is_wanted(own.key):
            yield show(program, full_indicator(own.module, own.key))
            count = own.bucket.size
            source = next((clause.source for clause in own.bucket), None)
            place = f", from {source.file or '<text>'}:{source.line}" if source else ""
            yield f"{_INDENT}The program's own: {count:,} clause{'s' * (count != 1)}{place}."
    for key in filter(is_wanted, program.registered):
        yield from (f"{name}/{key[1]}", f"{_INDENT}A Python function that the host has registered.")
    known = sorted((entry for entry in entries() if is_wanted(entry.key)), key=lambda e: e.key)
    for summary in dict.fromkeys(entry.summary for entry in known):
        yield from (entry.head for entry in known if entry.summary == summary)
        yield fill(summary, _WIDTH, initial_indent=_INDENT, subsequent_indent=_INDENT)
    if functions := [f"{name}/{key[1]}" for key in filter(is_wanted, FUNCTIONS)]:
        yield from (*functions, f"{_INDENT}An arithmetic function, for is/2 and the comparisons.")


def _suggestions(program: Program, name: str) -> list[str]:
    names = {entry.name for entry in entries()} | {each.name for each in program.all_predicates()}
    near = " or ".join(get_close_matches(name[:_WIDTH], sorted(names), cutoff=0.75))
    shown = show(program, name)
    hint = f"Did you mean {near}?" if near else f"apropos({shown}) searches the descriptions too."
    return [f"There is no predicate named {shown}. {hint}"]


def _print(m: Machine, lines: list[str]) -> None:
    sink(m).write("".join(f"{line}\n" for line in lines))
