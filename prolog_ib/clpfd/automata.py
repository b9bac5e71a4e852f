"""automaton/3, and automaton/8 with its counters."""

from __future__ import annotations

from typing import NamedTuple

from prolog_ib.clpfd.combinatorial import element
from prolog_ib.clpfd.formulas import impose
from prolog_ib.clpfd.store import Posting, constraint
from prolog_ib.engine.reasons import depends
from prolog_ib.propagation.automaton import automaton
from prolog_ib.propagation.table import table
from prolog_ib.terms import Term, Var, compare, copy_term, fresh, is_compound, make_list, variables
from prolog_ib.terms.errors import domain_error, instantiation_error


class _Arc(NamedTuple):
    source: int
    symbol: int
    target: int
    updates: Term  # an expression for each counter, or None to keep them


class _Graph:
    """An automaton whose states, which may be any terms, are numbered."""

    def __init__(self, posting: Posting, nodes: Term, arcs: Term) -> None:
        self._numbers: dict[Term, int] = {}
        self._compounds: list[Term] = []
        self._posting = posting
        self.ends: dict[str, list[int]] = {"source": [], "sink": []}
        self.arcs: list[_Arc] = []
        for node in map(posting.follow, posting.items(nodes)):
            if not is_compound(node, "source", 1) and not is_compound(node, "sink", 1):
                raise _refusal("automaton_node", node)
            self.ends[node[0]].append(self._state(node[1]))
        for arc in map(posting.follow, posting.items(arcs)):
            if not is_compound(arc, "arc", 3) and not is_compound(arc, "arc", 4):
                raise _refusal("automaton_arc", arc)
            source, target = self._state(arc[1]), self._state(arc[3])
            updates = arc[4] if len(arc) == 5 else None
            self.arcs.append(_Arc(source, posting.integer(arc[2]), target, updates))

    def _state(self, term: Term) -> int:
        posting = self._posting
        key = posting.follow(term)
        if type(key) is tuple:  # a compound must not be hashed
            posting.why = depends(posting.m, posting.why, key)
            same = [each for each in self._compounds if not compare(each, key)]
            if not same:
                self._compounds.append(key)
            key = ("compound", id(same[0] if same else key))
        return self._numbers.setdefault(key, len(self._numbers))


def _refusal(kind: str, term: Term) -> Exception:
    return instantiation_error() if type(term) is Var else domain_error(kind, term)


@constraint("automaton")
def plain_automaton(posting: Posting, signature: Term, nodes: Term, arcs: Term) -> None:
    symbols, graph = posting.variables(signature), _Graph(posting, nodes, arcs)
    moves = [arc[:3] for arc in graph.arcs]
    automaton(posting.net, symbols, graph.ends["source"], graph.ends["sink"], moves, posting.why)


@constraint("automaton")
def counting_automaton(
    posting: Posting,
    sequence: Term,
    template: Term,
    signature: Term,
    nodes: Term,
    arcs: Term,
    counters: Term,
    initials: Term,
    finals: Term,
) -> None:
    symbols, graph = posting.variables(signature), _Graph(posting, nodes, arcs)
    posting.why = depends(posting.m, posting.why, template, counters)
    names, values = posting.items(counters), posting.items(initials)
    is_given = type(posting.follow(sequence)) is not Var
    elements = posting.items(sequence if is_given else signature)
    if len(elements) != len(symbols) or len(values) != len(names):
        raise posting.fail()
    net, rows = posting.net, [(*arc[:3], number) for number, arc in enumerate(graph.arcs, 1)]
    state = posting.variable(fresh())
    table(net, [state], [(each,) for each in graph.ends["source"]], posting.why)
    for symbol, item in zip(symbols, elements):
        following, taken = posting.variable(fresh()), fresh()
        table(net, [state, symbol, following, posting.variable(taken)], rows, posting.why)
        renaming = _renaming(posting, template, item)
        renaming.update(zip(map(posting.follow, names), values))
        state, values = following, _counted(posting, graph, taken, values, renaming)
    table(net, [state], [(each,) for each in graph.ends["sink"]], posting.why)
    posting.unify(finals, make_list(values))


def _renaming(posting: Posting, template: Term, item: Term) -> dict[Var, Term]:
    """What each variable of the template stands for in this element."""
    renaming: dict[Var, Term] = {}
    posting.unify(copy_term(template, renaming), item)
    return renaming


def _counted(
    posting: Posting, graph: _Graph, taken: Var, values: list[Term], renaming: dict[Var, Term]
) -> list[Term]:
    """The counters after one step, in which the arc numbered `taken` is followed."""
    options = []
    for arc in graph.arcs:
        updates = values if arc.updates is None else posting.items(arc.updates)
        if len(updates) != len(values):
            raise posting.fail()
        if arc.updates is not None:
            kept = {var: var for var in variables(arc.updates)}
            updates = [copy_term(each, kept | renaming) for each in updates]
        options.append(updates)
    following: list[Term] = []
    for by_arc in zip(*options):
        results = [fresh() for _ in by_arc]
        for result, update in zip(results, by_arc):
            impose(posting, ("#=", result, update))
        following.append(fresh())
        element(posting, taken, make_list(results), following[-1])
    return following
