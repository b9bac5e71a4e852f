"""An answer as text, in the manner of SWI-Prolog's top level, or as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import count, pairwise
from math import isfinite
from typing import TYPE_CHECKING

from prolog_ib.api.queries import shown_names
from prolog_ib.syntax import format_number, write_term
from prolog_ib.syntax.cycles import without_cycles
from prolog_ib.syntax.writer import variable_name
from prolog_ib.terms import (
    NIL,
    Str,
    Term,
    Var,
    deref,
    is_cyclic,
    list_items,
    make_list,
    resolve,
    split_list,
    variables,
)
from prolog_ib.terms.flat import flatten

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_POLL_EVERY = 5000


def answer_parts(machine: Machine, names: dict[str, Var], max_depth: int = 0) -> list[str]:
    """`X = value` for each variable, then the goals that still wait; or else `true`.

    Call it while the answer's bindings stand. A `max_depth` cuts long terms short.
    """
    shown = shown_names(names)
    whole = ("answer", *shown.values())
    whole += tuple(machine.residual_goals(("query", *names.values())))
    knots: dict[Var, Term] = {}  # for a cyclic answer, the compounds that contain themselves
    if is_cyclic(whole):
        _, whole, equations = without_cycles(whole, numbered=False)
        knots = {knot: value for _, knot, value in list_items(equations)}
    values = dict(zip(shown, map(deref, whole[1:])))
    labels = {var: name for name in names if type(var := deref(names[name])) is Var}
    labels |= {value: name for name, value in values.items() if type(value) is Var}
    _label_the_rest(("all", *whole[1:], *knots, *knots.values()), labels, set(names))

    def text(term: Term, priority: int) -> str:
        operators = machine.program.operators
        written = write_term(
            term,
            operators,
            quoted=True,
            numbervars=True,
            spacing=True,
            priority=priority,
            max_depth=max_depth,
            names=labels,
            poll=machine.poll,
        )
        return f"({written})" if type(term) is str and term in operators else written

    parts = []
    aliases: dict[Var, list[str]] = {}
    for name, value in values.items():
        if type(value) is Var:
            aliases.setdefault(value, []).append(name)
    for name, value in values.items():
        if type(value) is not Var:
            parts.append(f"{name} = {text(value, 699)}")
        elif name == aliases[value][0]:
            parts += map(" = ".join, pairwise(aliases[value]))
            if value in knots:
                parts.append(f"{labels[value]} = {text(knots.pop(value), 699)}")
    parts += [f"{labels[knot]} = {text(value, 699)}" for knot, value in knots.items()]
    parts += [text(goal, 999) for goal in whole[1 + len(values) :]]
    return parts or ["true"]


def answer_line(machine: Machine, names: dict[str, Var]) -> str:
    return ", ".join(answer_parts(machine, names))


def _label_the_rest(term: Term, labels: dict[Var, str], taken: set[str]) -> None:
    """A variable that the query does not name is `_` if it occurs once, or else `_A`, `_B`, ..."""
    unnamed = [var for var in variables(term) if var not in labels]
    if not unnamed:
        return
    term = resolve(term)
    uses: Counter[int] = Counter({id(term): 1})
    for compound in reversed(flatten(term)[0]):
        for arg in compound:
            if type(arg) in (tuple, Var):
                uses[id(arg)] += min(uses[id(compound)], 2)
    free = (name for n in count() if (name := f"_{variable_name(n)}") not in taken)
    for var in unnamed:
        labels[var] = next(free) if uses[id(var)] > 1 else "_"


def answer_json(machine: Machine, names: dict[str, Var]) -> str:
    """One JSON object. Waiting goals, if there are any, are under `_residual`."""
    fields: dict[str, Term] = dict(shown_names(names))
    if residual := machine.residual_goals(("query", *names.values())):
        fields["_residual"] = make_list(residual)
    numbers: dict[Var, int] = {}
    pieces: list[str] = []
    for name, term in fields.items():
        pieces.append(f"{', ' * bool(pieces)}{_quoted(name)}: ")
        for piece in _json(term, numbers):
            pieces.append(piece)
            if len(pieces) % _POLL_EVERY == 0:  # shared subterms can make the text endless
                machine.poll()
    return "{" + "".join(pieces) + "}"


def _json(term: Term, numbers: dict[Var, int]) -> Iterator[str]:
    """The pieces of a term's JSON. Python's encoder would recurse on its depth."""
    # Punctuation waits on the stack in a list of its own, which no term is.
    pending = [without_cycles(term, numbered=False) if is_cyclic(term) else term]
    while pending:
        term = deref(pending.pop())
        kind = type(term)
        if kind is list:
            yield term[0]
        elif kind is tuple or term is NIL:
            items, tail = split_list(term)
            if tail is NIL:
                yield "["
            else:
                items = list(term[1:])
                yield f'{{"name": {_quoted(term[0])}, "args": ['
            pending.append(["]" if tail is NIL else "]}"])
            pending += [part for item in reversed(items) for part in ([", "], item)][1:]
        elif kind is Var:
            yield f'{{"variable": {numbers.setdefault(term, len(numbers))}}}'
        elif kind is int or (kind is float and isfinite(term)):
            yield format_number(term)
        else:
            yield _quoted(term.text if kind is Str else write_term(term))


def _quoted(text: str) -> str:
    import json

    return json.dumps(text)
