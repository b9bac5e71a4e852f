"""The debugger's switches."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import unqualified
from prolog_ib.engine.registry import builtin, late
from prolog_ib.spying import PORTS, Switches
from prolog_ib.terms import CONS, NIL, Term, Var, deref, indicator, is_compound, list_items
from prolog_ib.terms.errors import domain_error, existence_error, instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.engine.program import Program

late("prolog_ib.debugger.boxes", "$debugged $watched")

_MOST_ARITY = 10  # of the library predicates that a bare name may mean
_GROUPS = {
    **{port: frozenset({port}) for port in PORTS},
    **dict.fromkeys(("all", "full"), PORTS),
    "tight": PORTS - {"exit"},
    "half": frozenset({"call", "redo"}),
    "loose": frozenset({"call"}),
    "none": frozenset(),
    "unify": frozenset(),
}


def _set_tracing(m: Machine, on: bool) -> bool:
    m.program.state(Switches).tracing = on
    if debugger := m.local.get("debugger"):
        debugger.creep(on)
    return True


@builtin("trace")
def trace(m: Machine) -> bool:
    m.program.flags["debug"] = "true"
    return _set_tracing(m, True)


@builtin("notrace")
def notrace(m: Machine) -> bool:
    return _set_tracing(m, False)


@builtin("tracing")
def tracing(m: Machine) -> bool:
    return m.program.state(Switches).tracing and m.program.flags["debug"] == "true"


def _items(term: Term) -> list[Term]:
    return list_items(term) if term is NIL or is_compound(term, CONS, 2) else [term]


def _spy_point(term: Term) -> tuple[str, int | None]:
    name, arity = unqualified(term), None
    if is_compound(name, "/", 2) or is_compound(name, "//", 2):
        slash, name, arity = name[0], unqualified(name[1]), deref(name[2])
        if type(arity) not in (int, Var):
            raise type_error("integer", arity)
        arity = None if type(arity) is Var else arity + 2 * (slash == "//")
    elif type(name) is tuple:
        name, arity = name[0], len(name) - 1
    if type(name) is not str:
        raise instantiation_error() if type(name) is Var else type_error("atom", name)
    return name, arity


def _is_defined(program: Program, name: str, arity: int | None) -> bool:
    if any(each.name == name and arity in (None, each.arity) for each in program.all_predicates()):
        return True
    arities = range(_MOST_ARITY) if arity is None else [arity]
    return any(program.lookup((name, each)) for each in arities)


@builtin("spy")
def spy(m: Machine, predicates: Term) -> bool:
    points = [_spy_point(each) for each in _items(predicates)]
    for name, arity in points:
        if not _is_defined(m.program, name, arity):
            raise existence_error("procedure", name if arity is None else indicator(name, arity))
    m.program.state(Switches).spied.update(points)
    m.program.flags["debug"] = "true"
    return True


@builtin("nospy")
def nospy(m: Machine, predicates: Term) -> bool:
    switches = m.program.state(Switches)
    for name, arity in map(_spy_point, _items(predicates)):
        switches.spied -= {
            (spied, count)
            for spied, count in switches.spied
            if spied == name and (arity is None or count in (arity, None))
        }
    return True


@builtin("nospyall")
def nospyall(m: Machine) -> bool:
    m.program.state(Switches).spied.clear()
    return True


def _changed(ports: frozenset[str], change: Term) -> frozenset[str]:
    """`+Port` adds, `-Port` takes away, and bare names take the place of all the ports."""
    items = [deref(each) for each in _items(change)]
    if not any(type(item) is tuple for item in items):
        ports = frozenset()
    for item in items:
        sign, name = (item[0], deref(item[-1])) if type(item) is tuple else ("+", item)
        if type(name) is Var:
            raise instantiation_error()
        if type(name) is not str or name not in _GROUPS or sign not in ("+", "-"):
            raise domain_error("port", item)
        ports = ports | _GROUPS[name] if sign == "+" else ports - _GROUPS[name]
    return ports


@builtin("leash")
def leash(m: Machine, change: Term) -> bool:
    switches = m.program.state(Switches)
    switches.leashed = _changed(switches.leashed, change)
    return True


@builtin("visible")
def visible(m: Machine, change: Term) -> bool:
    switches = m.program.state(Switches)
    switches.visible = _changed(switches.visible, change)
    return True
