"""A call as a pattern: the shapes of its arguments, with inputs and outputs at their leaves.

    path(s(1, 2), [Move|Moves], 5)      path(In, [Out 0|Out 1], In), with a term and an integer

A goal that is passed on keeps its shape, so that the routine can call it without looking.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Final, NamedTuple

from prolog_ib.direct import Refused
from prolog_ib.direct.arithmetic import COMPARISONS
from prolog_ib.direct.symbols import UNBOUND, Form, Value, form_of, is_cell, size
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.engine.registry import Builtin
from prolog_ib.terms import NIL, Term, Var, deref, fresh, is_compound, split_list

if TYPE_CHECKING:
    from prolog_ib.direct.catalogue import Catalogue

IN: Final = None
_MOST_NODES = 1500  # of a goal that keeps its shape
_GRAMMAR_CONTROL = {",": 2, ";": 2, "|": 2, "->": 2, "*->": 2, "\\+": 1}


class Out(NamedTuple):
    number: int


class Pattern(NamedTuple):
    shapes: tuple[Any, ...]
    forms: tuple[Form, ...]  # of the inputs, from left to right
    unwanted: frozenset[int] = frozenset()  # outputs that nothing reads after the call

    def instance(self, inputs: Sequence[Term]) -> tuple[list[Term], list[Var]]:
        """Arguments of this pattern with these inputs, and their outputs."""
        given, outputs = iter(inputs), dict[int, Var]()

        def term(shape: Any) -> Term:
            if type(shape) is Out:
                return outputs.setdefault(shape.number, fresh())
            if type(shape) is tuple:
                return (shape[0], *map(term, shape[1:]))
            return next(given) if shape is IN else shape

        return list(map(term, self.shapes)), list(outputs.values())


class Shaper:
    """Takes the shapes of one call's arguments, and gathers its inputs and outputs."""

    def __init__(self, catalogue: Catalogue, keeps_constants: bool = True) -> None:
        self.catalogue = catalogue
        self.keeps_constants = keeps_constants  # they are the program's own, and so are few
        self.inputs: list[Term] = []
        self.outputs: dict[Var, Out] = {}

    def pattern(self, shapes: Sequence[Any]) -> Pattern:
        return Pattern(tuple(shapes), tuple(map(form_of, self.inputs)))

    def argument(self, term: Term, mode: str) -> Any:
        """`mode` is a character of `Builtin.meta`."""
        if mode not in "0123456789^/":
            return self.data(term)
        if size(term, _MOST_NODES) > _MOST_NODES:
            raise Refused("it passes on a goal that is too large, or that keeps growing")
        return self.goal(term, mode, USER)

    def data(self, term: Term, keeps: tuple[type, ...] = ()) -> Any:
        term = deref(term)
        if type(term) is Var:
            return self.outputs.setdefault(term, Out(len(self.outputs)))
        if type(term) in keeps:
            return term
        if type(term) is tuple and form_of(term) is UNBOUND:
            inner = (str, *keeps) if self.keeps_constants else keeps
            return (term[0], *[self.data(part, (*inner, type(NIL))) for part in term[1:]])
        self.inputs.append(term)
        return IN

    def goal(self, term: Term, mode: str, module: str) -> Any:
        term = deref(term)
        if type(term) is not tuple:
            return self.data(term, (str, type(NIL)))
        name, *args = term
        if name == ":" and len(args) == 2 and type(named := deref(args[0])) is str:
            return (name, named, self.goal(args[1], mode, named))
        if name == "^" and len(args) == 2 and mode == "^":
            return (name, self.data(args[0]), self.goal(args[1], mode, module))
        if mode == "/" and (_GRAMMAR_CONTROL.get(name) == len(args) or name == "{}"):
            return (name, *[self.goal(arg, "0" if name == "{}" else "/", module) for arg in args])
        if mode == "/" and is_cell(term):
            return self._whole(term)
        extra = 2 if mode == "/" else 0 if mode == "^" else int(mode)
        if name == ">>" and len(args) >= 2:
            left = str(min(9, max(0, len(args) - 2 + extra - len(lambda_parameters(term)[0]))))
            parts = self._whole(args[0]), self.goal(args[1], left, module)
            return (name, *parts, *map(self.data, args[2:]))
        if name in COMPARISONS or name == "is":
            return (name, *map(self._whole, args))
        target = self.catalogue.resolve((name, len(args) + extra), module)
        modes = self.catalogue.modes(target)
        if name == "call" and isinstance(target, Builtin):
            modes = str(min(9, len(args) - 1 + extra))
        return (name, *self.arguments(target, args, modes, module))

    def arguments(
        self, target: Predicate | Builtin | None, args: Sequence[Term], modes: str, module: str
    ) -> list[Any]:
        is_ours = isinstance(target, Predicate) and target.library and bool(modes)
        keeps = (str, int) if self.keeps_constants else (str,) if is_ours else ()
        return [
            self.goal(arg, inner, module) if inner in "0123456789^/" else self.data(arg, keeps)
            for arg, inner in zip(args, modes.ljust(len(args), "."))
        ]

    def _whole(self, term: Term) -> Any:
        term = deref(term)
        if type(term) is tuple:
            return (term[0], *map(self._whole, term[1:]))
        return self.data(term, (str, type(NIL), int) if self.keeps_constants else (type(NIL),))


def lambda_parameters(closure: Term) -> tuple[list[Term], Term, Term]:
    """Of `Free/Parameters>>Body`: the parameters, the end of their list, and `Free`."""
    parameters, shared = deref(closure[1]), "{}"
    if is_compound(parameters, "/", 2):
        shared, parameters = deref(parameters[1]), parameters[2]
    return *split_list(parameters), shared


def inferred_modes(catalogue: Catalogue, predicate: Predicate) -> str:
    """Which arguments a predicate calls, or passes on to be called, as in `Builtin.meta`."""
    modes = ["."] * predicate.arity
    for clause in predicate.clauses() if predicate.rules and predicate.arity else ():
        places = {arg: n for n, arg in enumerate(clause.head[1:]) if type(arg) is Var}
        pending = [(clause.body, "0")]
        for goal, mode in pending:
            if type(goal) is Var and goal in places:
                modes[places[goal]] = mode
            elif type(goal) is tuple and mode in "0^":
                target = catalogue.resolve((goal[0], len(goal) - 1), predicate.module)
                inner = zip(goal[1:], catalogue.modes(target))
                pending += [(arg, mode) for arg, mode in inner if mode in "0123456789^/"]
    is_plain = predicate.module == SYSTEM or set(modes) <= {"."}
    return "" if is_plain else "".join(modes)


def parameters(pattern: Pattern) -> list[Value]:
    return [Value(f"a{number}", form) for number, form in enumerate(pattern.forms, 1)]
