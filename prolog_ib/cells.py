"""Terms that `setarg/3` can change.

A compound is an immutable tuple. One that may be changed holds a *cell* in each place: a variable
that is always bound, and that no other term holds. Whatever only reads terms sees an ordinary
binding. Two duties fall on a program that names `setarg/3` or its like, and on no other:

* a compound whose name is `Mutable` gets new cells whenever it is built;
* whoever takes an argument out of it takes the cell's `content`, and never the cell.

    S = count(0)        builds    ("count", cell(0))
    S = count(N)        gives N   content(S[1])
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from prolog_ib.terms import CONS, Term, Var, copy_term, deref, is_compound, is_cyclic, variables

_SETTERS = frozenset({"setarg", "nb_setarg", "nb_linkarg", "b_setarg"})
#: Too many to give cells on a guess. They have them only if a clause is seen to change one.
_STRUCTURAL = frozenset({CONS, ",", ";", "->", "*->", "\\+", ":-", ":", ">>", "^", ""})
_TREE_STEPS = 5000  # compounds rebuilt before shared parts stay shared


class Mutable(NamedTuple):
    """Which compounds a program may change."""

    names: frozenset[str] = frozenset()
    guessed: bool = False  # some clause changes a term of which it does not show the name
    passed: bool = False  # some clause changes a term that it did not build

    def has(self, name: str) -> bool:
        return name in self.names or (self.guessed and name not in _STRUCTURAL)


def cell(value: Term) -> Var:
    new = Var()
    new.ref, new.why, new.serial = value, 0, 0  # `age` never gives out 0
    return new


def is_cell(term: Term) -> bool:
    return type(term) is Var and getattr(term, "serial", 1) == 0


def content(term: Term) -> Term:
    """An argument as it is now, which a later change of its compound leaves alone."""
    return term.ref if type(term) is Var and getattr(term, "serial", 1) == 0 else term


def compound(mutable: Mutable | None, name: str, args: Sequence[Term]) -> Term:
    return (name, *(map(cell, args) if mutable and mutable.has(name) else args))


def with_cells(mutable: Mutable | None, term: Term, values: Mapping[Var, Term] = {}) -> Term:
    """A query, a new copy, or a template and its `values`, as a term that can be changed."""
    if mutable is None or type(term) is not tuple:
        return term
    done: dict[int, Term] = {}
    knots: list[tuple[Var, Term]] = []
    parents: list[tuple[Term, Iterator[Term], list[Term]]] = []
    whole: Term = ("", term)
    rest: Iterator[Term] = iter([term])
    built: list[Term] = []
    while True:
        for arg in rest:
            if type(arg) is Var and type(arg.ref) is tuple:  # in a copy, it closes a cycle
                knot = Var()
                knot.ref, knot.why = arg.ref, getattr(arg, "why", 0)
                knots.append((knot, arg.ref))
                built.append(knot)
            elif type(arg) is Var:
                built.append(values.get(arg, arg))
            elif type(arg) is not tuple or is_cell(arg[1]):
                built.append(arg)
            elif len(done) > _TREE_STEPS and id(arg) in done:
                built.append(done[id(arg)])
            else:
                parents.append((whole, rest, built))
                whole, rest, built = arg, iter(arg[1:]), []
                break
        else:
            if not parents:
                for knot, target in knots:
                    knot.ref = done.get(id(target), target)
                return built[0]
            new = done[id(whole)] = compound(mutable, whole[0], built)
            whole, rest, built = parents.pop()
            built.append(new)


def instantiate_with_cells(
    mutable: Mutable, template: Term, names: Sequence[Var], *values: Term
) -> Term:
    return with_cells(mutable, template, dict(zip(names, values)))


def renamed(mutable: Mutable | None, term: Term, renaming: dict[Var, Term]) -> Term:
    """`copy_term`, where a part with no variable to rename stays itself, cells and all."""
    if mutable is None or is_cyclic(term):
        return with_cells(mutable, copy_term(term, renaming))
    copies: dict[int, Term] = {}

    def copy_of(part: Term) -> Term:
        return copies[id(part)] if type(part) is tuple else copy_term(part, renaming)

    pending = [(deref(term), False)]
    while pending:
        part, leaving = pending.pop()
        if leaving:
            args = [deref(arg) for arg in part[1:]]
            new = [copy_of(arg) for arg in args]
            if any(copy is not arg for copy, arg in zip(new, args)):
                copies[id(part)] = compound(mutable, part[0], new)
        elif type(part) is tuple and id(part) not in copies:
            copies[id(part)] = part
            pending += [(part, True), *((deref(arg), False) for arg in part[1:])]
    return copy_of(deref(term))


def needs_cells(mutable: Mutable, constant: Term) -> bool:
    return any(mutable.has(part[0]) for part in _compounds(constant))


def may_copy(mutable: Mutable | None, terms: Sequence[Term]) -> bool:
    """Whether pure code may work on copies of these terms, and build its results without cells."""
    if mutable is None:
        return True
    return not mutable.passed and not any(is_cell(part[1]) for part in _compounds(("", 0, *terms)))


def _compounds(term: Term) -> Iterator[Term]:
    pending, met = [term], set()
    while pending:
        term = deref(pending.pop())
        if type(term) is tuple and id(term) not in met:
            met.add(id(term))
            yield term
            pending += term[1:]


def may_name_setter(text: str) -> bool:
    """A quick test of a clause's source, which spares nearly every clause `widened`."""
    return "setarg" in text or "linkarg" in text


