"""Modules: where a name is looked up, and how a goal keeps its module when it is passed on.

A goal without a `Module:` prefix that is called at run time belongs to `user`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Final

from prolog_ib.terms import Term, is_compound

if TYPE_CHECKING:
    from prolog_ib.engine.index import Predicate
    from prolog_ib.engine.registry import Builtin

USER: Final = "user"
SYSTEM: Final = "system"  # the library. The goals that it is passed are its caller's.


def needs_module(target: Predicate | Builtin | None, module: str) -> bool:
    """Whether a call from this module must say, in its arguments, where it comes from."""
    return module not in (USER, SYSTEM) and target is not None and bool(target.meta)


def in_module(target: Predicate | Builtin | None, args: Sequence[Term], module: str) -> list[Term]:
    """The arguments for a call of `target` that is made from `module`."""
    if target is None or not needs_module(target, module):
        return list(args)
    modes = target.meta.ljust(len(args), ".")
    return [arg if mode == "." else qualified(module, arg) for arg, mode in zip(args, modes)]


def qualified(module: str, term: Term) -> Term:
    return term if is_compound(term, ":", 2) and type(term[1]) is str else (":", module, term)
