"""Built-in predicates on terms with unknown parts.

Those that tests are made of have a definition here that keeps their conditions in sight. Any other
that is a function of its arguments runs as it is: at once if they are known, or else in the plan.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, Any, TypeAlias

from prolog_ib.analysis import Trait, conjuncts, cuts, extended, is_conditional
from prolog_ib.engine.modules import SYSTEM, USER, in_module
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.planner import outside
from prolog_ib.planner.arithmetic import applied, evaluated, finished
from prolog_ib.planner.conditions import COMPARISONS
from prolog_ib.planner.expressions import (
    Expr,
    Kind,
    Unplannable,
    Value,
    is_plain,
    kind_of,
    values_of,
)
from prolog_ib.planner.merging import holding
from prolog_ib.planner.store import OPTIONAL, Pending, Split, Way
from prolog_ib.terms import CONS, NIL, Key, Str, Term, Var, compare, fresh, is_compound, make_list

if TYPE_CHECKING:
    from prolog_ib.planner.ways import Explorer

#: Done or failed; the goals that take its place; or its ways, none of which has been followed.
Outcome: TypeAlias = bool | tuple[Pending, ...] | list[Way]
Definition: TypeAlias = Callable[..., Outcome | None]  # None leaves it to `outside`

_DEFINED: dict[Key, Definition] = {}
#: For these, binding more only takes solutions away, or an error.
_RELATIONS = {"=", ",", ";", "|", "true", "fail", "false", "call", "member", "is", *COMPARISONS}
_RELATIONS |= {"between", "length", "succ", "plus", "dif", "$may_be_list", "$must_be_list"}
_LONGEST = 400  # a list that is made to order


def call_builtin(x: Explorer, builtin: Builtin, goal: Pending) -> Outcome:
    key = builtin.name, builtin.arity
    args = goal.term[1:] if builtin.arity else ()
    if builtin.name not in _RELATIONS:
        x.s.observations += 1
    if builtin is BUILTINS.get(key) and key in _DEFINED:
        if builtin.name == "call":
            args = in_module(builtin, args, goal.module)
        outcome = _DEFINED[key](x, goal, *args)
        if outcome is not None:
            return outcome
    if builtin.name in ("$tabled", "$moded"):  # a complete table is a table of facts
        return outside.call(x.m, x.s, BUILTINS["$complete", 2], args[:2])
    general = (builtin.name, *(fresh() for _ in args)) if args else builtin.name
    traits = x.m.program.compiler.analysis.traits(general, goal.module)
    if traits & Trait.EFFECTS:
        raise Unplannable("it has a side effect")
    if traits & Trait.READS or builtin.kind not in ("builtin", "solutions") or builtin.meta:
        raise Unplannable(f"the planner cannot see into {builtin.name}/{builtin.arity}")
    return outside.call(x.m, x.s, builtin, args)


def _defines(*names: str) -> Callable[[Definition], Definition]:
    def register(definition: Definition) -> Definition:
        for name in names:
            _DEFINED[name, definition.__code__.co_argcount - 2] = definition
        return definition

    return register


def _goals(goal: Pending, *terms: Term) -> tuple[Pending, ...]:
    """Goals within a goal. Their cuts would be local to it."""
    if any(map(cuts, terms)):
        raise Unplannable("it has a cut within a goal that is called")
    parts = [part for term in terms for part in conjuncts(term)]
    return tuple(Pending(part, goal.module, None, goal.clause, goal.written) for part in parts)


# Control.

_defines("true", "otherwise")(lambda x, goal: True)
_defines("fail", "false")(lambda x, goal: False)
_defines(",")(lambda x, goal, left, right: _goals(goal, left, right))
_defines("once")(lambda x, goal, test: _choose(x, goal, test, "true", "fail"))
_defines("ignore")(lambda x, goal, test: _choose(x, goal, test, "true", "true"))
_defines("->")(lambda x, goal, test, then: _choose(x, goal, test, then, "fail"))
_defines("forall")(lambda x, goal, each, test: _negation(x, goal, (",", each, ("\\+", test))))


def _call(x: Explorer, goal: Pending, closure: Term, *extra: Term) -> Outcome:
    closure = x.s.shaped(closure)
    if type(closure) is Expr and closure.values:
        raise Split(closure)
    module = USER if goal.module == SYSTEM else goal.module  # the library calls its caller's goals
    return _goals(goal._replace(module=module), extended(closure, *extra))


_DEFINED.update({("call", arity): _call for arity in range(1, 9)})


@_defines(";", "|")
def _disjunction(x: Explorer, goal: Pending, left: Term, right: Term) -> Outcome:
    if is_compound(left, "->", 2):
        return _choose(x, goal, left[1], left[2], right)
    if is_conditional(left) or is_conditional(x.s.shaped(left)):
        raise Unplannable("it has a soft cut")
    s, ways = x.s, []
    mark = s.mark()
    for side in (left, right):
        if (goals := x.leading_tests(list(_goals(goal, side)))) is not None:
            ways.append(s.way_since(mark, goals))
        s.undo(mark)
    return ways


def _choose(x: Explorer, goal: Pending, test: Term, then: Term, otherwise: Term) -> Outcome:
    commits, holds = x.first(_goals(goal, test), test)
    ways = [commit._replace(goals=_goals(goal, then)) for commit in commits]
    fails = x.s.negated(holds)
    if fails is not False and otherwise != "fail":
        ways.append(Way((), [] if fails is True else [fails], _goals(goal, otherwise)))
    return ways


@_defines("\\+", "not")
def _negation(x: Explorer, goal: Pending, test: Term) -> bool:
    return x.s.assume(x.s.negated(holding(x.s, x.ways(_goals(goal, test), (), is_once=True))))


@_defines("findall")
def _findall(x: Explorer, goal: Pending, template: Term, each: Term, result: Term) -> Outcome:
    s, found = x.s, []
    mark = s.mark()
    for _ in x.solutions(_goals(goal, each)):
        found.append((s.joined("and", s.conditions[mark.conditions :]), s.renamed(template, {})))
    s.undo(mark)
    items: Term = NIL
    for holds, item in reversed(found):
        if holds is not False:
            items = (CONS, item, items) if holds is True else (OPTIONAL, holds, item, items)
    return s.unify(result, items)


@_defines("$memory")
def _memory(x: Explorer, goal: Pending, handle: Term) -> Outcome:
    raise Unplannable("it counts its solutions")


@_defines("$lambda")
def _lambda(x: Explorer, goal: Pending, names: Term, body: Term, args: Term, call: Term) -> Outcome:
    given = x.s.shaped(args)
    stand_ins = (given[0], *(fresh() for _ in given[1:])) if type(given) is tuple else given
    outputs = ("", stand_ins, fresh())
    inputs = x.s.resolved(names), x.s.resolved(body)
    if not outside.run(x.m, x.s, BUILTINS["$lambda", 4], (*inputs, *outputs[1:])):
        return False
    return x.s.unify(outputs, ("", given, call))


# Tests of terms.

_defines("=")(lambda x, goal, left, right: x.s.unify(left, right))
_defines("copy_term", "copy_term_nat")(lambda x, g, old, new: x.s.unify(x.s.renamed(old, {}), new))


def _unifiable(x: Explorer, left: Term, right: Term, may_bind: bool) -> Value:
    s = x.s
    mark = s.mark()
    fits = s.unify(left, right) and (may_bind or len(s.trail) == mark.bindings)
    condition = fits and s.joined("and", s.conditions[mark.conditions :])
    s.undo(mark)
    return condition


_defines("==")(lambda x, goal, a, b: x.s.assume(_unifiable(x, a, b, False)))
_defines("\\==")(lambda x, goal, a, b: x.s.assume(x.s.negated(_unifiable(x, a, b, False))))
_defines("\\=")(lambda x, goal, a, b: x.s.assume(x.s.negated(_unifiable(x, a, b, True))))


def kept_apart(x: Explorer, left: Term, right: Term) -> bool | None:
    """Whether dif/2 holds, on a condition that is then assumed. None if it must wait."""
    if _unifiable(x, left, right, True) is False:
        return True
    same = _unifiable(x, left, right, False)
    return None if same is False else x.s.assume(x.s.negated(same))


_defines("dif")(lambda x, goal, left, right: kept_apart(x, left, right))

_TYPES: dict[str, tuple[type, ...]] = {
    "atom": (str,),
    "integer": (int,),
    "float": (float,),
    "number": (int, float),
    "compound": (tuple,),
    "callable": (str, tuple),
    "string": (Str,),
}
_ORDERS = {"@<": "<", "@>": ">", "@=<": "=<", "@>=": ">="}


def _has_type(m: Any, name: str, term: Term) -> bool:
    return type(term) not in (Var, tuple) if name == "atomic" else type(term) in _TYPES[name]


def _type_test(name: str, x: Explorer, goal: Pending, term: Term) -> bool:
    term = x.s.shaped(term)
    if type(term) is not Expr:
        return _has_type(None, name, term)
    samples = {Kind.INTEGER: (0,), Kind.NUMBER: (0, 0.0)}.get(term.kind, term.values or ())
    if len(verdicts := {_has_type(None, name, sample) for sample in samples}) == 1:
        return verdicts.pop()
    return x.s.assume(x.s.call(_has_type, (name, term), Kind.TRUTH, True))


def _is_in_order(m: Any, name: str, left: Term, right: Term) -> bool:
    return COMPARISONS[name](compare(left, right), 0)


def _order_test(name: str, x: Explorer, goal: Pending, left: Term, right: Term) -> bool:
    s = x.s
    free, unknown = s.leaves(("", left, right))
    if free:
        raise Unplannable("it compares unbound variables")
    if not unknown:
        return _is_in_order(None, name, s.resolved(left), s.resolved(right))
    left, right = s.computed(left), s.computed(right)
    if kind_of(left) is kind_of(right) is Kind.INTEGER:
        return s.assume(s.comparison(name, left, right))
    return s.assume(s.call(_is_in_order, (name, left, right), Kind.TRUTH, True))


def _comparison(name: str, x: Explorer, goal: Pending, left: Term, right: Term) -> bool:
    return x.s.assume(x.s.comparison(name, *(evaluated(x.m, x.s, side) for side in (left, right))))


_DEFINED.update({(name, 1): partial(_type_test, name) for name in (*_TYPES, "atomic")})
_DEFINED.update({(name, 2): partial(_order_test, order) for name, order in _ORDERS.items()})
_DEFINED.update({(name, 2): partial(_comparison, name) for name in COMPARISONS})
_defines("var")(lambda x, goal, term: type(x.s.shaped(term)) is Var)
_defines("nonvar")(lambda x, goal, term: type(x.s.shaped(term)) is not Var)
_defines("is")(
    lambda x, goal, value, term: x.s.unify(value, finished(x.s, evaluated(x.m, x.s, term)))
)

#: These give only True or False, and no program can replace them.
TESTS = frozenset(
    [(name, 2) for name in ("=", "==", "\\==", "\\=", "is", *COMPARISONS, *_ORDERS)]
    + [(name, 1) for name in ("var", "nonvar", "atom", "integer", "number", "atomic", "compound")]
)


@_defines("ground")
def _ground(x: Explorer, goal: Pending, term: Term) -> Outcome | None:
    return None if x.s.leaves(term)[0] else True


# Integers.


def _integer(x: Explorer, term: Term) -> Value:
    """The term if it is sure to be an integer, or else None."""
    term = x.s.shaped(term)
    return term if type(term) not in (tuple, Var) and kind_of(term) is Kind.INTEGER else None


@_defines("between")
def _between(x: Explorer, goal: Pending, low: Term, high: Term, value: Term) -> Outcome:
    s, limits = x.s, [_integer(x, low), _integer(x, high)]
    if None in limits:
        raise Unplannable("it counts between bounds that are not known to be integers")
    if (given := _integer(x, value)) is not None:
        low, high = (s.comparison("=<", *pair) for pair in ((limits[0], given), (given, limits[1])))
        return s.assume(low) and s.assume(high)
    if type(value := s.shaped(value)) is not Var:
        raise Unplannable("it counts with what is not known to be an integer")
    for limit in limits:
        if type(limit) is Expr:
            raise Split(limit)
    s.spend(max(0, limits[1] - limits[0]))
    return [Way([(value, number)], ()) for number in range(limits[0], limits[1] + 1)]


@_defines("plus")
def _plus(x: Explorer, goal: Pending, left: Term, right: Term, total: Term) -> Outcome | None:
    args = left, right, total
    known = [
        (sign, n) for sign, arg in zip((1, 1, -1), args) if (n := _integer(x, arg)) is not None
    ]
    if len(known) == len(args):
        return x.s.assume(x.s.equal(x.s.combination(*known), 0))
    for sign, arg in zip((1, 1, -1), args):
        if len(known) == 2 and type(x.s.walk(arg)) is Var:
            return x.s.unify(arg, x.s.combination(*((-sign * each, n) for each, n in known)))
    return None


@_defines("succ")
def _succ(x: Explorer, goal: Pending, before: Term, after: Term) -> Outcome | None:
    s, known = x.s, [n for n in (_integer(x, before), _integer(x, after)) if n is not None]
    if any(s.comparison("<", number, 0) is not False for number in known):
        return None
    outcome = _plus(x, goal, before, 1, after)
    return outcome and s.assume(s.comparison(">=", s.walk(before), 0))


@_defines("$index_mode")
def _index_mode(x: Explorer, goal: Pending, index: Term, mode: Term) -> Outcome | None:
    return None if _integer(x, index) is None else x.s.unify(mode, "given")


# Lists.


def _proper(x: Explorer, term: Term) -> list[tuple[Value, Term]]:
    items, tail = x.s.optional_items(term)
    if tail is not NIL:
        raise Unplannable("it reads a list whose length is not known")
    return items


def _is_computed(x: Explorer, term: Term) -> bool:
    return type(x.s.walk(term)) is Expr


@_defines("member")
def _member(x: Explorer, goal: Pending, item: Term, items: Term) -> Outcome:
    s, ways = x.s, []
    mark = s.mark()
    for is_there, element in _proper(x, items):
        s.spend()
        if s.assume(is_there) and s.unify(item, element):
            ways.append(s.way_since(mark))
        s.undo(mark)
    return ways


@_defines("memberchk")
def _memberchk(x: Explorer, goal: Pending, item: Term, items: Term) -> Outcome | None:
    if _is_computed(x, items):
        return None
    return x.first(_goals(goal._replace(module=SYSTEM), ("member", item, items)), goal.term)[0]


@_defines("$element")
def _element(x: Explorer, goal: Pending, position: Term, items: Term, item: Term) -> Outcome:
    elements, tail = x.s.items(items)
    position = _integer(x, position)
    if tail is not NIL or position is None or x.s.comparison("<", position, 0) is not False:
        raise Unplannable("it reads a list at a position that may be out of range")
    if type(position) is int:
        return position < len(elements) and x.s.unify(item, elements[position])
    cases = [(x.s.equal(position, n), ("=", item, each)) for n, each in enumerate(elements)]
    return [Way((), [c], _goals(goal, found)) for c, found in cases if c is not False]


@_defines("length")
def _length(x: Explorer, goal: Pending, items: Term, size: Term) -> Outcome:
    s = x.s
    wanted = _integer(x, size)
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


_defines("is_list", "$must_be_list", "$may_be_list", "$may_start_list")(_list_check)


@_defines("$list_mode")
def _list_mode(x: Explorer, goal: Pending, items: Term, mode: Term) -> Outcome | None:
    tail = x.s.optional_items(items)[1]
    return None if type(tail) is Expr else x.s.unify(mode, "proper" if tail is NIL else "open")


def _all_differ(x: Explorer, items: Sequence[Term]) -> bool:
    x.s.spend(len(items) ** 2 // 8)
    pairs = combinations(items, 2)
    return all(x.s.assume(x.s.negated(_unifiable(x, *pair, False))) for pair in pairs)


@_defines("is_set")
def _is_set(x: Explorer, goal: Pending, items: Term) -> Outcome | None:
    elements, tail = x.s.items(items)
    return _all_differ(x, elements) if tail is NIL and x.s.leaves(items)[1] else None


@_defines("sum_list", "sumlist")
def _sum_list(x: Explorer, goal: Pending, items: Term, total: Term) -> Outcome | None:
    if _is_computed(x, items):
        return None
    s, value = x.s, 0
    for is_there, item in _proper(x, items):
        value = applied(x.m, s, "+", [value, s.either(is_there, evaluated(x.m, s, item), 0)])
    return s.unify(total, finished(s, value))


@_defines("max_list", "min_list")
def _extreme(x: Explorer, goal: Pending, items: Term, result: Term) -> Outcome | None:
    elements, tail = x.s.items(items)
    if tail is not NIL or not elements or any(_integer(x, item) is None for item in elements):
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


@_defines("sort", "msort")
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


# Parts of terms. These only need the shape, which is known where the values are not.


@_defines("functor")
def _functor(x: Explorer, goal: Pending, term: Term, name: Term, arity: Term) -> Outcome | None:
    if type(term := x.s.shaped(term)) is not tuple:
        return None
    return x.s.unify(name, term[0]) and x.s.unify(arity, len(term) - 1)


@_defines("arg")
def _arg(x: Explorer, goal: Pending, position: Term, term: Term, part: Term) -> Outcome | None:
    is_open = type(x.s.shaped(position)) is Var
    if type(term := x.s.shaped(term)) is not tuple or not (is_open or _integer(x, position)):
        return None
    if not is_open and x.s.comparison("<", _integer(x, position), 0) is not False:
        return None
    rows = make_list([("-", n, each) for n, each in enumerate(term) if n])
    return _member(x, goal, ("-", position, part), rows)


@_defines("=..")
def _univ(x: Explorer, goal: Pending, term: Term, parts: Term) -> Outcome | None:
    items, tail = x.s.items(parts)
    if type(term := x.s.shaped(term)) is tuple and (tail is NIL or type(tail) is Var):
        return x.s.unify(parts, make_list(term))
    if type(term) is Var and tail is NIL and len(items) > 1:
        if type(items[0]) is Expr:
            raise Split(items[0])
        return x.s.unify(term, tuple(items)) if type(items[0]) is str else None
    return None


@_defines("$free_variables")
def _free_variables(
    x: Explorer, goal: Pending, kept: Term, whole: Term, bare: Term, free: Term
) -> Outcome:
    outputs = ("", fresh(), fresh())
    inputs = x.s.resolved(kept), x.s.resolved(whole)
    outside.run(x.m, x.s, BUILTINS["$free_variables", 4], (*inputs, *outputs[1:]))
    return x.s.unify(outputs, ("", bare, free))
