"""What a goal may do, by the call graph: this decides whether it can be moved or left out."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Flag, auto
from typing import TYPE_CHECKING

from prolog_ib.engine.clauses import CONNECTIVES, key_of, unqualified
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.registry import Builtin
from prolog_ib.loader.dcg import translate_body
from prolog_ib.terms import Key, Term, fresh, is_compound
from prolog_ib.terms.errors import Thrown

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program


class Trait(Flag):
    """A goal that is not sensitive is a relation: binding more of it only takes solutions away."""

    NONE = 0
    CHOOSES = auto()  # it may have several solutions
    SENSITIVE = auto()  # it matters which variables are bound: var/1, \==, negation, a cut within
    RECURSIVE = auto()
    READS = auto()  # what an effect can change, such as a dynamic predicate
    PRINTS = auto()
    WRITES = auto()  # any other effect
    ANY = CHOOSES | SENSITIVE | RECURSIVE | READS | PRINTS | WRITES
    REDEFINES = auto()  # it names a built-in that can change a static predicate


def _named(traits: Trait, names: str) -> dict[str, Trait]:
    return dict.fromkeys(names.split(), traits)


# Built-in and library predicates by name, apart from the goals that they are given. The recursion
# of a list predicate does not count. The traits of the others are worked out, to the safe side.
_KNOWN = (
    _named(Trait.NONE, "true fail false otherwise = is =:= =\\= < > =< >= succ plus call")
    | _named(Trait.CHOOSES, "between member append select permutation nth0 nth1 nextto")
    | _named(
        Trait.NONE, "length reverse last numlist sum_list sumlist max_list min_list maplist phrase"
    )
    | _named(Trait.SENSITIVE, "! \\+ not once ignore forall findall memberchk dif")
    | _named(Trait.SENSITIVE, "\\= == \\== @< @> @=< @>= compare sort msort is_set")
    | _named(Trait.SENSITIVE, "var nonvar atom number integer float atomic compound is_list ground")
    | _named(Trait.PRINTS, "write writeln writeq print write_canonical write_term nl tab put_char")
    | _named(Trait.PRINTS, "portray_clause listing flush_output")
    | _named(Trait.ANY | Trait.REDEFINES, "consult [|] ensure_loaded load_files use_module make")
    | _named(Trait.ANY | Trait.REDEFINES, "abolish dynamic")
)
_PRINTERS = {("format", 1), ("format", 2)}  # format/3 can also make an atom


def conjuncts(goal: Term) -> list[Term]:
    """The goals of a conjunction, however it is bracketed."""
    goals, pending = [], [goal]
    while pending:
        goal = unqualified(pending.pop())
        if is_compound(goal, ",", 2):
            pending += (goal[2], goal[1])
        else:
            goals.append(goal)
    return goals


def conjunction(goals: list[Term]) -> Term:
    whole = goals[-1] if goals else "true"
    for goal in reversed(goals[:-1]):
        whole = (",", goal, whole)
    return whole


def is_connective(goal: Term) -> bool:
    return type(goal) is tuple and len(goal) == 3 and goal[0] in CONNECTIVES


def is_conditional(goal: Term) -> bool:
    return is_compound(goal, "->", 2) or is_compound(goal, "*->", 2)


def cuts(goal: Term) -> bool:
    """Whether a goal holds a cut that acts on the clause around it."""
    pending = [goal]
    while pending:
        goal = unqualified(pending.pop())
        if is_connective(goal):
            pending += goal[2:] if is_conditional(goal) else goal[1:]
        elif type(goal) is str and goal == "!":
            return True
    return False


def extended(closure: Term, *arguments: Term) -> Term:
    """The goal that `call/N` makes. A closure that is not callable is given back as it is."""
    closure = unqualified(closure)
    if arguments and type(closure) is str:
        return (closure, *arguments)
    return (*closure, *arguments) if type(closure) is tuple else closure


def _passed(goal: Term, meta: str) -> Iterator[Term]:
    """The goals among the arguments of a call."""
    for mode, argument in zip(meta, goal[1:]):
        if mode.isdigit():
            yield extended(argument, *(fresh() for _ in range(int(mode))))
        elif mode == "^":
            while is_compound(argument := unqualified(argument), "^", 2):
                argument = argument[2]
            yield argument
        elif mode == "/":
            try:
                yield translate_body(argument, fresh(), fresh())
            except Thrown:
                yield fresh()


class CallGraph:
    """The traits of a program's goals. It takes the clauses as they are when it first asks."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self._traits: dict[Predicate, Trait] = {}
        self._callees: dict[Predicate, set[Predicate]] = {}

    def traits(self, goal: Term) -> Trait:
        traits, callees = self._scan([goal], library=False)
        self._explore(callees)
        for callee in callees:
            traits |= self._traits[callee]
        return traits

    def reaches(self, goal: Term, predicate: Predicate) -> bool:
        """Whether a goal in a clause of `predicate` may call it again."""
        if Trait.RECURSIVE not in self.traits(goal):
            return False
        reached = frontier = self._scan([goal], library=False)[1]
        while frontier and predicate not in reached:
            frontier = {each for caller in frontier for each in self._callees[caller]} - reached
            reached = reached | frontier
        return predicate in reached

    def _scan(self, goals: list[Term], library: bool) -> tuple[Trait, set[Predicate]]:
        """The traits that goals have of themselves, and the predicates that they call."""
        traits, callees = Trait.NONE, set()
        seen = set()  # a query may be cyclic
        for goal in goals:
            goal = unqualified(goal)
            if id(goal) in seen:
                continue
            seen.add(id(goal))
            if is_connective(goal):
                traits |= Trait.SENSITIVE if is_conditional(goal) else Trait.NONE
                traits |= Trait.CHOOSES if goal[0] == ";" else Trait.NONE
                goals += goal[1:]
            elif type(goal) is not tuple and type(goal) is not str:
                # The library's variable goals are those that its caller passes.
                traits |= Trait.NONE if library else Trait.ANY
            elif goal == "!":
                traits |= Trait.SENSITIVE
            elif (
                definition := self.program.lookup(key_of(goal), "system" if library else "user")
            ) is None:
                traits |= Trait.ANY
            else:
                goals += _passed(goal, definition.meta)
                declared = self._declared(key_of(goal), definition)
                if declared is not None:
                    traits |= declared
                elif isinstance(definition, Predicate):
                    callees.add(definition)
        return traits, callees

    def _declared(self, key: Key, definition: Predicate | Builtin) -> Trait | None:
        """None for a predicate whose clauses must tell."""
        if key not in self.program.predicates and key not in self.program.registered:
            if key[0] in _KNOWN:
                return _KNOWN[key[0]]
            if key in _PRINTERS:
                return Trait.PRINTS
            if key[0] == ">>":  # its body may be called with more arguments than `meta` can say
                return Trait.SENSITIVE | Trait.RECURSIVE
        if isinstance(definition, Predicate):
            return None
        return Trait.ANY if definition.reads is None else Trait.SENSITIVE | Trait.READS

    def _explore(self, roots: set[Predicate]) -> None:
        """Work out the traits of these predicates and of all that they reach."""
        own: dict[Predicate, Trait] = {}
        graph: dict[Predicate, set[Predicate]] = {}
        pending = [root for root in roots if root not in self._traits]
        if not pending:
            return
        for predicate in pending:
            if predicate not in self._traits and predicate not in graph:
                bodies = [clause.body for clause in predicate.bucket] if predicate.rules else []
                traits, graph[predicate] = self._scan(bodies, predicate.library)
                traits |= Trait.CHOOSES if predicate.bucket.size > 1 else Trait.NONE
                own[predicate] = traits | Trait.READS if predicate.dynamic else traits
                pending += graph[predicate]
        # A predicate is recursive until all of its callees have been shown not to be.
        found = self._traits | {each: traits | Trait.RECURSIVE for each, traits in own.items()}
        changed = True
        while changed:
            changed = False
            for predicate in reversed(graph):
                traits = own[predicate]
                for callee in graph[predicate]:
                    traits |= found[callee]
                changed |= traits != found[predicate]
                found[predicate] = traits
        self._traits = found
        self._callees |= graph
