"""Each variable is the successor of a node, and together they make one round trip."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from prolog_ib.propagation.distinct import all_distinct
from prolog_ib.propagation.network import Network
from prolog_ib.propagation.propagator import ENTAILED, STABLE, UNSURE, Conflict, Propagator
from prolog_ib.propagation.variables import Variable, members, reasons


def circuit(net: Network, xs: Sequence[Variable], first: int, why: int) -> None:
    """Nodes are numbered from `first`."""
    for node, x in enumerate(xs, first):
        net.within(x, first, first + len(xs) - 1, why)
        if len(xs) > 1:
            net.remove(x, node, why)
    if len(xs) > 1:
        all_distinct(net, xs, why)
        net.post(_Circuit(list(xs), first), why, fixing=xs)


class _Circuit(Propagator):
    __slots__ = ("first", "xs")

    def __init__(self, xs: list[Variable], first: int) -> None:
        self.xs, self.first = xs, first

    def propagate(self, net: Network) -> int:
        xs, first = self.xs, self.first
        before = len(net.trail)
        entered = {x.lo - first for x in xs if x.bits == 1}
        # A path that is not yet the whole trip must not be closed.
        for start, x in enumerate(xs):
            if x.bits == 1 and start not in entered:
                why, length = self.why, 1
                while x.bits == 1 and length < len(xs):
                    why |= x.why
                    x, length = xs[x.lo - first], length + 1
                if length < len(xs):
                    net.remove(x, start + first, why)
        if len(net.trail) != before:
            return UNSURE
        self._connect()
        return ENTAILED if len(entered) == len(xs) else STABLE

    def _connect(self) -> None:
        """Fail unless every node can be reached from the first, and can reach it."""
        xs, first = self.xs, self.first
        successors = [x.window(first, first + len(xs) - 1) for x in xs]
        everyone = (1 << len(xs)) - 1
        reached, done = 1, 0
        while pending := reached & ~done:
            for node in members(pending):
                reached |= successors[node]
            done |= pending
        if reached == everyone:
            returning, before = 1, 0
            while returning != before and returning != everyone:
                before = returning
                for node, bits in enumerate(successors):
                    if bits & returning:
                        returning |= 1 << node
            reached = everyone ^ returning
        if reached:  # no edge leaves these nodes
            raise Conflict(reasons([xs[node] for node in members(reached)], self.why))

    def describe(self) -> tuple[Any, ...]:
        return circuit, self.xs, self.first
