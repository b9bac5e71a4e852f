"""Permutations: the picks and insertions that `probes` has recognised, as choices.

    take(D, [0,1,2], Left), take(E, Left, _)      D from 0,1,2;  E from 0,1,2;  E differs from D

The same relation run the other way is an *insertion*. Where the pool holds unbound variables, or
member/2 puts one constant after another into the same slots, Prolog chooses a place for each item;
once every place is filled, that is an `Arrangement` too.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from prolog_ib.planner.expressions import Expr, Kind, Unplannable, common_kind
from prolog_ib.planner.merging import Merger
from prolog_ib.planner.model import Arrangement, Choice, Side, Table, Test
from prolog_ib.planner.probes import Shape, pool_of
from prolog_ib.planner.store import Pending, Store, Way
from prolog_ib.terms import NIL, Term, Var, fresh, make_list


class Pool:
    """Items, and a label for each that a symbol can have: the item itself, if that will do."""

    def __init__(self, s: Store, items: Sequence[Term]) -> None:
        self.s = s
        self.items = [s.resolved(item) for item in items]
        are_labels = all(type(item) in (int, str) for item in self.items)
        are_labels = are_labels and len(set(self.items)) == len(items)
        self.labels: tuple[Term, ...] = tuple(self.items if are_labels else range(len(items)))
        self.kind = common_kind(self.labels)

    def symbol(self) -> Expr:
        return self.s.symbol(self.kind, self.labels)

    def item(self, label: Expr) -> Term:
        """The item that has this label."""
        return self.merged(label, self.items)

    def merged(self, label: Expr, terms: Sequence[Term]) -> Term:
        def leaf(column: Sequence[Term]) -> Term:
            is_label = all(type(a) is type(b) and a == b for a, b in zip(column, self.labels))
            return label if is_label else self.s.pick(label, self.labels, column)

        return Merger(self.s, leaf, lambda: (label, self.labels)).merged(terms)

    def table(self, symbol: Expr, goal: Pending, descends: bool = False) -> Table:
        return Table([symbol], [], [(x,) for x in self.labels[:: -1 if descends else 1]], goal)


class Filling:
    """Slots that are being filled. Until all are, no goal may look at a `locked` variable."""

    def __init__(self, s: Store, slots: Sequence[Term], step: int) -> None:
        self.slots = list(slots)
        self.places = Pool(s, range(len(slots)))
        self.step = step  # of the unfolding, at which it began
        self.locked = set(s.leaves(("", *slots))[0])
        self.written = Side([], [], {})
        self.items: list[Term] = []
        self.left: list[Var] = []  # what stands for the slots that picks have left


def unused(m: Any, labels: list[Term], *taken: Term) -> list[Term]:
    return [label for label in labels if label not in taken]


def by_place(m: Any, labels: list[Term], *places: int) -> list[Term]:
    placed = list(labels)
    for label, place in zip(labels, places):
        placed[place] = label
    return placed


def inserted(m: Any, labels: list[Term], *places: int) -> list[Term]:
    placed = [labels[0]]
    for label, place in zip(labels[1:], places):
        placed.insert(place, label)
    return placed


def places_of(m: Any, labels: list[Term], *placed: Term) -> list[int]:
    return [placed.index(label) for label in labels]


def insertions_of(m: Any, labels: list[Term], *placed: Term) -> list[int]:
    places = places_of(m, labels, *placed)
    return [sum(old < places[n] for old in places[:n]) for n in range(1, len(places))]


class Pools:
    """The picks, insertions and fillings of one unfolding. They add to its choices and tests."""

    def __init__(self, s: Store, choices: list[Choice], tests: list[Test]) -> None:
        self.s = s
        self.choices = choices
        self.tests = tests
        self.arrangements: list[Arrangement] = []
        self.filling: Filling | None = None
        self.differences: set[Expr] = set()  # the tests that only keep picks apart
        self._rests: dict[tuple[Any, ...], tuple[Pool, list[Expr]]] = {}
        self._grown: dict[tuple[Any, ...], tuple[list[Term], Arrangement]] = {}

    def _differences(self, symbol: Expr, others: Sequence[Expr], goal: Pending) -> list[Test]:
        pairs = [self.s.node("==", (other, symbol), Kind.TRUTH) for other in others]
        return [Test(self.s.negation(pair), goal) for pair in pairs]

    def _require(self, tests: list[Test]) -> None:
        """Later goals know that these hold, but need not test them again."""
        self.tests += tests
        self.differences.update(test.condition for test in tests)
        conditions = len(self.s.conditions)
        for test in tests:
            self.s.assume(test.condition)
        del self.s.conditions[conditions:]

    def keep_apart(self, symbol: Expr, other: Expr, goal: Pending) -> None:
        self._require(self._differences(symbol, [other], goal))

    def _choose(self, pool: Pool, taken: list[Expr], goal: Pending, descends: bool) -> Expr:
        symbol = pool.symbol()
        self.choices.append(pool.table(symbol, goal, descends))
        self._require(self._differences(symbol, taken, goal))
        return symbol

    def pick(self, shape: Shape, goal: Pending, step: int) -> bool:
        s, call = self.s, goal.term
        items = pool_of(s, shape, call)
        if s.leaves(("", *items))[0]:
            return self._pick_a_slot(shape, goal, items, step)
        pool, taken = self._rests.get(s.key(("", *items))) or (Pool(s, items), [])
        taken = [*taken, self._choose(pool, taken, goal, shape.descends)]
        if len(items) == 2:  # as a choice, the last one can be tested ahead of the others
            labels = [self._choose(pool, taken, goal, False)]
        else:
            held = s.call(unused, [s.constant([*pool.labels]), *taken], Kind.HELD, True)
            labels = [s.item(held, n, pool.kind) for n in range(len(items) - 1)]
        rest = [pool.item(label.take_values(pool.labels)) for label in labels]
        if len(rest) > 1:
            self._rests[s.key(("", *rest))] = pool, taken
        chosen = pool.item(taken[-1])
        return s.unify(call[shape.item], chosen) and s.unify(call[shape.result], make_list(rest))

    def take(self, goal: Pending) -> bool | None:
        """member/2 of what picks have left is one more pick. None for any other list."""
        s, (_, item, given) = self.s, goal.term
        items, tail = s.items(given) if self._rests else ([], None)
        if tail is not NIL or s.leaves(("", *items))[0]:
            return None
        left = self._rests.get(s.key(("", *items)))
        # With an item that is known, it is a test, and those are better kept as conditions.
        if left is None or type(s.walk(item)) is not Var:
            return None
        return s.unify(item, left[0].item(self._choose(*left, goal, False)))

    def insert(self, shape: Shape, goal: Pending) -> bool | None:
        """None unless the list is all the orders of its items."""
        s, call = self.s, goal.term
        given, new = pool_of(s, shape, call), call[shape.item]
        items, old = self._grown.pop(s.key(("", *given)), (given, None))
        if (old is None and len(given) > 1) or s.leaves(("", new, *given))[0]:
            return None
        written = Side([], [], {}) if old is None else old.written
        self.arrangements = [each for each in self.arrangements if each is not old]
        places = Pool(s, range(len(given) + 1))
        written.choices.append(places.table(places.symbol(), goal, shape.descends))
        self.choices.append(written.choices[-1])
        arranged = self._arrange(Pool(s, [*items, new]), written, inserted, insertions_of)
        self._grown[s.key(("", *arranged))] = [*items, new], self.arrangements[-1]
        return s.unify(call[shape.result], make_list(arranged))

    def _arrange(self, pool: Pool, written: Side, placing: Any, inverse: Any) -> list[Term]:
        s, goal = self.s, written.choices[-1].goal
        labels, places = s.constant([*pool.labels]), [c.symbols[0] for c in written.choices]
        symbols = [pool.symbol() for _ in pool.labels]
        other = Side(
            [pool.table(symbol, goal) for symbol in symbols], [], dict(written.definitions)
        )
        placed = s.call(placing, [labels, *places], Kind.HELD, True)
        for n, symbol in enumerate(symbols):
            written.definitions[symbol] = s.item(placed, n, pool.kind).take_values(pool.labels)
        found = s.call(inverse, [labels, *symbols], Kind.HELD, True)
        for n, place in enumerate(places):
            other.definitions[place] = s.item(found, n, Kind.INTEGER)
        conditions = len(s.conditions)
        for earlier, later in combinations(symbols, 2):
            other.tests.extend(self._differences(later, [earlier], goal))
            s.assume(other.tests[-1].condition)
        del s.conditions[conditions:]
        self.arrangements.append(Arrangement(written, other))
        return [pool.item(symbol) for symbol in symbols]

    def _pick_a_slot(self, shape: Shape, goal: Pending, slots: list[Term], step: int) -> bool:
        s, item = self.s, goal.term[shape.item]
        filling = self.filling = self.filling or Filling(s, slots, step)
        if s.leaves(item)[0] or (filling.items and slots != filling.left):
            raise Unplannable("it permutes variables that have no values")
        self._fill(filling, item, goal, shape.descends)
        filling.locked -= set(filling.left)
        filling.left = [fresh() for _ in slots[1:]]
        if len(filling.left) > 1:
            filling.locked |= set(filling.left)
        return s.unify(goal.term[shape.result], make_list(filling.left))

    def _fill(self, filling: Filling, item: Term, goal: Pending, descends: bool = False) -> Expr:
        written, tests = filling.written, len(self.tests)
        place = self._choose(
            filling.places, [c.symbols[0] for c in written.choices], goal, descends
        )
        written.choices.append(self.choices[-1])
        written.tests.extend(self.tests[tests:])
        filling.items.append(item)
        return place

    def place(self, goal: Pending, free: list[Var], ways: list[Way], step: int) -> bool:
        """If each way puts the same new constant into a slot of its own, that is a filling."""
        bound = [dict(way.bindings) for way in ways]
        always = [var for var in free if all(var in each for each in bound)]
        own = [[var for var in each if var not in always] for each in bound]
        if any(way.conditions or way.goals for way in ways) or set(map(len, own)) != {1}:
            return False
        slots = [var for (var,) in own]
        item, *others = (each[slot] for each, slot in zip(bound, slots))
        if type(item) not in (int, str) or len(set(slots)) < len(slots):
            return False
        if any(type(other) is not type(item) or other != item for other in others):
            return False
        filling = self.filling or Filling(self.s, slots, step)
        if filling.slots != slots or filling.left or item in filling.items:
            return False
        if any(self.s.leaves(each[var])[0] for each in bound for var in always):
            return False
        self.filling = filling
        place = self._fill(filling, item, goal)
        for var in always:
            self.s.unify(var, filling.places.merged(place, [each[var] for each in bound]))
        return True

    def finish_filling(self, goal: Pending) -> bool:
        """After each step. False if the slots are all filled, and that cannot be done."""
        s, filling = self.s, self.filling
        if filling is None:
            return True
        if any(var.ref is not None for var in filling.locked):
            raise Unplannable("it binds a slot that a permutation has yet to fill")
        if len(filling.left) == 1:
            if not s.leaves(filling.left[0])[0]:
                self._fill(filling, filling.left[0], goal)
            elif filling.left[0].ref is not None:
                raise Unplannable("it permutes variables that have no values")
        if len(filling.items) < len(filling.slots):
            return True
        arranged = self._arrange(Pool(s, filling.items), filling.written, by_place, places_of)
        fits = all(map(s.unify, filling.slots, arranged))
        self.filling = None
        return fits
