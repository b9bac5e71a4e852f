"""State outside the clauses: global variables, the blackboard and counters."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from prolog_ib.arithmetic import evaluate
from prolog_ib.builtins.arguments import atom, atomic_text, expected
from prolog_ib.builtins.assignment import lasting
from prolog_ib.cells import Mutable, with_cells
from prolog_ib.engine.clauses import unqualified
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.terms import NIL, Str, Term, Var, copy_term, deref, fresh
from prolog_ib.terms.errors import existence_error
from prolog_ib.terms.flat import Flattened

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_BACKTRACKABLE = "b_setval"  # in `m.local`: this query's values, each in a list of its own
_VIEWS = "nb_getval"  # in `m.local`: this query's copy of each stored term that has variables


class Stored:
    """A copy of a term. Queries share it, so each gets fresh variables."""

    __slots__ = ("ground", "term")

    def __init__(self, term: Term) -> None:
        renaming: dict[Var, Term] = {}
        self.term = copy_term(term, renaming)
        self.ground = not renaming

    def value(self) -> Term:
        return self.term if self.ground else copy_term(self.term)

    def __getstate__(self) -> tuple[None, dict[str, object]]:
        slots: dict[str, object] = super().__getstate__()[1]  # type: ignore[index]
        return None, slots | {"term": Flattened(self.term)}


class _Changeable:
    """The value of a global variable in a program that changes terms: all queries see one term."""

    __slots__ = ("mutable", "term")

    def __init__(self, mutable: Mutable, term: Term) -> None:
        self.mutable = mutable  # what had cells when the term was stored
        self.term = term

    def value(self) -> Term:
        return copy_term(self.term)

    def __reduce__(self) -> tuple[object, ...]:
        return Stored, (Flattened(self.value()),)


class Globals:
    def __init__(self) -> None:
        self.variables: dict[str, Stored | _Changeable] = {}
        self.blackboard: dict[Hashable, Stored] = {}
        self.flags: dict[Hashable, Term] = {}
        self.symbols: dict[str, int] = {}


def _key(term: Term) -> Hashable:
    """An atom or an integer stands for itself, and a compound for its name and arity."""
    if type(term) is tuple:
        return (term[0], len(term) - 1)
    if type(term) is str or type(term) is int or term is NIL:
        return term
    raise expected("key", term)


def _store(m: Machine, name: Term, value: Stored | _Changeable) -> bool:
    m.program.state(Globals).variables[atom(name)] = value
    m.local.get(_BACKTRACKABLE, {}).pop(name, None)
    return True


@builtin("nb_setval")
def nb_setval(m: Machine, name: Term, value: Term) -> bool:
    return _store(m, name, Stored(value))


@builtin("nb_linkval")
def nb_linkval(m: Machine, name: Term, value: Term) -> bool:
    if mutable := m.program.mutable:
        return _store(m, name, _Changeable(mutable, lasting(value)))
    stored = Stored(value)
    if not stored.ground:
        m.local.setdefault(_VIEWS, {})[atom(name)] = stored, lasting(value)
    return _store(m, name, stored)


@builtin("b_setval")
def b_setval(m: Machine, name: Term, value: Term) -> bool:
    values = m.local.setdefault(_BACKTRACKABLE, {})
    old = values.get(atom(name))
    values[name] = new = [value]

    def undo() -> None:
        if values.get(name) is new:  # unless `nb_setval/2` has had the last word
            values[name] = old

    m.on_backtrack(undo)
    return True


def _value(m: Machine, name: str) -> Term | None:
    values = m.local.get(_BACKTRACKABLE)
    if values and (own := values.get(name)):
        return own[0]
    variables, mutable = m.program.state(Globals).variables, m.program.mutable
    stored = variables.get(name)
    if stored is None:
        return None
    if mutable and (isinstance(stored, Stored) or stored.mutable is not mutable):
        stored = variables[name] = _Changeable(mutable, with_cells(mutable, stored.value()))
    if isinstance(stored, _Changeable) or stored.ground:
        return stored.term
    views = m.local.setdefault(_VIEWS, {})
    if name not in views or views[name][0] is not stored:
        views[name] = stored, stored.value()
    return views[name][1]


# An effect, since the value may share variables and cells with terms that no argument shows.
@builtin("nb_getval", "b_getval")
def nb_getval(m: Machine, name: Term, value: Term) -> bool:
    found = _value(m, atom(name))
    if found is None:
        raise existence_error("variable", name)
    return m.unify(value, found)


@solutions("nb_current")
def nb_current(m: Machine, name: Term, value: Term) -> list[tuple[Term, Term]]:
    if type(name) is Var:
        names = [*m.program.state(Globals).variables | m.local.get(_BACKTRACKABLE, {})]
    else:
        names = [atom(name)]
    return [(each, found) for each in names if (found := _value(m, each)) is not None]


@builtin("nb_delete")
def nb_delete(m: Machine, name: Term) -> bool:
    m.program.state(Globals).variables.pop(atom(name), None)
    m.local.get(_BACKTRACKABLE, {}).pop(name, None)
    return True


@builtin("bb_put")
def bb_put(m: Machine, key: Term, value: Term) -> bool:
    m.program.state(Globals).blackboard[_blackboard_key(key)] = Stored(value)
    return True


@builtin("bb_get", reads="?-")
def bb_get(m: Machine, key: Term, value: Term) -> bool:
    stored = m.program.state(Globals).blackboard.get(_blackboard_key(key))
    return stored is not None and m.unify(value, stored.value())


@builtin("bb_delete")
def bb_delete(m: Machine, key: Term, value: Term) -> bool:
    with m.program.lock:
        if not bb_get(m, key, value):
            return False
        del m.program.state(Globals).blackboard[_blackboard_key(key)]
        return True


@builtin("bb_update")
def bb_update(m: Machine, key: Term, old: Term, new: Term) -> bool:
    with m.program.lock:
        return bb_get(m, key, old) and bb_put(m, key, new)


def _blackboard_key(key: Term) -> Hashable:
    return _key(unqualified(key))


@builtin("get_flag", reads="?-")
def get_flag(m: Machine, key: Term, value: Term) -> bool:
    return m.unify(value, m.program.state(Globals).flags.get(_key(key), 0))


@builtin("set_flag")
def set_flag(m: Machine, key: Term, value: Term) -> bool:
    value = deref(value)
    value = value if type(value) in (str, Str) else evaluate(m, value)
    m.program.state(Globals).flags[_key(key)] = value
    return True


@builtin("flag")
def flag(m: Machine, key: Term, old: Term, new: Term) -> bool:
    with m.program.lock:
        return get_flag(m, key, old) and set_flag(m, key, new)


@solutions("current_flag")
def current_flag(m: Machine, key: Term) -> list[tuple[Term]]:
    keys: list[Term] = list(m.program.state(Globals).flags)
    return [((k[0], *(fresh() for _ in range(k[1]))) if type(k) is tuple else k,) for k in keys]


@builtin("gensym")
def gensym(m: Machine, base: Term, symbol: Term) -> bool:
    symbols, stem = m.program.state(Globals).symbols, atomic_text(base)
    with m.program.lock:
        symbols[stem] = number = symbols.get(stem, 0) + 1
    return m.unify(symbol, f"{stem}{number}")


@builtin("reset_gensym")
def reset_gensym(m: Machine, base: Term = None) -> bool:
    symbols = m.program.state(Globals).symbols
    if base is None:
        symbols.clear()
    else:
        symbols.pop(atomic_text(base), None)
    return True
