"""The library's hottest walks over a list or a tree. Each depends only on the parts it passes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import CELL_BYTES, expected
from prolog_ib.builtins.text.character_types import code_type
from prolog_ib.engine.reasons import depends, everything, follow
from prolog_ib.engine.registry import control
from prolog_ib.engine.steps import Frame, Step
from prolog_ib.engine.unify import match
from prolog_ib.terms import CONS, Term, Var, compare, fresh, make_list

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_POLL_STEPS = 0xFFFF  # a mask; a cyclic term makes any of these walks endless
_HAS_TYPE: dict[tuple[Term, str], bool] = {}  # what `code_type/2` has said


def _give(m: Machine, target: Term, value: Term, w: int, k: Frame) -> Step:
    conflict = match(m, target, value, w)
    return k if conflict < 0 else conflict


@control("$element", pure=True)
def element(m: Machine, position: Term, items: Term, item: Term, w: int, k: Frame) -> Step:
    """The item at a position from 0. An open list is made long enough."""
    position, w = follow(m, position, w)
    for left in range(position, -1, -1):
        if type(items) is Var:
            items, w = follow(m, items, w)
            if type(items) is Var:
                m.reserve(2 * CELL_BYTES * left)
                rest = make_list([fresh() for _ in range(left)], (CONS, item, fresh()))
                return _give(m, items, rest, w, k)
        if type(items) is not tuple or items[0] != CONS or len(items) != 3:
            break
        if not left:
            return _give(m, item, items[1], w, k)
        if not left & _POLL_STEPS:
            m.poll()
        items = items[2]
    return w


@control("get_assoc", pure=True)
def get_assoc(m: Machine, key: Term, tree: Term, value: Term, w: int, k: Frame) -> Step:
    """See library/assoc.pl for the trees."""
    key, w = follow(m, key, w)
    if m.reasons:
        w = depends(m, w, key)
    steps = 0
    while True:
        if type(tree) is Var:
            tree, w = follow(m, tree, w)
        if type(tree) is not tuple or len(tree) != 6 or tree[0] != "t":
            if tree == "t":
                return w
            raise expected("btree", tree)
        _, here, found, _, left, right = tree
        if m.reasons and type(here) in (Var, tuple):
            w = depends(m, w, here)
        order = compare(key, here)
        if not order:
            return _give(m, value, found, w, k)
        tree = left if order < 0 else right
        steps += 1
        if not steps & _POLL_STEPS:
            m.poll()


@control("$run_of", pure=True)
def run_of(m: Machine, kind: Term, codes: Term, text: Term, rest: Term, w: int, k: Frame) -> Step:
    """A nonterminal: the longest run of codes that have a type of `code_type/2`."""
    kind, w = follow(m, kind, w)
    run = []
    while True:
        text, w = follow(m, text, w)
        code = text
        if type(text) is tuple and text[0] == CONS and len(text) == 3:
            code, w = follow(m, text[1], w)
            if type(code) is not Var and _has_type(m, code, kind):
                run.append(code)
                text = text[2]
                if not len(run) & _POLL_STEPS:
                    m.poll()
                continue
        if type(code) is Var:  # another choice might have made the run longer
            w |= everything(m)
        return _give(m, ("", codes, rest), ("", make_list(run), text), w, k)


def _has_type(m: Machine, code: Term, kind: str) -> bool:
    if type(code) is not int:
        return any(code_type(m, code, kind))
    if (code, kind) not in _HAS_TYPE:
        _HAS_TYPE[code, kind] = any(code_type(m, code, kind))
    return _HAS_TYPE[code, kind]
