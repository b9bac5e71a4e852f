"""Cuts a tree down to a size that can be read, and says what is left out."""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import count, groupby

from prolog_ib.explain.tree.model import Node

_LONG_ROW = 9  # this many neighbours that failed, or were skipped, are always folded
_FAVOURED_ANSWERS = 3
_BARREN = ("failed", "skipped")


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
                parent.children.append(Node("fold", _summary(inside), parent, nodes[0].step))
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
    runs = [list(run) for _, run in groupby(children, lambda node: node.kind)]
    short = [run for run in runs if len(run) < _LONG_ROW or run[0].kind not in _BARREN]
    return [node for run in short for node in run]


def _summary(nodes: list[Node]) -> str:
    kinds = {node.kind for node in nodes}
    if len(kinds) == 1 and nodes[0].kind in _BARREN:
        return f"{len(nodes):,} {nodes[0].kind}"
    answers = sum(node.kind == "answer" for node in nodes)
    return f"+{len(nodes):,}" + (f" ({answers:,} ✓)" if answers else "")
