"""Drawings side by side, in one HTML file that needs nothing else."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from itertools import starmap
from string import Template

from prolog_ib.errors import PrologError
from prolog_ib.explain.trace import readable
from prolog_ib.explain.tree.drawing import Drawing
from prolog_ib.explain.tree.model import Recording

_PANEL = """\
<section>
<header><h2>{title}</h2><p class="counts">{counts}</p>{notes}</header>
<svg role="img" aria-label="The search tree under {title}"><g class="scene">
{svg}
</g></svg>
<p class="caption" aria-live="polite"></p>
</section>"""


class SearchTree:
    """The trees of one question under several policies. A notebook shows it inline.

    html    the whole page
    counts  by policy: assignments, jumps, skipped and deleted labels, and answers
    folded  by policy: what the drawing leaves out, if anything
    stops   by policy: the limit, error or `halt/0` that stopped the search, if any
    """

    def __init__(self, title: str, recordings: Sequence[Recording], size: int) -> None:
        drawings = {each: Drawing(each, size) for each in recordings}
        self.counts = {each.title: each.counts for each in recordings}
        self.folded = {each.title: _folded(d) for each, d in drawings.items() if d.hidden}
        self.stops = {each.title: each.stopped for each in recordings if each.stopped}
        data = [drawing.script_data() for drawing in drawings.values()]
        self.html = Template(_asset("page.html")).substitute(
            title=escape(readable(title)),
            style=_asset("page.css"),
            panels="\n".join(starmap(_panel, drawings.items())),
            data=json.dumps(data, separators=(",", ":")).replace("<", r"\u003c"),
            script=_asset("page.js"),
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        try:
            with open(path, "w", encoding="utf-8") as file:
                file.write(self.html)
        except OSError as problem:
            raise PrologError(f"cannot write {os.fspath(path)}: {problem.strerror}") from None

    def __repr__(self) -> str:
        return f"<SearchTree under {', '.join(self.counts)}>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and keys apart from the notebook's.
        return (
            '<iframe title="Search tree" sandbox="allow-scripts"'
            f' style="width:100%;height:640px;border:0" srcdoc="{escape(self.html)}"></iframe>'
        )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _folded(drawing: Drawing) -> str:
    hidden = len(drawing.hidden)
    total = hidden + sum(node.kind not in ("root", "fold") for node in drawing.nodes)
    answers = sum(node.kind == "answer" for node in drawing.hidden)
    among = f", with {answers:,} of the answers" if answers else ""
    return f"{hidden:,} of {total:,} nodes are folded{among}"


def _panel(recording: Recording, drawing: Drawing) -> str:
    notes = []
    if recording.stopped:
        notes.append(f"Not finished: {' '.join(str(recording.stopped).split())}")
    if drawing.hidden:
        notes.append(_folded(drawing))
    counts = [
        f"<span><b>{n:,}</b> {name.removesuffix('s') if n == 1 else name}</span>"
        for name, n in recording.counts.items()
        if n or name in ("assignments", "answers")
    ]
    return _PANEL.format(
        title=escape(recording.title),
        counts=" ".join(counts),
        notes="".join(f'<p class="note">{escape(readable(note, 300))}</p>' for note in notes),
        svg=drawing.svg(),
    )
