"""What the library needs to group, count and tell apart the solutions of a goal."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, Any

from prolog_ib.arithmetic import FUNCTIONS
from prolog_ib.engine.modules import USER, outside
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import (
    Handle,
    Term,
    Var,
    copy_term,
    deref,
    fresh,
    is_compound,
    is_cyclic,
    list_items,
    make_list,
    sort_keys,
    variables,
)
from prolog_ib.terms.errors import type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_ADD = FUNCTIONS["+", 2]


@builtin("$free_variables", reads="++--")
def free_variables(m: Machine, template: Term, quantified: Term, goal: Term, free: Term) -> bool:
    """Strip the `Var^` from a goal, and list its variables that are not those or the template's."""
    bound = set(variables(template))
    met, module = set(), USER
    while is_compound(quantified, "^", 2) or is_compound(quantified, ":", 2):
        if id(quantified) in met:
            raise type_error("acyclic_term", quantified)
        met.add(id(quantified))
        bound.update(variables(quantified[1]))
        if quantified[0] == ":" and type(deref(quantified[1])) is str:
            module = deref(quantified[1])
        quantified = deref(quantified[2])
    others = [var for var in variables(quantified) if var not in bound]
    return m.unify(goal, outside(module, quantified)) and m.unify(free, make_list(others))


@builtin("$bags", reads="+-")
def bags(m: Machine, solutions: Term, groups: Term) -> bool:
    """`Witness-Item` pairs to `Witness-Items`, sorted. Witnesses that are variants are one."""
    shared: list[Var] = []
    pairs = []
    for pair in list_items(solutions):
        own = list(variables(pair[1]))
        while len(shared) < len(own):
            shared.append(fresh())
        for var, stand_in in zip(own, shared, strict=False):
            m.unify(var, stand_in)
        pairs.append(pair)
    m.poll()
    keys = sort_keys([pair[1] for pair in pairs])
    order = sorted(range(len(pairs)), key=keys.__getitem__)
    found = []
    for _, run in groupby(order, key=keys.__getitem__):
        members = [pairs[position] for position in run]
        found.append(("-", members[0][1], make_list([pair[2] for pair in members])))
    return m.unify(groups, make_list(found))


class _Memory:
    """What one call remembers across backtracking."""

    def __init__(self) -> None:
        self.total: Term = 0
        self.chunk: list[Term] = []
        self.seen: set[tuple[Any, ...]] = set()


def _memory(handle: Term) -> _Memory:
    if type(handle) is Handle and type(handle.value) is _Memory:
        return handle.value
    raise type_error("memory", handle)


@builtin("$memory", reads="-")
def memory(m: Machine, handle: Term) -> bool:
    return m.unify(handle, Handle(_Memory(), "memory"))


# A loop over all solutions that only ends by failing needs no pin, as findall/3 needs none. It is
# enough that each step depends on every open choice: these read `unbound` to say so.


@builtin("$add_and_fail", reads="--+")
def add_and_fail(m: Machine, handle: Term, number: Term, unbound: Term) -> bool:
    state = _memory(handle)
    state.total = _ADD(m, state.total, number)
    return False


@builtin("$total", reads="--+")
def total(m: Machine, handle: Term, number: Term, unbound: Term) -> bool:
    return m.unify(number, _memory(handle).total)


# These let solutions through, and a jump over one would lose count of it: they are effects.


@builtin("$count")
def count(m: Machine, handle: Term, number: Term) -> bool:
    state = _memory(handle)
    state.total += 1
    return m.unify(number, state.total)


@builtin("$deepest")
def deepest(m: Machine, handle: Term, depth: Term, greatest: Term) -> bool:
    state = _memory(handle)
    state.total = max(state.total, depth)
    return m.unify(greatest, state.total)


@builtin("$forget_total")
def forget_total(m: Machine, handle: Term) -> bool:
    _memory(handle).total = 0
    return True


@builtin("$unseen")
def unseen(m: Machine, handle: Term, term: Term) -> bool:
    seen, key = _memory(handle).seen, _variant_key(m, term)
    if key in seen:
        return False
    seen.add(key)
    return True


@builtin("$collect")
def collect(m: Machine, handle: Term, term: Term, size: Term) -> bool:
    """Add a solution to the chunk, and succeed if that fills it."""
    state = _memory(handle)
    state.total += 1
    state.chunk.append(copy_term(term))
    return bool(len(state.chunk) == size)


@builtin("$has_last_chunk")
def has_last_chunk(m: Machine, handle: Term) -> bool:
    """An empty chunk counts only if the goal had no solution at all."""
    state = _memory(handle)
    return bool(state.chunk) or not state.total


@builtin("$collected")
def collected(m: Machine, handle: Term, chunk: Term, tail: Term) -> bool:
    state = _memory(handle)
    items, state.chunk = state.chunk, []
    return m.unify(chunk, make_list(items, tail))


def _variant_key(m: Machine, term: Term) -> tuple[Any, ...]:
    """Equal for two terms if, and only if, they are the same up to the names of variables."""
    if is_cyclic(term):
        raise type_error("acyclic_term", term)
    key: list[Any] = []
    numbers: dict[Var, int] = {}
    pending = [term]
    while pending:
        term = deref(pending.pop())
        if type(term) is tuple:
            key.append((term[0], len(term)))
            pending += term[1:]
        elif type(term) is Var:
            key.append((numbers.setdefault(term, len(numbers)),))
        else:
            key.append((repr(term),) if type(term) is float else term)
        if len(key) % 65536 == 0:
            m.poll()
    return tuple(key)
