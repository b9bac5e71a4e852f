"""Cuts a tree down to a size that can be read, and says what is left out."""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import count, groupby

from prolog_ib.explain.tree.model import Node

_LONG_ROW = 9  # a row of this many failures is always folded,
_SAMPLES = 2  # but for its first few
_FAVOURED_ANSWERS = 3


def fold(root: Node, size: int) -> dict[Node, Node]:
    """Keep at most `size` nodes besides the root. Gives the fold that stands for each other one."""
    kept = _choose(root, size)
    hidden: dict[Node, Node] = {}
    for parent in kept:
        children, parent.children = parent.children, []
        for keep, run in groupby(children, kept.__contains__):
            nodes = list(run)
            if keep or (len(nodes) == 1 and not nodes[0].children):  # a fold would save nothing
                parent.children += nodes
            else:
                inside = [node for top in nodes for node in top.walk()]
                parent.children.append(Node("fold", _summary(nodes, inside), parent, nodes[0].step))
                hidden.update(dict.fromkeys(inside, parent.children[-1]))
    return hidden


def _choose(root: Node, size: int) -> set[Node]:
    """The ways to the first answers, and then what lies nearest to them, leftmost first."""
    favoured = _ways_to_answers(root)
    kept: set[Node] = set()
    order = count()
    frontier = [(0, next(order), root)]
    while frontier and len(kept) <= size:
        distance, _, node = heappop(frontier)
        kept.add(node)
        for place, child in enumerate(_worth_showing(node.children)):
            further = 0 if child in favoured or child.kind == "unit" else 1 + place // _LONG_ROW
            heappush(frontier, (distance + further, next(order), child))
    return kept


def _ways_to_answers(root: Node) -> set[Node]:
    ways: set[Node] = set()
    answers: list[Node | None] = [node for node in root.walk() if node.kind == "answer"]
    for node in answers[:_FAVOURED_ANSWERS]:
        while node and node not in ways:
            ways.add(node)
            node = node.parent
    return ways


def _worth_showing(children: list[Node]) -> list[Node]:
    shown = []
    for fails, run in groupby(children, _fails_at_once):
        nodes = list(run)
        shown += nodes[:_SAMPLES] if fails and len(nodes) >= _LONG_ROW else nodes
    return shown


def _fails_at_once(node: Node) -> bool:
    """Whether a node failed, or led straight to a test that failed."""
    below = node.children[0] if len(node.children) == 1 and node.kind == "taken" else node
    return below.kind == "failed"


def _summary(tops: list[Node], inside: list[Node]) -> str:
    if all(map(_fails_at_once, tops)):
        return f"{len(tops):,} fail"
    answers = sum(node.kind == "answer" for node in inside)
    return f"+{len(inside):,}" + (f" ({answers:,} ✓)" if answers else "")
