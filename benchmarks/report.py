"""Markdown tables, and the targets that figures are held to."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Target(NamedTuple):
    measure: str
    figures: dict[str, float]  # by what each is a figure of; all must be within the bound
    bound: float
    at_least: bool = False
    unit: str = ""

    def row(self) -> list[str]:
        figures = self.figures.values()
        met = all(f >= self.bound if self.at_least else f <= self.bound for f in figures)
        wanted = f"{self.bound:g}{self.unit} or {'more' if self.at_least else 'less'}"
        shown = [
            number(figure) + self.unit + (f" ({name})" if name else "")
            for name, figure in self.figures.items()
        ]
        return [self.measure, wanted, "; ".join(shown), "yes" if met else "**no**"]


class Section(NamedTuple):
    text: str
    targets: list[Target]


def number(value: float) -> str:
    """Three significant digits, or more before the point."""
    if math.isnan(value):
        return "no figure"
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def worst(figures: dict[str, float]) -> dict[str, float]:
    """The greatest figure with its name. One that is missing is worse than any."""
    return dict([max(figures.items(), key=lambda item: (math.isnan(item[1]), item[1]))])


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]], align: str = "") -> str:
    """A titled table. Unless `align` says otherwise, names stand left and figures right."""
    rule = align or "---" + "|--:" * (len(header) - 1)
    head, *body = ("| " + " | ".join(row) + " |" for row in (header, *rows))
    return "\n".join([f"### {title}", "", head, f"|{rule}|", *body])
