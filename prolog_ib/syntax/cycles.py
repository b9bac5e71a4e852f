"""A finite form for cyclic terms."""

from __future__ import annotations

from collections.abc import Iterator

from prolog_ib.terms import Term, deref, fresh, make_list


def without_cycles(term: Term, numbered: bool) -> Term:
    """`@(Template, Equations)`, with a variable for each compound that contains itself.

    If `numbered`, those variables are `'$VAR'` terms that are written S_1, S_2, ...
    """
    copies: dict[int, Term] = {}  # None while the walk is inside that compound
    knots: dict[int, Term] = {}
    equations: list[Term] = []
    parents: list[tuple[int, Iterator[Term], list[Term]]] = []
    key, rest = 0, iter([term])
    built: list[Term] = []
    while True:
        for arg in map(deref, rest):
            if type(arg) is not tuple:
                built.append(arg)
            elif id(arg) in copies:
                knot = ("$VAR", -1 - len(knots)) if numbered else fresh()
                built.append(copies[id(arg)] or knots.setdefault(id(arg), knot))
            else:
                copies[id(arg)] = None
                parents.append((key, rest, built))
                key, rest, built = id(arg), iter(arg), []
                break
        else:
            if not parents:
                return ("@", built[0], make_list(equations))
            copy = copies[key] = knots.get(key, tuple(built))
            if key in knots:
                equations.append(("=", copy, tuple(built)))
            key, rest, built = parents.pop()
            built.append(copy)
