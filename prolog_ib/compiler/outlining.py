"""Where the planner may take over: at the calls of pure predicates.

A search that stands among other goals is given a private predicate, a *run*, so that it has a call
of its own:

    main :- write(go), digit(A), digit(B), A > B, !, write(A).
    main :- write(go), '$run'(A), !, write(A).            '$run'(A) :- digit(A), digit(B), A > B.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile, groupby, pairwise
from operator import is_
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from prolog_ib.analysis import Trait, conjunction, conjuncts, cuts
from prolog_ib.compiler.opening import Opener
from prolog_ib.compiler.source import Origin, Writer
from prolog_ib.engine.clauses import Clause
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.registry import BUILTINS
from prolog_ib.engine.trials import Run
from prolog_ib.terms import Key, Term, Var, is_compound, variables

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

_MOST_RUNS = 4000  # of one program; goals that are made at run time may have no end of shapes
_DEEPEST = 8  # constructs within each other
_LONGEST = 2000  # goals in a body
_PICKERS = {("member", 2), ("nth0", 3), ("nth1", 3)}
_PICKERS_IN_A_SEARCH = 3
_PLACERS = {*_PICKERS, ("nextto", 3)}
_COUNTERS = {*_PICKERS, ("between", 3)}
_PERMUTATION = ("permutation", 2)
_SHAPERS = {("length", 2), ("numlist", 3)}
_LOOPS = {("findall", 3), ("forall", 2), ("aggregate_all", 3), ("setof", 3), ("bagof", 3)}
_COLLECTORS = ("bagof", "setof", "aggregate_all")

# By the goals' `id`s, which the entry keeps in use.
_names: WeakKeyDictionary[Program, dict[tuple[object, ...], tuple[str, Sequence[Term]]]]
_names = WeakKeyDictionary()


def write_trial(out: Writer, predicate: Predicate, names: tuple[str, ...]) -> None:
    """The test, at a predicate's entry, that puts its first calls on trial."""
    if not out.mode.plans or not predicate.rules or predicate.library:
        return
    traits = out.code.compiler.analysis.traits_of(predicate)
    if Trait.CHOOSES in traits and not traits & Trait.PINS:
        itself, args = out.constant(predicate), "".join(name + ", " for name in names)
        out.emit(f"if {itself}.trials_left: k = begin_call(m, {itself}, ({args}), w, k)")


def named_run(
    program: Program, module: str, goals: Sequence[Term], shared: Sequence[Var], of: Clause | None
) -> str | None:
    """The name of a run of these goals of a clause, whose arguments are the shared variables."""
    names = _names.setdefault(program, {})
    key = (module, *map(id, goals), None, *shared)
    with program.lock:
        if key not in names and len(names) < _MOST_RUNS:
            name = program.private_name("run")
            run = Run((name, len(shared)), module=module)
            run.owner = getattr(of, "owner", None)
            while isinstance(run.owner, Run):
                run.owner = run.owner.owner
            head = (name, *shared) if shared else name
            program.hide(run.key, run, [Clause(head, conjunction(goals))])
            names[key] = name, goals
    return names[key][0] if key in names else None


def outlined(origin: Origin, clause: Clause) -> Term:
    """The body to compile."""
    mode, owner = origin.code.mode, getattr(clause, "owner", None)
    if not mode.plans or mode.traced or origin.library or type(clause.body) is not tuple:
        return clause.body
    analysis = origin.code.compiler.analysis
    if owner is None:
        # Without an owner it is the shape of a goal, or one that the compiler has made up.
        is_left = origin.key is not None
    else:
        is_pure = not analysis.traits_of(owner) & Trait.PINS
        is_left = owner.dynamic or (is_pure and _is_a_step(origin, clause, owner))
    if is_left or origin.code.program.mutable:
        return clause.body
    # A query is on trial as a whole. Only its shape repeats a variable; a meta-call's never does.
    is_called_whole = (
        owner.bucket.size == 1 if owner else max(occurrences(clause.body).values(), default=0) > 1
    )
    return _Outliner(origin, clause, owner).body(clause.body, is_called_whole, 0)


def _is_a_step(origin: Origin, clause: Clause, owner: Predicate) -> bool:
    """Whether it is a step of a recursion, which is too hot to pay for one more call."""
    analysis = origin.code.compiler.analysis
    if not analysis.is_recursive(owner):
        return False
    return len(conjuncts(clause.body)) < 2 or analysis.reaches(clause.body, owner, origin.module)


def _key(goal: Term) -> Key:
    return (goal[0], len(goal) - 1) if type(goal) is tuple else (goal, 0)


def _inner_search(goals: list[Term]) -> int:
    """Where a search starts again, after choices that decide the shape of what it works on."""
    has_counted = False
    for position, (before, key) in enumerate(pairwise(map(_key, goals)), 1):
        if (has_counted and before in _SHAPERS) or (before in _PLACERS and key == _PERMUTATION):
            return position
        has_counted = has_counted or before in _COUNTERS
    return len(goals)


