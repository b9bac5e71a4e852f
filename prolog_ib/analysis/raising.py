"""The proof that a goal raises no error of a built-in.

    in:   between(1, 9, X), member(Y, [1, 2]), X * Y > 10
    out:  it cannot raise, as X and Y are ground at the test, and can only be integers

The goal is walked as it would run, with a `Kind` for each variable and the set of those that are
surely ground. Each call walks the clauses afresh, and a recursive call shares the kinds of the one
that is under way. What the built-ins need of the kinds is checked at the end, when all is known.

It does not foresee a resource error, nor that a list is made cyclic and then measured.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from prolog_ib.analysis.bodies import conjuncts, extended, is_conditional
from prolog_ib.analysis.calls import is_system
from prolog_ib.analysis.kinds import (
    EMPTY,
    INTEGER,
    NATURAL,
    Kind,
    leaf_of,
)
from prolog_ib.analysis.needs import Need, Needs, Point, UnprovenError
from prolog_ib.analysis.signatures import HARMLESS, SETTERS, Argument
from prolog_ib.analysis.traits import Trait
from prolog_ib.engine.index import Predicate
from prolog_ib.terms import NIL, Key, Term, fresh, is_compound, split_list
from prolog_ib.terms.walk import copy_if_acyclic

if TYPE_CHECKING:
    from prolog_ib.analysis.graph import Analysis

_DEEPEST = 120  # goals within goals, each of which takes host stack


class _Call:
    """A call that is under way."""

    def __init__(self, kinds: list[Kind]) -> None:
        self.kinds = kinds
        self.grounds = [True] * len(kinds)  # what each solution is taken to leave ground
        self.recurs = False


class Prover(Needs):
    """For one proof. With `changing`, the facts of dynamic predicates are taken to be unknown."""

    def __init__(self, analysis: Analysis, changing: bool = False) -> None:
        super().__init__()
        self.analysis = analysis
        self.changing = changing
        self._depth = 0
        self._calls: dict[tuple[Predicate, tuple[bool, ...], bool], _Call] = {}
        self._columns: dict[Predicate, list[int] | None] = {}

    def never_raises(self, goal: Term, module: str, only_skipped: bool = False) -> bool:
        """With `only_skipped`, errors count only where a jump could pass over them."""
        self._only_skipped = only_skipped
        copy = copy_if_acyclic(goal)
        try:
            self._walk(copy, Point(module, not only_skipped))
        except (UnprovenError, RecursionError):
            return False
        return self._are_met()

    def _walk(self, body: Term, at: Point) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise UnprovenError
        for goal in conjuncts(body):
            self._spend(1)
            if type(goal) is not tuple and type(goal) is not str:
                raise UnprovenError
            name, *args = goal if type(goal) is tuple else (goal,)
            if name == ":" and len(args) == 2 and type(args[0]) is str:
                outer, at.module = at.module, args[0]
                self._walk(args[1], at)
                at.module = outer
            else:
                self._goal(goal, (name, len(args)), args, at)
        self._depth -= 1

    def _goal(self, goal: Term, key: Key, args: list[Term], at: Point) -> None:
        target = self.analysis.resolve(key, at.module)
        if target is None:
            return self._opaque(args, at, Trait.ANY)
        if is_system(target) and (self._control(key, args, at) or self._builtin(key, args, at)):
            return None
        if is_system(target) and target.meta:
            raise UnprovenError
        if isinstance(target, Predicate):
            return self._call(target, args, at)
        if target.kind == "control" and target.reads is not None:
            raise UnprovenError  # it may leave a goal waiting, to raise at any binding
        traits = self.analysis.traits(goal, at.module)
        if key[0] in SETTERS:
            raise UnprovenError
        binds = traits & Trait.PINS != Trait.PRINTS and key[0] not in HARMLESS
        return self._opaque(args if binds else [], at, traits)

    # The program's own predicates, and those of the library that have no signature.

    def _call(self, predicate: Predicate, args: list[Term], at: Point) -> None:
        traits = self.analysis.traits_of(predicate)
        if predicate.dynamic and self.changing:
            if traits & (Trait.RAISES | Trait.PINS):
                raise UnprovenError
            self._unknown += [self._kind(arg, at) for arg in args]
            at.counts = True
            return
        kinds = [self._kind(arg, at) for arg in args]
        if (columns := self._table(predicate)) is not None:
            for kind, leaves in zip(kinds, columns):
                kind.root().leaves |= leaves
            grounds = [True] * len(args)
        else:
            # A predicate with an effect pins the choices before it, and its own.
            is_pinned = self._only_skipped and bool(traits & Trait.PINS)
            counts = not is_pinned and (at.counts or predicate.bucket.size > 1)
            grounds = self._solve(predicate, kinds, tuple(map(at.is_ground, args)), counts)
        at.make_ground(("", *(arg for arg, is_ground in zip(args, grounds) if is_ground)))
        at.counts |= Trait.CHOOSES in traits

    def _table(self, predicate: Predicate) -> list[int] | None:
        """The values of each column, if all clauses are facts of atomic values."""
        if predicate not in self._columns:
            heads = [clause.head for clause in predicate.bucket if clause.flat]
            self._spend(len(heads) // 20)
            columns = [sum(set(map(leaf_of, column))) for column in list(zip(*heads))[1:]]
            self._columns[predicate] = columns if len(heads) == predicate.bucket.size else None
        return self._columns[predicate]

    def _solve(
        self, predicate: Predicate, kinds: list[Kind], given: tuple[bool, ...], counts: bool
    ) -> list[bool]:
        """Which arguments every solution leaves ground, where those `given` are so at the call."""
        pattern = predicate, given, counts
        if call := self._calls.get(pattern):
            call.recurs = True
            for kind, first in zip(kinds, call.kinds):
                kind.merge(first)
            return call.grounds
        call = self._calls[pattern] = _Call(kinds)
        while True:
            grounds = call.grounds
            for clause in predicate.bucket:
                at = Point(predicate.module, counts)
                head = clause.head[1:] if kinds else ()
                for kind, arg, is_given in zip(kinds, head, given):
                    self._spend(kind.admit(arg, at.kinds))
                    at.make_ground(arg if is_given else NIL)
                self._walk(clause.body, at)
                grounds = [was and at.is_ground(arg) for was, arg in zip(grounds, head)]
            if grounds == call.grounds or not call.recurs:
                del self._calls[pattern]
                return grounds
            call.grounds = grounds

    def _control(self, key: Key, args: list[Term], at: Point) -> bool:
        """A predicate that takes goals. False for one that it does not know."""
        match key:
            case ("fail" | "false", 0):
                at.is_dead = True
            case (";" | "|", 2):
                at.counts |= not is_conditional(args[0])
                self._either(at, *args)
            case ("->" | "*->", 2):
                self._walk((",", *args), at)
            case ("\\+" | "not", 1) | ("forall", 2):
                self._walk((",", args[0], args[-1]) if len(args) == 2 else args[0], at.fork())
            case ("ignore", 1):
                self._either(at, args[0], "true")
            case ("call", _) | ("once", 1):
                self._walk(extended(*args), at)
            case ("catch", 3):
                self._unknown.append(self._kind(args[1], at))
                self._either(at, args[0], args[2])
            case ("findall", 3):
                self._findall(at, *args)
            case ("bagof" | "setof", 3):
                goal = args[1]
                while is_compound(goal, "^", 2):
                    goal = goal[2]
                self._findall(at, args[0], goal, args[2])
                at.counts = True
            case ("aggregate_all", 3):
                self._aggregate(at, *args)
            case ("maplist", 2 | 3 | 4 | 5 | 6 | 7):
                self._maplist(at, args[0], args[1:])
            case ("foldl", 4 | 5 | 6 | 7):
                self._foldl(at, args[0], args[1:-2], args[-2], args[-1])
            case ("include" | "exclude", 3):
                self._maplist(at.fork(), args[0], args[1:2])
                self._signature([Argument(role="list")] * 2, args[1:], at)
                at.counts = True
            case (">>", _):
                self._lambda(at, args[0], args[1], args[2:])
            case ("phrase", 2 | 3) if _is_nonterminal(args[0]):
                lists = [*args[1:], NIL][:2]
                self._signature([Argument(EMPTY)] * 2, lists, at)
                self._walk(extended(args[0], *lists), at)
            case _:
                return False
        return True

    def _either(self, at: Point, left: Term, right: Term) -> None:
        ways = [at.fork(), at.fork()]
        self._walk(left, ways[0])
        self._walk(right, ways[1])
        living = [way.ground for way in ways if not way.is_dead]
        at.is_dead, at.ground = not living, set.intersection(*living or [at.ground])
        at.counts = any(way.counts for way in ways)

    def _findall(self, at: Point, template: Term, goal: Term, result: Term) -> None:
        self._walk(goal, inner := at.fork())
        self._signature([Argument(EMPTY)], [result], at)
        self._kind(result, at).element().merge(self._kind(template, at))
        at.make_ground(result if inner.is_ground(template) else NIL)

    def _aggregate(self, at: Point, spec: Term, goal: Term, result: Term) -> None:
        name, term = spec if type(spec) is tuple and len(spec) == 2 else (spec, None)
        if term is not None and name in ("bag", "set"):
            return self._findall(at, term, goal, result)
        if term is not None and name in ("sum", "max", "min"):
            goal = (",", goal, ("is", fresh(), term))
        elif type(spec) is not str or spec != "count":
            raise UnprovenError
        self._walk(goal, at.fork())
        self._signature([Argument(gives=NATURAL if term is None else INTEGER)], [result], at)
        if term is not None:  # the result is an integer only if each value is
            needs = [(self._kind(goal[2][1], at), INTEGER)]
            self._needs.append(Need(needs, [self._kind(result, at)], False))

    def _foldl(self, at: Point, closure: Term, lists: list[Term], start: Term, end: Term) -> None:
        before, after = fresh(), fresh()
        at.kinds[before] = at.kinds[after] = self._kind(start, at)
        at.kinds[before].merge(self._kind(end, at))
        if at.is_ground(start):
            step = at.fork()
            step.make_ground(before)
            if self._maplist(step, closure, lists, before, after).is_ground(after):
                at.counts = True
                return at.make_ground(end)
        self._maplist(at, closure, lists, before, after)

    def _maplist(self, at: Point, closure: Term, lists: list[Term], *more: Term) -> Point:
        """Gives what holds after one call of the closure."""
        at.counts = True
        inner, elements = at.fork(), [fresh() for _ in lists]
        for element, items in zip(elements, lists):
            at.kinds[element] = self._kind(items, at).element()
            inner.make_ground(element if at.is_ground(items) else NIL)
        self._walk(extended(closure, *elements, *more), inner)
        for element, items in zip(elements, lists):
            at.make_ground(items if inner.is_ground(element) else NIL)
        return inner

    def _lambda(self, at: Point, names: Term, body: Term, args: list[Term]) -> None:
        parameters, tail = split_list(names[2] if is_compound(names, "/", 2) else names)
        if tail is not NIL or len(parameters) > len(args):
            raise UnprovenError
        # Its variables are copied, so it can only make ground those of its arguments.
        inner, stand_ins = at.fork(), [fresh() for _ in args]
        inner.equal = []
        for stand_in, arg in zip(stand_ins, args):
            at.kinds[stand_in] = self._kind(arg, at)
            inner.make_ground(stand_in if at.is_ground(arg) else NIL)
        for parameter, stand_in in zip(parameters, stand_ins):
            self._unify(inner, parameter, stand_in)
        self._walk(extended(body, *stand_ins[len(parameters) :]), inner)
        for stand_in, arg in zip(stand_ins, args):
            at.make_ground(arg if inner.is_ground(stand_in) else NIL)
        at.counts = inner.counts


def _is_nonterminal(body: Term) -> bool:
    name = body[0] if type(body) is tuple else body
    return type(name) is str and name[:1].isalpha()
