"""The proof that a goal raises no error of a built-in.

    in:   between(1, 9, X), member(Y, [1, 2]), X * Y > 10
    out:  it cannot raise, as X and Y are ground at the test, and can only be integers

The goal is walked as it would run, with a `Kind` for each variable and the set of those that are
surely ground. Each call walks the clauses afresh, and a recursive call shares the kinds of the one
that is under way. What the built-ins need of the kinds is checked at the end, when all is known.

It does not foresee a resource error, nor that a list is made cyclic and then measured.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.analysis.bodies import conjuncts, extended, is_conditional
from prolog_ib.analysis.calls import is_system
from prolog_ib.analysis.kinds import (
    EMPTY,
    INTEGER,
    NATURAL,
    NUMBER,
    POSITIVE,
    Kind,
    leaf_of,
    lose_track,
)
from prolog_ib.analysis.signatures import FOLDS, FUNCTIONS, HARMLESS, SETTERS, SIGNATURES, Argument
from prolog_ib.analysis.traits import ARITHMETIC, Trait
from prolog_ib.engine.index import Predicate
from prolog_ib.terms import NIL, Key, Term, Var, fresh, is_compound, split_list, variables
from prolog_ib.terms.walk import copy_if_acyclic

if TYPE_CHECKING:
    from prolog_ib.analysis.graph import Analysis

_MOST_STEPS = 60_000  # goals and nodes of terms
_DEEPEST = 120  # goals within goals, each of which takes host stack


class _UnprovenError(Exception):
    pass


class _Need(NamedTuple):
    """What one call of a built-in needs. If that is not so, its arguments may become anything."""

    kinds: list[tuple[Kind, int]]
    arguments: list[Kind]
    counts: bool  # an error here would spoil the proof


class _Point:
    """What holds at one point of a clause."""

    def __init__(self, module: str, counts: bool) -> None:
        self.module = module
        self.counts = counts  # an error here would spoil the proof
        self.kinds: dict[Var, Kind] = {}
        self.ground: set[Var] = set()
        self.equal: list[tuple[set[Var], set[Var]]] = []  # each side is ground if the other is
        self.is_dead = False

    def fork(self) -> _Point:
        other = _Point(self.module, self.counts)
        other.kinds, other.ground, other.equal = self.kinds, set(self.ground), list(self.equal)
        other.is_dead = self.is_dead
        return other

    def is_ground(self, term: Term) -> bool:
        return self.is_dead or self.ground.issuperset(variables(term))

    def make_ground(self, term: Term) -> None:
        size = len(self.ground)
        self.ground.update(variables(term))
        while size < len(self.ground):
            size = len(self.ground)
            for left, right in self.equal:
                if left <= self.ground or right <= self.ground:
                    self.ground |= left | right


class _Call:
    """A call that is under way."""

    def __init__(self, kinds: list[Kind]) -> None:
        self.kinds = kinds
        self.grounds = [True] * len(kinds)  # what each solution is taken to leave ground
        self.recurs = False


class Prover:
    """For one proof. With `changing`, the facts of dynamic predicates are taken to be unknown."""

    def __init__(self, analysis: Analysis, changing: bool = False) -> None:
        self.analysis = analysis
        self.changing = changing
        self.steps = 0
        self._only_skipped = False
        self._depth = 0
        self._needs: list[_Need] = []
        self._unknown: list[Kind] = []
        self._calls: dict[tuple[Predicate, tuple[bool, ...], bool], _Call] = {}
        self._columns: dict[Predicate, list[int] | None] = {}

    def never_raises(self, goal: Term, module: str, only_skipped: bool = False) -> bool:
        """With `only_skipped`, errors count only where a jump could pass over them."""
        self._only_skipped = only_skipped
        copy = copy_if_acyclic(goal)
        try:
            self._walk(copy, _Point(module, not only_skipped))
        except (_UnprovenError, RecursionError):
            return False
        lose_track(self._unknown)
        needs = self._needs
        while unmet := [n for n in needs if not all(k.is_within(v) for k, v in n.kinds)]:
            if any(need.counts for need in unmet):
                return False
            lose_track([kind for need in unmet for kind in need.arguments])
            done = set(map(id, unmet))
            needs = [need for need in needs if id(need) not in done]
        return True

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > _MOST_STEPS or self._depth > _DEEPEST:
            raise _UnprovenError

    def _kind(self, term: Term, at: _Point) -> Kind:
        kind = Kind()
        self._spend(kind.admit(term, at.kinds))
        return kind

    def _walk(self, body: Term, at: _Point) -> None:
        self._depth += 1
        for goal in conjuncts(body):
            self._spend(1)
            if type(goal) is not tuple and type(goal) is not str:
                raise _UnprovenError
            name, *args = goal if type(goal) is tuple else (goal,)
            if name == ":" and len(args) == 2 and type(args[0]) is str:
                outer, at.module = at.module, args[0]
                self._walk(args[1], at)
                at.module = outer
            else:
                self._goal(goal, (name, len(args)), args, at)
        self._depth -= 1

    def _goal(self, goal: Term, key: Key, args: list[Term], at: _Point) -> None:
        target = self.analysis.resolve(key, at.module)
        if target is None:
            return self._opaque(args, at, Trait.ANY)
        if is_system(target) and (self._control(key, args, at) or self._builtin(key, args, at)):
            return None
        if is_system(target) and target.meta:
            raise _UnprovenError
        if isinstance(target, Predicate):
            return self._call(target, args, at)
        if target.kind == "control" and target.reads is not None:
            raise _UnprovenError  # it may leave a goal waiting, to raise at any binding
        traits = self.analysis.traits(goal, at.module)
        if key[0] in SETTERS:
            raise _UnprovenError
        binds = traits & Trait.PINS != Trait.PRINTS and key[0] not in HARMLESS
        return self._opaque(args if binds else [], at, traits)

    def _opaque(self, args: Sequence[Term], at: _Point, traits: Trait) -> None:
        """A goal that may raise, and may bind its arguments to anything."""
        if traits & Trait.PINS and self._only_skipped:
            at.counts = False
        if at.counts:
            raise _UnprovenError
        self._unknown += [self._kind(arg, at) for arg in args if not at.is_ground(arg)]
        at.counts = Trait.CHOOSES in traits

    # The program's own predicates, and those of the library that have no signature.

    def _call(self, predicate: Predicate, args: list[Term], at: _Point) -> None:
        traits = self.analysis.traits_of(predicate)
        if predicate.dynamic and self.changing:
            if traits & (Trait.RAISES | Trait.PINS):
                raise _UnprovenError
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
                at = _Point(predicate.module, counts)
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

    # Built-ins. Each method gives False for one that it does not know.

    def _control(self, key: Key, args: list[Term], at: _Point) -> bool:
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
            case ("maplist", _):
                self._maplist(at, args[0], args[1:])
            case (">>", _):
                self._lambda(at, args[0], args[1], args[2:])
            case ("phrase", 2 | 3) if _is_nonterminal(args[0]):
                lists = [*args[1:], NIL][:2]
                self._signature([Argument(EMPTY)] * 2, lists, at)
                self._walk(extended(args[0], *lists), at)
            case _:
                return False
        return True

    def _either(self, at: _Point, left: Term, right: Term) -> None:
        ways = [at.fork(), at.fork()]
        self._walk(left, ways[0])
        self._walk(right, ways[1])
        living = [way.ground for way in ways if not way.is_dead]
        at.is_dead, at.ground = not living, set.intersection(*living or [at.ground])
        at.counts = any(way.counts for way in ways)

    def _findall(self, at: _Point, template: Term, goal: Term, result: Term) -> None:
        self._walk(goal, inner := at.fork())
        self._signature([Argument(EMPTY)], [result], at)
        self._kind(result, at).element().merge(self._kind(template, at))
        at.make_ground(result if inner.is_ground(template) else NIL)

    def _maplist(self, at: _Point, closure: Term, lists: list[Term]) -> None:
        at.counts = True
        inner, elements = at.fork(), [fresh() for _ in lists]
        for element, items in zip(elements, lists):
            at.kinds[element] = self._kind(items, at).element()
            inner.make_ground(element if at.is_ground(items) else NIL)
        self._walk(extended(closure, *elements), inner)
        for element, items in zip(elements, lists):
            at.make_ground(items if inner.is_ground(element) else NIL)

    def _lambda(self, at: _Point, names: Term, body: Term, args: list[Term]) -> None:
        parameters, tail = split_list(names[2] if is_compound(names, "/", 2) else names)
        if tail is not NIL or len(parameters) > len(args):
            raise _UnprovenError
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

    def _builtin(self, key: Key, args: list[Term], at: _Point) -> bool:
        if key == ("=", 2):
            self._unify(at, *args)
        elif key[0] in ARITHMETIC and key[1] == 2:
            self._arithmetic(key[0], args, at)
        elif key in FOLDS:
            element = self._kind(args[0], at).element()
            self._signature([Argument(EMPTY, is_input=True), Argument(gives=INTEGER)], args, at)
            self._needs[-1].kinds.append((element, INTEGER))
        elif key == ("numlist", 3):
            self._kind(args[2], at).element().root().leaves |= _from(args[0])
            self._signature([*SIGNATURES["between", 3][:2], Argument(gives=EMPTY)], args, at)
        elif key == ("between", 3):
            self._signature([*SIGNATURES[key][:2], Argument(INTEGER, _from(args[0]))], args, at)
        elif key in SIGNATURES:
            self._signature(SIGNATURES[key], args, at)
        else:
            return False
        at.counts |= key[0] in ("between", "member", "nth0", "nth1", "length", "repeat")
        return True

    def _unify(self, at: _Point, left: Term, right: Term) -> None:
        self._kind(left, at).merge(self._kind(right, at))
        if at.is_ground(left) or at.is_ground(right):
            at.make_ground(("", left, right))
        else:
            at.equal.append((set(variables(left)), set(variables(right))))

    def _signature(self, signature: Sequence[Argument], args: list[Term], at: _Point) -> None:
        kinds, element = [self._kind(arg, at) for arg in args], Kind()
        if not all(at.is_ground(arg) for each, arg in zip(signature, args) if each.is_input):
            self._opaque(args, at, Trait.RAISES)
        lists = [arg for each, arg in zip(signature, args) if each.role == "list"]
        spreads = bool(lists) and at.is_ground(lists[0])
        for each, arg, kind in zip(signature, args, kinds):
            kind.root().leaves |= each.gives
            if each.role:
                element.merge(kind.element() if each.role == "list" else kind)
            at.make_ground(arg if each.gives or (each.role and spreads) else NIL)
        needs = [(kind, each.needs) for each, kind in zip(signature, kinds) if each.needs]
        self._needs.append(_Need(needs, kinds, at.counts))

    def _arithmetic(self, name: str, args: list[Term], at: _Point) -> None:
        operands = args[1:] if name == "is" else args
        results = [self._kind(args[0], at)] if name == "is" else []
        needs: list[tuple[Kind, int]] = []
        pending = [(operand, INTEGER if results else NUMBER) for operand in operands]
        for term, allowed in pending:
            last = FUNCTIONS.get((term[0], len(term) - 1)) if type(term) is tuple else None
            if last is None or allowed & INTEGER != INTEGER:
                needs.append((self._kind(term, at), allowed))
            else:
                pending += [*((part, INTEGER) for part in term[1:-1]), (term[-1], last)]
        if not at.is_ground(("", *operands)):
            self._opaque(args, at, Trait.RAISES)
        for kind in results:
            kind.root().leaves |= INTEGER
        at.make_ground(("", *args))
        self._needs.append(_Need(needs, results, at.counts))


def _from(low: Term) -> int:
    """The values of a range that starts here."""
    return INTEGER if type(low) is not int or low < 0 else POSITIVE if low else NATURAL


def _is_nonterminal(body: Term) -> bool:
    name = body[0] if type(body) is tuple else body
    return type(name) is str and name[:1].isalpha()
