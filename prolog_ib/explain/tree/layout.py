"""Places nodes from left to right: subtrees as close as their outlines allow, parents centred."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from prolog_ib.explain.tree.model import Node

Outline = list[tuple[float, float]]  # the left and right edge of each row of a subtree, top first

_GAP = 6  # between siblings
_COUSIN_GAP = 14  # between subtrees, further down


class Lane(NamedTuple):
    """Room for an arrow, kept free on the right of a subtree."""

    rows: int  # from the subtree's top
    width: float


class Layout(NamedTuple):
    centres: dict[Node, float]
    lanes: dict[Node, float]  # the middle of each, from the centre of its node
    width: float


def place(root: Node, width: Callable[[Node], float], lanes: Mapping[Node, Lane]) -> Layout:
    """The tree's left edge is at 0."""
    nodes = list(root.walk())
    outlines: dict[Node, Outline] = {}
    offsets: dict[Node, float] = {}  # from the parent's centre
    middles: dict[Node, float] = {}
    for node in reversed(nodes):
        below: Outline = []
        shifts = [_append(below, outlines.pop(child)) for child in node.children]
        middle = (shifts[0] + shifts[-1]) / 2 if shifts else 0
        offsets.update(zip(node.children, [shift - middle for shift in shifts]))
        half = width(node) / 2
        outlines[node] = [(-half, half), *[(a - middle, b - middle) for a, b in below]]
        if not below and (node.cause or node.depth % 2):
            outlines[node] *= 2  # it has a cause set under it, or fills a unit's whole level
        if node in lanes:
            middles[node] = _add_lane(outlines[node], lanes[node])
    lefts, rights = zip(*outlines[root])
    centres = {root: -min(lefts)}
    for node in nodes:
        centres.update({child: centres[node] + offsets[child] for child in node.children})
    return Layout(centres, middles, max(rights) - min(lefts))


def _append(forest: Outline, tree: Outline) -> float:
    """Put a tree to the right of a forest, whose outline grows. Gives how far it was moved."""
    rows = enumerate(zip(forest, tree))
    needs = [old[1] - new[0] + (_COUSIN_GAP if row else _GAP) for row, (old, new) in rows]
    shift = max(needs, default=0)
    for row, (left, right) in enumerate(tree):
        if row < len(forest):
            forest[row] = (forest[row][0], right + shift)
        else:
            forest.append((left + shift, right + shift))
    return shift


def _add_lane(outline: Outline, lane: Lane) -> float:
    """Widen the outline by the lane. Gives the lane's middle."""
    beside = outline[: lane.rows]
    start = max(right for _, right in beside) + _GAP
    outline[: lane.rows] = [(left, start + lane.width) for left, _ in beside]
    return start + lane.width / 2
