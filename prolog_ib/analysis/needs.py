"""What a proof that nothing raises knows at one point, and what each built-in needs there."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from prolog_ib.analysis.kinds import EMPTY, INTEGER, NATURAL, NUMBER, POSITIVE, Kind, lose_track
from prolog_ib.analysis.signatures import FOLDS, FUNCTIONS, SIGNATURES, Argument
from prolog_ib.analysis.traits import ARITHMETIC, Trait
from prolog_ib.terms import NIL, Key, Term, Var, variables

_MOST_STEPS = 60_000  # goals and nodes of terms


class UnprovenError(Exception):
    pass


class Need(NamedTuple):
    """What one call of a built-in needs. If that is not so, its arguments may become anything."""

    kinds: list[tuple[Kind, int]]
    arguments: list[Kind]
    counts: bool  # an error here would spoil the proof


class Point:
    """What holds at one point of a clause."""

    def __init__(self, module: str, counts: bool) -> None:
        self.module = module
        self.counts = counts  # an error here would spoil the proof
        self.kinds: dict[Var, Kind] = {}
        self.ground: set[Var] = set()
        self.equal: list[tuple[set[Var], set[Var]]] = []  # each side is ground if the other is
        self.is_dead = False

    def fork(self) -> Point:
        other = Point(self.module, self.counts)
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


class Needs:
    """What the built-ins that have been met need of the kinds of their arguments."""

    def __init__(self) -> None:
        self.steps = 0
        self._only_skipped = False
        self._needs: list[Need] = []
        self._unknown: list[Kind] = []

    def _are_met(self) -> bool:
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
        if self.steps > _MOST_STEPS:
            raise UnprovenError

    def _kind(self, term: Term, at: Point) -> Kind:
        kind = Kind()
        self._spend(kind.admit(term, at.kinds))
        return kind

    def _opaque(self, args: Sequence[Term], at: Point, traits: Trait) -> None:
        """A goal that may raise, and may bind its arguments to anything."""
        if traits & Trait.PINS and self._only_skipped:
            at.counts = False
        if at.counts:
            raise UnprovenError
        self._unknown += [self._kind(arg, at) for arg in args if not at.is_ground(arg)]
        at.counts = Trait.CHOOSES in traits

    def _builtin(self, key: Key, args: list[Term], at: Point) -> bool:
        """False for one that has no signature."""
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

    def _unify(self, at: Point, left: Term, right: Term) -> None:
        self._kind(left, at).merge(self._kind(right, at))
        if at.is_ground(left) or at.is_ground(right):
            at.make_ground(("", left, right))
        else:
            at.equal.append((set(variables(left)), set(variables(right))))

    def _signature(self, signature: Sequence[Argument], args: list[Term], at: Point) -> None:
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
        self._needs.append(Need(needs, kinds, at.counts))

    def _arithmetic(self, name: str, args: list[Term], at: Point) -> None:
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
        self._needs.append(Need(needs, results, at.counts))


def _from(low: Term) -> int:
    """The values of a range that starts here."""
    return INTEGER if type(low) is not int or low < 0 else POSITIVE if low else NATURAL
