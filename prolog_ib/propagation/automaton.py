"""The variables spell a word that a finite automaton accepts (Pesant, 2004)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias

from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, UNSURE, Conflict, Propagator
from prolog_ib.propagation.variables import Variable, reasons

Arc: TypeAlias = tuple[Hashable, int, Hashable]


def automaton(
    net: Network,
    xs: Sequence[Variable],
    sources: Iterable[Hashable],
    sinks: Iterable[Hashable],
    arcs: Iterable[Arc],
    why: int,
) -> None:
    net.post(_Automaton(list(xs), list(sources), list(sinks), list(arcs)), why, change=xs)


class _Automaton(Propagator):
    __slots__ = ("arcs", "leaving", "sinks", "sources", "xs")

    costly = True

    def __init__(
        self, xs: list[Variable], sources: list[Hashable], sinks: list[Hashable], arcs: list[Arc]
    ) -> None:
        self.xs, self.sources, self.sinks, self.arcs = xs, sources, sinks, arcs
        self.leaving: dict[Hashable, list[Arc]] = {}
        for arc in arcs:
            self.leaving.setdefault(arc[0], []).append(arc)

    def propagate(self, net: Network) -> int:
        xs, leaving = self.xs, self.leaving
        why = reasons(xs, self.why)
        net.spend(len(xs))
        unfixed = [x for x in xs if x.bits != 1]
        open_at_first = set(unfixed)
        states = set(self.sources)
        layers = []  # the arcs that can be reached at each place
        for x in xs:
            arcs = [arc for state in states for arc in leaving.get(state, ()) if arc[1] in x]
            layers.append(arcs)
            states = {arc[2] for arc in arcs}
        states.intersection_update(self.sinks)
        if not states:
            raise Conflict(why)
        for x in reversed(xs):
            arcs = [arc for arc in layers.pop() if arc[2] in states]
            states = {arc[0] for arc in arcs}
            if x in open_at_first:
                net.keep_values(x, {arc[1] for arc in arcs}, why)
        if len(unfixed) < 2:
            return ENTAILED
        return STABLE if len(open_at_first) == len(unfixed) else UNSURE

    def describe(self) -> tuple[Any, ...]:
        return automaton, self.xs, self.sources, self.sinks, self.arcs
