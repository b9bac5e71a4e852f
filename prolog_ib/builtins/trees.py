"""put_assoc/4, in Python because it is quicker. See library/assoc.pl for the trees."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected
from prolog_ib.cells import content, with_cells
from prolog_ib.engine.reasons import depends, follow
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import Term, Var, compare, deref

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_DEEPEST = 10_000  # no balanced tree is so deep, but a cyclic one is


@builtin("put_assoc", reads="+---")
def put_assoc(m: Machine, key: Term, tree: Term, value: Term, changed: Term) -> bool:
    read: list[Term] = []
    new = inserted(key, tree, value, read)
    if m.reasons and m.choices:
        for part in read:
            end, m.why = follow(m, part, m.why)
            if type(end) is Var or type(part) is tuple:
                m.why = depends(m, m.why, end)
    return m.unify(changed, with_cells(m.program.mutable, new))


def inserted(key: Term, tree: Term, value: Term, read: list[Term]) -> Term:
    """`read` gains the variables that were followed, and the compound keys that were compared."""
    kind = type(key) if type(key) is int or type(key) is str else None
    path: list[tuple[Term, str]] = []
    while True:
        if type(tree) is Var:
            read.append(tree)
            tree = deref(tree)
        if type(tree) is not tuple or len(tree) != 6 or tree[0] != "t" or len(path) > _DEEPEST:
            if tree == "t":
                return _grown(path, ("t", key, value, "-", "t", "t"))
            raise expected("btree", tree)
        _, here, _, lean, left, right = tree
        if type(here) is Var or type(lean) is Var:  # as in every node that has cells
            read += [part for part in (here, lean) if type(part) is Var]
            here, left, right = deref(here), content(left), content(right)
            tree = ("t", here, content(tree[2]), deref(lean), left, right)
        if type(here) is kind:
            order = -1 if key < here else key > here
        else:
            order = compare(key, here)
            read += [here] * (type(here) is tuple)
        if not order:
            return _rebuilt(path, ("t", here, value, *tree[3:]))
        path.append((tree, "<" if order < 0 else ">"))
        tree = left if order < 0 else right


def _grown(path: list[tuple[Term, str]], tree: Term) -> Term:
    """Put a tree that is deeper by one back into its parents."""
    while path:
        (_, key, value, lean, left, right), side = path.pop()
        left, right = (tree, right) if side == "<" else (left, tree)
        if lean == "-":
            tree = ("t", key, value, side, left, right)
        elif lean != side:
            return _rebuilt(path, ("t", key, value, "-", left, right))
        else:
            return _rebuilt(path, _rotated(key, value, side, left, right))
    return tree


def _rotated(key: Term, value: Term, side: str, left: Term, right: Term) -> Term:
    """The level tree for a node that is deeper by two on one side."""
    _, k, v, lean, a, b = left if side == "<" else right
    if lean == side == "<":
        return ("t", k, v, "-", a, ("t", key, value, "-", b, right))
    if lean == side:
        return ("t", k, v, "-", ("t", key, value, "-", left, a), b)
    _, top, held, lean, inner, outer = b if side == "<" else a
    first, second = "<" if lean == ">" else "-", ">" if lean == "<" else "-"
    if side == "<":
        left, right = ("t", k, v, first, a, inner), ("t", key, value, second, outer, right)
    else:
        left, right = ("t", key, value, first, left, inner), ("t", k, v, second, outer, b)
    return ("t", top, held, "-", left, right)


def _rebuilt(path: list[tuple[Term, str]], tree: Term) -> Term:
    for (_, key, value, lean, left, right), side in reversed(path):
        if side == "<":
            tree = ("t", key, value, lean, tree, right)
        else:
            tree = ("t", key, value, lean, left, tree)
    return tree
