"""One step of the call graph: what a body does itself, and which predicates it calls.

in:   p(X), \\+ q(X), write(X)
out:  SENSITIVE | PRINTS | RAISES; p/1, whose choices stay open; q/1, whose choices do not
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from prolog_ib.analysis import traits
from prolog_ib.analysis.bodies import is_conditional
from prolog_ib.analysis.traits import Trait
from prolog_ib.arithmetic import EFFECTS
from prolog_ib.engine.clauses import CONNECTIVES
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.terms import CONS, NIL, Key, Str, Term, Var, deref, fresh, is_compound, split_list

Resolve: TypeAlias = Callable[[Key, str], Predicate | Builtin | None]

_GRAMMAR_CONTROL = frozenset({(",", 2), (";", 2), ("|", 2), ("->", 2), ("*->", 2), ("\\+", 1)})
_GOAL_MODES = frozenset("0123456789^/")
#: A goal that is passed through more predicates than this counts as unknown. Each of them may ask
#: about it again when it runs, which would take quadratic time.
_DEEPEST = 4


class _Part(NamedTuple):
    term: Term
    mode: str  # as in a `meta` declaration
    module: str
    is_open: bool  # no commit follows it
    depth: int


class Calls:
    """`trusts` is for a library predicate whose caller answers for the goals that it passes."""

    def __init__(self, resolve: Resolve, trusts: bool = False) -> None:
        self.resolve = resolve
        self.trusts = trusts
        self.traits = Trait.NONE
        self.callees: dict[Predicate, bool] = {}  # True if its choices may stay open

    def add(self, goal: Term, module: str, is_open: bool = True) -> None:
        pending = [_Part(goal, "0", module, is_open, 0)]
        met = set()  # a goal may be cyclic
        for part in pending:
            term = deref(part.term)
            if type(term) is tuple or type(term) is str:
                if (mark := (id(term), part.mode, part.module, part.is_open)) not in met:
                    met.add(mark)
                    pending += self._visit(term, part)
            elif type(term) is not Var:
                self.traits |= Trait.NONE if part.mode == "/" else Trait.RAISES
            elif not self.trusts:
                self._gain(Trait.ANY, part)

    def _gain(self, gained: Trait, part: _Part) -> None:
        self.traits |= gained if part.is_open else gained & ~Trait.CHOOSES

    def _visit(self, term: Term, part: _Part) -> list[_Part]:
        """Take note of one goal, and give those within it."""
        _, mode, module, is_open, depth = part
        name, *args = term if type(term) is tuple else (term,)
        if len(args) == 2 and name == ":":
            if type(inner := deref(args[0])) is str:
                return [_Part(args[1], mode, inner, is_open, depth)]
            return [part._replace(term=fresh())]
        if len(args) == 2 and name == "^" and mode == "^":
            return [part._replace(term=args[1])]
        if mode == "/" and (inside := _grammar_parts(name, args)) is not None:
            self._gain(_of_grammar_control(name), part)
            return [_Part(*each, module, is_open, depth) for each in inside]
        if len(args) == 2 and name in CONNECTIVES and mode in "0^":
            if name != ",":
                chooses = name in ";|" and not is_conditional(deref(args[0]))
                self._gain(Trait.CHOOSES if chooses else Trait.SENSITIVE, part)
            first = _Part(args[0], "0", module, is_open and name != "->", depth)
            return [first, _Part(args[1], "0", module, is_open, depth)]
        args += [fresh()] * (2 if mode == "/" else 0 if mode == "^" else int(mode))
        target = self.resolve((name, len(args)), module)
        if target is None or depth > _DEEPEST:
            self._gain(Trait.ANY, part)
            return []
        own = self._declared(target, args, module)
        if own is not None:
            self._gain(own, part)
        elif isinstance(target, Predicate):
            self.callees[target] = is_open or self.callees.get(target, False)
        if not target.meta:
            return []
        is_open = is_open and not (is_system(target) and name in traits.COMMITTING)
        depth += isinstance(target, Predicate) or target.kind != "inline"
        return [_Part(*each, module, is_open, depth) for each in _passed(target, args)]

    def _declared(self, target: Predicate | Builtin, args: list[Term], module: str) -> Trait | None:
        """None for a predicate whose clauses must tell."""
        name = target.name
        if is_system(target):
            if name in traits.ARITHMETIC and draws(args):
                return Trait.WRITES | Trait.ACTS | Trait.READS | Trait.RAISES
            if (name, len(args)) in traits.DECLARED:
                return traits.DECLARED[name, len(args)]
            if (name, len(args)) in traits.CHECKING:
                return Trait.RAISES if module == "system" else Trait.RAISES | Trait.CHECKS
            if name in traits.PORTRAYING and self.resolve(("portray", 1), "user") is None:
                return traits.PRINTING
            if name == "format" and 0 < len(args) < 3 and _only_prints(deref(args[0])):
                return traits.PRINTING
        return traits.of_builtin(target) if isinstance(target, Builtin) else None


def is_system(target: Predicate | Builtin) -> bool:
    """Whether it is a built-in or of the library, and not the program's own."""
    if isinstance(target, Predicate):
        return target.module == "system"
    return BUILTINS.get((target.name, target.arity)) is target


def draws(terms: list[Term], as_data: bool = False) -> bool:
    """Whether the terms name a function whose value does not follow from its arguments.

    With `as_data`, only outside the goals that evaluate it.
    """
    pending, met = list(terms), set()
    for term in map(deref, pending):
        if type(term) is tuple and id(term) not in met:
            met.add(id(term))
            if as_data and len(term) == 3 and term[0] in traits.ARITHMETIC:
                continue
            pending += term[1:]
            if (term[0], len(term) - 1) in EFFECTS:
                return True
        elif type(term) is str and (term, 0) in EFFECTS:
            return True
    return False


def _only_prints(pattern: Term) -> bool:
    """Whether a pattern of format/2 is known, and has no directive that calls a goal."""
    text = pattern.text if type(pattern) is Str else pattern
    return type(text) is str and not any(call in text for call in ("@", "~p", "~W"))


def _passed(target: Predicate | Builtin, args: list[Term]) -> list[tuple[Term, str]]:
    """The goals among the arguments, each with its mode."""
    if target.name == ">>":
        names = deref(args[0])
        items, tail = split_list(names[2] if is_compound(names, "/", 2) else names)
        return [(args[1] if tail is NIL else fresh(), str(max(0, len(args) - 2 - len(items))))]
    if target.name == "call":
        return [(args[0], str(len(args) - 1))]
    return [(arg, mode) for arg, mode in zip(args, target.meta) if mode in _GOAL_MODES]


def _grammar_parts(name: str, args: list[Term]) -> list[tuple[Term, str]] | None:
    """The parts of a grammar body that call something, or None for a non-terminal."""
    if (name, len(args)) in _GRAMMAR_CONTROL:
        return [(arg, "/") for arg in args]
    if (name, len(args)) == ("{}", 1):
        return [(args[0], "0")]
    return [] if (name, len(args)) in ((CONS, 2), ("!", 0), ("{}", 0)) else None


def _of_grammar_control(name: str) -> Trait:
    if name in (";", "|"):
        return Trait.CHOOSES
    return Trait.NONE if name in (",", "{}", CONS) else Trait.SENSITIVE
