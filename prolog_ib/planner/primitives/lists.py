"""Built-ins on lists, whose elements may be unknown or optional."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any

from prolog_ib.engine.modules import SYSTEM
from prolog_ib.planner import outside
from prolog_ib.planner.arithmetic import applied, evaluated, finished
from prolog_ib.planner.expressions import (
    Expr,
    Kind,
    Unplannable,
    Value,
    is_plain,
    kind_of,
    values_of,
)
from prolog_ib.planner.primitives.integers import integer
from prolog_ib.planner.primitives.registry import Outcome, defines, goals_in
from prolog_ib.planner.primitives.terms import unifiable
from prolog_ib.planner.store import Pending, Split, Way
from prolog_ib.terms import NIL, Term, Var, fresh, make_list

if TYPE_CHECKING:
    from prolog_ib.planner.ways import Explorer


_LONGEST = 400  # a list that is made to order


def _proper(x: Explorer, term: Term) -> list[tuple[Value, Term]]:
    items, tail = x.s.optional_items(term)
    if tail is not NIL:
        raise Unplannable("it reads a list whose length is not known")
    return items


def _is_computed(x: Explorer, term: Term) -> bool:
    return type(x.s.walk(term)) is Expr


@defines("member")
def member(x: Explorer, goal: Pending, item: Term, items: Term) -> Outcome:
    s, ways = x.s, []
    mark = s.mark()
    for is_there, element in _proper(x, items):
        s.spend()
        if s.assume(is_there) and s.unify(item, element):
            ways.append(s.way_since(mark))
        s.undo(mark)
    return ways


@defines("memberchk")
def _memberchk(x: Explorer, goal: Pending, item: Term, items: Term) -> Outcome | None:
    if _is_computed(x, items):
        return None
    return x.first(goals_in(goal._replace(module=SYSTEM), ("member", item, items)), goal.term)[0]


@defines("$element")
def _element(x: Explorer, goal: Pending, position: Term, items: Term, item: Term) -> Outcome:
    elements, tail = x.s.items(items)
    position = integer(x, position)
    if tail is not NIL or position is None or x.s.comparison("<", position, 0) is not False:
        raise Unplannable("it reads a list at a position that may be out of range")
    if type(position) is int:
        return position < len(elements) and x.s.unify(item, elements[position])
    cases = [(x.s.equal(position, n), ("=", item, each)) for n, each in enumerate(elements)]
    return [Way((), [c], goals_in(goal, found)) for c, found in cases if c is not False]


@defines("length")
def _length(x: Explorer, goal: Pending, items: Term, size: Term) -> Outcome:
    s = x.s
    wanted = integer(x, size)
    if type(s.shaped(size)) is not Var and (wanted is None or s.comparison("<", wanted, 0)):
        raise Unplannable("it asks for a length that may be no natural number")
    elements, tail = s.optional_items(items)
    known = s.combination(*((1, s.either(is_there, 1, 0)) for is_there, _ in elements))
    if type(tail) is Expr:
        if tail.detail is _sorted_set:
            if wanted == len(tail.args) and not elements:
                return _all_differ(x, tail.args)
            counted = s.call(_count_distinct, tail.args, Kind.INTEGER, True)
            counted.low, counted.high = 1, len(tail.args)
        else:
            counted = s.call(outside.length, [tail], Kind.INTEGER, False)
        return s.unify(size, s.combination((1, known), (1, counted)))
    if tail is NIL:
        return s.unify(size, known)
    if type(tail) is not Var or wanted is None:
        raise Unplannable("it makes lists of every length")
    if type(more := s.combination((1, wanted), (-1, known))) is Expr:
        raise Split(more)
    if more > _LONGEST:
        raise Unplannable("it makes a long list")
    return more >= 0 and s.unify(tail, make_list([fresh() for _ in range(more)]))


def _list_check(x: Explorer, goal: Pending, items: Term) -> Outcome | None:
    tail = x.s.optional_items(items)[1]
    if tail is NIL or (type(tail) is Var and goal.term[0] != "$must_be_list"):
        return tail is NIL or goal.term[0] != "is_list"
    return None


defines("is_list", "$must_be_list", "$may_be_list", "$may_start_list")(_list_check)


@defines("$list_mode")
def _list_mode(x: Explorer, goal: Pending, items: Term, mode: Term) -> Outcome | None:
    tail = x.s.optional_items(items)[1]
    return None if type(tail) is Expr else x.s.unify(mode, "proper" if tail is NIL else "open")


def _all_differ(x: Explorer, items: Sequence[Term]) -> bool:
    x.s.spend(len(items) ** 2 // 8)
    pairs = combinations(items, 2)
    return all(x.s.assume(x.s.negated(unifiable(x, *pair, False))) for pair in pairs)


@defines("is_set")
def _is_set(x: Explorer, goal: Pending, items: Term) -> Outcome | None:
    elements, tail = x.s.items(items)
    return _all_differ(x, elements) if tail is NIL and x.s.leaves(items)[1] else None


@defines("sum_list", "sumlist")
def _sum_list(x: Explorer, goal: Pending, items: Term, total: Term) -> Outcome | None:
    if _is_computed(x, items):
        return None
    s, value = x.s, 0
    for is_there, item in _proper(x, items):
        value = applied(x.m, s, "+", [value, s.either(is_there, evaluated(x.m, s, item), 0)])
    return s.unify(total, finished(s, value))


@defines("max_list", "min_list")
def _extreme(x: Explorer, goal: Pending, items: Term, result: Term) -> Outcome | None:
    elements, tail = x.s.items(items)
    if tail is not NIL or not elements or any(integer(x, item) is None for item in elements):
        return None
    value = elements[0]
    for item in elements[1:]:
        value = applied(x.m, x.s, goal.term[0][:3], [value, item])
    return x.s.unify(result, value)


def _count_distinct(m: Any, *items: Term) -> int:
    return len(set(items))


def _sorted_set(m: Any, *items: Term) -> Term:
    return make_list(sorted(set(items)))


def _in_order(m: Any, *items: Term) -> tuple[Term, ...]:
    return tuple(sorted(items))


@defines("sort", "msort")
def _sort(x: Explorer, goal: Pending, items: Term, result: Term) -> Outcome | None:
    """People sort a list to see that its elements differ, or that they are a given set."""
    s = x.s
    elements, tail = s.items(items)
    if tail is not NIL or Expr not in map(type, elements) or not _are_alike(elements):
        return None
    wanted, end = s.items(result)
    keeps_all = goal.term[0] == "msort"
    if not keeps_all and (end is not NIL or len(wanted) != len(elements)):
        return s.unify(result, s.call(_sorted_set, elements, Kind.TERM, True))
    known = {item for item in wanted if type(item) in (int, str)}
    if (not keeps_all or len(known) == len(elements)) and not _all_differ(x, elements):
        return False
    held, kind = s.call(_in_order, elements, Kind.HELD, True), kind_of(elements[0])
    in_order = [s.item(held, n, kind).take_range_of(elements) for n in range(len(elements))]
    return s.unify(result, make_list(in_order))


def _are_alike(items: Sequence[Term]) -> bool:
    """Whether all are integers, or all atoms: Python then orders them as Prolog does."""
    if any(type(item) in (tuple, Var) or not is_plain(item) for item in items):
        return False
    if all(kind_of(item) is Kind.INTEGER for item in items):
        return True
    listed = [values_of(item) or (0,) if type(item) is Expr else (item,) for item in items]
    return {type(value) for values in listed for value in values} == {str}
