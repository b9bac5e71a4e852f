"""Goals that the planner cannot see into. They run as they are, while planning or in the plan."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from itertools import islice
from typing import Any

from prolog_ib.engine.limits import Limits
from prolog_ib.engine.machine import Machine
from prolog_ib.engine.registry import Builtin
from prolog_ib.errors import LimitExceeded
from prolog_ib.planner.expressions import Expr, Kind, Unplannable, is_plain, values_of
from prolog_ib.planner.store import Split, Store, Way
from prolog_ib.terms import Term, Var, copy_term, is_compound, is_ground, list_items, resolve
from prolog_ib.terms.errors import Thrown

_MOST_ROWS = 400  # solutions of a built-in
_MOST_SPLIT = 32  # values for each of which a built-in runs while planning
_MOST_INFERENCES = 200_000  # for one test that runs on the machine
_KEYS = frozenset({int, str})
_MOST_REMEMBERED = 20_000


#: These can tell the ages of two variables, which a plan does not keep.
ORDERING = frozenset(
    {"@<", "@>", "@=<", "@>=", "compare", "sort", "msort", "keysort", "predsort", "$bags"}
    | {"setof", "bagof", "max_member", "min_member", "list_to_ord_set", "put_assoc"}
)


class Abandoned(Exception):
    """A plan has met something that only the machine can deal with."""


#: What a plan may raise by doing, ahead of its turn, what Prolog would not have done.
MISHAPS = (Abandoned, Thrown, ArithmeticError, TypeError, ValueError, RecursionError)


def is_limit(mishap: BaseException) -> bool:
    """Whether it comes from the clock or the memory, and not from a goal."""
    if not isinstance(mishap, Thrown):
        return False
    ball = mishap.ball
    return not is_compound(ball, "error", 2) or ball[1] == ("resource_error", "stack_overflow")


def run(m: Machine, s: Store, builtin: Builtin, args: Sequence[Term]) -> bool:
    """Call a deterministic built-in whose arguments are resolved, and keep its bindings."""
    mark = len(m.trail)
    try:
        return bool(builtin.function(m, *args))
    finally:
        s.trail += [entry for entry in m.trail[mark:] if type(entry) is Var]
        del m.trail[mark:]


def call(m: Machine, s: Store, builtin: Builtin, args: Sequence[Term]) -> bool | list[Way]:
    args = [s.resolved(arg) for arg in args]
    free, unknown = s.leaves(("", *args))
    compared = [arg for arg, mode in zip(args, builtin.reads or "") if mode == "+"]
    if builtin.name in ORDERING and s.leaves(("", *compared))[0]:
        raise Unplannable("it compares unbound variables")
    if not unknown and builtin.kind == "builtin":
        s.spend(2)
        return run(m, s, builtin, args)
    if not unknown:
        return _rows(m, s, builtin, args)
    is_computable = builtin.kind == "builtin" and s.allows_errors
    is_computable = is_computable and all(type(a) is Var or not s.leaves(a)[0] for a in args)
    is_small = len(unknown) == 1 and 0 < len(values_of(unknown[0]) or ()) <= _MOST_SPLIT
    if is_small or not is_computable:
        raise Split(unknown[0])
    stand_ins: dict[Expr, Var] = {}
    template = s.with_stand_ins(("", *args), stand_ins)
    compute = _computing(builtin, copy_term(("", template, ("", *free), *stand_ins.values())))
    held = s.call(_remembering(compute, stand_ins), [*stand_ins], Kind.HELD, False)
    if not s.assume(s.truth("exists", held)):
        return False
    return all(s.unify(var, s.item(held, n, Kind.TERM)) for n, var in enumerate(free))


def _rows(m: Machine, s: Store, builtin: Builtin, args: Sequence[Term]) -> list[Way]:
    rows = list(islice(builtin.function(m, *args), _MOST_ROWS + 1))
    if len(rows) > _MOST_ROWS:
        raise Unplannable("it has too many solutions")
    s.spend(len(rows))
    mark, ways = s.mark(), []
    for row in rows:
        if all(value is None or s.unify(arg, value) for arg, value in zip(args, row)):
            ways.append(s.way_since(mark))
        s.undo(mark)
    return ways


def _remembering(function: Callable[..., Any], inputs: Iterable[Expr]) -> Callable[..., Any]:
    """A search asks the same again and again, where a goal reads only a few of its values."""
    are_plain, results = all(map(is_plain, inputs)), dict[tuple[Term, ...], Any]()

    def remembered(m: Machine, *values: Term) -> Any:
        if not are_plain and not _KEYS.issuperset(map(type, values)):
            return function(m, *values)
        if values in results:
            return results[values]
        result = function(m, *values)
        if len(results) < _MOST_REMEMBERED:
            results[values] = result
        return result

    remembered.__name__ = function.__name__
    return remembered


def _computing(builtin: Builtin, parts: Term) -> Callable[..., Any]:
    """From the unknown values to those of the outputs, or to None if the built-in fails."""
    _, template, outputs, *names = parts

    def compute(m: Machine, *inputs: Term) -> tuple[Term, ...] | None:
        renaming, mark = dict(zip(names, inputs)), len(m.trail)
        try:
            if not builtin.function(m, *copy_term(template, renaming)[1:]):
                return None
            values = tuple([resolve(renaming[var]) for var in outputs[1:]])
        finally:
            m.undo(mark)
        if not all(type(v) not in (tuple, Var) or is_ground(v) for v in values):
            raise Abandoned
        return values

    compute.__name__ = builtin.name
    return compute


def length(m: Machine, items: Term) -> int:
    return len(list_items(items))


class _Share(Limits):
    """A small budget of inferences, within another's time."""

    def __init__(self, whole: Limits) -> None:
        super().__init__(None, _MOST_INFERENCES, whole.max_memory)
        self.whole = whole

    def check(self) -> None:
        self.whole.check()


def counted(s: Store, goal: Term) -> Expr:
    """The number of solutions of a pure goal that binds nothing, as the machine finds it."""
    stand_ins: dict[Expr, Var] = {}
    template = s.with_stand_ins(goal, stand_ins)
    template, *names = copy_term(("", template, *stand_ins.values()))[1:]

    def count(m: Machine, *values: Term) -> int:
        instance = copy_term(template, dict(zip(names, values)))
        child, found = Machine(m.program, instance, m.policy, _Share(m.limits), lookahead=None), 0
        child.direct = m.direct
        try:
            with closing(child):
                while child.next():
                    found += 1
        except LimitExceeded as stop:
            raise stop if stop.limit != "max_inferences" else Abandoned() from None
        m.limits.grant(1)
        m.granted += child.inferences()
        m.limits.inferences += child.inferences()
        return found

    count.__name__ = "solutions"
    made = s.call(_remembering(count, stand_ins), list(stand_ins), Kind.INTEGER, False)
    made.low = 0
    return made
