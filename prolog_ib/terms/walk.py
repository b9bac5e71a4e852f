"""Walks over whole terms. None recurses, and each ends on a cyclic term.

Compounds are immutable, so every cycle passes through a bound variable.
"""

from __future__ import annotations

from collections.abc import Iterator

from prolog_ib.terms.types import SERIALS, Term, Var


def variables(term: Term) -> Iterator[Var]:
    """The unbound variables, once each, from left to right."""
    seen: set[int] = set()
    pending = [term]
    while pending:
        term = pending.pop()
        if type(term) is Var:
            if id(term) not in seen:
                seen.add(id(term))
                if term.ref is None:
                    yield term
                else:
                    pending.append(term.ref)
        elif type(term) is tuple and id(term) not in seen:
            seen.add(id(term))
            pending += term[:0:-1]


def is_ground(term: Term) -> bool:
    return next(variables(term), None) is None


def is_cyclic(term: Term) -> bool:
    finished: dict[int, bool] = {}  # False while the walk is inside that compound
    pending: list[tuple[Term, bool]] = [(term, False)]
    while pending:
        term, leaving = pending.pop()
        while type(term) is Var:
            term = term.ref
        if type(term) is not tuple:
            continue
        if leaving:
            finished[id(term)] = True
        elif id(term) not in finished:
            finished[id(term)] = False
            pending.append((term, True))
            pending += [(arg, False) for arg in term if type(arg) is tuple or type(arg) is Var]
        elif not finished[id(term)]:
            return True
    return False


_PLAIN_STEPS = 2000  # compounds copied before the copy starts again, minding sharing and cycles


def copy_term(term: Term, renaming: dict[Var, Term] | None = None) -> Term:
    """A copy with every binding resolved, and unbound variables replaced through `renaming`.

    A variable that `renaming` lacks gets a fresh one, which is added to it. Ground parts are
    shared. The copy holds a bound variable only where it closes a cycle.
    """
    while type(term) is Var and term.ref is not None:
        term = term.ref
    if type(term) is not tuple:
        return copy_term(("", term), renaming)[1] if type(term) is Var else term
    if renaming is None:
        renaming = {}
    return _copy(term, renaming, None) or _copy(term, renaming, {id(term): None})


def copy_if_acyclic(term: Term, renaming: dict[Var, Term] | None = None) -> Term:
    """None for a cyclic term. A copy that ends within a few steps has shown that it is not."""
    renaming = {} if renaming is None else renaming
    copy = _copy(("", term), renaming, None)
    return copy[1] if copy else None if is_cyclic(term) else copy_term(term, renaming)


def _copy(term: Term, renaming: dict[Var, Term], copies: dict[int, Term] | None) -> Term:
    """`copies` holds None for a compound that is being copied. Without it, give up when large."""
    steps = 0
    knots: dict[int, Var] = {}
    parents: list[tuple[Term, Iterator[Term], list[Term], bool]] = []
    rest, built, changed = iter(term), [], False
    while True:
        for arg in rest:
            if type(arg) is Var:
                changed = True
                while type(arg) is Var and arg.ref is not None:
                    arg = arg.ref
                if type(arg) is Var:
                    new = renaming.get(arg)
                    if new is None:
                        new = renaming[arg] = Var()
                        new.ref, new.serial = None, next(SERIALS)
                    built.append(new)
                    continue
            if type(arg) is tuple:
                if copies is None:
                    steps += 1
                    if steps > _PLAIN_STEPS:
                        return None
                elif id(arg) in copies:
                    new = copies[id(arg)] or knots.setdefault(id(arg), Var())
                    changed = changed or new is not arg
                    built.append(new)
                    continue
                else:
                    copies[id(arg)] = None
                parents.append((term, rest, built, changed))
                term, rest, built, changed = arg, iter(arg), [], False
                break
            built.append(arg)
        else:
            new = tuple(built) if changed else term
            if copies:
                copies[id(term)] = new
                if id(term) in knots:
                    knot = knots.pop(id(term))
                    knot.ref, knot.why = new, 0
            if not parents:
                return new
            term, rest, built, was_changed = parents.pop()
            built.append(new)
            changed = changed or was_changed


class _Kept(dict[Var, Term]):
    def get(self, key: Var, default: Term = None) -> Term:
        return key


def resolve(term: Term) -> Term:
    """The term with its bindings built in, and its unbound variables kept."""
    return copy_term(term, _Kept())
