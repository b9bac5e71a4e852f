"""A script's command line as options: `argv_options/3,4` of library(main)."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.builtins.arguments import atomic_text, boolean, options
from prolog_ib.builtins.streams.reading import read_text
from prolog_ib.builtins.streams.table import sink
from prolog_ib.builtins.streams.writing import plain
from prolog_ib.engine.modules import strip_module, takes_module
from prolog_ib.engine.registry import builtin
from prolog_ib.errors import Halt
from prolog_ib.syntax import parse_number
from prolog_ib.terms import NIL, Str, Term, deref, fresh, is_compound, list_items, make_list
from prolog_ib.terms.errors import Thrown, error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

takes_module(":..", "argv_options")
takes_module(":...", "argv_options")
takes_module(":", "argv_usage")

_HELP = ("h", "?", "help")
_PATHS = {"read": os.path.isfile, "exist": os.path.exists}


class _Declared(NamedTuple):
    """What `opt_type/3` says of a flag."""

    name: str
    kind: Term


def _facts(m: Machine, module: str, name: str, arity: int) -> list[Term]:
    if m.program.visible((name, arity), module) is None:
        return []
    head, found = (name, *(fresh() for _ in range(arity))), fresh()
    m.solve_once(("findall", head, (":", module, head), found))
    return [tuple(map(deref, fact[1:])) for fact in list_items(found)]


def _mistake(*problem: Term) -> Thrown:
    return error(("opt_error", problem))


def _is_boolean(kind: Term) -> bool:
    return kind == "boolean" or is_compound(kind, "boolean", 1)


def _value(m: Machine, kind: Term, word: str) -> Term:
    """A word as a value of a type, or None."""
    if _is_boolean(kind):
        truths = {"true": "true on yes 1", "false": "false off no 0"}
        return next(
            (truth for truth, words in truths.items() if word.lower() in words.split()), None
        )
    if is_compound(kind, "|", 2):
        first = _value(m, deref(kind[1]), word)
        return _value(m, deref(kind[2]), word) if first is None else first
    if is_compound(kind, "file", 1):
        return word if word == "-" or _PATHS.get(deref(kind[1]), bool)(word) else None
    if kind in ("atom", "file", "directory", "string"):
        return Str(word) if kind == "string" else word
    if kind == "term":
        return term if read_text(m, word, term := fresh(), {}) else None
    value = word if is_compound(kind, "oneof", 1) else parse_number(word)
    if kind == "float" and type(value) is int:
        return float(value)
    fits = value is not None and m.solve_once(
        ("is_of_type", "positive_integer" if kind == "natural" else kind, value)
    )
    return value if fits else None


class _Parser:
    def __init__(self, m: Machine, module: str, words: list[str]) -> None:
        self.m, self.module, self.words = m, module, words[::-1]
        self.flags = {flag: _Declared(*rest) for flag, *rest in _facts(m, module, "opt_type", 3)}
        self.found: list[Term] = []

    def long(self, word: str) -> None:
        flag, has_value, value = word.partition("=")
        flag = flag.replace("-", "_")
        opposite = flag.removeprefix("no").removeprefix("_")
        is_negated = flag.startswith("no" if self.flags else "no_") and flag not in self.flags
        if is_negated and not has_value and (not self.flags or opposite in self.flags):
            self.add(opposite, "false")
        else:
            self.add(flag, value if has_value else None)

    def short(self, letters: str) -> None:
        for index, flag in enumerate(letters, 1):
            if flag in self.flags and not _is_boolean(self.flags[flag].kind):
                return self.add(flag, letters[index:] or None)
            self.add(flag, None)

    def add(self, flag: str, word: str | None) -> None:
        if not self.flags:
            number = parse_number(word or "")
            self.found.append(
                (flag, "true" if word is None else word if number is None else number)
            )
            return
        if flag not in self.flags:
            if flag in _HELP:
                _usage(self.m, self.module)
                raise Halt(0)
            raise _mistake("unknown_option", (":", self.module, flag))
        name, kind = self.flags[flag]
        if word is None and _is_boolean(kind):
            word = "true" if kind == "boolean" else atomic_text(kind[1])
        elif word is None and not self.words:
            raise _mistake("missing_value", flag, kind)
        word = self.words.pop() if word is None else word
        if (value := _value(self.m, kind, word)) is None:
            raise _mistake("value_type", flag, kind, word)
        self.found.append((name, value))


@builtin("argv_options")
def argv_options(m: Machine, argv: Term, others: Term, found: Term, wanted: Term = NIL) -> bool:
    settings = options(wanted, refused="on_error unknown_option")
    module, argv = strip_module(argv)
    parser = _Parser(m, module, [*map(atomic_text, list_items(argv))])
    positional: list[str] = []
    mixes = boolean(settings.get("options_after_arguments", "true"))
    while parser.words and (mixes or not positional) and (word := parser.words.pop()) != "--":
        if word.startswith("--"):
            parser.long(word[2:])
        elif word.startswith("-") and word != "-":
            parser.short(word[1:])
        else:
            positional.append(word)
    rest = make_list(positional + parser.words[::-1])
    return m.unify(others, rest) and m.unify(found, make_list(parser.found))


def _usage(m: Machine, module: str) -> None:
    helps = {plain(m, name): plain(m, words) for name, words in _facts(m, module, "opt_help", 2)}
    flags: dict[str, list[str]] = {}
    for flag, name, kind in _facts(m, module, "opt_type", 3):
        written = ("-" if len(flag) == 1 else "--") + flag.replace("_", "-")
        flags.setdefault(name, []).append(written if _is_boolean(kind) else f"{written} VALUE")
    lines = [
        f"  {', '.join(each):28} {helps.get(name, '')}".rstrip() for name, each in flags.items()
    ]
    sink(m, "user_error").write("\n".join([f"Usage:{helps.get('help(usage)', '')}", *lines, ""]))


@builtin("argv_usage")
def argv_usage(m: Machine, level: Term) -> bool:
    _usage(m, strip_module(level)[0])
    return True
