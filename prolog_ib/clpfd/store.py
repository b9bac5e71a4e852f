"""The tie between a query and its network: Prolog's variables, its trail and its reasons."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Final, TypeVar

from prolog_ib.engine.clauses import key_of
from prolog_ib.engine.reasons import everything, follow
from prolog_ib.engine.registry import BUILTINS, Builtin, find_builtin
from prolog_ib.engine.steps import Frame, Step, Undo
from prolog_ib.engine.unify import match
from prolog_ib.engine.waking import Attribute, Copying, attributes, carefully, put
from prolog_ib.propagation.merging import merge
from prolog_ib.propagation.network import Conflict, Mark, Network
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import CONS, NIL, Key, Term, Var, deref
from prolog_ib.terms.errors import instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

MODULE: Final = "clpfd"
RECORDER: Final = "clpfd recorder"  # in `m.local`, while `why` is watching
_LONG = 4096  # list cells between two looks at the limits

Post = TypeVar("Post", bound=Callable[..., None])
#: For each constraint, `post(posting, *arguments)`.
CONSTRAINTS: dict[Key, Callable[..., None]] = {}


class _Changes(Undo):
    """The trail entry for all that happens to the network from now until the next such entry."""

    __slots__ = ("mark", "net")

    def __init__(self, net: Network) -> None:
        self.net = net
        self.mark = net.mark()

    def _undo(self, _: None) -> None:
        self.net.undo(self.mark)

    def _restamp(self, why: int) -> None:
        self.net.blame(self.mark, why)

    ref = property(None, _undo)
    why = property(lambda self: 0, _restamp)


def _charge(m: Machine) -> None:
    """A stretch of propagation counts as inferences, so that every limit can stop it."""
    amount = m.limits.grant(100)
    m.limits.inferences += amount
    m.granted += amount
    m.glance()


class Posting:
    """One call's work on the network. `why` gains the reason of each binding that it reads."""

    __slots__ = ("_changes", "m", "w", "why")

    def __init__(self, m: Machine, w: int) -> None:
        self.m = m
        self.w = self.why = +w
        self._changes: _Changes | None = None

    @property
    def net(self) -> Network:
        """Asking for it opens the trail entry. Arithmetic on known integers never does."""
        return (self._changes or self._open()).net

    @property
    def mark(self) -> Mark:
        """The state of the network before this call."""
        return self._open().mark

    def _open(self) -> _Changes:
        if self._changes is None:
            m = self.m
            net = m.local.get(MODULE) or m.local.setdefault(MODULE, Network())
            net.poll = partial(_charge, m)
            self._changes = _Changes(net)
            m.trail.append(self._changes)
        return self._changes

    def follow(self, term: Term) -> Term:
        if type(term) is Var and term.ref is not None:
            term, self.why = follow(self.m, term, self.why)
        return term

    def items(self, term: Term, kind: Term = "list") -> list[Term]:
        """The elements of a list. Their own bindings are not read."""
        items: list[Term] = []
        rest = self.follow(term)
        while type(rest) is tuple and rest[0] == CONS and len(rest) == 3:
            items.append(rest[1])
            rest = self.follow(rest[2])
            if len(items) % _LONG == 0:
                self.m.poll()
        if rest is not NIL:
            raise instantiation_error() if type(rest) is Var else type_error(kind, term)
        return items

    def integer(self, term: Term) -> int:
        term = self.follow(term)
        if type(term) is not int:
            raise instantiation_error() if type(term) is Var else type_error("integer", term)
        return term

    def integers(self, term: Term) -> list[int]:
        return [self.integer(item) for item in self.items(term)]

    def variable(self, term: Term) -> Variable:
        """The network's variable for a Prolog variable, or a fixed one for an integer."""
        value, why = follow(self.m, term, 0)
        if type(value) is int:
            constant = Variable(value, value)
            constant.why = why  # its own, so that only what uses this value is blamed for it
            return constant
        if type(value) is not Var:
            raise type_error("integer", value)
        self.why |= why
        attribute = attributes(self.m, value).get(MODULE)
        if type(attribute) is Copied and not attribute.is_posted:
            attribute.post(self)
            return self.variable(value)
        if type(attribute) is Constrained:
            return attribute.variable
        variable = Variable()
        variable.owner = value
        put(self.m, value, MODULE, Constrained(variable))
        return variable

    def variables(self, term: Term) -> list[Variable]:
        return [self.variable(item) for item in self.items(term)]

    def unify(self, a: Term, b: Term) -> None:
        if (conflict := match(self.m, a, b, self.why)) >= 0:
            raise Conflict(conflict)

    def fail(self) -> Conflict:
        return Conflict(self.why)

    def finish(self, k: Frame) -> Step:
        """Propagate, and bind the variables that have one value left."""
        if self._changes is not None:
            self._changes.net.propagate()
            self.bind(self._changes.net, self._changes.mark)
        return carefully(self.m, k)

    def bind(self, net: Network, mark: Mark) -> None:
        trail, w = self.m.trail, self.w  # a commit tells by `w` that the binding is a new one
        for variable in net.fixed_since(mark):
            var = variable.owner
            if var is not None and var.ref is None:  # if it is bound, its own waking checks it
                var.ref, var.why = variable.lo, variable.why | w
                trail.append(var)