def occurrences(*terms: Term) -> Counter[Var]:
    pending = list(terms)
    for term in pending:
        if type(term) is tuple:
            pending += term
    return Counter([term for term in pending if type(term) is Var])


def _are_same(new: Sequence[Term], old: Sequence[Term]) -> bool:
    return len(new) == len(old) and all(map(is_, new, old))


class _Outliner:
    def __init__(self, origin: Origin, clause: Clause, owner: Predicate | None) -> None:
        self.program = origin.code.program
        self.analysis = origin.code.compiler.analysis
        self.module = origin.module
        self.clause = clause
        self.is_all_pure = owner is not None and not self.analysis.traits_of(owner) & Trait.PINS
        self.traits: dict[int, tuple[Trait, Term]] = {}  # with the goal, to keep its `id` in use
        self.added = Counter[Var]()  # occurrences that the opening of goals has made
        self.opener = Opener(self.program, self.module, self._is_pure)

    def body(self, body: Term, is_called_whole: bool, depth: int) -> Term:
        written, found = conjuncts(body), []
        if depth > _DEEPEST or len(written) > _LONGEST:
            return body
        goals = written if self.is_all_pure else self.opener.opened(written)
        if len(goals) == 1:
            return self._construct(goals[0], depth)
        if not _are_same(goals, written):
            self.added.update(occurrences(*goals))
            self.added.subtract(occurrences(*written))
        for is_pure, group in groupby(goals, self._is_pure):
            run = list(group)
            search = list(dropwhile(lambda goal: not self._chooses(goal), run)) if is_pure else []
            before = run[: len(run) - len(search)]
            is_prepared = any(_key(goal) not in BUILTINS for goal in before)
            is_on_trial = is_called_whole and len(run) == len(goals) and not is_prepared
            if is_on_trial:
                before, search = run[: _inner_search(run)], run[_inner_search(run) :]
            call = self._call(search) if self._is_search(search) else None
            is_among_effects = is_pure and len(run) < len(goals)
            found += [
                (is_among_effects and self._loop(goal)) or self._construct(goal, depth)
                for goal in (before if call else run)
            ]
            found += [call] if call else []
        return body if _are_same(found, written) else conjunction(found)

    def _of(self, goal: Term) -> Trait:
        if id(goal) not in self.traits:
            self.traits[id(goal)] = self.analysis.traits(goal, self.module), goal
        return self.traits[id(goal)][0]

    def _chooses(self, goal: Term) -> bool:
        return Trait.CHOOSES in self._of(goal)

    def _is_pure(self, goal: Term) -> bool:
        if type(goal) is str and goal in ("fail", "false"):
            return False
        return not cuts(goal) and (self.is_all_pure or not self._of(goal) & Trait.PINS)

    def _is_search(self, goals: list[Term]) -> bool:
        """A test of the elements of a list is none, and in line it blames only those at fault."""
        pickers = sum(_key(goal) in _PICKERS for goal in goals)
        is_test = bool(goals) and _key(goals[0]) in _PICKERS and pickers < _PICKERS_IN_A_SEARCH
        return len(goals) > 1 and not is_test

    def _call(self, goals: list[Term], shared: list[Var] | None = None) -> Term:
        if shared is None:
            here = occurrences(*goals)
            everywhere = occurrences(self.clause.head, self.clause.body) + self.added
            shared = [var for var in variables(("", *goals)) if everywhere[var] > here[var]]
        name = named_run(self.program, self.module, goals, shared, self.clause)
        return (name, *shared) if name and shared else name

    def _loop(self, goal: Term) -> Term:
        """A call in the place of a pure loop, so that direct code can take all of it. Or None."""
        return self._call([goal]) if _key(goal) in _LOOPS and not self.is_all_pure else None

    def _part(self, part: Term, mode: str, depth: int) -> Term:
        if mode != "^":
            return self.body(part, False, depth) if mode == "0" else part
        if is_compound(part, "^", 2):
            return ("^", part[1], self._part(part[2], mode, depth))
        # Its free variables, in their order, decide how solutions are grouped.
        goals = conjuncts(part)
        is_search = all(map(self._is_pure, goals)) and self._is_search(goals)
        return (is_search and self._call(goals, list(variables(part)))) or part

    def _construct(self, goal: Term, depth: int) -> Term:
        target = self.analysis.resolve(_key(goal), self.module) if type(goal) is tuple else None
        if isinstance(target, Predicate):
            is_construct = target.library and target.name in _COLLECTORS
        else:
            is_construct = target is not None and target.kind == "inline"
        if target is None or not is_construct or not target.meta:
            return goal
        if target.name in ("\\+", "not") and _key(conjuncts(goal[1])[-1]) == ("\\+", 1):
            return goal  # it is compiled as forall/2, which blames less
        parts = [self._part(part, mode, depth + 1) for part, mode in zip(goal[1:], target.meta)]
        return goal if _are_same(parts, goal[1:]) else (goal[0], *parts)
