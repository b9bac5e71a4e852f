"""Terms with unknown parts, and the bindings and assumptions of the way that is being followed.

Besides the machine's terms there are an `Expr`, which stands for a ground value, and two *forks*,
compounds whose shape is not known:

    (OPTIONAL, condition, item, tail)      `[item|tail]` if the condition holds, or else `tail`
    (Fork(labels), selector, *terms)       the term that goes with the selector's value
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Any, Final, NamedTuple

from prolog_ib.engine.clauses import Clause
from prolog_ib.planner.conditions import Conditions, parts_of
from prolog_ib.planner.expressions import Expr, Kind, Unplannable, Value
from prolog_ib.terms import CONS, NIL, Term, Var, fresh, is_compound

_OPEN = (Var, Expr)
_DEEPEST_PART = 12  # how far a recursion may follow a term of which nothing is known


class Fork:
    def __init__(self, labels: Sequence[Term] = ()) -> None:
        self.labels = labels


OPTIONAL: Final = Fork()


class Split(Exception):
    """A goal must be tried for each value of an expression."""

    def __init__(self, on: Expr) -> None:
        self.on = on


class Pending(NamedTuple):
    """A goal that is still to be unfolded."""

    term: Term
    module: str
    renaming: dict[Var, Term] | None = None  # for the variables of a clause's own goal
    clause: Clause | None = None  # the nearest clause of the program's own that leads to it
    written: Term = None  # the goal of that clause
    private: Collection[Var] = ()  # its variables that no other goal has


class Way(NamedTuple):
    """One way through a goal: what it binds, when it is taken, and what it has still to do."""

    bindings: Sequence[tuple[Var, Term]]
    conditions: Sequence[Expr]
    goals: Sequence[Pending] = ()


class Mark(NamedTuple):
    bindings: int
    assumptions: int
    conditions: int


def is_fork(term: Term) -> bool:
    return type(term) is tuple and type(term[0]) is Fork


def has_functor(m: Any, term: Term, name: str, size: int) -> bool:
    return type(term) is tuple and term[0] == name and len(term) == size


def argument(m: Any, term: Term, position: int) -> Term:
    return term[position] if type(term) is tuple and position < len(term) else NIL


class Store(Conditions):
    def __init__(self, allows_errors: bool) -> None:
        super().__init__(allows_errors)
        self.trail: list[Var] = []
        self.assumed: list[Expr] = []
        self.conditions: list[Expr] = []
        self.fuel = self._paid = 0
        self.observations = 0  # steps for which it may matter that a variable is unbound
        self.has_variable_constants = False
        self._visits = 0
        self._fixed: dict[int, Term] = {}  # compounds known to hold only constants

    def spend(self, amount: int = 1) -> None:
        """Each expression that has been made since the last time costs a step too."""
        self.fuel -= amount + self.count - self._paid
        self._paid = self.count
        if self.fuel < 0:
            raise Unplannable("it has too many ways to follow")

    def mark(self) -> Mark:
        return Mark(len(self.trail), len(self.assumed), len(self.conditions))

    def undo(self, mark: Mark) -> None:
        bindings, assumptions, conditions = mark
        while len(self.trail) > bindings:
            self.trail.pop().ref = None
        while len(self.assumed) > assumptions:
            self.assumed.pop().ref = None
        del self.conditions[conditions:]

    def way_since(self, mark: Mark, goals: Sequence[Pending] = ()) -> Way:
        bindings = [(var, var.ref) for var in self.trail[mark.bindings :]]
        return Way(bindings, self.conditions[mark.conditions :], goals)

    def follow(self, way: Way) -> bool:
        for var, value in way.bindings:
            var.ref = value
            self.trail.append(var)
        return all(map(self.assume, way.conditions))

    def assume(self, condition: Value) -> bool:
        """False if the condition is known not to hold."""
        condition = self.known(condition)
        for part in parts_of(condition):
            part = self.known(part)
            if type(part) is bool:
                if not part:
                    return False
                continue
            if part.op == "==" and type(part.args[1]) is not Expr:
                if part.args[0].ref is not None:
                    if self.known(part.args[0]) != part.args[1]:
                        return False
                    continue
                self._set(*part.args)
            self.conditions.append(part)
            self._set(part, True)
            self._set(self.negation(part), False)
        if type(condition) is Expr and condition.op == "and":
            self._set(condition, True)
            self._set(self.negation(condition), False)
        return True

    def _set(self, expr: Expr, value: Value) -> None:
        expr.ref, expr.since = value, len(self.assumed)
        self.assumed.append(expr)

    def walk(self, term: Term) -> Term:
        """Dereference, through what is assumed too."""
        while True:
            kind = type(term)
            if kind is Var:
                if term.ref is None:
                    return term
                term = term.ref
            elif kind is Expr:
                return self.known(term)
            elif not is_fork(term) or type(selector := self.known(term[1])) is Expr:
                return term
            elif term[0] is OPTIONAL:
                term = (CONS, term[2], term[3]) if selector else term[3]
            else:
                labels = term[0].labels  # no solution comes this way if the label is missing
                term = term[2 + labels.index(selector) if selector in labels else 2]

    def shaped(self, term: Term) -> Term:
        """`walk`, for a goal that must know the shape."""
        term = self.walk(term)
        if is_fork(term):
            raise Split(term[1])
        return term

    def unify(self, left: Term, right: Term) -> bool:
        """Of two variables, the younger is bound, as on the machine."""
        pending = [(left, right)]
        for left, right in pending:
            left, right = self.walk(left), self.walk(right)
            if left is right:
                continue
            if type(left) is Var or type(right) is Var:
                is_left = type(left) is Var and (
                    type(right) is not Var or left.serial > right.serial
                )
                var, value = (left, right) if is_left else (right, left)
                if is_fork(value) and self._may_be(value, var):
                    raise Split(value[1])  # `walk` would go round for ever
                var.ref = value
                self.trail.append(var)
            elif type(left) is not tuple and type(right) is not tuple:
                if not self.assume(self.equal(left, right)):
                    return False
            elif is_fork(left) or is_fork(right):
                raise Split((left if is_fork(left) else right)[1])
            elif type(left) is type(right):
                if left[0] != right[0] or len(left) != len(right):
                    return False
                pending += zip(left[1:], right[1:])
                self._visits += 1
                if not self._visits & 15:
                    self.spend()
            else:
                unknown, compound = (right, left) if type(left) is tuple else (left, right)
                parts = self._taken_apart(unknown, compound)
                if parts is None:
                    return False
                pending += zip(compound[1:], parts)
        return True

    def _may_be(self, fork: Term, var: Var) -> bool:
        """Whether some way through a fork, and through those within it, ends at the variable."""
        pending, met = list(fork[2:]), set()
        for part in map(self.walk, pending):
            if part is var:
                return True
            if is_fork(part) and id(part) not in met:
                met.add(id(part))
                pending += part[2:]
        return False

    def _taken_apart(self, unknown: Value, compound: Term) -> list[Expr] | None:
        if type(unknown) is not Expr or unknown.kind is not Kind.TERM:
            return None
        if unknown.depth > _DEEPEST_PART:
            raise Unplannable("it takes apart a term whose shape is not known")
        fits = self.call(has_functor, (unknown, compound[0], len(compound)), Kind.TRUTH, True)
        if not self.assume(fits):
            return None
        return [self.call(argument, (unknown, n), Kind.TERM, True) for n in range(1, len(compound))]

    def mapped(self, term: Term, leaf: Callable[[Any], Term], has_forks: bool = True) -> Term:
        """The term with its bindings built in, and `leaf` of each variable and expression.

        Without `has_forks`, a fork counts as the expression that makes it.
        """
        fixed, spine = self._fixed, []
        while True:
            if type(term) is Var:
                if term.ref is None:
                    term, is_fixed = leaf(term), False
                    break
                term = term.ref
            elif type(term) is tuple:
                if is_fixed := id(term) in fixed:
                    break
                if type(term[0]) is Fork:
                    simpler = self.walk(term)
                    if simpler is not term or not has_forks:
                        term = self.computed(term) if simpler is term else simpler
                        continue
                spine.append(term)
                term = term[-1]
                self._visits += 1
                if not self._visits & 15:
                    self.spend()
            else:
                if type(term) is Expr:
                    term = self.known(term)
                if not (is_fixed := type(term) is not Expr):
                    term = leaf(term)
                break
        for node in reversed(spine):
            built = [node[0]]
            for arg in node[1:-1]:
                if type(arg) is not str and type(arg) is not int:
                    if type(arg) is Var and arg.ref is None:
                        arg, is_fixed = leaf(arg), False
                    else:
                        arg = self.mapped(arg, leaf, has_forks)
                        is_open = id(arg) not in fixed if type(arg) is tuple else type(arg) in _OPEN
                        is_fixed = is_fixed and not is_open
                built.append(arg)
            built.append(term)
            if is_fixed and all(old is new for old, new in zip(node, built)):
                term = fixed[id(node)] = node
            else:
                term = tuple(built)
                if is_fixed:
                    fixed[id(term)] = term
        return term

    def resolved(self, term: Term) -> Term:
        return self.mapped(term, lambda leaf: leaf)

    def renamed(self, term: Term, renaming: dict[Var, Term]) -> Term:
        """A copy. A variable that `renaming` lacks gets a new one."""

        def leaf(old: Any) -> Term:
            if type(old) is not Var:
                return old
            return renaming[old] if old in renaming else renaming.setdefault(old, fresh())

        return self.mapped(term, leaf)

    def with_stand_ins(self, term: Term, stand_ins: dict[Expr, Var]) -> Term:
        """A term that the machine can hold: a variable stands for each part that is not known."""

        def leaf(old: Any) -> Term:
            if type(old) is Var:
                return old
            return stand_ins[old] if old in stand_ins else stand_ins.setdefault(old, fresh())

        return self.mapped(term, leaf, has_forks=False)

    def leaves(self, term: Term) -> tuple[list[Var], list[Expr]]:
        """The unbound variables and the expressions, once each."""
        found: dict[Any, Any] = {}
        self.mapped(term, lambda leaf: found.setdefault(leaf, leaf))
        return [v for v in found if type(v) is Var], [e for e in found if type(e) is Expr]

    def key(self, term: Term, numbers: dict[Var, int] | None = None) -> tuple[Any, ...]:
        """Equal only for identical terms; with `numbers`, which it fills, for variants."""
        key: list[Any] = []
        pending = [term]
        while pending:
            term = self.walk(pending.pop())
            if type(term) is tuple:
                key.append((term[0], len(term)))
                pending += term[1:]
            elif type(term) is Var and numbers is not None:
                key.append((numbers.setdefault(term, len(numbers)),))
            else:
                key.append((repr(term),) if type(term) is float else term)
            if not len(key) & 63:
                self.spend()
        return tuple(key)

    def optional_items(self, term: Term) -> tuple[list[tuple[Value, Term]], Term]:
        """The elements of a list, each with the condition for its being there; and the tail."""
        items: list[tuple[Value, Term]] = []
        while True:
            term = self.walk(term)
            if is_compound(term, CONS, 2):
                items.append((True, term[1]))
            elif type(term) is tuple and term[0] is OPTIONAL:
                items.append(term[1:3])
            else:
                return items, self.shaped(term)
            term = term[-1]
            if not len(items) & 15:
                self.spend()

    def items(self, term: Term) -> tuple[list[Term], Term]:
        items, tail = self.optional_items(term)
        for condition, _ in items:
            if condition is not True:
                raise Split(condition)
        return [self.walk(item) for _, item in items], tail

    def computed(self, term: Term) -> Value:
        """The expression that makes a term."""
        term = self.walk(term)
        if type(term) is not tuple or id(term) in self._fixed:
            return self.constant(term) if type(term) in (tuple, Var) else term
        self.spend()
        parts = [self.computed(part) for part in term[2 if is_fork(term) else 1 :]]
        if term[0] is OPTIONAL:
            return self.node("optional", (term[1], *parts), Kind.TERM)
        if is_fork(term):
            return self.pick(term[1], term[0].labels, parts)
        return self.node("compound", (term[0], *parts), Kind.TERM)

    def constant(self, term: Term) -> Expr:
        self.has_variable_constants |= type(term) is Var
        return self.node("constant", (), Kind.TERM, term)
