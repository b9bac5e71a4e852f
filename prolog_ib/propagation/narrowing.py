"""Changes to domains, the trail that takes them back, and the queues that they fill.

A reason is a set of choice levels, held as the bits of an `int`, as in `policies`. Reasons are only
joined here. A narrowing that leaves no value raises `Conflict`; `undo` must then come next.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from prolog_ib.propagation.intervals import (
    Intervals,
    as_bits,
    complement,
    intersection,
    of_bits,
    of_values,
)
from prolog_ib.propagation.propagator import Conflict, Propagator
from prolog_ib.propagation.variables import WIDE, Variable

Mark: TypeAlias = tuple[int, int, int, int, int]

_STEPS_PER_POLL = 200  # small enough for a counter that needs no allocation


class Narrowing:
    """The state of a `Network`."""

    __slots__ = (
        "_blamed", "_fixed", "_fuel", "_grown", "_later", "_pushes", "_queue", "_retired",
        "_settings", "_told", "poll", "trail",
    )  # fmt: skip

    def __init__(self, poll: Callable[[], object] = lambda: None) -> None:
        self.poll = poll  # called now and then; it raises to stop the work
        self.trail: list[tuple[Variable, int, int, int, int]] = []  # each with its old fields
        self._fixed: list[Variable] = []  # in the order in which they were fixed
        self._told = 0  # how many of those have had their consequences drawn
        self._retired: list[Propagator] = []
        self._grown: list[list[Any]] = []  # lists of watchers, once for each that was added
        self._settings: list[tuple[object, str, object]] = []  # other fields, with their old values
        self._queue: deque[Propagator] = deque()
        self._later: deque[Propagator] = deque()  # the costly ones
        self._fuel = _STEPS_PER_POLL
        self._pushes = 0  # moves of an infinite domain's finite bound, since any other progress
        self._blamed: tuple[Mark, Mark, int, dict[int, int]] | None = None  # the latest `blame`

    def spend(self, steps: int = 1) -> None:
        """Count work that is done outside the queue towards the next poll."""
        self._fuel -= steps
        if self._fuel < 0:
            self._refuel()

    def _refuel(self) -> None:
        self._fuel = _STEPS_PER_POLL
        self.poll()

    # Going back.

    def mark(self) -> Mark:
        """The present state, which must be one in which nothing waits to be propagated."""
        return (
            len(self.trail), len(self._fixed), len(self._retired), len(self._grown),
            len(self._settings),
        )  # fmt: skip

    def undo(self, mark: Mark) -> None:
        narrowed, fixed, retired, grown, settings = mark
        trail = self.trail
        x: Variable
        while len(trail) > narrowed:
            x, x.lo, x.hi, x.bits, x.why = trail.pop()
        del self._fixed[fixed:]
        self._told = len(self._fixed)
        self._blamed = None
        if self._queue or self._later:
            for propagator in (*self._queue, *self._later):
                propagator.idle = True
            self._queue.clear()
            self._later.clear()
        if len(self._retired) > retired:
            for propagator in self._retired[retired:]:
                propagator.idle = True
            del self._retired[retired:]
        if len(self._grown) > grown:
            for watchers in self._grown[grown:]:
                watchers.pop()
            del self._grown[grown:]
        while len(self._settings) > settings:
            setattr(*self._settings.pop())

    def set(self, holder: object, field: str, value: object) -> None:
        """Set a field until this point is undone."""
        self._settings.append((holder, field, getattr(holder, field)))
        setattr(holder, field, value)

    def fixed_since(self, mark: Mark) -> list[Variable]:
        return self._fixed[mark[1] :]

    def blame(self, mark: Mark, why: int) -> None:
        """Add to the reason of all that was narrowed or posted since the mark, as a cut must."""
        if not why:
            return
        done = now = self.mark()
        passed: dict[int, int] = {}  # how many at the end of each list have been blamed
        if self._blamed and self._blamed[1:3] == (now, why):  # one cut calls this for many marks
            done, _, _, passed = self._blamed
        self._blamed = min(mark, done), now, why, passed
        for entry in self.trail[mark[0] : done[0]]:
            entry[0].why |= why
        for watchers in self._grown[mark[3] : done[3]]:
            place = passed[id(watchers)] = passed.get(id(watchers), 0) - 1
            watcher = watchers[place]
            if type(watcher) is tuple:
                watchers[place] = watcher[0], watcher[1], watcher[2] | why
            else:
                watcher.why |= why

    # Narrowing. The three commonest are written out in full, as a call costs a third of each.

    def fix(self, x: Variable, value: int, why: int) -> None:
        """`x = value` must follow from `why` alone, which replaces the domain's reason."""
        lo, hi, bits = x.lo, x.hi, x.bits
        if not (lo <= value <= hi and (bits >> value - lo & 1 if bits else value in x)):
            raise Conflict(why | x.why)
        if lo != hi:
            self.trail.append((x, lo, hi, bits, x.why))
            x.lo = x.hi = value
            x.bits, x.why = 1, why
            self._fixed.append(x)

    def at_least(self, x: Variable, lo: int, why: int) -> None:
        old, hi, bits = x.lo, x.hi, x.bits
        if lo <= old:
            return
        if lo > hi:
            raise Conflict(why | x.why)
        if not bits:
            return self._set_wide(x, lo, hi, why)
        self.trail.append((x, old, hi, bits, x.why))
        bits >>= lo - old
        if not bits & 1:
            gap = (bits & -bits).bit_length() - 1
            bits >>= gap
            lo += gap
        x.lo, x.bits = lo, bits
        x.why |= why
        if lo == hi:
            return self._fixed.append(x)
        for propagator in x.on_bounds:
            if propagator.idle:
                propagator.idle = False
                (self._later if propagator.costly else self._queue).append(propagator)

    def at_most(self, x: Variable, hi: int, why: int) -> None:
        lo, old, bits = x.lo, x.hi, x.bits
        if hi >= old:
            return
        if hi < lo:
            raise Conflict(why | x.why)
        if not bits:
            return self._set_wide(x, lo, hi, why)
        self.trail.append((x, lo, old, bits, x.why))
        x.bits = bits = bits & (2 << hi - lo) - 1
        x.hi = lo + bits.bit_length() - 1
        x.why |= why
        if bits == 1:
            return self._fixed.append(x)
        for propagator in x.on_bounds:
            if propagator.idle:
                propagator.idle = False
                (self._later if propagator.costly else self._queue).append(propagator)

    def remove(self, x: Variable, value: int, why: int) -> None:
        lo, hi, bits = x.lo, x.hi, x.bits
        if value == lo:
            self.at_least(x, value + 1, why)
        elif value == hi:
            self.at_most(x, value - 1, why)
        elif not lo < value < hi:
            return
        elif not bits:
            self.restrict(x, ((lo, value - 1), (value + 1, hi)), why)
        elif bits >> value - lo & 1:
            self.trail.append((x, lo, hi, bits, x.why))
            x.bits = bits ^ 1 << value - lo
            x.why |= why
            if x.on_change:
                self._wake(x.on_change)

    def remove_from_all(self, xs: list[Variable], value: int, why: int) -> None:
        trail = self.trail
        for x in xs:
            lo, hi, bits = x.lo, x.hi, x.bits
            if lo < value < hi and bits:
                if bits >> value - lo & 1:
                    trail.append((x, lo, hi, bits, x.why))
                    x.bits = bits ^ 1 << value - lo
                    x.why |= why
                    if x.on_change:
                        self._wake(x.on_change)
            elif value == lo:
                self.at_least(x, value + 1, why)
            elif lo < value <= hi:
                self.remove(x, value, why)
        self.spend(len(xs) >> 4)

    def within(self, x: Variable, lo: int, hi: int, why: int) -> None:
        if lo > x.lo:
            self.at_least(x, lo, why)
        if hi < x.hi:
            self.at_most(x, hi, why)

    def keep(self, x: Variable, bits: int, first: int, why: int) -> None:
        """Keep only the values `first + n`, for each bit `n`."""
        lo, hi, old = x.lo, x.hi, x.bits
        if not old:
            return self.restrict(x, of_bits(bits, first), why)
        bits = old & (
            bits >> lo - first if first <= lo else bits << first - lo if first <= hi else 0
        )
        if bits == old:
            return
        if not bits:
            raise Conflict(why | x.why)
        self.trail.append((x, lo, hi, old, x.why))
        gap = (bits & -bits).bit_length() - 1
        x.lo, x.hi, x.bits = lo + gap, lo + bits.bit_length() - 1, bits >> gap
        x.why |= why
        self._changed(x, lo, hi)

    def discard(self, x: Variable, bits: int, first: int, why: int) -> None:
        """Remove the values `first + n`, for each bit `n`."""
        if not x.bits:
            self.restrict(x, complement(of_bits(bits, first)), why)
        elif first <= x.hi:
            bits = bits >> x.lo - first if first <= x.lo else bits << first - x.lo
            if bits & x.bits:
                self.keep(x, ~bits, x.lo, why)

    def keep_values(self, x: Variable, values: Iterable[int], why: int) -> None:
        """No value may be given twice."""
        if x.bits:
            lo, hi = x.lo, x.hi
            self.keep(x, sum([1 << value - lo for value in values if lo <= value <= hi]), lo, why)
        else:
            self.restrict(x, of_values(values), why)

    def restrict(self, x: Variable, domain: Intervals, why: int) -> None:
        if x.bits:
            return self.keep(x, as_bits(domain, x.lo, x.hi), x.lo, why)
        old = x.intervals()
        self.spend(len(old) >> 3)
        if (parts := intersection(old, domain)) != old:
            self._set_parts(x, parts, why)

    def _set_wide(self, x: Variable, lo: int, hi: int, why: int) -> None:
        if x.parts:
            return self._set_parts(x, intersection(x.parts, ((lo, hi),)), why)
        self.trail.append((x, x.lo, x.hi, 0, x.why))
        if not self._stays_infinite(x, lo, hi) and hi - lo < WIDE:
            x.bits = (2 << hi - lo) - 1
        x.lo, x.hi = lo, hi
        x.why |= why
        if lo == hi:
            self._fixed.append(x)
        else:
            self._wake(x.on_bounds)

    def _set_parts(self, x: Variable, parts: Intervals, why: int) -> None:
        if not parts:
            raise Conflict(why | x.why)
        old_lo, old_hi = x.lo, x.hi
        self.trail.append((x, old_lo, old_hi, 0, x.why))
        lo, hi = parts[0][0], parts[-1][1]
        if not self._stays_infinite(x, lo, hi) and hi - lo < WIDE:
            x.bits = as_bits(parts, lo, hi)
        elif x.parts or len(parts) > 1:
            self.set(x, "parts", parts if len(parts) > 1 else ())
        x.lo, x.hi = lo, hi
        x.why |= why
        self._changed(x, old_lo, old_hi)

    def _stays_infinite(self, x: Variable, lo: int, hi: int) -> bool:
        """With these new bounds. It also counts the narrowings that might go on for ever."""
        if type(x.lo) is not type(lo) or type(x.hi) is not type(hi):
            self._pushes = 0
        elif type(lo) is not int or type(hi) is not int:
            self._pushes += 1
        return type(lo) is not int or type(hi) is not int

    def _changed(self, x: Variable, old_lo: int, old_hi: int) -> None:
        if x.lo == x.hi:
            self._fixed.append(x)
        else:
            self._wake(x.on_change if x.lo == old_lo and x.hi == old_hi else x.on_bounds)

    def _wake(self, watchers: list[Propagator]) -> None:
        for propagator in watchers:
            if propagator.idle:
                propagator.idle = False
                (self._later if propagator.costly else self._queue).append(propagator)