def constraint(*names: str, narrows: bool = True) -> Callable[[Post], Post]:
    """Declare `post(posting, *arguments)`, which raises `Conflict` to fail.

    Without `narrows`, it is a predicate of the library that posts nothing.
    """

    def register(post: Post) -> Post:
        most = post.__code__.co_argcount - 1
        for name in names:
            for arity in range(most - len(post.__defaults__ or ()), most + 1):
                declare(name, arity, post, narrows)
        return post

    return register


def declare(name: str, arity: int, post: Callable[..., None], narrows: bool = True) -> None:
    def call(m: Machine, *operands: Any) -> Step:
        posting = Posting(m, operands[-2])
        if RECORDER in m.local and narrows:
            m.local[RECORDER].record(m, (name, *operands[:-2]))
        try:
            post(posting, *operands[:-2])
            return posting.finish(operands[-1])
        except Conflict as conflict:
            return conflict.why

    CONSTRAINTS[name, arity] = post
    BUILTINS[name, arity] = Builtin(name, arity, "control", call, "-" * arity)


def post_goal(posting: Posting, goal: Term) -> None:
    """Post a goal of the kinds that an answer shows."""
    key = key_of(goal)
    if find_builtin(key) and key in CONSTRAINTS:
        return CONSTRAINTS[key](posting, *goal[1:])
    from prolog_ib.clpfd.custom import attach

    attach(posting, goal)


class _Integral(Attribute):
    __slots__ = ()

    def plain_goals(self, m: Machine, seen: set[Any]) -> list[Term]:
        raise NotImplementedError

    def check(self, posting: Posting, var: Var) -> None:
        raise NotImplementedError

    def wake(self, m: Machine, var: Var, k: Frame) -> Frame:
        return (_check, self, var, k)

    def goals(self, m: Machine, var: Var, seen: set[Any]) -> list[Term]:
        return [(":", MODULE, goal) for goal in self.plain_goals(m, seen)]

    def copy(self, m: Machine, var: Var, copying: Copying) -> Attribute:
        copied, seen = copying.shared.setdefault(MODULE, (Copied(), set()))
        copied.unposted += map(copying.term, self.plain_goals(m, seen))
        return copied  # type: ignore[no-any-return]


def _check(m: Machine, frame: Frame) -> Step:
    _, attribute, var, k = frame
    value, why = follow(m, var, 0)
    if type(value) is not int and type(value) is not Var:
        raise type_error("integer", value)
    if RECORDER in m.local:
        m.local[RECORDER].record_binding(m, var, value)
    posting = Posting(m, why)
    try:
        attribute.check(posting, var)
        return posting.finish(k)
    except Conflict as conflict:
        return conflict.why


class Constrained(_Integral):
    """The attribute of a variable that is in the network."""

    __slots__ = ("variable",)

    def __init__(self, variable: Variable) -> None:
        self.variable = variable

    def wake(self, m: Machine, var: Var, k: Frame) -> Frame:
        is_known = type(var.ref) is int and self.variable.lo == var.ref == self.variable.hi
        return k if is_known else (_check, self, var, k)

    def check(self, posting: Posting, var: Var) -> None:
        value = deref(var)
        if type(value) is int:
            posting.net.fix(self.variable, value, posting.why)
        else:
            kept = posting.variable(value)
            merge(posting.net, kept, self.variable, posting.why)

    def plain_goals(self, m: Machine, seen: set[Any]) -> list[Term]:
        from prolog_ib.clpfd.residuals import goals_on

        return goals_on(m, self.variable, seen)


class Copied(_Integral):
    """The attribute of a copy, which must outlast the network's present state, as in findall/3.

    It holds the constraints as goals, and posts them when any of their variables is first used.
    """

    __slots__ = ("is_posted", "unposted")

    def __init__(self) -> None:
        self.unposted: list[Term] = []
        self.is_posted = False

    def post(self, posting: Posting) -> None:
        self.is_posted = True
        posting.m.trail.append(Undo(partial(setattr, self, "is_posted", False)))
        posting.why |= everything(posting.m)
        for goal in self.unposted:
            post_goal(posting, goal)
        posting.net.propagate()

    def check(self, posting: Posting, var: Var) -> None:
        if not self.is_posted:
            self.post(posting)

    def plain_goals(self, m: Machine, seen: set[Any]) -> list[Term]:
        if self in seen or self.is_posted:
            return []
        seen.add(self)
        return self.unposted
