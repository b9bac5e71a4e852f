"""Variables and the propagators between them: posting, and running to a fixed point."""

from __future__ import annotations

from collections.abc import Iterable

from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.narrowing import Mark, Narrowing
from prolog_ib.propagation.propagator import (
    ENTAILED,
    Conflict,
    Constraint,
    Propagator,
    variables_in,
)
from prolog_ib.propagation.variables import Variable

__all__ = ["Conflict", "Mark", "Network"]

_COSTLY_STEPS = 20
_MOST_PUSHES = 200


class Network(Narrowing):
    __slots__ = ()

    # Posting.

    def post(
        self,
        propagator: Propagator,
        why: int,
        *,
        fixing: Iterable[Variable] = (),
        bounds: Iterable[Variable] = (),
        change: Iterable[Variable] = (),
    ) -> None:
        """Queue a new propagator, and again whenever these variables see such an event."""
        propagator.why, propagator.idle = why, False
        grown = self._grown
        start = len(grown)
        # Each list of watchers holds those of the next, so that an event goes through one.
        for x in fixing:
            if x.lo != x.hi:
                grown.append(x.on_fix)
        for x in bounds:
            if x.lo != x.hi:
                grown += x.on_fix, x.on_bounds
        for x in change:
            if x.lo != x.hi:
                grown += x.on_fix, x.on_bounds, x.on_change
        for watchers in grown[start:]:
            watchers.append(propagator)
        (self._later if propagator.costly else self._queue).append(propagator)

    def differ(self, x: Variable, y: Variable, offset: int, why: int) -> None:
        """`x != y + offset`. It is so common that it needs no propagator."""
        if y.lo == y.hi:
            self.remove(x, y.lo + offset, why | y.why)
        elif x.lo == x.hi:
            self.remove(y, x.lo - offset, why | x.why)
        elif x is not y:
            x.differs.append((y, -offset, why))
            y.differs.append((x, offset, why))
            self._grown += x.differs, y.differs
        elif not offset:
            raise Conflict(why)

    def retire(self, propagator: Propagator) -> None:
        """Take an idle propagator out, as if it were entailed."""
        propagator.idle = False
        self._retired.append(propagator)

    # Propagation.

    def propagate(self) -> None:
        """Run until nothing more follows."""
        queue, later, trail, fixed = self._queue, self._later, self.trail, self._fixed
        self._pushes = 0
        while True:
            if self._told < len(fixed):
                self._tell()
            if self._fuel < 0:
                self._refuel()
                if self._pushes > _MOST_PUSHES + len(queue):
                    self._stop_pushing()
            if queue:
                propagator = queue.popleft()
                self._fuel -= 1
            elif later:
                propagator = later.popleft()
                self._fuel -= _COSTLY_STEPS
            else:
                return
            before = len(trail)
            try:
                outcome = propagator.propagate(self)
            except BaseException:
                propagator.idle = True
                raise
            if outcome == ENTAILED:
                self._retired.append(propagator)
            elif not outcome and len(trail) != before:
                (later if propagator.costly else queue).append(propagator)
            else:
                propagator.idle = True

    def _tell(self) -> None:
        """Take the value of each newly fixed variable from those that differ, and wake the rest."""
        fixed, trail = self._fixed, self.trail
        told = self._told
        while told < len(fixed):
            x = fixed[told]
            told += 1
            value, cause = x.lo, x.why
            for y, offset, why in x.differs:
                place = value + offset - y.lo
                if place >= 0:
                    bits = y.bits
                    if not bits:
                        self.remove(y, value + offset, why | cause)
                    elif bits >> place & 1:
                        if not place:
                            self.at_least(y, value + offset + 1, why | cause)
                            continue
                        if y.on_bounds:
                            self.remove(y, value + offset, why | cause)
                            continue
                        trail.append((y, y.lo, y.hi, bits, y.why))  # `remove`, with none to wake
                        y.bits = bits = bits ^ 1 << place
                        y.hi = y.lo + bits.bit_length() - 1
                        y.why |= why | cause
                        if bits == 1:
                            fixed.append(y)
            for propagator in x.on_fix:
                if propagator.idle:
                    propagator.idle = False
                    (self._later if propagator.costly else self._queue).append(propagator)
        self._told, self._pushes = told, 0

    def _stop_pushing(self) -> None:
        """In `x > y, y > x, x > 0` the bounds would rise for ever. Such constraints can wait."""
        for _ in range(len(self._queue)):
            propagator = self._queue.popleft()
            if any(x.hi - x.lo == INF for x in variables_in(propagator.describe())):
                propagator.idle = True
            else:
                self._queue.append(propagator)

    # What is left.

    def constraints_on(self, x: Variable) -> list[Constraint]:
        """The constraints on a variable that are not known to be entailed."""
        from prolog_ib.propagation.linear import linear

        found = {}
        for y, offset, why in x.differs:
            if not y.merged and y.lo != y.hi and y.lo <= x.hi + offset and x.lo + offset <= y.hi:
                key = frozenset([(x, y, offset), (y, x, -offset)])
                found[key] = Constraint(linear, ([(1, x), (-1, y)], "!=", -offset), why, key)
        live = list(found.values())
        for propagator in dict.fromkeys(x.on_fix):
            if propagator.idle and (call := propagator.describe()):
                live.append(Constraint(call[0], call[1:], propagator.why, propagator))
        return live