def names_setter(goal: Term) -> bool:
    """The same for a query. Its lists are data, and may be long."""
    pending, met = [goal], set()
    for term in pending:
        if type(term) is tuple:
            if term[0] in _SETTERS:
                return True
            if term[0] != CONS and id(term) not in met:
                met.add(id(term))
                pending += term
        elif type(term) is str and term in _SETTERS:
            return True
    return False


def widened(mutable: Mutable | None, clause: Term) -> Mutable | None:
    """`mutable`, and what a clause or a query may change. Too little gives an error, later."""
    seen: set[Var] = set()
    # Each part comes with what the goals before it have shown: a name, and whether they built it.
    pending: list[tuple[Term, dict[Var, tuple[str | None, bool]]]] = [(clause, {})]
    met = set()
    while pending:
        term, shown = pending.pop()
        term = deref(term)
        if type(term) is Var:
            seen.add(term)
        elif type(term) is str and term in _SETTERS:
            mutable = _adding(mutable, None, False)
        elif type(term) is tuple and id(term) not in met:
            met.add(id(term))
            if term[0] in _SETTERS:
                target: Term = deref(term[2]) if len(term) == 4 else None
                if type(target) is tuple:
                    mutable = _adding(mutable, target[0], True)
                else:
                    mutable = _adding(mutable, *shown.get(target, (None, False)))
            elif found := _naming(term):
                shown.setdefault(found[0], (found[1], found[0] not in seen))
                seen.update(variables(term))
            is_sequence = is_compound(term, ",", 2) or is_compound(term, "->", 2)
            pending += [(arg, shown if is_sequence else dict(shown)) for arg in term[:0:-1]]
    return mutable


def _adding(mutable: Mutable | None, name: str | None, is_own: bool) -> Mutable:
    names, guessed, passed = mutable or Mutable()
    return Mutable(names | {name} if name else names, guessed or not name, passed or not is_own)


def _naming(goal: Term) -> tuple[Var, str] | None:
    """The variable that a goal makes a compound, and that compound's name."""
    var, name = deref(goal[1]), None
    if is_compound(goal, "=", 2) and type(value := deref(goal[2])) is tuple:
        name = value[0]
    elif is_compound(goal, "functor", 3) or is_compound(goal, "compound_name_arity", 3):
        name = deref(goal[2])
    elif is_compound(goal, "=..", 2) and is_compound(parts := deref(goal[2]), CONS, 2):
        name = deref(parts[1])
    return (var, name) if type(var) is Var and type(name) is str else None
