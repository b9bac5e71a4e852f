"""A call of the machine's, as a pattern with its inputs and outputs.

    nrev(L, R), L bound to [1, 2]       nrev(In, Out 0), with a list that holds no `Var`

An input that is too large to look through is passed as an open one, which is slower but safe.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from prolog_ib.direct import Refused
from prolog_ib.direct.calls import MOST_NODES, MOST_OUTPUTS
from prolog_ib.direct.catalogue import Catalogue, Subject
from prolog_ib.direct.patterns import IN, Out, Pattern, Shaper
from prolog_ib.direct.runtime import surveyed
from prolog_ib.direct.symbols import (
    GROUND,
    INTEGER,
    LIST,
    NUMBER,
    OPEN,
    UNBOUND,
    Form,
    form_of,
    size,
)
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import SYSTEM, USER
from prolog_ib.terms import CONS, NIL, Term, Var, age, deref, resolve, variables

_OUTS = [Out(number) for number in range(256)]
_ATOMIC: dict[type, Form] = {int: INTEGER, float: NUMBER, type(NIL): LIST}
_MOST_GOAL_NODES = 100_000
_MOST_SHAPES = 8  # variants of a predicate, after which a term with variables is an open input


class Given(NamedTuple):
    subject: Subject
    pattern: Pattern
    inputs: list[Term]
    outputs: list[Var]
    cost: int  # the compounds that were looked at


def given(catalogue: Catalogue, predicate: Predicate, args: Sequence[Term], budget: int) -> Given:
    """`budget` is the most compounds to look at."""
    if catalogue.modes(predicate):
        try:
            return _with_goals(catalogue, predicate, args, max(budget, _MOST_GOAL_NODES))
        except RecursionError:
            raise Refused("it is given a goal that is nested too deeply") from None
    shapes: list[Any] = []
    forms: list[Form] = []
    inputs: list[Term] = []
    outputs: list[Var] = []
    cost = 0
    for arg in args:
        while type(arg) is Var and arg.ref is not None:
            arg = arg.ref
        if type(arg) is Var:
            if arg not in outputs:
                outputs.append(arg)
            shapes.append(_OUTS[outputs.index(arg)])
            continue
        if type(arg) is tuple:
            arg, form, nodes = _looked_through(arg, budget)
            cost += nodes
        else:
            form = _ATOMIC.get(type(arg), GROUND)
        shapes.append(IN)
        forms.append(form)
        inputs.append(arg)
    if OPEN in forms:
        return _with_variables(catalogue, predicate, args, inputs, forms, cost)
    return Given(predicate, Pattern(tuple(shapes), tuple(forms)), inputs, outputs, cost)


def _looked_through(term: Term, budget: int) -> tuple[Term, Form, int]:
    compounds, variable = surveyed(term, budget)
    if variable == "unbound" or compounds > budget:
        return term, OPEN, compounds
    end = term = resolve(term) if variable else term
    while type(end) is tuple and len(end) == 3 and end[0] == CONS:
        end = end[2]
    return term, LIST if end is NIL else GROUND, compounds * (3 if variable else 1)


def _with_variables(
    catalogue: Catalogue,
    predicate: Predicate,
    args: Sequence[Term],
    inputs: list[Term],
    forms: list[Form],
    cost: int,
) -> Given:
    partial = ("", *[term for term, form in zip(inputs, forms) if form is OPEN])
    if size(partial, MOST_NODES) <= MOST_NODES and len(list(variables(partial))) <= MOST_OUTPUTS:
        shaper = Shaper(catalogue, keeps_constants=False)
        pattern = shaper.pattern(list(map(shaper.data, resolve(("", *args))[1:])))
        variants = catalogue.variants.get(predicate, {})
        if len(variants) < _MOST_SHAPES or (pattern, False) in variants:
            return Given(predicate, pattern, shaper.inputs, list(shaper.outputs), cost * 8)
    # An open input may hold any variable, so none is an output.
    known = iter(zip(inputs, forms))
    pairs = [(arg, OPEN) if type(deref(arg)) is Var else next(known) for arg in args]
    pattern = Pattern((IN,) * len(args), tuple([form for _, form in pairs]))
    return Given(predicate, pattern, [term for term, _ in pairs], [], cost)


def _with_goals(
    catalogue: Catalogue, predicate: Predicate, args: Sequence[Term], budget: int
) -> Given:
    goal = ("", *args)
    if (nodes := size(goal, budget)) > budget:
        raise Refused("it is given a goal with too large a term")
    shaper = Shaper(catalogue, keeps_constants=False)
    modes = catalogue.modes(predicate).ljust(len(args), ".")
    terms = resolve(goal)[1:]
    for term, mode in zip(terms, modes):
        if mode == "." and form_of(term) is UNBOUND and size(term, MOST_NODES) > MOST_NODES:
            raise Refused("it is given a goal, and a large term with variables")
    pattern = shaper.pattern(shaper.arguments(predicate, terms, modes, USER))
    subject: Subject = predicate
    if predicate.library:  # as a goal, so that `closures` may find a simpler one
        subject, pattern = SYSTEM, pattern._replace(shapes=((predicate.name, *pattern.shapes),))
    return Given(subject, pattern, shaper.inputs, list(shaper.outputs), 40 + 4 * nodes)


def oriented(results: list[tuple[Var, Term]]) -> list[tuple[Var, Term]]:
    """Bindings for the outputs. One that is still unbound keeps its place in the standard order."""
    bindings: list[tuple[Var, Term]] = []
    oldest: dict[Var, Var] = {}
    for output, value in sorted(results, key=lambda result: age(result[0])):
        end = deref(value)
        if type(end) is not Var:
            bindings.append((output, value))
        elif oldest.setdefault(end, output) is output:
            bindings.append((end, output))
        else:
            bindings.append((output, oldest[end]))
    return bindings
