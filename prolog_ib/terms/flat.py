"""Terms laid out flat, so that `pickle` and `hash` need not recurse on their depth."""

from __future__ import annotations

import copyreg
from typing import Any

from prolog_ib.terms.types import Term, Var, fresh

# A variable's age means nothing in another process, and `Flattened` sends bindings separately.
copyreg.pickle(Var, lambda _: (fresh, ()))


def flatten(term: Term) -> tuple[list[Term], list[Var]]:
    """The compounds of a term, each after those among its arguments; and its bound variables."""
    compounds: list[Term] = []
    bound: list[Var] = []
    seen: set[int] = set()
    roots = [term]
    while roots:
        pending = [(roots.pop(), False)]
        while pending:
            part, leaving = pending.pop()
            if leaving:
                compounds.append(part)
            elif id(part) not in seen:
                seen.add(id(part))
                if type(part) is tuple:
                    pending.append((part, True))
                    pending += [(arg, False) for arg in part if type(arg) in (tuple, Var)]
                elif type(part) is Var and part.ref is not None:
                    bound.append(part)
                    roots.append(part.ref)
    return compounds, bound


class Flattened:
    """Pickles a term of any depth, and unpickles as that term."""

    def __init__(self, term: Term) -> None:
        self.term = term

    def __reduce__(self) -> tuple[Any, ...]:
        # `pickle` refers back to what it has written, so in this order it never goes deep.
        compounds, bound = flatten(self.term)
        return _rebuilt, (compounds, [(var, var.ref) for var in bound], self.term)

    def __deepcopy__(self, memo: object) -> Term:
        return self.term  # nothing binds a term that is kept, so copies can share it


def _rebuilt(compounds: list[Term], bindings: list[tuple[Var, Term]], term: Term) -> Term:
    for var, value in bindings:
        var.ref, var.why = value, 0
    return term


def term_hash(term: Term) -> int:
    """Equal for identical compounds, whose only bound variables must be those that close cycles."""
    compounds, bound = flatten(term)
    if bound:  # one cyclic term can be laid out in many ways
        return hash((term[0], len(term)))
    hashes: dict[int, int] = {}
    for compound in compounds:
        parts = [
            hashes[id(arg)] if type(arg) is tuple else repr(arg) if type(arg) is float else arg
            for arg in compound
        ]
        hashes[id(compound)] = hash(tuple(parts))
    return hashes[id(term)]
