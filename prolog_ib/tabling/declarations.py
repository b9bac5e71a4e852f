"""`:- table`, and what a call of a tabled predicate runs.

The predicate keeps its clauses, for `clause/2`, `listing/1` and reloading. Calls reach a stand-in,
so nothing that analyses or compiles a program can take the clauses for plain ones.

    in:   :- table cost(_, min).      cost(a, 1).
    out:  cost(A, B) :- '$moded'(<table>, '$tabled 1'(A, V), true), B = V.      '$tabled 1'(a, 1).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from prolog_ib.analysis import Trait, conjunction
from prolog_ib.engine.clauses import Clause, key_of
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import outside, qualified, split
from prolog_ib.tabling.aggregates import Aggregate
from prolog_ib.tabling.variants import STANDARD, Nodes, Numbering, Tokens, terms_of
from prolog_ib.terms import (
    CONS,
    NIL,
    Handle,
    Key,
    Term,
    Var,
    copy_term,
    deref,
    fresh,
    is_compound,
    is_cyclic,
)
from prolog_ib.terms.errors import domain_error, instantiation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.program import Program

_MODES = {"first": "first", "-": "first", "last": "last", "min": "min", "max": "max", "sum": "sum"}
_CLOSURE_ARITY = {"lattice": 3, "po": 2}
_INCREMENTAL = frozenset({"incremental", "monotonic"})
# With these a table has the answers that it has without them.
_OPTIONS = _INCREMENTAL | {"dynamic", "variant", "subsumptive", "shared", "private", "opaque"}
_MOST_ARGUMENTS = 1024


class Tabling(NamedTuple):
    """How a predicate is tabled: `Predicate.tabling`."""

    aggregates: tuple[Aggregate, ...]
    is_incremental: bool

    def stand_in(self, program: Program, predicate: Predicate) -> Predicate:
        return Tabled.of(program, predicate).stand_in


class _StandIns(dict[tuple[str, Key], "Tabled"]):
    """A program's own. A copy of the program makes them again."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _StandIns, ()


class Tabled:
    """A tabled predicate as it is now. When its clauses change, a new one has new tables."""

    @staticmethod
    def of(program: Program, predicate: Predicate) -> Tabled:
        with program.lock:
            known, place = program.state(_StandIns), (predicate.module, predicate.key)
            if place not in known or known[place].version != _version(predicate):
                known[place] = Tabled(program, predicate)
            return known[place]

    def __init__(self, program: Program, predicate: Predicate) -> None:
        self.predicate = predicate
        self.version = _version(predicate)
        self.aggregates, self.is_incremental = predicate.tabling
        self.name = program.private_name("tabled")  # of the copy that has the clauses
        self._analysed = -1
        self.pins = self.is_relation = self.is_memo = False
        key = self.name, predicate.arity
        program.hide(key, Predicate(key, module=predicate.module), self._clauses())
        self.stand_in = Predicate(predicate.key, module=predicate.module)
        self.stand_in.module_arguments = predicate.module_arguments
        self._clause = self._entry()
        self._clause.owner, self.stand_in.rules = self.stand_in, 1
        self.stand_in.bucket.add(self._clause)

    def _clauses(self) -> list[Clause]:
        if self.predicate.dynamic:
            head = _goal(self.name, [fresh() for _ in range(self.predicate.arity)])
            return [Clause(head, ("$stored", Handle(self.predicate, "table"), head))]
        return [
            Clause(_goal(self.name, _arguments(each.head)), each.body, each.source)
            for each in self.predicate.bucket
        ]

    def _entry(self) -> Clause:
        handle, arguments = Handle(self, "table"), [fresh() for _ in range(self.predicate.arity)]
        head = _goal(self.predicate.name, arguments)
        if not self.aggregates:
            return Clause(head, ("$tabled", handle, _goal(self.name, arguments)))
        results, joins = [], []  # the joins are there for the analysis to see, and are not called
        for each in self.aggregates:
            arguments[each.position - 1] = value = fresh()
            results.append(("=", head[each.position], value))
            if each.closure:
                joins.append(each.goal(fresh(), fresh(), fresh()))
        call = ("$moded", handle, _goal(self.name, arguments), conjunction(joins or ["true"]))
        return Clause(head, conjunction([call, *results]))

    def analyse(self, program: Program) -> None:
        """Bring `pins`, `is_relation` and `is_memo` up to date."""
        analysis = program.compiler.analysis
        if self._analysed != analysis.version:
            with program.lock:
                traits = analysis.traits_of(self.stand_in)
                self.pins = bool(traits & Trait.PINS)
                self.is_relation = not traits & (Trait.SENSITIVE | Trait.PINS)
                # It cannot call a table, so it needs no consumers.
                reached = analysis.reached(self._clause.body, self.predicate.module)
                stand_ins = {each.stand_in for each in program.state(_StandIns).values()}
                self.is_memo = not self.pins and reached.isdisjoint(stand_ins)
                self._analysed = analysis.version

    def call_for(self, nodes: Nodes, goal: Term) -> tuple[Tokens, Numbering]:
        """The tokens of a goal, whose moded arguments are fresh; and its variables."""
        moded = [deref(goal[each.position]) for each in self.aggregates]
        variables = {var: STANDARD[number] for number, var in enumerate(moded)}
        return nodes.tokens([self.name, *_arguments(goal)], variables), variables

    def goal(self, call: Tokens) -> Term:
        """The goal of a table, as its program would write it."""
        goal = _goal(self.predicate.name, terms_of(call)[1:])
        return copy_term(outside(self.predicate.module, goal))


