"""Hall sets, found through a maximum matching of variables with values (Régin, 1994).

A Hall set is `k` values to which the domains of `k` variables are confined, so that no other
variable can have them. Domains and sets are bits here.
"""

from __future__ import annotations

from prolog_ib.propagation.propagator import Conflict


def hall_sets(domains: list[int], whys: list[int], why: int) -> list[tuple[int, int, int]]:
    """Each as its values, the places of its variables, and its reason.

    Raises `Conflict` if the variables cannot all differ.
    """
    holder: dict[int, int] = {}  # the place of the variable that each matched value has
    taken = 0
    for place, domain in enumerate(domains):
        if free := domain & ~taken:
            value = free & -free
            holder[value] = place
        else:
            value = _augment(place, domains, holder, taken, whys, why)
        taken |= value

    # A variable is in no Hall set if it can move to a free value, or to that of one that can.
    tight, before = taken, 0
    while tight != before:
        before = tight
        for value, place in holder.items():
            if domains[place] & ~tight:
                tight &= ~value
    found = {}
    closed = 0
    closures: dict[int, tuple[int, int, int]] = {}
    for start in holder:
        if not start & tight:
            continue
        values, done, places, cause = start, 0, 0, why
        while pending := values & ~done:
            value = pending & closed or pending  # one whose closure is known saves most steps
            value &= -value
            if value in closures:
                more, others, reason = closures[value]
                values, done = values | more, done | more
                places, cause = places | others, cause | reason
            else:
                place = holder[value]
                values |= domains[place]
                done |= value
                places |= 1 << place
                cause |= whys[place]
        found[values] = closures[start] = values, places, cause
        closed |= start
    return list(found.values())


def _augment(
    start: int, domains: list[int], holder: dict[int, int], taken: int, whys: list[int], why: int
) -> int:
    """Match one more variable by moving others along, and give the value that is newly used."""
    wanted_by: dict[int, tuple[int, int]] = {}  # for a value: a variable, and the value it holds
    seen = 0
    reached = [(start, 0)]
    for place, held in reached:
        new = domains[place] & ~seen
        if free := new & ~taken:
            value = free = free & -free
            while held:
                holder[value] = place
                value, (place, held) = held, wanted_by[held]
            holder[value] = place
            return free
        seen |= new
        why |= whys[place]
        while new:
            value = new & -new
            new ^= value
            wanted_by[value] = place, held
            reached.append((holder[value], value))
    raise Conflict(why)
