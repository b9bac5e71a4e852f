"""`prolog-ib papers`: recomputes each paper's figures, and prints them as Markdown tables."""

from __future__ import annotations

import argparse

from prolog_ib.cli.papers.figures import PAPERS
from prolog_ib.cli.status import OK


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = "also trace the longest Prolog runs, which takes minutes"
    parser.add_argument("--all", action="store_true", help=text)


def run(args: argparse.Namespace) -> int:
    for title, figures in PAPERS.items():
        rows = [["Figure", "Paper", "Finite problem", "Prolog"]]
        for what, paper, finite, prolog, long in figures():
            in_prolog = "(--all)" if long and not args.all else prolog and prolog()
            rows.append([what, *map(_cell, [paper, finite and finite(), in_prolog])])
        print(f"## {title}\n\n{_table(rows)}\n", flush=True)
    return OK


def _cell(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_cell, value))
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:.2f}"
    return "" if value is None else str(value)


def _table(rows: list[list[str]]) -> str:
    """Columns are padded to line up, and those with nothing under their heading are left out."""
    columns = []
    for heading, *cells in zip(*rows):
        if any(cells):
            width = max(map(len, [heading, *cells]))
            columns.append([cell.ljust(width) for cell in [heading, "-" * width, *cells]])
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns))