def all_tabled(program: Program) -> list[Tabled]:
    """Those that have been called or looked at."""
    return list(program.state(_StandIns).values())


def _version(predicate: Predicate) -> tuple[Any, ...]:
    bucket = predicate.bucket
    ends = (bucket.size, bucket.first[0], bucket.last[0]) if bucket.size else ()
    clauses = None if predicate.dynamic else ends
    return predicate, predicate.tabling, predicate.module_arguments, clauses


def _goal(name: str, arguments: Any) -> Term:
    return (name, *arguments) if arguments else name


def _arguments(head: Term) -> Any:
    return head[1:] if type(head) is tuple else ()


class Declaration(NamedTuple):
    module: str
    key: Key
    tabling: Tabling
    is_dynamic: bool


def declarations(specification: Term) -> Iterator[Declaration]:
    """What the argument of `table/1` declares."""
    if is_cyclic(specification):
        raise type_error("table_declaration", specification)
    pending = [(specification, "user", frozenset[str]())]
    while pending:
        term, module, options = pending.pop()
        module, term = split(term, module)
        if is_compound(term, ",", 2) or is_compound(term, CONS, 2):
            pending += [(term[2], module, options), (term[1], module, options)]
        elif is_compound(term, "as", 2):
            pending.append((term[1], module, options.union(_options(term[2]))))
        elif term is not NIL:
            module, key, aggregates = _predicate(term, module)
            tabling = Tabling(aggregates, bool(options & _INCREMENTAL))
            yield Declaration(module, key, tabling, "dynamic" in options)


def _options(term: Term) -> Iterator[str]:
    pending = [term]
    for term in map(deref, pending):
        if is_compound(term, ",", 2):
            pending += term[1:]
        elif type(term) is str and term in _OPTIONS:
            yield term
        else:
            raise instantiation_error() if type(term) is Var else domain_error("table_option", term)


def _predicate(term: Term, module: str) -> tuple[str, Key, tuple[Aggregate, ...]]:
    if is_compound(term, "/", 2) or is_compound(term, "//", 2):
        (module, name), arity = split(term[1], module), deref(term[2])
        if type(name) is Var or type(arity) is Var:
            raise instantiation_error()
        if type(name) is not str or type(arity) is not int or not 0 <= arity <= _MOST_ARGUMENTS:
            raise type_error("table_declaration", term)
        return module, (name, arity + 2 * (term[0] == "//")), ()
    if type(term) is not tuple and type(term) is not str:
        raise instantiation_error() if type(term) is Var else type_error("table_declaration", term)
    modes = enumerate(map(deref, _arguments(term)), 1)
    aggregates = [_aggregate(position, mode, module) for position, mode in modes]
    return module, key_of(term), tuple(filter(None, aggregates))


def _aggregate(position: int, mode: Term, module: str) -> Aggregate | None:
    """None for an argument that tells answers apart."""
    if type(mode) is Var or (type(mode) is str and mode in ("index", "+")):
        return None
    if type(mode) is str and mode in _MODES:
        return Aggregate(position, _MODES[mode])
    if type(mode) is tuple and len(mode) == 2 and mode[0] in _CLOSURE_ARITY:
        module, name = split(mode[1], module)
        arity = _CLOSURE_ARITY[mode[0]]
        if is_compound(name, "/", 2) and deref(name[2]) == arity:
            module, name = split(name[1], module)
        elif type(name) is tuple and len(name) == arity + 1 and name[0] != "/":
            name = name[0]
        if type(name) is str:
            return Aggregate(position, mode[0], qualified(module, name))
    raise domain_error("tabled_mode", mode)
