"""Sets and maps that backtracking leaves alone: library(nb_set) and tries."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected
from prolog_ib.builtins.globals import Stored
from prolog_ib.builtins.variants import variant_digest
from prolog_ib.cells import compound
from prolog_ib.engine.registry import builtin, solutions
from prolog_ib.terms import Handle, Term, deref, fresh, is_compound, make_list, sort_keys
from prolog_ib.terms.errors import existence_error, permission_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


class _Entries(dict[object, tuple[Stored, Stored]]):
    """Keys, the same up to the names of their variables, and their values."""

    is_destroyed = False


_NO_VALUE = Stored("true")


def _key(m: Machine, term: Term) -> object:
    return term if type(term) is str or type(term) is int else variant_digest(m, term)


def _is_table(term: Term, kind: str) -> bool:
    return type(term) is Handle and term.kind == kind and type(term.value) is _Entries


def _trie(term: Term) -> _Entries:
    if not _is_table(term, "trie"):
        raise expected("trie", term)
    if term.value.is_destroyed:
        raise existence_error("trie", term)
    return term.value  # type: ignore[no-any-return]


def _set(term: Term) -> _Entries:
    if not is_compound(term, "nb_set", 1) or not _is_table(deref(term[1]), "set"):
        raise expected("nb_set", term)
    return deref(term[1]).value  # type: ignore[no-any-return]


@builtin("empty_nb_set")
def empty_nb_set(m: Machine, term: Term) -> bool:
    if is_compound(term, "nb_set", 1):
        return not _set(term)
    return m.unify(term, ("nb_set", Handle(_Entries(), "set")))


@builtin("add_nb_set")
def add_nb_set(m: Machine, item: Term, term: Term, is_new: Term = None) -> bool:
    entries, key = _set(term), _key(m, item)
    if is_new is not None and not m.unify(is_new, "false" if key in entries else "true"):
        return False
    if key not in entries:
        entries[key] = Stored(item), _NO_VALUE
    return True


@builtin("size_nb_set")
def size_nb_set(m: Machine, term: Term, size: Term) -> bool:
    return m.unify(size, len(_set(term)))


@builtin("nb_set_to_list")
def nb_set_to_list(m: Machine, term: Term, items: Term) -> bool:
    found = [item.value() for item, _ in _set(term).values()]
    keys = sort_keys(found)
    return m.unify(
        items, make_list([found[i] for i in sorted(range(len(found)), key=keys.__getitem__)])
    )


@builtin("trie_new")
def trie_new(m: Machine, trie: Term) -> bool:
    return m.unify(trie, Handle(_Entries(), "trie"))


@builtin("is_trie")
def is_trie(m: Machine, term: Term) -> bool:
    return _is_table(term, "trie") and not term.value.is_destroyed


@builtin("trie_destroy")
def trie_destroy(m: Machine, trie: Term) -> bool:
    _trie(trie).clear()
    trie.value.is_destroyed = True
    return True


@builtin("trie_insert")
def trie_insert(m: Machine, trie: Term, key: Term, value: Term = "true") -> bool:
    old = _trie(trie).get(_key(m, key))
    if old is not None and _key(m, old[1].term) != _key(m, value):
        raise permission_error("modify", "trie_key", key)
    return old is None and trie_update(m, trie, key, value)


@builtin("trie_update")
def trie_update(m: Machine, trie: Term, key: Term, value: Term) -> bool:
    _trie(trie)[_key(m, key)] = Stored(key), Stored(value)
    return True


@builtin("trie_lookup")
def trie_lookup(m: Machine, trie: Term, key: Term, value: Term) -> bool:
    entry = _trie(trie).get(_key(m, key))
    return entry is not None and m.unify(value, entry[1].value())


@builtin("trie_delete")
def trie_delete(m: Machine, trie: Term, key: Term, value: Term) -> bool:
    found = _key(m, key)  # before the value is unified, which may bind the key
    return trie_lookup(m, trie, key, value) and bool(_trie(trie).pop(found))


@solutions("trie_gen")
def trie_gen(m: Machine, trie: Term, key: Term, value: Term = None) -> list[tuple[Term, ...]]:
    return [(None, each.value(), held.value()) for each, held in _trie(trie).values()]


@builtin("$new_hashtable")
def new_hashtable(m: Machine, tree: Term, size: Term, table: Term) -> bool:
    """See library/hashtable.pl. From now on, a copy of a table can be changed too."""
    m.program.allow_changes(("setarg", 1, ("ht", fresh()), fresh()))
    return m.unify(table, compound(m.program.mutable, "ht", (tree, size)))
