"""`py_call/2` and its kin, after SWI-Prolog's Janus, on what the host has handed over."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, MappingView
from functools import reduce
from importlib import import_module
from inspect import isroutine
from types import ModuleType
from typing import TYPE_CHECKING, Any

from prolog_ib.api.predicates import Call
from prolog_ib.api.values import String
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.terms import NIL, Handle, Str, Term, Var, deref, fresh, is_compound, list_items
from prolog_ib.terms.errors import domain_error, error, instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_END = object()
_OPTIONS = {"py_object": ("false", "true"), "py_string_as": ("atom", "string")}


class Exposed(dict[str, object]):
    """What `Prolog.expose` has named. A copy of the program shares the objects."""

    def __deepcopy__(self, memo: object) -> Exposed:
        return Exposed(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Exposed, ({name: _by_name(value) for name, value in self.items()},)


class _Import(str):
    def __reduce__(self) -> tuple[Any, ...]:
        return import_module, (str(self),)


def _by_name(value: object) -> object:
    return _Import(value.__name__) if isinstance(value, ModuleType) else value


class _Evaluation(Call):
    """Runs `Object:field:method(Argument, name = Value)` from left to right."""

    def __init__(self, m: Machine, options: Term = NIL) -> None:
        super().__init__(m, ())
        self.options = dict(map(_option, list_items(options)))

    def chain(self, term: Term) -> Any:
        first, *steps = _links(term)
        value = self._root(first)
        for step in steps:
            value = self._follow(value, step)
        return value

    def assign(self, owner: Term, name: Term, term: Term) -> None:
        self.run(setattr, self.chain(owner), _public(name), self._argument(term))

    def result(self, value: Any) -> Term:
        if self.options.get("py_object") == "true":
            if type(value) not in (str, int, float, bool, type(None)):
                return Handle(value)
        elif isinstance(value, (Iterator, MappingView, range)):
            value = list(self.items(value))
        as_strings = self.options.get("py_string_as") == "string"
        return self.term(_with_strings(value) if as_strings else value)

    def items(self, iterable: Any) -> Iterator[Any]:
        iterator = self.run(iter, iterable)
        while (item := self.run(next, iterator, _END)) is not _END:
            self._m.glance()
            yield item

    def _root(self, term: Term) -> Any:
        if type(term) is Handle and term.kind == "py":
            return term.value
        if type(term) not in (str, tuple):
            raise type_error("py_object", term)
        name = term[0] if type(term) is tuple else term
        exposed = self._m.program.state(Exposed)
        if name not in exposed:
            hint = Str(f"the host must hand it over, with Prolog.expose({name}=...)")
            raise error(("existence_error", "py_object", name), ("context", fresh(), hint))
        return self._apply(exposed[name], term)

    def _follow(self, owner: Any, step: Term) -> Any:
        if type(step) is str and isinstance(owner, Mapping) and step in owner:
            return self.run(owner.__getitem__, step)
        name = _public(step[0] if type(step) is tuple else step)
        return self._apply(self.run(getattr, owner, name), step)

    def _apply(self, function: Any, step: Term) -> Any:
        if type(step) is not tuple:
            # `f()` reads as `f`, so a function that is only named is called.
            return self.run(function) if isroutine(function) else function
        args, named = [], {}
        for arg in map(deref, step[1:]):
            if is_compound(arg, "=", 2) and type(deref(arg[1])) is str:
                named[deref(arg[1])] = self._argument(arg[2])
            else:
                args.append(self._argument(arg))
        return self.run(lambda: function(*args, **named))

    def _argument(self, term: Term) -> Any:
        term = deref(term)
        if type(term) is Var:
            raise instantiation_error()
        return self.chain(term[1]) if is_compound(term, "eval", 1) else self.value(term)


def _links(term: Term) -> list[Term]:
    links: list[Term] = []
    pending = [term]
    while pending:
        term = deref(pending.pop())
        if type(term) is Var:
            raise instantiation_error()
        if len(pending) + len(links) > 1000:  # a cyclic term
            raise type_error("py_callable", term)
        if is_compound(term, ":", 2):
            pending += term[2], term[1]
        else:
            links.append(term)
    return links


def _with_strings(value: object) -> object:
    if isinstance(value, (list, tuple)):
        return [*map(_with_strings, value)]
    return String(value) if isinstance(value, str) else value


def _public(name: Term) -> str:
    if type(name) is not str:
        raise instantiation_error() if type(name) is Var else type_error("py_attribute", name)
    if name.startswith("_"):
        raise error(("permission_error", "access", "private_attribute", name))
    return name


def _option(term: Term) -> tuple[str, str]:
    term = deref(term)
    if type(term) is Var or (type(term) is tuple and type(deref(term[-1])) is Var):
        raise instantiation_error()
    if type(term) is tuple and len(term) == 2 and deref(term[1]) in _OPTIONS.get(term[0], ()):
        return term[0], deref(term[1])
    raise domain_error("py_call_option", term)


@builtin("py_call", unsafe=True)
def py_call(m: Machine, call: Term, result: Term = None, options: Term = NIL) -> bool:
    evaluation = _Evaluation(m, options)
    if result is None and is_compound(call, "=", 2):
        *owner, name = _links(call[1])
        if not owner:
            raise type_error("py_attribute", call[1])
        evaluation.assign(reduce(lambda left, right: (":", left, right), owner), name, call[2])
        return True
    value = evaluation.chain(call)
    if isinstance(value, type) and type(_links(call)[-1]) is str:
        value = evaluation.run(value)
    return result is None or m.unify(result, evaluation.result(value))


@builtin("py_setattr", unsafe=True)
def py_setattr(m: Machine, owner: Term, name: Term, value: Term) -> bool:
    _Evaluation(m).assign(owner, name, value)
    return True


@solutions("py_iter", unsafe=True)
def py_iter(m: Machine, call: Term, item: Term, options: Term = NIL) -> Iterator[tuple[Term, ...]]:
    evaluation = _Evaluation(m, options)
    for value in evaluation.items(evaluation.chain(call)):
        yield None, evaluation.result(value)


@builtin("py_is_object", reads="+")
def py_is_object(m: Machine, term: Term) -> bool:
    return type(term) is Handle and term.kind == "py"
