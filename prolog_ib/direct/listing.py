"""Shows the direct code for a call pattern."""

from __future__ import annotations

import re
from collections.abc import Iterator
from math import inf

from prolog_ib.direct import Refused
from prolog_ib.direct.catalogue import Catalogue, Routine
from prolog_ib.direct.inputs import given
from prolog_ib.direct.patterns import Pattern
from prolog_ib.direct.symbols import OPEN
from prolog_ib.direct.tables import Table
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.memory import deep_recursion
from prolog_ib.engine.program import Program
from prolog_ib.engine.registry import BUILTINS
from prolog_ib.syntax import write_term
from prolog_ib.terms import Term, fresh, make_list

_MOST_COMPOUNDS = 1_000_000


def direct_source(program: Program, predicate: Predicate, args: list[Term]) -> str:
    """Every routine that a call runs, or one line that says why there are none.

    An argument is an example, or one of `+` (ground), `-` (unbound) and `?` (anything).
    """
    catalogue = Catalogue(program, set())
    try:
        with program.lock, deep_recursion:
            examples = [fresh() if arg == "-" else arg for arg in args]
            subject, pattern, inputs, *_ = given(catalogue, predicate, examples, _MOST_COMPOUNDS)
            forms = [OPEN if term == "?" else form for term, form in zip(inputs, pattern.forms)]
            entry = catalogue.compile(subject, Pattern(pattern.shapes, tuple(forms)), inf)
    except Refused as refusal:
        return f"# no direct code for {predicate.name}/{predicate.arity}: {refusal.args[0]}\n"
    return "\n\n".join("\n".join(_shown(catalogue, routine)) for routine in entry.reach()) + "\n"


def _shown(catalogue: Catalogue, routine: Routine) -> Iterator[str]:
    def written(term: Term) -> str:
        return write_term(term, catalogue.program.operators, quoted=True, max_depth=12)

    def described(name: str) -> str:
        value = catalogue.constants[name]
        if isinstance(value, Predicate):
            return written(("/", value.name, value.arity))
        if isinstance(value, dict | list | Table):
            return "an index"
        if callable(value):
            owners = [key for key, builtin in BUILTINS.items() if builtin.function is value]
            return written(("/", *owners[0])) if owners else str(value.__name__)
        if type(value) is tuple and f"missed({name})" in routine.text:
            return f"the guess {value[0]}"
        is_sequence = f"compress({name}," in routine.text or f"select({name}" in routine.text
        return written(make_list(value) if is_sequence else value)

    args, outputs = routine.pattern.instance([form.value for form in routine.pattern.forms])
    for var in outputs:
        var.ref = "out"
    subject = routine.subject
    goal = args[0] if isinstance(subject, str) else (subject.name, *args) if args else subject.name
    yield f"# {written(goal)}{', the first solution' * routine.is_once}"
    for name in dict.fromkeys(re.findall(r"\bc\d+\b", routine.text)):
        yield f"#   {name} = {described(name)}"
    yield routine.text
