"""One recorded search as SVG, with the steps that the page's script plays back."""

from __future__ import annotations

from collections import defaultdict
from html import escape
from typing import Any, NamedTuple
from unicodedata import east_asian_width

from prolog_ib.explain.trace import readable
from prolog_ib.explain.tree.fold import fold
from prolog_ib.explain.tree.layout import Lane, place
from prolog_ib.explain.tree.model import Node, Recording
from prolog_ib.explain.tree.shortening import shortened

# In pixels. The widths of characters follow from the sizes of the monospace font in page.css.
_CHARACTER = 8.45
_SMALL_CHARACTER = 6.65
_HEIGHT = 24
_PADDING = 7
_ROW = 36  # a level takes two rows: one for the unit, one for its labels
_HEADED_ROW = 30  # the same, where units are named in the margin
_MARGIN = 16
_LANE = 24  # the least room for an arrow

_MAX_TEXT = 36
_MAX_ANSWER = 48
_MAX_CAUSES = 3


class _Jump(NamedTuple):
    origin: Node
    target: Node
    conflict: str
    step: int


class Drawing:
    """Folds the recording's tree to `size` nodes, and lays it out."""

    def __init__(self, recording: Recording, size: int) -> None:
        self._recording = recording
        self.hidden = fold(recording.root, size)
        self.nodes = list(recording.root.walk())
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        self._texts = self._short_texts()
        self._headings = self._unit_names() if recording.finite else {}
        self._levels = max(node.depth + (node.kind != "answer") for node in self.nodes) // 2
        names = [self._heading(level) for level in range(self._levels)]
        self._left = 2 * _MARGIN + max(map(_length, names), default=0) * _CHARACTER
        self._jumps = self._visible_jumps()
        self._layout = place(recording.root, self._room, self._lanes())
        self.width = round(self._left + self._layout.width + _MARGIN)
        self._row = _HEADED_ROW if self._headings else _ROW
        self.height = round(max(map(self._y, self.nodes)) + _HEIGHT + _MARGIN)

    def svg(self) -> str:
        """Each part carries the step at which it appears, in `data-step`."""
        parts = [self._band(level) for level in range(self._levels)]
        parts += [self._edge(node, node.parent) for node in self.nodes if node.parent]
        parts += map(self._node, self.nodes)
        parts += map(self._arrow, self._jumps)
        return "\n".join(parts)

    def script_data(self) -> dict[str, Any]:
        """What page.js needs. All the steps that stay inside one fold become one."""
        steps: list[dict[str, Any]] = []
        for number, step in enumerate(self._recording.steps):
            node = self.hidden.get(step.node, step.node)
            entry = {"kind": step.kind, "text": step.text, "cause": step.cause}
            if node.kind == "fold":
                entry = {"kind": "fold", "text": f"folded: {node.text}", "cause": ()}
                if steps and steps[-1]["node"] == self._numbers[node]:
                    steps.pop()
            steps.append(entry | {"number": number, "node": self._numbers[node]})
        nodes = [
            {
                "parent": self._numbers[node.parent] if node.parent else None,
                "x": round(self._x(node)),
                "y": round(self._y(node)),
                "cause": node.cause,
            }
            for node in self.nodes
        ]
        return {"width": self.width, "height": self.height, "nodes": nodes, "steps": steps}

    # What is shown

    def _visible_jumps(self) -> list[_Jump]:
        """A jump out of a fold starts at the fold."""
        jumps = []
        for number, step in enumerate(self._recording.steps):
            if step.origin and step.node in self._numbers:
                origin = self.hidden.get(step.origin, step.origin)
                if self._is_point(origin) and origin.children:
                    origin = origin.children[-1]
                jumps.append(_Jump(origin, step.node, _set_text(step.origin.cause), number))
        return jumps

    def _unit_names(self) -> dict[int, str]:
        """The unit of each level, if every branch takes the units in one order."""
        units = [node for node in self.nodes if node.depth % 2 and node.kind in ("unit", "failed")]
        names = {(node.depth // 2, node.text) for node in units}
        return dict(names) if len(dict(names)) == len(names) else {}

    def _short_texts(self) -> dict[Node, str]:
        """Units are told from units, labels from labels, and answers from answers."""
        groups = defaultdict(list)
        for node in self.nodes:
            groups[node.kind == "answer", node.depth % 2].append(node)
        texts = {}
        for (is_answer, _), nodes in groups.items():
            short = shortened((n.text for n in nodes), _MAX_ANSWER if is_answer else _MAX_TEXT)
            texts.update({node: short[node.text] for node in nodes})
        return texts

    def _heading(self, level: int) -> str:
        number, name = str(level + 1), readable(self._headings.get(level, ""), _MAX_TEXT)
        return f"[{number}]" if name in ("", number) else f"[{number}] {name}"

    def _is_point(self, node: Node) -> bool:
        return node.kind == "root" or (node.kind == "unit" and bool(self._headings))

    def _text(self, node: Node) -> str:
        if node.kind == "answer" and self._recording.finite:
            return "✓"  # the branch above it is the solution
        if node.kind == "failed" and node.depth % 2 and self._headings:
            return "∅"
        text = self._texts[node]
        return f"✓ {text}" if node.kind == "answer" else text

    def _note(self, node: Node) -> str:
        """The cause set under a failure."""
        return _set_text(node.cause) if node.kind == "failed" else ""

    # Where

    def _lanes(self) -> dict[Node, Lane]:
        """Several jumps share a lane where a disjunction lets them land on one label."""
        lanes: dict[Node, Lane] = {}
        for origin, target, conflict, _ in self._jumps:
            rows, width = lanes.get(target, (0, _LANE))
            rows = max(rows, origin.depth - target.depth + 2)
            lanes[target] = Lane(rows, max(width, len(conflict) * _SMALL_CHARACTER))
        return lanes

    def _width(self, node: Node) -> float:
        if self._is_point(node):
            return 0
        return max(_HEIGHT, _length(self._text(node)) * _CHARACTER + 2 * _PADDING)

    def _room(self, node: Node) -> float:
        return max(self._width(node), len(self._note(node)) * _SMALL_CHARACTER - _PADDING)

    def _x(self, node: Node) -> float:
        return self._left + self._layout.centres[node]

    def _y(self, node: Node) -> float:
        y = _MARGIN + node.depth * self._row
        if not self._headings or node.depth % 2 == 0:
            return y
        if node.kind == "unit" and node.parent:  # its labels hang straight from the one above
            return y - self._row + self._half_height(node.parent)
        return y + (_PADDING if node.kind == "answer" else self._row)

    def _half_height(self, node: Node) -> float:
        return 0 if self._is_point(node) else _HEIGHT / 2

    # The parts

    def _band(self, level: int) -> str:
        top = _MARGIN + (2 * level + (1.1 if self._headings else 0.5)) * self._row
        return (
            f'<g class="level"><rect y="{top:.1f}" width="{self.width}" height="{2 * self._row}"/>'
            f'<text x="{_MARGIN}" y="{top + self._row - 2:.1f}">{escape(self._heading(level))}'
            "</text></g>"
        )

    def _edge(self, node: Node, parent: Node) -> str:
        start = f"{self._x(parent):.1f} {self._y(parent) + self._half_height(parent):.1f}"
        end = f"{self._x(node):.1f} {self._y(node) - self._half_height(node):.1f}"
        return (
            f'<path class="edge {node.kind}" data-step="{node.step}"'
            f' data-node="{self._numbers[node]}" d="M{start}L{end}"/>'
        )

    def _node(self, node: Node) -> str:
        half = self._width(node) / 2
        if self._is_point(node):
            shape = f'<circle r="{4 if node.kind == "root" else 1.5}"/>'
        else:
            shape = (
                f'<rect x="{-half:.1f}" y="{-_HEIGHT / 2}" width="{2 * half:.1f}"'
                f' height="{_HEIGHT}" rx="{_HEIGHT / 2 if self._recording.finite else 5}"/>'
                f"<text>{escape(self._text(node))}</text>"
            )
        if note := self._note(node):
            shape += f'<text class="cause" y="{_HEIGHT - 3}">{note}</text>'
        if node.deleted is not None:
            line = f"M{-half - 3:.1f} 7L{half + 3:.1f} -7"
            shape += f'<path class="strike" data-step="{node.deleted}" d="{line}"/>'
        return (
            f'<g class="node {node.kind}" data-step="{node.step}" data-node="{self._numbers[node]}"'
            f' transform="translate({self._x(node):.1f} {self._y(node):.1f})">'
            f"<title>{escape(node.text)}</title>{shape}</g>"
        )

    def _arrow(self, jump: _Jump) -> str:
        """Out to the target's lane, up it past the conflict's text, and in again."""
        origin, target = jump.origin, jump.target
        x0, y0 = self._x(origin) + self._width(origin) / 2, self._y(origin)
        x1, y1 = self._x(target) + self._width(target) / 2 + 5, self._y(target)
        lane = self._x(target) + self._layout.lanes[target]
        bend = min(_LANE, (y0 - y1) / 2)
        text_y = y0 - 1.3 * self._row
        curve = (
            f"M{x0:.1f} {y0:.1f}H{max(x0, lane - bend):.1f}"
            f"Q{lane:.1f} {y0:.1f} {lane:.1f} {y0 - bend:.1f}V{y1 + bend:.1f}"
            f"Q{lane:.1f} {y1:.1f} {max(x1 + 1, lane - bend):.1f} {y1:.1f}H{x1:.1f}"
        )
        return (
            f'<g class="jump" data-step="{jump.step}"><path d="{curve}"/>'
            f'<text class="cause" x="{lane:.1f}" y="{text_y:.1f}">{jump.conflict}</text></g>'
        )


def _set_text(levels: tuple[int, ...]) -> str:
    shown = ",".join(str(level + 1) for level in levels[-_MAX_CAUSES:])
    return f"{{{'…' * (len(levels) > _MAX_CAUSES)}{shown}}}" if levels else ""


def _length(text: str) -> int:
    """In columns of a monospace font."""
    return sum(2 if east_asian_width(char) in "WF" else 1 for char in text)
